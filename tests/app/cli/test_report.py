"""The command around the document, whose content is tested in tests/reporting."""

from pathlib import Path

import pytest

from blife.model.results import CheckResult

INFEASIBLE = "report pumps.toml --budget cost=1 --out review.html --certificate proof.json"


def test_an_infeasible_problem_still_gets_its_document_and_certificate(run):
    ran = run(INFEASIBLE, "--json", "--title", "Skid <2>")
    assert (ran.status, ran.json["passed"], ran.json["check"]["claim"]) == (3, True, "infeasible")
    assert "<h1>Skid &lt;2&gt;</h1>" in Path("review.html").read_text("utf-8")
    assert run("check proof.json --problem pumps.toml --budget cost=1").status == 0


def test_a_rejected_certificate_fails_the_command_and_is_not_written(run, monkeypatch):
    rejected = CheckResult(valid=False, sentence="a design is left")
    monkeypatch.setattr("blife.api.check", lambda *_: rejected)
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
