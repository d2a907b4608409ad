"""The bound from a relaxation, and the search of neighbourhoods, on networks that count as long."""

import json

import pytest
import wirings
from against_enumeration import KINDS, assert_matches_enumeration, value
from both_checkers import verify
from hypothesis import HealthCheck, given, settings
from strategies import problems

from blife import Exponential, Objective, Option, Problem, Subsystem
from blife.fast import exact
from blife.fast.exact import relaxation, rounds
from blife.fast.exact.search_limits import Stopped

LADDER = wirings.ladder(2)
GOALS = {
    "life": Objective(alpha="0.1"),
    "reliability": Objective(mission_time=100),
    "cost": Objective(minimize="cost", mission_time=100, min_reliability="0.995"),
}


@pytest.fixture(autouse=True)
def every_network_is_long(monkeypatch):
    monkeypatch.setattr("blife.fast.exact.stages._LONG", 3)
    monkeypatch.setattr("blife.fast.exact.stages._RUN", 2)
    monkeypatch.setattr("blife.fast.exact.relaxation._RUNS", (2, 5))


def ladder(objective):
    def options(i):
        return [
            Option(f"o{j}", Exponential(mtbf=400 + 90 * i + 300 * j), {"cost": 2 + j})
            for j in (0, 1)
        ]

    subsystems = [Subsystem(name, options(i)) for i, name in enumerate(LADDER.members)]
    return Problem(subsystems, objective, {"cost": 34}, blocks=[LADDER])


def test_the_relaxation_keeps_only_minimal_cut_sets():
    *cuts, everything = relaxation.relaxations(ladder(GOALS["life"]))[-1].blocks[0].cuts

    def works(failed):
        return wirings.works([LADDER], {name: name not in failed for name in everything})

    assert len(cuts) == 5  # a bridge's four, and the last pair of rails
    for cut in cuts:
        assert not works(cut)
        assert all(works(set(cut) - {name}) for name in cut)


def stop_before_any_whole_round(monkeypatch, problem):
    usual = rounds.Rounds.run

    def run(self, subproblem, design, width):
        if subproblem.space.problem is problem and not subproblem.held:
            raise Stopped("time")
        return usual(self, subproblem, design, width)

    monkeypatch.setattr(rounds.Rounds, "run", run)


@pytest.mark.parametrize("goal", GOALS)
def test_a_stopped_search_has_the_relaxations_bound(monkeypatch, goal):
    problem = ladder(GOALS[goal])
    simpler = relaxation.relaxations(problem)[-1]
    bound = value(simpler, exact.solve(simpler).counts)
    stop_before_any_whole_round(monkeypatch, problem)
    outcome = exact.solve(problem, certify=True)
    assert (outcome.status, outcome.stopped) == ("feasible", "time")
    verdict = verify(json.dumps(outcome.certificate).encode())
    assert verdict.claim == "bounded"
    assert float(verdict.upper if goal == "life" else verdict.lower) == pytest.approx(bound, 1e-8)


def test_neighbourhoods_improve_the_first_design(monkeypatch):
    problem = ladder(GOALS["reliability"])
    stop_before_any_whole_round(monkeypatch, problem)
    improved = exact.solve(problem)
    assert improved.certificate is None
    monkeypatch.setattr("blife.fast.exact.stages.Stages.neighbourhoods", lambda _: ())
    assert value(problem, improved.counts) < value(problem, exact.solve(problem).counts)


def test_a_requirement_that_the_relaxation_misses_is_out_of_reach():
    goal = Objective(minimize="cost", mission_time=100, min_reliability="0.9999999")
    outcome = exact.solve(ladder(goal), certify=True)
    assert outcome.status == "infeasible"
    assert "relaxation" in outcome.certificate
    assert verify(json.dumps(outcome.certificate).encode()).claim == "infeasible"


@settings(max_examples=settings().max_examples // 4, suppress_health_check=list(HealthCheck))
@given(problems(kinds=KINDS, fixed=True, tight=True, wired=True))
def test_neither_changes_an_optimum(problem):
    assert_matches_enumeration(problem)
