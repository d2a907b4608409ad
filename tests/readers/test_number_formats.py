"""Number formats that LibreOffice cannot witness. ECMA-376 18.8.31 gives what they show."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import repacked, workbook
from workbook_samples import Reading

from blife.readers.grid import Stored, Unreadable
from blife.readers.workbooks.shown import read_number, read_text

ACCOUNTING = '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-'


@pytest.mark.parametrize(
    ("value", "code", "read"),
    [
        (7487011, '#,##0,"kh"', "7487.011 kh"),
        (7487.011, '0.0," kh"', "7.487011 kh"),
        (7487.011, "0,.0", "7.487011"),
        (2e-300, "0,", "2E-303"),
        (0.123456789, "0%", "12.3456789%"),
        (1, "0%", "100%"),
        (0.05, "%0", "5%"),
        (0.375, "# ?/?", "0.375"),
        (1.375, '# ??/16" in"', "1.375 in"),
        (1234.5, "##0.0E+0", "1234.5"),
        (5e-6, '0.0E+00" 1/h"', "5e-06 /h"),
        (5, '0" per 1000 h"', "5 per 1000 h"),
        (5, "0 kg", "5 kg"),
        (5, "0.0 FIT", "5 FIT"),
        (5, "0年", "5 年"),
        (5, '"Fr. "0.00".-"', "5 Fr"),
        (5, "[DBNum1][$-804]General", "5"),
        (5, 'G/標準"時間"', "5 時間"),
        (0.05, "t0.00%", "5%"),
        (1234567, "[>=10000000]##\\,##\\,##\\,##0;[>=100000]##\\,##\\,##0;##,##0", "1234567"),
        (5, '[>100]0" y"', "5"),
        (0, ACCOUNTING, "0 €"),
        (-5, ACCOUNTING, "-5 €"),
        (0, '0" h";-0;;@', "0 h"),
        (-5, "0;(0)", "-5"),
        (-5, "0;[Red]0", "-5"),
    ],
)
def test_a_number_keeps_its_digits(value, code, read):
    text = read_number(float(value), code).text
    assert (type(text), text) == (Stored, read)


@pytest.mark.parametrize(
    ("value", "code", "read"), [(12345, "00-000", "12-345"), (1, '"Yes";;"No"', "Yes")]
)
def test_a_number_that_is_shown_as_text(value, code, read):
    text = read_number(float(value), code).text
    assert (type(text), text) == (str, read)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("0 years", "needs quotes"),
        ("mm:ss.0", "a date"),
        ('[$-411]ggge"年"m"月"', "a date"),
        ("ว/ด/ปปปป", "instead"),
        ('@" y"', "different ways"),
        ('0" h', "different ways"),
        ("[>9]0;[<0]0", "different ways"),
        ("0*0", "different ways"),
        ('0" kh",', "scale in different ways"),
        ("0.0,E+00", "scale in different ways"),
        ('"0."0', "adds to its digits"),
        ('"."0', "adds to its digits"),
        ('0",000"', "adds to its digits"),
        ('0"h"00', "splits them"),
        ("0 00", "splits them"),
    ],
)
def test_a_format_that_leaves_doubt_is_refused(code, words):
    text = read_number(5.0, code).text
    assert isinstance(text, Unreadable) and words in text


@pytest.mark.parametrize(
    ("numbers", "read"),
    [
        ([*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)], "a date"),
        ([9, 10, 67, 68], "125%"),
        ([*range(9), 11, 12, 13, *range(37, 45), 48, 49, 59, 60, 61, 62, 69, 70], "1.25"),
    ],
)
def test_built_in_formats(numbers, read):
    content = workbook(text="1.25")
    for number in numbers:
        styled = repacked(
            content,
            lambda xml, n=number: xml.replace('numFmtId="0"', f'numFmtId="{n}"'),
            "xl/styles.xml",
        )
        text = Reading(styled)["A1"]
        assert read in text if read == "a date" else text == read, number


pieces = st.sampled_from([*'0#?.,%;@"\\_*[]/ -eh', "E+0", "General", "[>5]", "[<0]", '"kh"', "[h]"])


@given(st.floats(), st.lists(pieces, max_size=10).map("".join))
def test_any_code_gives_a_reading_or_a_refusal(value, code):
    assert read_number(value, code).text
    assert "pump" in read_text("pump", code)


def test_the_examples_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "workbooks.md").read_text("utf-8")
    examples = re.findall(r"^\| `([-\d.]+)` \| `(.*)` \| `?(.*?)`? \|$", page, re.M)
    assert len(examples) > 10
    for value, code, read in examples:
        text = read_number(float(value), code).text
        assert ("refused" if isinstance(text, Unreadable) else text) == read
