"""Keys that a problem file and Python share with tables. Each is understood as plain format 1."""

import math
from decimal import Decimal

import pytest

import blife
from blife import Exponential, Fixed, InputError, Objective, Option, Problem, Subsystem
from blife.model import problem_from_dict, problem_to_dict


def alone(law, option=None, time_unit="h", **keys):
    subsystem = Subsystem("s", [Option("a", law, {"cost": 1}, **(option or {}))], **keys)
    return Problem([subsystem], Objective(mission_time=10), time_unit=time_unit)


@pytest.mark.parametrize(
    ("keys", "per_year"),
    [
        ({"afr": "2%"}, 0.02),
        ({"afr": 0.02}, 0.02),
        ({"b10d": 2_000_000, "cycles_per_year": 400_000}, 0.02),
        ({"hours": 876_000, "failures": 2}, 0.02),
        ({"hours": 876_000, "failures": 0, "confidence": "90%"}, math.log(10) / 100),
        ({"rate": 0}, 0),
        ({"fit": 0}, 0),
        ({"afr": 0}, 0),
    ],
)
def test_other_ways_to_give_a_constant_rate(keys, per_year):
    problem = alone(Exponential(**keys), time_unit="y", max_units=1)
    solution = blife.solve(problem, certificate=True)
    assert solution.reliability == pytest.approx(math.exp(-10 * per_year), rel=1e-13)
    assert solution.certificate["format"] == solution.certificate["problem"]["format"] == 1
    data = problem_to_dict(problem)
    data["subsystem"][0]["option"] = [
        {"name": "a", "law": "exponential", "uses": {"cost": 1}, **keys}
    ]
    assert problem_from_dict(data) == problem


@pytest.mark.parametrize(
    ("keys", "blamed"),
    [
        ({"afr": -1}, "afr"),
        ({"afr": 1, "fit": 1}, "afr"),
        ({"b10d": 5}, "cycles_per_year"),
        ({"mtbf": 5, "failures": 1}, "failures"),
        ({"hours": 5}, "failures"),
        ({"hours": 5, "failures": 0}, "failures"),
        ({"hours": 5, "failures": 1.5}, "failures"),
        ({"hours": 5, "failures": 1, "confidence": "10%"}, "confidence"),
        ({"hours": 5, "failures": 10**6, "confidence": 0.9}, "failures"),
    ],
)
def test_bad_data_for_a_rate(keys, blamed):
    with pytest.raises(InputError) as caught:
        Exponential(**keys)
    assert [fault.path for fault in caught.value.faults] == [(blamed,)]


@pytest.mark.parametrize(
    ("keys", "k", "fitted"),
    [
        ({"quantity": 3}, 3, 3),
        ({"quantity": 3, "k": 1}, 1, 3),
        ({"k": "2oo3"}, 2, 3),
        ({"k": "2 of 3", "quantity": 3}, 2, 3),
        ({"k": 2, "min_units": 4}, 2, 4),
    ],
)
def test_the_design_as_listed(keys, k, fitted):
    problem = alone(Exponential(mtbf=100), **keys)
    assert (problem.subsystems[0].k, blife.evaluate(problem).counts) == (k, ((fitted,),))


@pytest.mark.parametrize(
    "keys",
    [
        {"quantity": 0},
        {"quantity": 2, "k": 3},
        {"k": "3oo2"},
        {"k": "2oo3", "quantity": 6},
        {"quantity": 3, "max_units": 2},
        {"quantity": 3000, "k": 2999},
    ],
)
def test_counts_that_contradict(keys):
    with pytest.raises(InputError):
        alone(Exponential(mtbf=100), **keys)


@pytest.mark.parametrize(
    ("law", "hazard"),
    [
        (Exponential(mtbf=10**7), 1e-6),
        (Fixed(unreliability="1e-20"), 1e-20),
        (Fixed(reliability="0.999"), -math.log(0.999)),
    ],
)
def test_a_lot_shares_its_common_cause_once(law, hazard):
    """All work with probability r^β · (r^(1−β))^n."""
    result = blife.evaluate(alone(law, {"common_cause": "0.1"}, quantity=3000))
    assert result.unreliability == pytest.approx(-math.expm1(-hazard * (0.1 + 2700)), rel=1e-12)
    assert result.uses["cost"] == 3000


def test_cold_spares_that_never_fail():
    assert blife.evaluate(alone(Exponential(rate=0), redundancy="cold"), "11").reliability == 1


def test_units_is_a_resource_unless_the_problem_has_its_own():
    """1 − 0.5^n first reaches 0.9 at n = 4."""
    problem = alone(Fixed(reliability="0.5"))
    fewest = blife.solve(problem, minimize="units", min_reliability="0.9", certificate=True)
    assert fewest.uses["units"] == 4
    own = Problem(
        [Subsystem("s", [Option("a", Fixed(reliability="0.5"), {"units": 5})])], problem.objective
    )
    assert blife.solve(own, budget={"units": 12}).counts == ((2,),)


@pytest.mark.parametrize(
    ("typed", "time_unit", "expected"),
    [
        ("15y", "h", "131400"),
        ("1.5 years", "d", "547.5"),
        ("2e3h", "h", "2000"),
        ("5 cycles", "cycles", "5"),
        ("1e3", "y", "1000"),
    ],
)
def test_a_time_in_an_override_takes_a_unit(typed, time_unit, expected):
    problem = alone(Exponential(mtbf=1), time_unit=time_unit)
    assert blife.evaluate(problem, mission_time=typed).problem.objective.mission_time == Decimal(
        expected
    )


def test_no_objective_is_for_evaluate_alone(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text(
        '[[subsystem]]\nname = "s"\noption = [{name = "a", law = "exponential", mtbf = 100}]'
    )
    result = blife.evaluate(path)
    assert result.lives["B10 life"] == pytest.approx(-100 * math.log(0.9))
    assert (result.mean_life, result.life, result.reliability) == (pytest.approx(100), None, None)
    assert blife.solve(result.problem, alpha=0.1, max_units=1).status == "optimal"
    for problem in (path, result.problem):
        with pytest.raises(InputError, match="give alpha"):
            blife.solve(problem, max_units=1)
