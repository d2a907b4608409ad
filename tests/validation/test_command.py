"""`blife validate`, on two small sections. CI runs the whole quick validation besides."""

import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

import blife
from blife.cli import main
from blife.validation import sections
from blife.validation.sections import laws, mission

RESULTS = "validation_reports/results.json"


@pytest.fixture(autouse=True)
def small(monkeypatch, tmp_path):
    short = replace(laws.SECTION, jobs=["Gamma", "Fixed"], quick=["Gamma"])
    proved = replace(mission.SECTION, jobs=[159], quick=[159])
    monkeypatch.setattr(sections, "SECTIONS", (short, proved))
    monkeypatch.chdir(tmp_path)


def validate(*flags):
    return main(["validate", "--jobs", "1", *flags])


def contents(folder="validation_reports"):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def test_writes_the_same_bytes_every_time(capsys):
    assert validate() == 0
    assert capsys.readouterr().out.startswith("Passed: of 5 checks, 5 reproduced")
    first = contents()
    assert b"**Passed" in first[Path("README.md")][:40]
    assert blife.check("validation_reports/certificates/mission-time-weight159.json")
    assert validate() == 0
    assert contents() == first


def test_json_is_what_python_returns_and_what_is_stored(capsys):
    assert validate("--json", "--out", "a/b") == 0
    printed = json.loads(capsys.readouterr().out)
    assert (
        printed == blife.validate().to_dict() == json.loads(Path("a/b/results.json").read_bytes())
    )
    assert os.listdir() == ["a"]


def test_drift_is_named_and_exits_with_1(capsys):
    validate()
    assert validate("--quick", "--against", RESULTS) == 0
    assert "Nothing has drifted" in capsys.readouterr().out
    stored = json.loads(Path(RESULTS).read_bytes())
    stored["checks"][0]["obtained"] = 0.25
    Path(RESULTS).write_text(json.dumps(stored))
    before = contents()
    assert validate("--quick", "--against", RESULTS) == 1
    assert "DRIFTED laws/laws/gamma-fast, obtained: was 0.25, is 0.32" in capsys.readouterr().out
    assert contents() == before


def test_results_of_a_release_with_fewer_sections_still_compare(monkeypatch, capsys):
    with monkeypatch.context() as earlier:
        earlier.setattr(sections, "SECTIONS", sections.SECTIONS[:1])
        validate()
    assert validate("--against", RESULTS) == 0
    assert "has no such section: mission." in capsys.readouterr().out
    assert blife.validate(against=RESULTS).to_dict()["new_sections"] == ["mission"]
    monkeypatch.setattr(sections, "SECTIONS", sections.SECTIONS[1:])
    assert validate("--against", RESULTS) == 1  # a section that has gone is drift


def test_a_failure_is_on_the_first_screen_and_exits_with_1(monkeypatch, capsys):
    monkeypatch.setattr(laws.values, "unreliability", lambda *_: 0.5)
    assert validate("--quick") == 1
    assert "FAILED laws/laws/gamma-oracle: expected 0.32" in capsys.readouterr().out
    top = Path("validation_reports/README.md").read_text(encoding="utf-8")[:400]
    assert "**Failed" in top
    assert "[laws/laws/gamma-oracle](laws.md#one-unit-of-each-law)" in top


def test_a_full_report_and_a_baseline_are_never_lost(capsys):
    validate()
    before = contents()
    assert validate("--quick") == 0
    assert "keeps its full report" in capsys.readouterr().err
    assert validate("--quick", "--out", "validation_reports") == 2
    assert validate("--against", RESULTS, "--out", "validation_reports") == 2
    assert contents() == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "."], "holds README.md but no earlier validation"),
        (["--out", "README.md"], "cannot be made a folder"),
        (["--out", ""], "is empty"),
        (["--against", "missing.json"], "missing.json"),
        (["--against", "README.md"], "README.md"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(capsys, flags, message):
    Path("README.md").write_text("mine")
    assert validate(*flags) == 2
    assert message in capsys.readouterr().err
    assert contents(".") == {Path("README.md"): b"mine"}
