import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from blife.validation.running import run
from blife.validation.sections import SECTIONS, laws, penalty, table3


def rows(*args, **kwargs):
    return [check.to_dict() for chapter in run(*args, **kwargs) for check in chapter.checks]


def test_results_do_not_depend_on_jobs_or_the_executor():
    sections = [laws.SECTION, table3.SECTION]
    alone = rows(sections, False)
    assert rows(sections, False, jobs=2) == alone
    with ThreadPoolExecutor(2) as executor:
        assert rows(sections, False, executor=executor) == alone


def test_a_quick_run_has_the_rows_that_a_full_one_marks():
    section = replace(laws.SECTION, quick=["Gamma", "Fixed"])
    quick, full = rows([section], True), rows([section], False)
    assert quick == [row for row in full if row["quick"]]
    assert 0 < len(quick) < len(full)


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.name)
def test_quick_jobs_are_among_the_full_ones(section):
    assert set() < set(section.quick) <= set(section.jobs)
    assert len(set(section.jobs)) == len(section.jobs)


@pytest.mark.parametrize("part", ["work", "page"])
def test_an_error_is_a_failed_check(part):
    broken = replace(laws.SECTION, quick=["Gamma"], **{part: lambda _: 1 / 0})
    (row,) = rows([broken], True)
    assert (row["status"], row["obtained"]) == ("failed", "ZeroDivisionError: division by zero")


def test_ctrl_c_inside_a_search_ends_the_validation(monkeypatch):
    """A GA returns what it has on Ctrl-C, which must not be reported as a whole run."""

    def interrupt(*_):
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("blife.reference.tga.mutate", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run([penalty.SECTION], True)
    (example1,) = (section for section in SECTIONS if section.name == "example1")
    jobs = [job for job in example1.jobs if job.method == "reference GA"][:1]
    with pytest.raises(KeyboardInterrupt):
        run([replace(example1, quick=jobs)], True)
