import math
from decimal import Decimal

import pytest

from blife.model import InputError, to_counts, total_uses, violations
from blife.reference import data


@pytest.mark.parametrize("data_set", data.EXAMPLE1_DATA_SETS)
@pytest.mark.parametrize(
    ("design", "cost", "weight"), [("3333,111,22,11", 28, 54), ("333,11,122,111", 32, 54)]
)
def test_example1_holds_the_published_designs(data_set, design, cost, weight):
    """Summed from Table 1: 4·2 + 3·2 + 2·3 + 2·4 = 28, 3·2 + 2·2 + (4 + 2·3) + 3·4 = 32."""
    problem = data.example1(data_set)
    counts = to_counts(problem, design)
    assert total_uses(problem, counts) == {"cost": cost, "weight": weight}
    assert violations(problem, counts) == []
    assert [len(s.options) for s in problem.subsystems] == [4, 3, 4, 3]
    assert all(s.max_units is None for s in problem.subsystems)


def test_table1_is_table3_rounded():
    printed, table3 = (data.example1(name).subsystems for name in ("printed", "table3"))
    for coarse, fine in zip(printed, table3, strict=True):
        for a, b in zip(coarse.options, fine.options, strict=True):
            assert b.law.pseudo_scale.quantize(a.law.pseudo_scale) == a.law.pseudo_scale
            assert (a.law.shape, a.uses) == (b.law.shape, b.uses)


def test_both_columns_of_lambda_follow_from_the_reliabilities():
    """§4.2: r(10) = exp(−λ·10^β)."""
    assert len(data.components()) == 48
    for c in data.components():
        exact = Decimal(-math.log(c.reliability_at_10) / 10 ** float(c.shape))
        assert round(exact, 7) == c.pseudo_scale
        assert round(exact, 8) == c.pseudo_scale_8_decimals


@pytest.mark.parametrize(("name", "value"), [("8-decimals", "0.00000105"), ("printed", "1.1e-6")])
def test_example2_takes_lambda_from_its_data_set(name, value):
    problem = data.example2(name, 170, alpha="0.5", max_units=7)
    assert problem.subsystems[0].options[3].law.pseudo_scale == Decimal(value)
    assert problem.budget == {"cost": 130, "weight": 170}
    assert [s.max_units for s in problem.subsystems] == [7] * 14


def test_the_tables_cover_every_case():
    for table in (4, 5):
        assert [c.weight_budget for c in data.cases() if c.table == table] == list(data.WEIGHTS)
    assert set(data.mission_time_optima()) == set(data.WEIGHTS)
    assert [str(row.best) for row in data.table2()] == ["195.50", "46.58"]


def test_an_unknown_data_set_names_the_nearest():
    with pytest.raises(InputError, match='did you mean "table3"'):
        data.example1("table 3")
