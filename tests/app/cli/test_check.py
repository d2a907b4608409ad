import json
from dataclasses import replace
from pathlib import Path

import pytest
from block_certificates import table, units, wired, with_modules
from hand_certificates import changed

import blife
from blife.fast import exact
from blife.model import problem_hash


@pytest.mark.parametrize(
    ("flags", "status", "claim"),
    [
        ("", 0, "optimal"),
        ("--mission-time 100", 0, "optimal"),
        ("--minimize cost --min-life 300", 0, "optimal"),
        ("--budget cost=1", 3, "infeasible"),
    ],
)
def test_what_solve_writes_is_verified(run, flags, status, claim):
    assert run(f"solve pumps.toml --certificate c.json {flags}").status == status
    ran = run(f"check c.json --problem pumps.toml --json {flags}")
    assert ran.status == 0
    assert (ran.json["valid"], ran.json["claim"], ran.json["problem_matched"]) == (
        True,
        claim,
        True,
    )


def test_the_claim_and_the_hash_are_printed(run):
    run("solve pumps.toml --certificate c.json")
    out = run("check c.json").out
    assert out.startswith("Verified: ") and "--problem" in out
    assert out.count(problem_hash(blife.load("pumps.toml"))) == 1


def test_a_certificate_of_another_problem_is_rejected(run):
    run("solve pumps.toml --certificate c.json --alpha 0.5")
    ran = run("check c.json --problem pumps.toml")
    assert ran.status == 1 and ran.out.startswith("Rejected: ")


def test_a_false_claim_is_rejected(run):
    run("solve pumps.toml --certificate c.json")
    data = json.loads(Path("c.json").read_text())
    data["problem"]["budget"]["cost"] = 8
    Path("c.json").write_text(json.dumps(data))
    ran = run("check c.json --json")
    assert (ran.status, ran.json["valid"], ran.json["claim"]) == (1, False, None)


@pytest.mark.parametrize("line", ["check pumps.toml", "check none.json", "check ."])
def test_what_is_no_certificate_is_bad_input(run, line):
    ran = run(line)
    assert (ran.status, ran.out) == (2, "") and line.split()[1] in ran.err


def test_overrides_need_a_problem(run):
    ran = run("check c.json --alpha 0.5")
    assert ran.status == 2 and "--problem" in ran.err


@pytest.mark.parametrize(
    "fault", [{"upper": "inf", "proof": None}, {"design": {"pump": {"standard": 2}}}]
)
def test_a_faulty_solver_writes_and_prints_nothing(run, monkeypatch, fault):
    """One proof is sound but shows less than is claimed; the other is false."""
    solve = exact.solve

    def faulty(problem, **settings):
        outcome = solve(problem, **settings)
        certificate = outcome.certificate | fault
        return replace(outcome, certificate=certificate)

    monkeypatch.setattr(exact, "solve", faulty)
    Path("c.json").write_text("an earlier proof")
    ran = run("solve pumps.toml --certificate c.json")
    assert (ran.status, ran.out) == (1, "")
    assert Path("c.json").read_text() == "an earlier proof"


def test_the_blocks_must_be_those_of_the_certificate(run):
    """Two of three fail with 3 · 0.1² − 2 · 0.1³ = 0.028."""
    vote = {"name": "trip", "vote": ["a", "b", "c"], "k": 2}
    posed = wired("abc", vote)
    claim = with_modules(posed, [table(0, 1, 2)], units("abc"), "0.02799999999999", "0.028")
    files = {
        "c": claim,
        "wired": posed,
        "rewired": wired("abc", vote | {"k": 1}),
        "bare": changed(posed, "block", ...),
        "same": {"block": [vote | {"vote": ["c", "a", "b"]}]},
        "other": {"block": [vote | {"k": 3}]},
    }
    for name, content in files.items():
        Path(f"{name}.json").write_text(json.dumps(content))
    for same in ("wired.json", "bare.json --blocks same.json"):
        ran = run(f"check c.json --json --problem {same}")
        assert (ran.status, ran.json["claim"], ran.json["problem_matched"]) == (0, "optimal", True)
    for other in ("rewired.json", "bare.json", "bare.json --blocks other.json"):
        ran = run(f"check c.json --problem {other}")
        assert ran.status == 1 and 'they differ in block "trip"' in " ".join(ran.out.split())
    assert run("check c.json --blocks other.json").status == 2


def test_a_certificate_of_a_series_is_not_about_the_same_subsystems_in_blocks(run):
    Path("bare.json").write_text(json.dumps(changed(wired("ab"), "block", ...)))
    Path("pair.toml").write_text('[[block]]\nname = "pair"\nparallel = ["a", "b"]\n')
    assert run("solve bare.json --certificate c.json").status == 0
    ran = run("check c.json --problem bare.json --blocks pair.toml")
    assert ran.status == 1 and 'they differ in block "pair"' in " ".join(ran.out.split())
