"""The command around the document, whose content is tested in tests/reporting."""

from pathlib import Path

import pytest

import blife
from blife.model.results import CheckResult

INFEASIBLE = "report pumps.toml --budget cost=1 --out review.html --certificate proof.json"


def test_an_infeasible_problem_still_gets_its_document_and_certificate(run):
    ran = run(INFEASIBLE, "--json", "--title", "Skid <2>")
    assert (ran.status, ran.json["passed"], ran.json["check"]["claim"]) == (3, True, "infeasible")
    assert "<h1>Skid &lt;2&gt;</h1>" in Path("review.html").read_text("utf-8")
    assert run("check proof.json --problem pumps.toml --budget cost=1").status == 0


def test_a_rejected_certificate_fails_the_command_and_is_not_written(run, monkeypatch):
    rejected = CheckResult(valid=False, sentence="a design is left")
    monkeypatch.setattr("blife.solving.exact.verify", lambda *_: rejected)
    ran = run(INFEASIBLE)
    assert ran.status == 1
    assert "Do not rely on this document" in ran.out
    assert not Path("proof.json").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--out"),
        ("--out pumps.toml", "is an input"),
        ("--out missing/review.html", "its folder does not exist"),
        ("--out review.html --design 12", "there is no option 2"),
        ("--out review.html --seed -1", "seed must be a whole number"),
    ],
)
def test_bad_input_writes_nothing(run, flags, message):
    ran = run(f"report pumps.toml {flags}")
    assert (ran.status, [path.name for path in Path().iterdir()]) == (2, ["pumps.toml"])
    assert message in ran.err


@pytest.mark.parametrize(("life", "status"), [("624", 0), ("700", 1)])
def test_the_files_expectation_is_a_check_of_the_document(run, edit, life, status):
    """Three units: (1 − exp(−t/1000))³ = 0.1 at t = 623.9."""
    edit("[budget]", f"[expect]\nlife = {life}\n[budget]")
    ran = run("report pumps.toml --out review.html")
    page = Path("review.html").read_text("utf-8")
    assert ran.status == status and f"xpected a life of {life}" in page
    assert (f"(expect: expected a life of {life}" in ran.out) == bool(status)


@pytest.mark.parametrize("line", ["audit pumps.toml", "report pumps.toml --out review.html"])
def test_a_proof_past_the_checkers_limits_gives_way_to_a_coarser_one(run, monkeypatch, line):
    tried = []

    def refusing_once(certificate, problem):
        tried.append(certificate)
        if len(tried) == 1:
            raise blife.InputError("the search is past the checker's limit")
        return blife.check(certificate, problem)

    monkeypatch.setattr("blife.solving.exact.verify", refusing_once)
    Path("pumps.toml").write_text(blife.to_toml(blife.example("example1")), "utf-8")
    ran = run(line, "--json", "--time-limit", "0.5")
    result = ran.json["audits"][0] if "audits" in ran.json else ran.json
    assert (ran.status, result["passed"], len(tried)) == (0, True, 2)
    assert result["solution"]["status"] == "feasible" and "only a bracket" in ran.out
