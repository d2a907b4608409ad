from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from samples import PROBLEM
from strategies import systems

from blife import Exponential, InputError, Objective, Option, Problem, Subsystem
from blife.model import to_counts, to_names, to_notation, total_uses, violations


@given(systems())
def test_each_notation_reads_back(system):
    problem, counts = system
    assert to_counts(problem, to_notation(counts)) == counts
    assert to_counts(problem, to_names(problem, counts)) == counts


def test_the_papers_notation_has_no_tenth_option():
    assert to_notation(((0,) * 9 + (1,),)) is None


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ("11", "1 groups"),
        ("10,1", "notation"),
        ("13,1", "no option 3"),
        ("1" * 2001 + ",1", "2000 units"),
        ({"pmup": {"standard": 2}, "valve": {"gate": 1}}, 'did you mean "pump"'),
        ({"pump": {"standrd": 2}, "valve": {"gate": 1}}, 'did you mean "standard"'),
        ({"pump": {"standard": 2}}, 'subsystem "valve": give its units'),
        ([[2, -1], [1, 0]], "0 or more"),
        ([[2, 0.5], [1, 0]], "whole number"),
        ([[2], [1, 0]], "one count for each option"),
        (["11", "11"], "a design is"),
        (None, "a design is"),
    ],
    ids=range(12),
)
def test_a_bad_design(design, words):
    with pytest.raises(InputError, match=words):
        to_counts(PROBLEM, design)


def test_three_units_at_a_tenth_fit_three_tenths_exactly():
    option = Option("a", Exponential(rate=1), {"cost": 0.1})
    problem = Problem([Subsystem("s", [option])], Objective(alpha=0.1), {"cost": 0.3})
    assert total_uses(problem, ((3,),)) == {"cost": Decimal("0.3")}
    assert violations(problem, ((3,),)) == []
    assert violations(replace(problem, budget={"cost": "0." + "2" + "9" * 50}), ((3,),))


def test_violations_in_words():
    """Eight standard pumps and one valve of each kind cost 8 × 1200.5 + 1 + 2 = 9607."""
    assert violations(PROBLEM, ((8, 0), (1, 1))) == [
        'subsystem "pump" has 8 units and may have at most 5',
        'subsystem "valve" mixes options, which it may not',
        "cost is 9607, over its budget of 9000 by 607",
    ]
    assert violations(PROBLEM, ((1, 0), (1, 0))) == [
        'subsystem "pump" has 1 units and needs at least 2'
    ]
