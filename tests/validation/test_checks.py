import math
from decimal import Decimal

import pytest

from blife.validation.checks import EXACT, CheckGroup, Tolerance, rounding_of, stored, text_of


@pytest.mark.parametrize(
    ("tolerance", "admitted", "refused"),
    [
        (EXACT, [10, Decimal("10.0")], [10.000000001, "10"]),
        (Tolerance("absolute", "", 0.5), [9.5, 10.5], [9.4, 10.6, math.inf]),
        (Tolerance("relative", "", 0.01), [9.91, 10.09], [9.89, 10.11]),
        (Tolerance("at least", "", 1), [9, 1000], [8.9]),
        (Tolerance("at most", ""), [10, -5], [10.1]),
        (rounding_of(Decimal("10.00")), [9.9951, 10.0049], [9.9949, 10.0051]),
    ],
)
def test_tolerances(tolerance, admitted, refused):
    assert all(tolerance.admits(10, value) for value in admitted)
    assert not any(tolerance.admits(10, value) for value in [*refused, None, math.nan, "text"])


def test_only_a_mismatch_is_explained():
    table = CheckGroup("t", "Title", source="a book")
    table.add("α = 0.5, same", 1, 1, explanation="unused")
    table.add("known", 1, 2, explanation="a slip")
    table.add("new", 1, 2)
    assert [(c.id, c.status, c.explanation) for c in table.checks] == [
        ("t/alpha-0.5-same", "reproduced", ""),
        ("t/known", "explained discrepancy", "a slip"),
        ("t/new", "failed", ""),
    ]


def test_figures_are_strict_json_and_keep_their_printed_places():
    assert [stored(x) for x in (math.nan, math.inf, 0.1 + 0.2)] == ["nan", "inf", 0.3]
    assert [text_of(Decimal(x)) for x in ("195.50", "0.0000011")] == ["195.50", "0.0000011"]
