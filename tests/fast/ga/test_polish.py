"""Local search alone, which is what a polished run of no generations amounts to."""

import pytest

from blife.fast.ga import search
from blife.model import Exponential, Objective, Option, Problem, Subsystem, violations


@pytest.mark.parametrize(
    ("objective", "budget"),
    [
        (Objective(alpha="0.1"), {"cost": 900}),
        (Objective(mission_time=10), {"cost": 900}),
        (Objective(minimize="cost", mission_time=10, min_reliability="0.9997"), {}),
    ],
)
def test_hundreds_of_subsystems_come_close_to_the_optimum(objective, budget):
    """Each unit gains less than the last, so 900 units are best spread as three to a subsystem.

    At t = 10 that gives (1 − 0.00995³)^300 = 0.999704, and one unit fewer gives 0.99961. Local
    search is a heuristic: it is held to all but 1 % of the subsystems, not to the optimum.
    """
    parts = [
        Subsystem(f"s{i}", [Option("x", Exponential(mtbf=1000), {"cost": 1})]) for i in range(300)
    ]
    problem = Problem(parts, objective, budget)
    (run,) = search(problem, seed=0, runs=[0], generations=0, population=2)
    assert violations(problem, run.counts) == []
    assert run.counts.count((3,)) >= 297


def test_an_infeasible_start_is_repaired():
    """The lightest design takes `a` twice and is over on cost. Only one `a` and one `b` fit."""
    law = Exponential(mtbf=1)
    parts = [Option("a", law, {"cost": 6, "weight": 0}), Option("b", law, {"cost": 1, "weight": 9})]
    subsystems = [Subsystem(name, parts) for name in "xy"]
    problem = Problem(subsystems, Objective(alpha="0.1"), {"cost": 10, "weight": 10})
    (run,) = search(problem, seed=0, runs=[0], generations=0, population=2)
    assert sorted(run.counts) == [(0, 1), (1, 0)]
