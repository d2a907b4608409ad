"""How results reach the documentation's page."""

import pytest

from benchmarks.__main__ import PAGE, SECTIONS
from benchmarks.measuring import Result
from benchmarks.page import markdown, with_section


@pytest.mark.parametrize("name", SECTIONS)
def test_a_section_is_replaced_and_the_rest_is_kept(name):
    page = PAGE.read_text(encoding="utf-8")
    once = with_section(page, name, "first figures")
    twice = with_section(once, name, "second figures")
    assert twice == once.replace("first figures", "second figures") != once
    assert twice.count("<!--") == 2 * len(SECTIONS)


def test_a_page_without_the_markers_is_refused():
    with pytest.raises(ValueError, match="<!-- /scale -->"):
        with_section("<!-- scale --> text that would be lost", "scale", "figures")


def test_a_missed_target_is_marked_and_a_wrong_answer_voids_the_others():
    result = Result(("problem",))
    result.target("fast", "60", True)
    result.target("faster", "60", False)
    result.check_known("50 2 0 1", 1163.3495635, 1163.3495636)
    assert "| fast | 60 | met |\n| faster | 60 | **missed** |" in markdown(result, "command", ())
    result.check_known("50 2 0 1", 1163.3495, 1163.3495)
    text = markdown(result, "command", ())
    assert text.startswith("**Wrong answer.**")
    assert "| met |" not in text
