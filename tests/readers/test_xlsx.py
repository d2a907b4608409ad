"""What the standard allows an xlsx file to hold, beyond what spreadsheets usually write."""

import re

import pytest
from openpyxl.chart import BarChart
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from samples import PROBLEM, repacked, workbook
from workbook_samples import Reading, unzipped, zipped

from blife.readers.grid import Likeness, Unreadable

CLEAN = workbook()
SHEET, STYLES, BOOK = "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"
X14 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def in_years(sheet):
    sheet["I4"], sheet["I4"].number_format = 20, '0" years"'


YEARS = workbook(in_years)


def changed(pattern, new, part=SHEET, content=YEARS):
    def change(xml):
        assert re.search(pattern, xml)
        return re.sub(pattern, new, xml, count=1)

    return repacked(content, change, part)


def cell(xml):
    return changed('<c r="G2".*?</c>', xml)


def after_cells(xml, content=YEARS):
    return changed("</sheetData>", "</sheetData>" + xml, content=content)


def alternatives(choice, fallback, namespace="urn:other"):
    return (
        '<m:AlternateContent xmlns:m="http://schemas.openxmlformats.org/markup-compatibility/2006">'
        f'<m:Choice xmlns:n="{namespace}" Requires="n">{choice}</m:Choice>'
        f"<m:Fallback>{fallback}</m:Fallback></m:AlternateContent>"
    )


def strict(part):
    old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    part = part.replace(old + b"spreadsheetml/2006/", new + b"spreadsheetml/")
    return part.replace(old + b"officeDocument/2006/", new + b"officeDocument/")


SAME = {
    "alternative styles": lambda: changed(
        "(<cellXfs.*?>)(<xf .*?/>)", r"\1" + alternatives(r"\2", r"\2"), STYLES
    ),
    "alternative sheets": lambda: changed("<sheet .*?/>", alternatives(*[r"\g<0>"] * 2), BOOK),
    "alternative values": lambda: cell(f'<c r="G2">{alternatives("<v>9</v>", "<v>1.2</v>")}</c>'),
    "alternative text": lambda: changed("<t>ball</t>", alternatives("<t>x</t>", "<t>ball</t>")),
    "a choice that is understood": lambda: cell(
        f'<c r="G2">{alternatives("<v>1.2</v>", "<v>9</v>", MAIN)}</c>'
    ),
    "alike for Excel": lambda: changed('<c r="G2".*?</c>', alternatives(*[r"\g<0>"] * 2, X14)),
    "foreign value": lambda: cell('<c r="G2"><v>1.2</v><o:v xmlns:o="urn:o">5</o:v></c>'),
    "cell in an extension": lambda: after_cells(
        '<extLst><ext><row><c r="G2"><v>9</v></c></row></ext></extLst>'
    ),
    "the same value twice": lambda: cell('<c r="G2"><v>1.2</v></c><c r="G2"><v>1.2</v></c>'),
    "escaped line end": lambda: changed("<t>ball</t>", "<t>ball_x000D_\n</t>"),
    "value under a merged name": lambda: after_cells(
        '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>',
        changed('(<c r="A3".*?)pump', r"\1old"),
    ),
    "upper-case part names": lambda: zipped((n.upper(), part) for n, part in unzipped(YEARS)),
    "strict": lambda: zipped((name, strict(part)) for name, part in unzipped(YEARS)),
    "macro-enabled": lambda: changed(
        'application/[^"]*sheet.main',
        "application/vnd.ms-excel.sheet.macroEnabled.main",
        "[Content_Types].xml",
    ),
    "template": lambda: changed("sheet.main", "template.main", "[Content_Types].xml"),
}
REFUSED = {
    "two kinds of value": ('<c r="G2" t="inlineStr"><v>2</v><is><t>3</t></is></c>', "two diff"),
    "two values": ('<c r="G2"><v>2</v><v>3</v></c>', "two different"),
    "two cells": ('<c r="G2"><v>2</v></c><c r="G2"><v>3</v></c>', "two different"),
    "two rows": ('<c r="G2"><v>2</v></c></row><row r="2"><c r="G2"><v>3</v></c>', "two different"),
    "negative string index": ('<c r="G2" t="s"><v>-1</v></c>', "damaged"),
    "a number as Python writes it": ('<c r="G2"><v>1_2</v></c>', "damaged"),
    "an unknown type": ('<c r="G2" t="x"><v>2</v></c>', "damaged"),
    "a Strict date": ('<c r="G2" t="d"><v>2024-02-01</v></c>', "a date"),
    "a raised power": (
        '<c r="G2" t="inlineStr"><is><r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr>'
        "<t>-6</t></r></is></c>",
        '"10^-6"',
    ),
}


@pytest.mark.parametrize("case", SAME)
def test_same_problem(files, case):
    assert files.load("p.xlsx", SAME[case]()) == PROBLEM


@pytest.mark.parametrize("case", REFUSED)
def test_refused_at_its_cell(files, case):
    xml, words = REFUSED[case]
    message = files.refusal("p.xlsx", cell(xml))
    assert message.startswith('sheet "Parts", cell G2') and words in message


def test_a_branch_that_only_excel_shows_is_refused(files):
    content = cell(f'<c r="G2">{alternatives("<v>9</v>", "<v>1.2</v>", X14)}</c>')
    assert "one content for Excel and another" in files.refusal("p.xlsx", content)


def test_two_parts_of_one_name(files):
    parts = [*unzipped(CLEAN), (SHEET.upper(), dict(unzipped(YEARS))[SHEET])]
    assert "two different parts named" in files.refusal("p.xlsx", zipped(parts))


def test_a_number_merged_across_is_refused_in_the_other_column(files):
    content = after_cells('<mergeCells><mergeCell ref="L3:M3"/></mergeCells>')
    assert re.match('sheet "Parts", cell M3.*merged cell L3:M3', files.refusal("p.xlsx", content))


def test_a_number_merged_across_the_whole_sheet_stays_within_the_limit_on_columns(files):
    content = after_cells('<mergeCells><mergeCell ref="M3:XFD3"/></mergeCells>')
    assert files.load("p.xlsx", content) == PROBLEM


@pytest.mark.parametrize("result", ["", "<v>0</v>"])
def test_an_array_formula_with_no_result_leaves_no_cell_empty(result):
    reading = Reading(
        changed('<c r="K2".*?</c>', f'<c r="K2"><f t="array" ref="K2:K3">X</f>{result}</c>')
    )
    assert all("no saved result" in reading[name] for name in ("K2", "K3"))


def test_results_that_may_be_stale_are_announced():
    formula = cell('<c r="G2"><f>X</f><v>1.2</v></c>')
    manual = changed("<calcPr", '<calcPr calcMode="manual" calcOnSave="0"', BOOK, formula)
    assert Reading(formula).notices == [] and "out of date" in Reading(manual).notices[0]


def test_conditional_formatting_in_an_extension():
    def rule(code):
        return Reading(
            after_cells(
                f'<extLst><ext xmlns:x="{X14}"><x:conditionalFormattings><x:conditionalFormatting>'
                f'<x:cfRule><x:dxf><numFmt numFmtId="200" formatCode="{code}"/></x:dxf></x:cfRule>'
                '<sqref xmlns="http://schemas.microsoft.com/office/excel/2006/main">H2 I:I</sqref>'
                "</x:conditionalFormatting></x:conditionalFormattings></ext></extLst>"
            )
        )

    assert (rule("0,")["H3"], rule("0.00")["H2"]) == ("12000", "6000")
    assert isinstance(rule("0,")["H2"], Unreadable) and isinstance(rule("0.00")["I4"], Unreadable)


@pytest.mark.parametrize(
    ("rule", "code"),
    [
        ({"type": "cellIs", "operator": "equal", "formula": ["0"]}, ";;;"),
        ({"type": "containsErrors", "formula": ["ISERROR(A1)"]}, ";;;"),
        ({"type": "expression", "formula": ["A1>1"]}, "0.00"),
    ],
)
def test_conditional_formatting_that_changes_no_value(files, rule, code):
    def edit(sheet):
        sheet["J5"].number_format, sheet["L2"].number_format = "0%", '"$"0'
        style = DifferentialStyle(numFmt=NumberFormat(200, code))
        sheet.conditional_formatting.add("A1:M9", Rule(**rule, dxf=style))

    assert files.load("p.xlsx", workbook(edit)) == PROBLEM


def test_rows_and_columns_with_no_size_are_hidden():
    columns = '<cols><col min="2" max="3" width="0"/><col min="4" max="4" width="0.5"/></cols>'
    content = changed("<sheetData>", columns + "<sheetData>")
    grid = Reading(changed('<row r="3"', '<row r="3" ht="0"', content=content)).grid
    assert (grid.hidden, grid.hidden_columns) == ([3], {1, 2})


def test_a_scaled_number_is_announced():
    reading = Reading(changed("0&quot; years&quot;", "0.0,", STYLES))
    assert reading["I4"] == "0.02" and "cell I4 is 0.02" in reading.notices[0]


def test_the_sheet_is_always_named():
    for sheet in (None, 1):
        reading = Reading(CLEAN, sheet)
        said = reading.mentions, reading.notices, reading.assumptions
        assert said == (['read sheet "Parts"'], [], [])


def test_passing_over_a_sheet_that_looks_like_a_parts_list_is_an_assumption():
    content = workbook(lambda sheet: sheet.parent.create_sheet("BOM", 0).append(["x"]))

    def bom_is(like):
        return lambda grid: like if grid.sheet == "BOM" else Likeness.OPTIONS_TABLE

    assert Reading(content, likeness=bom_is(Likeness.SOME_HEADINGS)).assumptions == []
    (sentence,) = Reading(content, likeness=bom_is(Likeness.PARTS_LIST)).assumptions
    assert re.fullmatch(r'The .*"Parts".*"BOM".* --sheet\.', sentence)


def test_a_chart_counts_as_a_tab(files):
    content = workbook(
        lambda sheet: sheet.parent.create_chartsheet("Plot", 0).add_chart(BarChart())
    )
    assert files.load("p.xlsx", content, sheet=2) == files.load("p.xlsx", content) == PROBLEM
    assert 'sheet "Plot" holds no cells' in files.refusal("p.xlsx", content, sheet=1)


def test_a_binary_workbook(files):
    content = changed("workbook.xml", "workbook.bin", "_rels/.rels")
    assert ".xlsb); save it as .xlsx" in files.refusal("p.xlsb", content)
