"""An xlsx workbook to cells."""

from __future__ import annotations

import bisect
import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.escape import unescape

from blife.model import InputError, limits
from blife.model.errors import nearest, shown

from .grid import Grid, Likeness, Stored, Unreadable, folded
from .log import ReadingLog
from .package import Attributes, Package, refusing_damage

_DATE = Unreadable(
    "holds a date or a time of day; a spreadsheet may have turned an entry such as 1.5 or 2-3 "
    "into one. Format the cell as a number or as text, and type it again"
)
_UNCOMPUTED = Unreadable(
    "holds a formula with no saved result; open the file in a spreadsheet program and save it"
)
_LONGEST_TEXT = 2**16
_EAST_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")


def read_workbook(
    content: bytes, sheet: str | int | None, log: ReadingLog, likeness: Callable[[Grid], Likeness]
) -> Grid:
    """The chosen sheet, or else the visible one that is most like a parts table."""
    with refusing_damage():
        book = _Book(content)
        if sheet is not None:
            return book.read(_chosen(sheet, list(book.sheets)))
        grids = [grid for name in book.visible if (grid := book.read(name)).rows] or [Grid()]
    best = max(map(likeness, grids))
    first, *others = (grid for grid in grids if likeness(grid) == best)
    if others and best >= Likeness.PARTS_LIST:
        raise InputError(
            f"sheets {shown(first.sheet)} and {shown(others[0].sheet)} both hold a parts table; "
            "choose one with --sheet"
        )
    if best >= Likeness.PARTS_LIST and len(book.sheets) > 1:
        log.notice(f"read sheet {shown(first.sheet)}; --sheet chooses another")
    return first


def _chosen(sheet: str | int, names: list[str]) -> str:
    by_number = {str(n): name for n, name in enumerate(names, 1)}
    known = by_number | {folded(name): name for name in names}
    if sheet in names:
        return str(sheet)
    if folded(str(sheet)) not in known:
        raise InputError(f"has no sheet {shown(sheet)}; {nearest(sheet, names)}")
    return known[folded(str(sheet))]


class _Book:
    def __init__(self, content: bytes) -> None:
        self.package = Package(content)
        main = dict(self.package.relations("").values())["officeDocument"]
        links = self.package.relations(main)
        self.sheets: dict[str, str] = {}
        self.visible: list[str] = []
        self.uncomputed = False  # as a program that only writes formulas leaves a workbook
        for tag, sheet in self.package.elements(main, "sheet", "calcPr"):
            if tag == "calcPr":
                self.uncomputed = sheet.get("fullCalcOnLoad") in ("1", "true")
                continue
            kind, part = links[{k.rpartition(":")[2]: v for k, v in sheet.items()}["id"]]
            if kind == "worksheet":
                self.sheets[sheet["name"]] = part
                self.visible += [sheet["name"]] * (sheet.get("state", "visible") == "visible")
        if not self.sheets:
            raise ValueError("it has no worksheet")
        parts = dict(links.values())
        self.formats = self._formats(parts["styles"]) if "styles" in parts else []
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            shared = _Cells(self, Grid())
            self.package.parse(parts["sharedStrings"], shared.opened, shared.closed)

    def read(self, name: str) -> Grid:
        cells = _Cells(self, Grid(sheet=name[: limits.MAX_NAME]))
        self.package.parse(self.sheets[name], cells.opened, cells.closed)
        cells.grid.rows = dict(sorted(cells.grid.rows.items()))
        _fill_merged(cells.grid, cells.merged)
        return cells.grid

    def _formats(self, part: str) -> list[str]:
        """The number format of each cell style."""
        codes, styles, section = {**_EAST_ASIAN_DATES, **BUILTIN_FORMATS}, [], ""
        for tag, given in self.package.elements(part, "numFmt", "xf", "cellXfs", "cellStyleXfs"):
            if tag == "numFmt" and not section:  # later ones belong to conditional formats
                codes[int(given["numFmtId"])] = given["formatCode"][:255]
            elif tag == "xf" and section == "cellXfs":
                styles.append(codes.get(int(given.get("numFmtId", 0)), "General"))
            elif tag.startswith("cell"):
                section = tag
        return styles


class _Cells:
    """Collects a sheet's cells, or the workbook's shared strings, from XML events."""

    def __init__(self, book: _Book, grid: Grid) -> None:
        self.book, self.grid = book, grid
        self.merged: list[str] = []
        self.row, self.column = 0, -1
        self.cell: Attributes = {}
        self.text: str | None = None
        self.formula = self.phonetic = False

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "c" or tag == "si":
            self.cell, self.text, self.formula = attributes, None, False
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
            if attributes.get("hidden") in ("1", "true"):
                self.grid.hidden.append(self.row)
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
            if len(self.merged) > limits.MAX_ROWS:
                raise InputError(f"past the limit; keep to {limits.MAX_ROWS} merged ranges")

    def closed(self, tag: str, text: str) -> None:
        if tag == "v" or (tag == "t" and not self.phonetic):
            self.text = (self.text or "") + text
            if len(self.text) > _LONGEST_TEXT:
                raise ValueError("a cell's text is longer than spreadsheets allow")
        elif tag == "c":
            row, self.column = (
                _position(self.cell["r"]) if "r" in self.cell else (self.row, self.column + 1)
            )
            if self.text or self.formula:
                self.grid.put(row, self.column, self._value(self.text or ""))
        elif tag == "si":
            self.book.strings.append(unescape(self.text or ""))
        elif tag == "f":
            self.formula = True
        elif tag == "rPh":
            self.phonetic = False

    def _value(self, text: str) -> str:
        kind = self.cell.get("t", "n")
        if not text:  # a formula that gave "" has the type "str"
            return _UNCOMPUTED if self.formula and (kind != "str" or self.text is None) else ""
        if self.formula and text == "0" and self.book.uncomputed:  # XlsxWriter's stand-in
            return _UNCOMPUTED
        if kind == "n":
            style, formats = int(self.cell.get("s", 0)), self.book.formats
            return _number(text, formats[style] if 0 <= style < len(formats) else "General")
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "b":
            return "true" if text in ("1", "true") else "false"
        if kind == "e":
            return Unreadable(f"holds the error {text[:20]}; mend its formula")
        return _DATE if kind == "d" else str(unescape(text))


def _position(reference: str) -> tuple[int, int]:
    name = reference.rstrip("0123456789")
    return int(reference[len(name) :]), column_index_from_string(name.strip("$")) - 1


@lru_cache(maxsize=4096)
def _number(text: str, code: str) -> str:
    """The decimal that the spreadsheet shows in full: 15 digits, so that 0.1 + 0.2 is 0.3."""
    date, unit = _meaning(code)
    if date:
        return _DATE
    value = float(text)
    digits = f"{value:.15g}"
    if not math.isfinite(value) or (digits in ("0", "1") and value != int(digits)):
        digits = repr(value)  # a reliability just below 1 must not become 1
    if unit == "%":
        digits = str(Decimal(digits).scaleb(2))
    return Stored(digits + (unit if unit == "%" else f" {unit}" if unit else ""))


@lru_cache(maxsize=256)
def _meaning(code: str) -> tuple[bool, str]:
    """Whether a number format shows a date, and the unit that it adds, as in 0.0 "years"."""
    first = code.split(";")[0]
    literals = r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]'
    unit = "".join("".join(found) for found in re.findall(literals, first)).strip(" (),.-")
    if "%" in re.sub(literals, "", first):
        unit = "%"
    elif unit == "%":  # a sign that is only printed: the cell holds 5 for 5 %
        unit = "percent"
    return bool(is_date_format(code)), unit


def _fill_merged(grid: Grid, ranges: list[str]) -> None:
    """A cell merged downwards holds for each row that it spans."""
    numbers = list(grid.rows)
    for span in ranges:
        first, _, last = span.partition(":")
        (top, column), bottom = _position(first), _position(last or first)[0]
        if value := grid.rows.get(top, {}).get(column):
            for row in numbers[bisect.bisect(numbers, top) : bisect.bisect(numbers, bottom)]:
                grid.put(row, column, value)
