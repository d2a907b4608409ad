"""An Excel 97–2003 workbook: calamine's values, in the formats that its records give them."""

from __future__ import annotations

import itertools
import json
import subprocess
import sys
from functools import partial

from blife.model import InputError, limits
from blife.model.errors import shown

from . import xls_values
from .compound import CompoundFile
from .damage import HAS_PASSWORD
from .rich_text import RichText
from .sheet import DAMAGED, TWO_VALUES, Sheet, Style, Tab, Value, check_count
from .shown import A_DATE
from .xls_records import TOO_OLD, Globals, Runs, SheetRecords, read_globals, read_records

_MOST_AREA = 5_000_000  # calamine holds every cell, empty or not, between a sheet's corners
_MOST_SECONDS = 60


def xls_tabs(content: bytes) -> list[Tab]:
    stream = _workbook_stream(content)
    book = read_globals(stream)
    records = _sheet_records(stream, book)
    lines = dict(zip(records, _calamine(content, list(records)), strict=True))
    return [
        Tab(name, visible, partial(_sheet, name, book, records[index], lines[index]))
        if index in records
        else Tab(name, visible, None)
        for index, (name, visible, _) in enumerate(book.sheets)
    ]


def _workbook_stream(content: bytes) -> bytes:
    compound = CompoundFile(content)
    streams = compound.top_streams()
    if "encryptedpackage" in streams:
        raise InputError(HAS_PASSWORD)
    if "workbook" in streams:
        return compound.stream(streams["workbook"])
    if "book" in streams:
        raise InputError(TOO_OLD)
    raise InputError("is an Office file, but no workbook; save the parts table as .xlsx or CSV")


def _sheet_records(stream: bytes, book: Globals) -> dict[int, SheetRecords]:
    """Calamine unpacks all the sheets at once, so the limits hold for their sum."""
    check_count(len(book.sheets))
    if len({name for name, _, _ in book.sheets}) < len(book.sheets):  # calamine would keep one
        raise ValueError("two of its sheets have one name")
    starts = sorted((at, index) for index, (_, _, at) in enumerate(book.sheets) if at is not None)
    found, end, area, cells, characters = {}, 1, 0, 0, 0
    for start, index in starts:
        if start < end:
            raise ValueError("its sheets overlap")
        sheet = found[index] = read_records(stream, start, book)
        end = sheet.end
        rows, columns = ({at[axis] for at in sheet.styles} or {0} for axis in (0, 1))
        area += (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)
        cells, characters = cells + len(sheet.styles), characters + sheet.characters
        for count, most, what in (
            (area, _MOST_AREA, "cells between the corners of an .xls file's sheets"),
            (cells, limits.MAX_CELLS, "filled cells"),
            (characters, limits.MAX_UNPACKED_BYTES // 4, "characters"),
        ):
            if count > most:
                raise InputError(
                    f"sheet {shown(book.sheets[index][0])} goes past the limit of {most} {what}; "
                    "save the parts table alone, or as .xlsx"
                )
    return found


def _calamine(content: bytes, sheets: list[int]) -> list[bytes]:
    # -P keeps this folder off the module path.
    command = [sys.executable, "-P", xls_values.__file__, *map(str, sheets)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise ValueError(f"reading it took over {_MOST_SECONDS} s") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").splitlines()
        reasons = [line for line in said if not line.startswith("note:")] or ["calamine stopped"]
        raise ValueError(reasons[-1].rpartition("Error: ")[2])
    return done.stdout.splitlines()


def _sheet(name: str, book: Globals, records: SheetRecords, line: bytes) -> Sheet:
    sheet = Sheet(name)
    values: dict[tuple[int, int], Value] = {}
    for row, column, value in json.loads(line):
        values[row, column] = (
            A_DATE if value is None else float(value) if type(value) is int else value
        )
    if not values.keys() <= records.styles.keys():
        raise ValueError("its cells are out of place")
    values |= records.values | dict.fromkeys(records.twice, TWO_VALUES)
    for at, index in records.styles.items():
        # A value that calamine passes over must not become an empty cell.
        value = values.get(at, DAMAGED)
        if at in records.runs and type(value) is str:
            value = _rich(value, records.runs[at], book)
        sheet.put(*at, value, book.styles[index] if index < len(book.styles) else Style())
    sheet.grid.hidden = records.hidden_rows
    sheet.grid.formats_unseen = records.conditional_formats
    for first, last in records.hidden_columns:
        sheet.hide_columns(first, last)
    for cells in records.merged:
        sheet.merge(cells)
    return sheet.finish()


def _rich(text: str, runs: Runs, book: Globals) -> RichText:
    """Runs begin at UTF-16 code units. Before the first, the text has the cell's font."""
    units = text.encode("utf-16-le")
    edges = itertools.pairwise([(0, -1), *sorted(runs), (len(units), -1)])
    return tuple(
        (units[2 * start : 2 * end].decode("utf-16-le", "replace"), book.fonts.get(font))
        for (start, font), (end, _) in edges
    )
