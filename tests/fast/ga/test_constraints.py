"""Constraints given as functions, and life laws given as objects."""

import math

import pytest
from scipy import stats

from blife.fast.ga import Constraint, search
from blife.model import Exponential, InputError, Objective, Option, Problem, Subsystem


def pair(law, **budget):
    parts = [Subsystem(name, [Option("x", law, {"cost": 1})]) for name in "ab"]
    return Problem(parts, Objective(alpha="0.5"), budget)


def best(problem, **settings):
    return search(problem, seed=0, runs=[0], generations=40, **settings)[0]


@pytest.mark.parametrize("polish", [False, True])
@pytest.mark.parametrize("budget", [{"cost": 20}, {}])
def test_a_non_linear_constraint_binds(polish, budget):
    """a² + b² ≤ 18 allows (3, 3) and (4, 1). With (3, 3), (1 − q³)² = 1/2 at the median."""
    circle = Constraint(lambda d: d["a"]["x"] ** 2 + d["b"]["x"] ** 2 - 18, scale=18)
    run = best(pair(Exponential(mtbf=1), **budget), constraints=[circle], polish=polish)
    assert run.counts == ((3,), (3,))
    assert run.value == pytest.approx(-math.log(1 - (1 - 0.5**0.5) ** (1 / 3)), rel=1e-12)


@pytest.mark.parametrize("excess", [1e-300, math.inf])
def test_any_excess_is_infeasible(excess):
    run = best(pair(Exponential(mtbf=1), cost=6), constraints=[lambda _: excess])
    assert (run.counts, run.value) == (None, None)


def test_an_unused_option_counts_as_zero():
    parts = [Option(name, Exponential(mtbf=n), {"cost": 1}) for name, n in [("x", 1), ("y", 9)]]
    problem = Problem([Subsystem("a", parts)], Objective(alpha="0.5"), {"cost": 3})
    assert best(problem, constraints=[lambda d: d["a"]["y"]]).counts == ((3, 0),)


@pytest.mark.parametrize("result", [True, None, math.nan, "1"])
def test_a_result_that_is_no_number_is_refused(result):
    with pytest.raises(InputError, match="return a number"):
        best(pair(Exponential(mtbf=1), cost=6), constraints=[lambda _: result])


@pytest.mark.parametrize("constraints", [len, [3]])
def test_constraints_are_a_list_of_functions(constraints):
    with pytest.raises(InputError, match="constraints"):
        best(pair(Exponential(mtbf=1), cost=6), constraints=constraints)


@pytest.mark.parametrize("scale", [0, -1, math.inf, math.nan, "2"])
def test_a_scale_is_above_zero(scale):
    with pytest.raises(InputError, match="above 0"):
        Constraint(len, scale)


class Linear:
    def sf(self, t):
        return min(1.0, max(0.0, 1 - (t - 10) / 80))


@pytest.mark.parametrize("law", [stats.uniform(10, 80), Linear()])
def test_any_object_with_a_survival_function(law):
    """Uniform on 10 to 90, two units in each of two subsystems: (1 − q²)² = 1/2."""
    run = best(pair(law, cost=4))
    assert run.counts == ((2,), (2,))
    assert run.value == pytest.approx(10 + 80 * math.sqrt(1 - 0.5**0.5), rel=1e-12)
