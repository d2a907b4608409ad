import math

import pytest
from scipy import stats

import blife
from blife.fast import exact
from blife.model import Outcome

PROBLEM = blife.example("example1")


def test_the_published_optimum_with_a_certificate(tmp_path):
    """Table 2 of the paper gives 195.50."""
    solution = blife.solve(PROBLEM, certificate=tmp_path / "c.json")
    assert (solution.status, round(solution.life, 2)) == ("optimal", 195.50)
    assert blife.check(tmp_path / "c.json", PROBLEM) == blife.check(solution.certificate, PROBLEM)
    assert blife.check(solution.certificate, PROBLEM)
    assert not blife.check(solution.certificate, PROBLEM, alpha=0.1)
    assert blife.evaluate(PROBLEM, solution).life == solution.life
    assert blife.solve(PROBLEM).certificate is None


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 1}])
def test_a_search_that_is_stopped_claims_no_more_than_it_proved(limit):
    problem = blife.example("example2")
    stopped, best = blife.solve(problem, certificate=True, **limit), blife.solve(problem)
    assert stopped.status == "feasible" and stopped.stopped in ("time", "memory")
    assert stopped.life <= best.life <= stopped.bound
    assert blife.check(stopped.certificate).claim == "bounded"


def test_nothing_is_written_when_nothing_is_known(tmp_path, monkeypatch):
    outcome = Outcome("unknown", None, None, stopped="time")
    monkeypatch.setattr(exact, "solve", lambda *_, **__: outcome)
    assert blife.solve(PROBLEM, certificate=tmp_path / "c.json").status == "unknown"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("design", "overrides"),
    [("33333,111,22,111", {}), ("3,1,2,1", {"minimize": "cost", "min_life": 190})],
)
def test_an_infeasible_answer_is_withheld(monkeypatch, design, overrides):
    outcome = Outcome("optimal", blife.evaluate(PROBLEM, design).counts, 1.0)
    monkeypatch.setattr(exact, "solve", lambda *_, **__: outcome)
    with pytest.raises(blife.CertificateError, match="not feasible"):
        blife.solve(PROBLEM, **overrides)


def test_a_path_is_a_problem_and_is_never_overwritten(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text(blife.to_toml(PROBLEM), "utf-8")
    assert blife.solve(path, alpha="10%") == blife.solve(PROBLEM, alpha=0.1)
    with pytest.raises(blife.InputError, match="is an input"):
        blife.solve(path, certificate=str(path))


def test_a_scipy_distribution_is_a_law_for_the_ga():
    """Two uniform lives on [0, 1] in parallel have Q = t², so B25 = 0.5 and a mean of 2/3."""
    part = blife.Subsystem("s", [blife.Option("a", stats.uniform(), {"cost": 1})])
    problem = blife.Problem([part], blife.Objective(alpha=0.25), {"cost": 2})
    solution = blife.solve(problem, method="ga", runs=1, generations=2)
    assert solution.life == pytest.approx(0.5, rel=1e-9)
    assert blife.evaluate(problem, solution).mean_life == pytest.approx(2 / 3, rel=1e-9)
    with pytest.raises(blife.UnsupportedError):
        blife.solve(problem)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"method": "GA "}, 'did you mean "ga"'),
        ({"seed": 0}, "seed does not apply to the exact method"),
        ({"constraints": [len]}, "constraints does not apply"),
        ({"method": "ga", "runs": 2.5}, "runs must be a whole number"),
        ({"method": "ga", "seed": True}, "seed must be a whole number"),
        ({"method": "ga", "polish": "no"}, "True or False"),
        ({"time_limit": math.nan}, "number of seconds"),
        ({"time_limit": "5"}, "number of seconds"),
        ({"timelimit": 5}, 'did you mean "time_limit"'),
        ({"alhpa": 0.5}, 'did you mean "alpha"'),
        ({"certificate": 1}, "True or a file's path"),
        ({"jobs": 0}, "jobs"),
        ({"executor": 4}, "executor"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(blife.InputError, match=words):
        blife.solve(PROBLEM, **settings)


@pytest.mark.parametrize(
    "call",
    [
        lambda: blife.solve({"subsystem": []}),
        lambda: blife.evaluate(PROBLEM, 3),
        lambda: blife.evaluate(PROBLEM, blife.solve(PROBLEM, method="ga", budget={"cost": 0})),
        lambda: blife.check(None),
        lambda: blife.check({"format": object()}),
        lambda: blife.check({}, alpha=0.1),
    ],
)
def test_input_of_the_wrong_kind(call):
    with pytest.raises(blife.InputError):
        call()


@pytest.mark.parametrize(
    "overrides", [{}, {"mission_time": 50}, {"minimize": "cost", "min_life": 150}]
)
def test_a_proof_past_the_checkers_limits_gives_way_to_a_coarser_one(monkeypatch, overrides):
    best, refused = blife.solve(PROBLEM, method="enumerate", max_units=3, **overrides), []

    def check(certificate, problem):
        if not refused:
            refused.append(certificate)
            raise blife.InputError("the search is past the checker's limit")
        return blife.check(certificate, problem)

    monkeypatch.setattr("blife.solving.exact.verify", check)
    found = blife.solve(PROBLEM, certificate=True, max_units=3, **overrides)
    assert (found.status, found.design) == ("feasible", best.design)
    assert "past the checker's limits" in found.reason
    verdict = blife.check(found.certificate, PROBLEM, max_units=3, **overrides)
    assert verdict.claim == "bounded"
    assert float(verdict.lower) <= float(refused[0]["lower"])
    assert float(refused[0]["upper"]) <= float(verdict.upper) < float("inf")


def test_a_coarser_proof_is_tried_once(monkeypatch):
    def check(*_):
        raise blife.InputError("past a limit")

    monkeypatch.setattr("blife.solving.exact.verify", check)
    with pytest.raises(blife.InputError, match="no certificate was written: past a limit"):
        blife.solve(PROBLEM, certificate=True)
