"""Input past a limit is refused by name, and input at the limits that the docs promise is read."""

import json

import pytest
from samples import CSV, PROBLEM, TOML, repacked, workbook
from workbook_samples import ods, ods_cell, ods_row, xls_with_cell_moved

from blife.model import limits

HEADER = "subsystem,option,law,mtbf,cost,weight\n"
ENTITIES = '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;&b;">]>'


def sheet(xml):
    return repacked(workbook(), lambda old: old.replace("<sheetData>", "<sheetData>" + xml))


def overlapping_merges():
    ranges = "</sheetData><mergeCells>" + '<mergeCell ref="A1:XFD99999"/>' * 2000 + "</mergeCells>"
    content = sheet("<row><c><v>1</v></c></row>" * 5000)
    return repacked(content, lambda old: old.replace("</sheetData>", ranges))


PAST = {
    "large.toml": (lambda: b"#" * (limits.MAX_FILE_BYTES + 1), "32 MiB"),
    "lines.toml": (lambda: TOML + "\n" * limits.MAX_LINES, "lines"),
    "open.json": (lambda: "[" * 100_000, "20 levels"),
    "closed.json": (lambda: '{"a":' * 21 + "1" + "}" * 21, "20 levels"),
    "inline.toml": (lambda: "a = " + "[{a = " * 5000, "20 levels"),
    "dotted.toml": (lambda: "a" + '."a"' * 50_000 + " = 1", "20 levels"),
    "tables.toml": (lambda: "a.b.c.d.e.f.g.h.i.j.k = 1\n" * 40_001, "tables"),
    "values.json": (lambda: "[" + "1," * limits.MAX_VALUES + "1]", "values"),
    "integer.json": (lambda: '{"format": ' + "9" * 5000 + "}", "digits"),
    "digits.toml": (lambda: TOML.replace("1.85", "1." + "3" * 60), "60 digits"),
    "exponent.toml": (lambda: TOML.replace("1.85", "1e-999999999"), "1e-300"),
    "exponent.csv": (lambda: CSV.replace("1.85", "1e" + "9" * 30), "1e300"),
    "units.toml": (lambda: TOML.replace("max_units = 5", "max_units = 1e9"), "2000 units"),
    "subsystems.toml": (lambda: "[[subsystem]]\n" * 50_001, "50000 subsystems"),
    "subsystems.json": (lambda: json.dumps({"subsystem": [{}] * 50_001}), "50000 subsystems"),
    "subsystems.csv": (lambda: HEADER + "".join(f"{i},,x\n" for i in range(50_001)), "50000 subs"),
    "options.csv": (lambda: HEADER + "a,b,exponential,1,1,1\n" * 501, "500 options"),
    "columns.csv": (lambda: CSV + "1," * 201, "200 columns"),
    "tags.xlsx": (lambda: sheet("<" * (limits.MAX_XML_TAGS + 1)), "XML tags"),
    "deep.xlsx": (lambda: sheet("<a>" * 100), "nested too deeply"),
    "comment.xlsx": (lambda: sheet("<!--" + "<" * 2**22 + "-->"), "oversized"),
    "names.xlsx": (lambda: sheet("".join(f"<a{i}/>" for i in range(6000))), "oversized"),
    "text.xlsx": (
        lambda: sheet(f"<row><c><is><t>{'x' * 70_000}</t></is></c></row>"),
        "longer than",
    ),
    "merges.xlsx": (overlapping_merges, "merged cells or formatting past the limit"),
    "rows.ods": (lambda: ods(ods_row(ods_cell(1, 5), 10**9)), "300000 rows"),
    "columns.ods": (lambda: ods(ods_row(ods_cell(10**9, 5))), "200 columns"),
    "cells.ods": (lambda: ods(ods_row(ods_cell(200, 5), 200_000)), "2500000 filled cells"),
    "sheets.ods": (lambda: ods(sheets="<table:table/>" * 2000), "2000 sheets"),
    "corner.xls": (lambda: xls_with_cell_moved(65535, 255), 'sheet "Parts" goes past the limit'),
    "beyond.xls": (lambda: xls_with_cell_moved(65535, 65535), "between the corners"),
    "entities.xlsx": (lambda: repacked(workbook(), lambda xml: ENTITIES + xml), "document type"),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(files, name):
    make, words = PAST[name]
    assert words in files.refusal(name, make())


def test_a_workbook_that_unpacks_too_far(files, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    assert "unpacks past the limit" in files.refusal("p.xlsx", sheet(" " * 2**20))


def test_a_workbook_of_several_megabytes_is_not_taken_for_an_oversized_element(files):
    assert len(files.load("p.xlsx", sheet(f"<a>{' ' * 1000}</a>" * 4000)).subsystems) == 2


def test_an_ods_sheets_empty_repeats_cost_nothing(files):
    corner = ods_row(ods_cell(16383) + ods_cell(1, 5))
    assert files.load("p.ods", ods(ods_row(ods_cell(16384), 1_048_570) + corner)) == PROBLEM


def test_a_huge_ods_sheet_is_named_and_can_be_passed_over(files):
    huge = f'<table:table table:name="Log">{ods_row(ods_cell(9, 5), 10**6)}</table:table>'
    message = files.refusal("p.ods", ods(sheets=huge))
    assert message.startswith('sheet "Log": past the limit') and "--sheet" in message
    assert files.load("p.ods", ods(sheets=huge), sheet="Parts") == PROBLEM


def test_brackets_and_dots_in_strings_and_comments_are_no_nesting(files):
    name = "[{." * 40
    assert files.load("p.toml", f"name = '{name}' # {name}\n{TOML}").name == name


def test_20000_subsystems_100_options_and_1000_units(files):
    option = '[[subsystem.option]]\nname = "{}"\nlaw = "exponential"\nmtbf = 1.5\n'
    text = "".join(f'[[subsystem]]\nname = "{i}"\n{option.format(0)}' for i in range(19_999))
    text += '[[subsystem]]\nname = "last"\nk = 1000\n' + "".join(map(option.format, range(100)))
    subsystems = files.load("p.toml", text, alpha=0.1).subsystems
    assert (len(subsystems), len(subsystems[-1].options), subsystems[-1].k) == (20_000, 100, 1000)


def test_a_flood_of_faults_is_cut_short(files):
    text = HEADER + "".join(f"{i},a,wiebull,1,1,1\n" for i in range(1500))
    lines = files.refusal("p.csv", text).splitlines()
    assert len(lines) == 201 and lines[-1].startswith("... and at least")


@pytest.mark.parametrize("budgets", [1, 51])
def test_too_many_resources_bring_no_false_error(files, budgets):
    amounts = [f"r{i} = 1" for i in range(51)]
    option = f'{{name = "a", law = "exponential", mtbf = 1, uses = {{{", ".join(amounts)}}}}}'
    text = f"budget = {{{', '.join(amounts[:budgets])}}}\n"
    text += f'[[subsystem]]\nname = "s"\noption = [{option}]'
    lines = files.refusal("p.toml", text, alpha=0.1).splitlines()
    assert lines and all("keep to 50 resources" in line for line in lines)
