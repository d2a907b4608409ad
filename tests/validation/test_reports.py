"""The committed reports: their certificates, their links, and what their requirements name."""

import ast
import re
from pathlib import Path

import pytest

import blife
from blife.validation import requirements
from blife.validation.regression import read_results

TESTS = Path(__file__).parents[1]
REPORTS = TESTS.parent / "validation_reports"
CERTIFICATES = sorted(REPORTS.glob("certificates/*.json"))
REQUIREMENTS = [r for group in requirements.groups().values() for r in group]


@pytest.fixture(scope="module")
def results():
    return read_results(REPORTS / "results.json")


def test_the_reports_are_of_a_full_run_that_passed(results):
    assert (results["quick"], results["passed"]) == (False, True)
    assert len({row["id"] for row in results["checks"]}) == sum(results["counts"].values())
    for row in results["checks"]:
        assert row["source"] and row["tolerance_reason"], row["id"]
    assert sum(path.name.startswith("example2") for path in CERTIFICATES) == 2 * 66


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_every_certificate_verifies_and_is_about_its_problem(path, results):
    verdict = blife.check(path)
    assert verdict, verdict.sentence
    assert verdict.claim in ("optimal", "infeasible")
    assert verdict.sha256 == results["inputs"][path.stem]


def test_every_link_leads_somewhere():
    links = [
        link
        for page in REPORTS.glob("*.md")
        for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not (REPORTS / link).exists()] == []


def test_every_requirement_is_covered():
    assert [r.text for r in REQUIREMENTS if not r.tests] == []
    assert len(REQUIREMENTS) > 20


def test_the_checks_that_requirements_name_exist(results):
    tables = {row["id"].rpartition("/")[0] for row in results["checks"]}
    assert {name for r in REQUIREMENTS for name in r.checks} - tables == set()


def test_the_tests_that_requirements_name_exist():
    existing = {
        f"{path.relative_to(TESTS).as_posix()}::{node.name}"
        for path in TESTS.rglob("test_*.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    }
    assert {name for r in REQUIREMENTS for name in r.tests} - existing == set()
