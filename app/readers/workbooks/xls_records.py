"""What calamine does not tell of an .xls workbook, from its records (MS-XLS 2.4).

That is its formats and fonts, its hidden rows and columns, its errors, and how large it is.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from blife.model import InputError

from .damage import HAS_PASSWORD
from .number_formats import BUILT_IN, GENERAL
from .rich_text import PLAIN, Font
from .sheet import UNCOMPUTED, Area, Style, Value, error_value

TOO_OLD = "is in the format of Excel 95 or earlier; save it as .xlsx"
_BOF, _EOF, _CONTINUE, _FILE_PASS, _BOUND_SHEET = 0x809, 0x0A, 0x3C, 0x2F, 0x85
_FONT, _FORMAT, _XF, _SST, _RECALC_ID = 0x31, 0x41E, 0xE0, 0xFC, 0x1C1
_ROW, _COL_INFO, _MERGE_CELLS, _UNCALCED, _CF, _CF12 = 0x208, 0x7D, 0xE5, 0x5E, 0x1B1, 0x87A
_NUMBER, _RK, _MUL_RK, _LABEL, _RSTRING, _LABEL_SST = 0x203, 0x27E, 0xBD, 0x204, 0xD6, 0xFD
_BOOL_ERR, _FORMULA, _STRING = 0x205, 0x06, 0x207
_CELLS = frozenset({_NUMBER, _RK, _LABEL, _RSTRING, _LABEL_SST, _BOOL_ERR, _FORMULA})
_BIFF8 = 0x600
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}

Runs = list[tuple[int, int]]  # where each run begins, and its font's number


@dataclass
class Globals:
    sheets: list[tuple[str, bool, int | None]] = field(default_factory=list)  # visible, offset
    styles: list[Style] = field(default_factory=list)
    fonts: dict[int, Font] = field(default_factory=dict)
    lengths: list[int] = field(default_factory=list)  # of the shared strings
    runs: dict[int, Runs] = field(default_factory=dict)  # of those that have several fonts
    calculated: bool = False  # saved by Excel


@dataclass
class SheetRecords:
    styles: dict[tuple[int, int], int] = field(default_factory=dict)  # of each filled cell
    values: dict[tuple[int, int], Value] = field(default_factory=dict)  # that overrule calamine's
    runs: dict[tuple[int, int], Runs] = field(default_factory=dict)
    twice: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    characters: int = 0
    conditional_formats: bool = False  # a rule sets a number format
    end: int = 0


def read_globals(stream: bytes) -> Globals:
    if struct.unpack_from("<H2xH", stream) != (_BOF, _BIFF8):
        raise InputError(TOO_OLD)
    book, codes, cells, strings, previous = Globals(), dict(BUILT_IN), [], [], 0
    for kind, data, _ in _records(stream, 0):
        previous = previous if kind == _CONTINUE else kind
        if kind == _FILE_PASS:
            raise InputError(HAS_PASSWORD)
        if kind == _BOUND_SHEET:
            offset, state, sheet_kind, length = struct.unpack_from("<IBBB", data)
            name = _string(data[7:], length)
            book.sheets.append((name, not state & 3, None if sheet_kind else offset))
        elif kind == _FONT:
            flags, level = struct.unpack_from("<2xH4xH", data)
            number = len(book.fonts) + (len(book.fonts) >= 4)  # there is no font 4 (2.5.129)
            book.fonts[number] = Font(bool(flags & 8), level == 1, level == 2)
        elif kind == _FORMAT:
            number, length = struct.unpack_from("<HH", data)
            codes[number] = _string(data[4:], length)
        elif kind == _XF:
            cells.append(struct.unpack_from("<HH", data))
        elif previous == _SST:
            strings.append(data)
        book.calculated |= kind == _RECALC_ID
    book.styles = [Style(codes.get(code, GENERAL), book.fonts.get(f, PLAIN)) for f, code in cells]
    _measure_strings(strings, book)
    return book


def read_records(stream: bytes, offset: int, book: Globals) -> SheetRecords:
    sheet, uncalculated = SheetRecords(), False
    for kind, data, end in _records(stream, offset):
        sheet.end = end
        if kind in _CELLS:
            row, column, style = struct.unpack_from("<HHH", data)
            at = row + 1, column
            if at in sheet.styles:
                sheet.twice.add(at)
            sheet.styles[at] = style
            if kind == _LABEL_SST:
                (index,) = struct.unpack_from("<I", data, 6)
                sheet.characters += book.lengths[index]
                if not book.lengths[index]:
                    sheet.values[at] = ""
                elif index in book.runs:
                    sheet.runs[at] = book.runs[index]
                    sheet.characters += 10 * len(book.runs[index])  # a run costs more than a letter
            elif kind == _LABEL and not any(data[6:8]):
                sheet.values[at] = ""
            elif kind == _BOOL_ERR and data[7]:
                sheet.values[at] = _error(data[6])
            elif kind == _FORMULA and (result := _result(data, book, uncalculated)) is not None:
                sheet.values[at] = result
        elif kind == _STRING and not any(data[:2]) and sheet.styles:  # the formula above gave ""
            sheet.values[next(reversed(sheet.styles))] = ""
        elif kind == _MUL_RK:
            row, first = struct.unpack_from("<HH", data)
            for column, (style,) in enumerate(struct.iter_unpack("<H4x", data[4:-2]), first):
                if (row + 1, column) in sheet.styles:
                    sheet.twice.add((row + 1, column))
                sheet.styles[row + 1, column] = style
        elif kind == _ROW:
            row, height, flags = struct.unpack_from("<H4xH4xH", data)
            if flags & 0x20 or (flags & 0x40 and not height):
                sheet.hidden_rows.append(row + 1)
        elif kind == _COL_INFO:
            first, last, width, flags = struct.unpack_from("<HHH2xB", data)
            if flags & 1 or not width:
                sheet.hidden_columns.append((first, min(last, 255)))
        elif kind == _MERGE_CELLS:
            for top, bottom, left, right in struct.iter_unpack("<4H", data[2:]):
                sheet.merged.append(Area(top + 1, left, bottom + 1, right))
        elif kind == _CF:  # the flag ibitAtrNum of its DXFN
            sheet.conditional_formats |= bool(data[9] & 2)
        elif kind == _CF12 and any(data[18:22]):
            sheet.conditional_formats |= bool(data[25] & 2)
        elif kind == _UNCALCED:
            uncalculated = True
    return sheet


def _result(formula: bytes, book: Globals, uncalculated: bool) -> Value | None:
    """A formula's saved result (2.5.133), if calamine would take it for another."""
    if formula[12:14] != b"\xff\xff":
        return UNCOMPUTED if uncalculated and not any(formula[6:14]) else None
    if formula[6] == 3:  # an empty text, which libraries such as xlwt save in place of a result
        return "" if book.calculated else UNCOMPUTED
    return _error(formula[8]) if formula[6] == 2 else None


def _error(code: int) -> Value:
    return error_value(_ERRORS.get(code, "#N/A"))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes, int]]:
    """The kind, data and end of a substream's records, without those of the charts inside it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        at += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth == 1:
            yield kind, stream[at - size : at], at
        elif depth < 1:
            if kind != _EOF:
                raise ValueError("a sheet does not begin where it is said to")
            return


def _string(data: bytes, length: int) -> str:
    if data[0] & 1:
        return data[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return data[1 : 1 + length].decode("latin-1")


def _measure_strings(records: list[bytes], book: Globals) -> None:
    """Steps over the shared strings (2.5.293) for their lengths and their runs."""
    data, at = b"".join(records), 8
    sizes = iter(map(len, records))
    boundary = next(sizes, 0)
    count = struct.unpack_from("<I", data, 4)[0] if records else 0
    while at < len(data) and len(book.lengths) < count:
        length, flags = struct.unpack_from("<HB", data, at)
        at += 3
        runs = struct.unpack_from("<H", data, at)[0] if flags & 8 else 0
        at += 2 if flags & 8 else 0
        phonetic = struct.unpack_from("<I", data, at)[0] if flags & 4 else 0
        at += 4 if flags & 4 else 0
        while boundary < at:
            boundary += next(sizes, len(data))
        left, width = length, 1 + (flags & 1)
        while at + left * width > boundary:
            # Where the characters go on in the next record, that says anew how wide they are.
            left -= (boundary - at) // width
            at, width = boundary + 1, 1 + (data[boundary] & 1)
            boundary += next(sizes, len(data))
        at += left * width
        if runs:
            book.runs[len(book.lengths)] = list(struct.iter_unpack("<HH", data[at : at + 4 * runs]))
        at += 4 * runs + phonetic
        book.lengths.append(length)
