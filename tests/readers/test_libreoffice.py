"""Workbooks as LibreOffice saves them. Its CSV of the cells as shown is the witness."""

import csv
import datetime
import os
import re
import shutil
import subprocess

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from samples import PROBLEM, repacked, workbook
from workbook_samples import Reading

from blife.readers.grid import Stored, Unreadable

pytestmark = pytest.mark.skipif(
    not shutil.which("soffice") and os.environ.get("CI") != "true", reason="needs LibreOffice"
)
KINDS = ("xlsx", "xls", "ods")
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"

# Each value has no more digits than its format shows, so that the witness shows it whole.
NUMBERS = [
    (1234.5, "General"),
    (1234.5, "#,##0.00"),
    (7000, '#,##0,"kh"'),
    (7487000, '#,##0,"kh"'),
    (7500, '0.0," kh"'),
    (12500000, "0.0,,"),
    (12500000, '0.0,," Mh"'),
    (12000, "0,"),
    (12000, '"$"#,##0,"k"'),
    *((value, '[>=1000]0.0," kh";0" h"') for value in (12000, 1000, 900, 0)),
    *((value, '[>=1000000]0.0,," Mh";[>=1000]0.0," kh";0" h"') for value in (2e6, 2000, 20)),
    *((value, '[<100]0" years";0" h"') for value in (20, 200, -5)),
    *((value, '[>=1000]0," kh";0" d";0" h"') for value in (2000, 20)),
    (20, "0 K"),
    (1234.5, "#,##0.0;[Red]-#,##0.0"),
    (-1234.5, "#,##0.0;[Red]-#,##0.0"),
    *((value, '0" h";-0" d";0" y"') for value in (5, -5, 0)),
    *((value, '0" h";-0" d"') for value in (5, -5, 0)),
    *((value, '0" h";-0" d";0" y";@" s"') for value in (5, -5, 0)),
    (5, '0" h";@'),
    (0.995, "0.0%"),
    (0.005, '0.0%" per year"'),
    (99.5, '0.0"%"'),
    (99.5, "0.0\\%"),
    (20, '0 "years"'),
    (20, "0\\ \\y"),
    (20, 'General" years"'),
    (20, "0 €"),
    (20, "$0"),
    (20, '0"年"'),
    (20, "[$€-407] 0"),
    (20, '[$-409][Blue]0" h"'),
    (20, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'),
    (20, "@"),
    (1.5e-6, "0.0E+00"),
    (1.5e-6, '0.0E+00" /h"'),
    (1234567, "#\\ ###\\ ##0"),
]
TEXTS = [("20", '@" y"'), ("20", '0;0;0;@" y"'), ("pump", '0" h"'), (7, '"P-"000')]
REFUSED = [
    (0.5, ";;;"),
    ("pump", ";;;"),
    (0.5, '"n/a"'),
    (5, '0"000"'),
    (5, '"1"0'),
    (1234, '0"."00'),
    (5, '0.0"E-06"'),
    (-5, "0;0"),
    (-5, '[>=1000]0.0," kh";0" h"'),
    (5, "\\-0"),
    (0, '0;-0;"n/a"'),
    (5000, '[>1000]"high";0'),
    (0.05, "0%%"),
    (250, "[h]:mm"),
    (1.2, "d-mmm"),
]
FORMATS = NUMBERS + TEXTS + REFUSED


def formats(sheet):
    for row, (value, code) in enumerate(FORMATS, 1):
        sheet.cell(row, 1, value).number_format = code
    sheet.column_dimensions["A"].width = 40


def rich(*runs):
    return CellRichText(*(r if isinstance(r, str) else TextBlock(r[1], r[0]) for r in runs))


def features(sheet):
    """The first cell is C3, since a reader may count from the first cell that is filled."""
    raised, struck = InlineFont(vertAlign="superscript"), InlineFont(strike=True)
    column = [
        *("=1/0", "=NA()", '=""', "=2*3", '="a"&"b"', "=1=1", False, datetime.date(2024, 1, 5)),
        rich("per 10", ("6", raised), " h"),
        rich("h", ("-1", raised)),
        rich(("5000", struck), " 6000"),
        *("gone", "two\nlines  apart", "hidden", "pump", None, 6000, "Life", 12000, 12000, 900),
    ]
    for row, value in enumerate(column, 3):
        sheet.cell(row, 3, value), sheet.cell(row, 6, "x")
    sheet["C14"].font = Font(strike=True)
    sheet["C6"].comment = Comment("7", "me")
    sheet.row_dimensions[16].hidden = sheet.column_dimensions["F"].hidden = True
    sheet["C18"], sheet["D19"], sheet["D20"] = "under", 0.5, "under"
    in_thousands = DifferentialStyle(numFmt=NumberFormat(200, '0," kh"'))
    bold = DifferentialStyle(font=Font(bold=True))
    for cell, style in (("C21", in_thousands), ("C22", bold), ("C23", in_thousands)):
        rule = Rule("cellIs", operator="greaterThan", formula=["1000"], dxf=style)
        sheet.conditional_formatting.add(cell, rule)


def merging(content, *ranges):
    """openpyxl would clear the cells under the merged ones."""
    xml = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    merged = f"</sheetData><mergeCells>{xml}</mergeCells>"
    return repacked(content, lambda old: old.replace("</sheetData>", merged))


def tabs(sheet):
    draft = sheet.parent.copy_worksheet(sheet)
    draft.title, draft["D2"], draft["D3"], draft.sheet_state = "Draft", 3, 3, "hidden"
    sheet.parent.move_sheet(draft, -1)
    sheet.parent.create_sheet("Empty")
    sheet.parent.create_sheet("Notes")["B2"] = "Skid"
    sheet.parent.active = sheet


def long_strings(sheet):
    """An .xls file splits its strings among records of 8 kB, within a string too."""
    for row in range(1, 301):
        sheet.cell(row, 1, f"{row} " + "aλ"[row % 2] * 7 * row)
        sheet.cell(row, 2, rich(f"{row}×10", ("6", InlineFont(vertAlign="superscript"))))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libreoffice")
    samples = {
        "formats": workbook(formats, ""),
        "features": merging(workbook(features, ""), "C17:C18", "C19:D19", "C20:D20"),
        "tabs": workbook(tabs),
        "strings": workbook(long_strings, ""),
    }
    for name, content in samples.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    for kind in (*KINDS, AS_SHOWN):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved"]
        subprocess.run(
            [*command, *(f"{name}.xlsx" for name in samples)],
            cwd=folder,
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            check=True,
            capture_output=True,
            timeout=300,
        )
    found = {path.name: path.read_bytes() for path in (folder / "saved").iterdir()}
    return found | {f"{name}.original": content for name, content in samples.items()}


def number_and_unit(text):
    found = re.search(r"-?\d(?:[\d,.]| (?=\d{3}))*(?:[eE][+-]\d+)?", text)
    unit = text.replace(found[0], "").replace("percent", "%")
    return float(re.sub("[, ]", "", found[0])), "".join(unit.split())


@pytest.mark.parametrize("kind", ["original", *KINDS])
def test_a_cell_is_read_as_it_is_shown_or_refused(saved, kind):
    reading = Reading(saved[f"formats.{kind}"])
    witness = csv.reader(saved["formats.csv"].decode().splitlines())
    wrong = []
    for row, (case, shown) in enumerate(zip(FORMATS, witness, strict=True), 1):
        read = reading[f"A{row}"]
        if case in NUMBERS:
            right = type(read) is Stored and number_and_unit(read) == number_and_unit(shown[0])
        else:
            right = isinstance(read, Unreadable) if case in REFUSED else [read] == shown
        wrong += [] if right else [(case, shown, read)]
    assert wrong == []


@pytest.mark.parametrize("kind", KINDS)
def test_formulas_errors_and_dates(saved, kind):
    reading = Reading(saved[f"features.{kind}"])
    assert [reading[f"C{row}"] for row in range(5, 10)] == [None, "6", "ab", "true", "false"]
    for cell, words in (("C3", "error #DIV/0!"), ("C4", "error #N/A"), ("C10", "a date")):
        assert isinstance(reading[cell], Unreadable) and words in reading[cell]


@pytest.mark.parametrize("kind", KINDS)
def test_fonts_and_hidden_cells(saved, kind):
    reading = Reading(saved[f"features.{kind}"])
    assert (reading["C11"], reading["C12"]) == ("per 10^6 h", "h⁻¹")
    assert isinstance(reading["C13"], Unreadable) and reading["C15"] == "two\nlines  apart"
    assert reading.grid.struck == {(13, 2), (14, 2)}
    assert (reading.grid.hidden, reading.grid.hidden_columns) == ([16], {5})


@pytest.mark.parametrize("kind", KINDS)
def test_merged_cells(saved, kind):
    reading = Reading(saved[f"features.{kind}"])
    seen = [reading[cell] for cell in ("C17", "C18", "C19", "C20", "D20")]
    assert seen == ["pump", "pump", "6000", "Life", None]
    assert isinstance(reading["D19"], Unreadable) and "C19:D19" in reading["D19"]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_conditional_formatting(saved, kind):
    reading = Reading(saved[f"features.{kind}"])
    assert "conditional formatting" in reading["C21"]
    assert (reading["C22"], reading["C23"]) == ("12000", "900")


@pytest.mark.parametrize("kind", KINDS)
def test_sheets(saved, files, kind):
    content = saved[f"tabs.{kind}"]
    assert files.load(f"p.{kind}", content) == files.load(f"p.{kind}", content, sheet=1) == PROBLEM
    assert files.load(f"p.{kind}", content, sheet="Draft").subsystems[0].k == 3
    assert 'read sheet "Draft", which is hidden' in files.said
    assert Reading(content, 3).grid.rows == {2: {1: "Skid"}}


@pytest.mark.parametrize("kind", KINDS)
def test_long_strings(saved, kind):
    assert Reading(saved[f"strings.{kind}"]).grid.rows == {
        row: {0: f"{row} " + "aλ"[row % 2] * 7 * row, 1: f"{row}×10^6"} for row in range(1, 301)
    }
