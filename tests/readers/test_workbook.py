import datetime
import io
import re
import zipfile
from decimal import Decimal

import pytest
from samples import CSV, PROBLEM, repacked, workbook

CLEAN = workbook()


def setting(cell, value, number_format="General"):
    def edit(sheet):
        sheet[cell], sheet[cell].number_format = value, number_format

    return workbook(edit)


def with_cell(name, xml):
    return repacked(CLEAN, lambda old: re.sub(f'<c r="{name}".*?</c>', xml, old, count=1))


def merged(sheet):
    for span in ("A2:A3", "C2:C3", "D2:D3", "A4:A1048576"):
        sheet.merged_cells.add(span)
    sheet["A3"] = sheet["C3"] = sheet["D3"] = sheet["A5"] = None


SAME = {
    "clean": lambda: CLEAN,
    "merged": lambda: workbook(merged),
    "percent format": lambda: setting("J5", 0.995, "0.0%"),
    "printed percent sign": lambda: setting("J5", 99.5, '0.0"%"'),
    "currency format": lambda: setting("L2", 1200.5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)'),
    "euro format": lambda: setting("L2", 1200.5, "#,##0.00\\ [$€-407]"),
    "rounded for show": lambda: setting("M4", 0.125, "0"),
    "unit in the format": lambda: setting("I4", 20, '0 "years"'),
    "boolean": lambda: setting("F4", False),
    "number as text": lambda: setting("G2", " 1,2 "),
    "far corner": lambda: setting("XFD1048576", "x"),
    "date in the notes": lambda: setting("P2", datetime.date(2024, 1, 5)),
    "binary noise": lambda: with_cell("G2", '<c r="G2"><f>3*0.4</f><v>1.2000000000000002</v></c>'),
    "formula giving nothing": lambda: with_cell("F2", '<c r="F2" t="str"><f>""</f><v></v></c>'),
    "rich text": lambda: with_cell(
        "B2",
        '<c r="B2" t="inlineStr"><is><r><t>stan</t></r><t>dard</t><rPh><t>x</t></rPh></is></c>',
    ),
    "wrong dimension": lambda: repacked(CLEAN, lambda xml: xml.replace("A1:M5", "A1:B2")),
    "prefixed tags": lambda: repacked(CLEAN, lambda xml: re.sub("<(/?)(?=[a-z])", r"<\1x:", xml)),
}


@pytest.mark.parametrize("case", SAME)
def test_same_problem(files, case):
    assert files.load("p.xlsx", SAME[case]()) == PROBLEM


def test_a_percent_format_under_a_percent_heading_is_not_divided_twice(files):
    def edit(sheet):
        sheet["J1"], sheet["J5"].number_format = "Reliability (%)", "0%"

    assert files.load("p.xlsx", workbook(edit)) == PROBLEM


def test_a_stored_number_has_a_decimal_point_whatever_the_flag(files):
    assert files.load("p.xlsx", CLEAN, decimal=",") == PROBLEM


def test_a_reliability_below_one_stays_below_one(files):
    law = files.load("p.xlsx", setting("J5", 0.9999999999999999)).subsystems[1].options[1].law
    assert law.reliability == Decimal("0.9999999999999999")


@pytest.mark.parametrize(
    ("cell", "value", "number_format", "words"),
    [
        ("G2", datetime.date(2024, 2, 1), "d-mmm", "holds a date"),
        ("G2", 1.2, "mm-dd-yy", "holds a date"),
        ("H2", 250, "[h]:mm", "holds a date or a time"),
        ("K2", "=1/20", "General", "formula with no saved result"),
        ("G2", "#DIV/0!", "General", "holds the error #DIV/0!"),
        ("G2", 1.2, "0%", "shape takes no unit"),
    ],
)
def test_refused_at_its_cell(files, cell, value, number_format, words):
    message = files.refusal("p.xlsx", setting(cell, value, number_format))
    assert message.startswith(f'sheet "Parts", cell {cell}') and words in message
    assert "\n" not in message


def test_a_zero_saved_in_place_of_a_formulas_result_is_no_free_part(files):
    content = with_cell("L3", '<c r="L3"><f>2+3</f><v>0</v></c>')
    assert re.search("cell L3.*no saved result", files.refusal("p.xlsx", content))
    computed = repacked(
        content, lambda xml: xml.replace('fullCalcOnLoad="1"', ""), "xl/workbook.xml"
    )
    assert files.load("p.xlsx", computed).subsystems[0].options[1].uses["cost"] == 0


def test_shared_strings_as_excel_stores_text(files):
    sheet = with_cell("B3", '<c r="B3" t="s"><v>2</v></c>')
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/></Relationships>'
    links = "xl/_rels/workbook.xml.rels"
    saved = io.BytesIO(repacked(sheet, lambda xml: xml.replace("</Relationships>", link), links))
    with zipfile.ZipFile(saved, "a") as book:
        text = "<r><t>F_x00F6_r</t></r><r><t>derer</t></r>"
        book.writestr("xl/strings.xml", f"<sst><si><t>a</t></si><si/><si>{text}</si></sst>")
    assert files.load("p.xlsx", saved.getvalue()) == PROBLEM


def test_the_sheet_with_the_table_is_found(files):
    content = workbook(lambda sheet: sheet.parent.create_sheet("Cover", 0).append(["Skid"]))
    assert files.load("p.xlsx", content) == PROBLEM
    assert 'read sheet "Parts"' in files.said
    assert 'did you mean "Parts"' in files.refusal("p.xlsx", content, sheet="Prats")


def test_two_tables_need_a_choice_unless_one_is_hidden(files):
    def second(sheet, state="visible"):
        copy = sheet.parent.copy_worksheet(sheet)
        copy.title, copy["D2"], copy["D3"], copy.sheet_state = "Rev B", 3, 3, state

    content = workbook(second)
    assert "--sheet" in files.refusal("p.xlsx", content)
    for sheet, k in (("Parts", 2), ("rev b", 3), (2, 3), ("1", 2)):
        assert files.load("p.xlsx", content, sheet=sheet).subsystems[0].k == k
    assert files.load("p.xlsx", workbook(lambda sheet: second(sheet, "hidden"))) == PROBLEM


def test_hidden_rows_are_read_and_announced(files):
    content = workbook(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert files.load("p.xlsx", content) == PROBLEM
    assert "hidden rows were read too: 3" in files.said


def test_content_decides_over_the_extension(files):
    assert files.load("p.csv", CLEAN) == files.load("p.xlsx", CSV) == PROBLEM


def test_a_truncated_workbook(files):
    assert "not a readable xlsx" in files.refusal("p.xlsx", CLEAN[:-100])
