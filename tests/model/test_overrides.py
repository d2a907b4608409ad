from dataclasses import replace
from types import SimpleNamespace

import pytest
from samples import PROBLEM

from blife import Expect, InputError, Objective, Option, Subsystem
from blife.model import override, problem_from_dict, problem_to_dict
from blife.model.overrides import override_dict


def through_data(problem, **overrides):
    return problem_from_dict(override_dict(problem_to_dict(problem), **overrides))


@pytest.mark.parametrize("apply", [override, through_data])
def test_alpha_and_mission_time_replace_each_other(apply):
    least = apply(PROBLEM, mission_time=5, minimize="cost", min_reliability=0.9)
    assert least.objective == Objective(mission_time=5, minimize="cost", min_reliability=0.9)
    back = apply(least, alpha=0.2, min_life=3)
    assert back.objective == Objective(alpha=0.2, minimize="cost", min_life=3)


@pytest.mark.parametrize("apply", [override, through_data])
def test_budgets_merge_and_caps_reach_every_subsystem(apply):
    changed = apply(PROBLEM, budget={"cost": 1}, max_units=7, mixing=False, alpha=None)
    assert changed.budget == {"cost": 1, "weight": 40}
    assert {(s.max_units, s.mixing) for s in changed.subsystems} == {(7, False)}
    with pytest.raises(InputError, match='subsystem "pump", k: 2 units must work'):
        apply(PROBLEM, max_units=1)


@pytest.mark.parametrize("apply", [override, through_data])
@pytest.mark.parametrize(
    ("given", "words"), [({"alhpa": 0.2}, '"alpha"'), ({"budget": 3}, "mapping")]
)
def test_a_misspelt_override_is_not_ignored(apply, given, words):
    with pytest.raises(InputError, match=words):
        apply(PROBLEM, **given)


def test_expect_holds_only_for_the_problem_that_it_describes():
    problem = replace(PROBLEM, expect=Expect(life=1))
    assert override(problem, alpha="10%") == problem
    assert override(problem, budget={"cost": 9001}).expect is None


def test_a_custom_law_takes_a_cap():
    option = Option("a", SimpleNamespace(sf=abs))
    problem = replace(PROBLEM, subsystems=[Subsystem("s", [option])], budget={})
    assert override(problem, max_units=3).subsystems == (Subsystem("s", [option], max_units=3),)
