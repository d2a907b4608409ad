"""Damaged and unusual .xls and .ods files. test_libreoffice.py has the usual ones."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import PROBLEM, repacked
from workbook_samples import FROZEN, Reading, ods, ods_row, unzipped, xls_with_cell_moved, zipped

from blife import InputError, Problem
from blife.readers.grid import Unreadable
from blife.readers.workbooks import xls

XLS = (FROZEN / "parts-1.xls").read_bytes()
ODS = (FROZEN / "parts-1.ods").read_bytes()
noise = st.lists(st.tuples(st.integers(8, 2**15), st.integers(0, 255)), min_size=1, max_size=4)


def damaged(content, changes):
    changed = bytearray(content)
    for at, byte in changes:
        changed[at % len(changed)] = byte
    return bytes(changed)


def outcome(files, name, content):
    try:
        return files.load(name, content)
    except InputError as error:
        return error


@given(noise)
def test_damaged_xls_bytes(files, changes):
    assert isinstance(outcome(files, "p.xls", damaged(XLS, changes)), Problem | InputError)


@given(noise, st.sampled_from(["content.xml", "styles.xml", None]))
def test_damaged_ods_bytes(files, changes, part):
    parts = [(name, damaged(old, changes) if name == part else old) for name, old in unzipped(ODS)]
    content = zipped(parts) if part else damaged(ODS, changes)
    assert isinstance(outcome(files, "p.ods", content), Problem | InputError)


@pytest.mark.parametrize("failure", ["import os; os.abort()", "raise BaseException('panicked')"])
def test_calamines_abort_or_panic_is_a_refusal(files, tmp_path, monkeypatch, failure):
    (tmp_path / "values.py").write_text(failure)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(xls.xls_values, "__file__", str(tmp_path / "values.py"))
    assert "is not a readable xls workbook" in files.refusal("p.xls", XLS)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00", "has a password"),  # FilePass
        (b"\x09\x08\x10\x00\x00\x06", b"\x09\x08\x10\x00\x00\x05", "Excel 95"),
        ("Workbook".encode("utf-16-le"), "Document".encode("utf-16-le"), "but no workbook"),
    ],
)
def test_xls_files_that_are_not_read(files, old, new, words):
    assert words in files.refusal("p.xls", XLS.replace(old, new))


def test_an_xlsx_file_with_a_password(files):
    """It is a compound file with a stream of this name."""
    at = XLS.index("Workbook".encode("utf-16-le"))
    entry = struct.pack("<64sH", "EncryptedPackage".encode("utf-16-le"), 34)
    assert "has a password" in files.refusal("p.xlsx", XLS[:at] + entry + XLS[at + len(entry) :])


def test_an_ods_file_with_a_password(files):
    end = "</manifest:manifest>"
    listed = "<manifest:encryption-data/>" + end
    content = repacked(ODS, lambda xml: xml.replace(end, listed), "META-INF/manifest.xml")
    assert "has a password" in files.refusal("p.ods", content)


def test_an_xls_cell_far_below_keeps_its_place():
    assert Reading(xls_with_cell_moved(65535, 3))["D65536"] == "subsystem"


def test_two_xls_cells_in_one_place():
    assert "two different values" in Reading(xls_with_cell_moved(1, 1))["B2"]


def test_an_xls_rule_with_a_number_format_is_an_assumption():
    """The sheet's Window2 record becomes a CF record whose DXFN has the flag ibitAtrNum."""
    at = XLS.index(b"\x3e\x02\x12\x00")
    rule = struct.pack("<HH6xI8x", 0x1B1, 18, 1 << 25)
    reading = Reading(XLS[:at] + rule + XLS[at + len(rule) :])
    assert reading.grid.formats_unseen and "as .xlsx" in reading.assumptions[0]
    assert not Reading(XLS).grid.formats_unseen and Reading(XLS).assumptions == []


@pytest.mark.parametrize(
    ("attributes", "text", "read"),
    [
        ('office:value-type="percentage" office:value="0.05"', "", "5%"),
        ('office:value-type="currency" office:value="5"', "5,00 €", "5"),
        ('office:value-type="boolean" office:boolean-value="false"', "FALSCH", "false"),
        ('office:value-type="string"', 'a<text:s text:c="2"/><text:a>b</text:a>\n c', "a  b c"),
        ('office:value-type="float" office:value="5"', "5 years", Unreadable("with a unit")),
        (
            'table:formula="X" office:value-type="float" office:value="0"',
            "Err:502",
            Unreadable("502"),
        ),
        ('table:formula="X"', "", Unreadable("no saved result")),
        ('office:value-type="float"', "5", Unreadable("damaged")),
    ],
)
def test_ods_cells_of_other_programs(attributes, text, read):
    paragraph = f"<text:p>{text}</text:p>" if text else ""
    found = Reading(ods(ods_row(f"<table:table-cell {attributes}>{paragraph}</table:table-cell>")))
    assert read in found["A6"] if isinstance(read, Unreadable) else found["A6"] == read


def test_content_decides_over_the_extension(files):
    assert files.load("p.xlsx", XLS) == files.load("p.xls", ODS) == PROBLEM
