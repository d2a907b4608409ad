import pickle
from dataclasses import FrozenInstanceError, replace

import pytest
from samples import PROBLEM

from blife import Expect, Exponential, InputError, Objective, Option, Problem, Subsystem


def single(law, *uses, **settings):
    options = [Option(str(j), law, given) for j, given in enumerate(uses)]
    return Problem([Subsystem("s", options)], Objective(alpha=0.1), **settings)


@pytest.mark.parametrize(
    ("given", "kind"),
    [
        ({"alpha": 0.1}, "life"),
        ({"mission_time": 5}, "reliability"),
        ({"minimize": "cost", "alpha": 0.1, "min_life": 5}, "minimize"),
        ({"minimize": "cost", "mission_time": 5, "min_reliability": 0.9}, "minimize"),
    ],
)
def test_each_objective_needs_exactly_its_keys(given, kind):
    assert Objective(**given).kind == kind
    for key in given:
        with pytest.raises(InputError):
            Objective(**{k: v for k, v in given.items() if k != key})
    for key in {"alpha", "mission_time", "minimize", "min_life", "min_reliability"} - set(given):
        with pytest.raises(InputError):
            Objective(**given, **{key: "0.5"})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"budget": {"wieght": 1}}, 'did you mean "weight"'),
        ({"budget": {"cost": -1}}, "0 or more"),
        ({"objective": Objective(minimize="mass", alpha=0.1, min_life=1)}, "no option uses"),
        ({"objective": 0.1}, "must be an Objective"),
        ({"subsystems": PROBLEM.subsystems * 2}, "duplicate subsystem name"),
        ({"time_unit": ""}, "empty"),
    ],
)
def test_a_bad_problem(change, words):
    with pytest.raises(InputError, match=words):
        replace(PROBLEM, **change)


def test_a_resource_that_an_option_lacks_has_no_budget_and_no_total():
    uses = {"cost": 1, "mass": 1}, {"cost": 2}
    problem = single(Exponential(rate=1), *uses)
    assert (problem.resources, problem.incomplete_resources) == (("cost",), ("mass",))
    with pytest.raises(InputError, match=r"uses\.mass: is missing"):
        single(Exponential(rate=1), *uses, budget={"mass": 1})


def test_fit_needs_a_unit_that_converts_to_hours():
    assert single(Exponential(fit=1), {}, time_unit="y").time_unit == "y"
    with pytest.raises(InputError, match="counts failures in hours"):
        single(Exponential(fit=1), {}, time_unit="cycles")


@pytest.mark.parametrize(
    "given", [{}, {"life": 1, "reliability": 0.9}, {"life": 1, "tolerance": -1}]
)
def test_a_bad_expect(given):
    with pytest.raises(InputError):
        Expect(**given)


def test_a_problem_is_frozen_hashable_and_picklable():
    assert {pickle.loads(pickle.dumps(PROBLEM))} == {PROBLEM}
    with pytest.raises(FrozenInstanceError):
        PROBLEM.name = "other"
