"""An OpenDocument sheet as it is stored, and its unfolding.

A row or a cell may say that it repeats a million times. Only filled ones are repeated here, and
only once they are known to be within the limits.
"""

from __future__ import annotations

import bisect
import re
from dataclasses import dataclass
from typing import NamedTuple

from blife.model import InputError, limits

from ..grid import Unreadable
from .conditional import Rule, comparison
from .number_formats import GENERAL
from .ods_styles import LOCAL_CURRENCY, Styles
from .sheet import LAST_COLUMN, Area, Sheet, Style, Value, area
from .shown import read_number

_OTHER_UNIT = Unreadable(
    "is shown with a unit that its style does not give it; give the cell the format General, and "
    "type the value that is meant"
)
_NUMERAL = re.compile(r"(?<=[0-9.,])[eE][+-]?[0-9]|[-−\d\s.,'()\"]")


def shown_unit(number: str) -> str:
    return _NUMERAL.sub("", number[:100])


def _letters(number: str) -> str:
    return re.sub("[^A-Za-z%]", "", shown_unit(number).replace("percent", "%"))


class Cell(NamedTuple):
    left: int
    width: int  # its repeats
    value: Value
    unit: str  # what a number was shown with when it was saved
    style: str  # "" for its column's
    percent: bool
    rows_spanned: int
    columns_spanned: int


class Row(NamedTuple):
    top: int
    height: int  # its repeats
    hidden: bool
    cells: list[Cell]


@dataclass
class Cost:
    """Of all the sheets that were unfolded: each may be tiny in the file."""

    cells: int = 0


class FoldedSheet:
    """A sheet as it is stored, with each run of like rows or cells held once."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[Row] = []
        self.conditional: list[tuple[str, str, str]] = []  # a rule's ranges, condition and style
        self._column_ends = [0]
        self._column_styles: list[str] = []
        self._hidden_columns: list[tuple[int, int]] = []

    def add_columns(self, count: int, style: str, hidden: bool) -> None:
        first = self._column_ends[-1]
        self._column_ends.append(first + count)
        self._column_styles.append(style)
        if hidden:
            self._hidden_columns.append((first, first + count - 1))

    def unfold(self, styles: Styles, cost: Cost) -> Sheet:
        self._admit(cost)
        sheet = Sheet(self.name)
        for first, last in self._hidden_columns:
            sheet.hide_columns(first, last)
        for row in self.rows:
            numbers = range(row.top, row.top + row.height)
            if row.hidden:
                sheet.grid.hidden += numbers
            for cell in row.cells:
                for column in range(cell.left, cell.left + cell.width):
                    self._put(sheet, styles, numbers, column, cell)
        for ranges, condition, name in self.conditional:
            if condition != "is-error" and (code := styles.code(name)):
                rule = Rule(code, comparison(condition.replace("!=", "<>")))
                for reference in re.sub(r"'[^']*'", "", ranges).split():
                    corners = (corner.rpartition(".")[2] for corner in reference.split(":"))
                    sheet.may_format(area(":".join(corners)), rule)
        return sheet.finish()

    def _admit(self, cost: Cost) -> None:
        widths = [(row.height, sum(cell.width for cell in row.cells)) for row in self.rows]
        cost.cells += sum(height * width for height, width in widths)
        for count, most, what in (
            (sum(height for height, _ in widths), limits.MAX_ROWS, "rows"),
            (max((width for _, width in widths), default=0), limits.MAX_COLUMNS, "columns"),
            (cost.cells, limits.MAX_CELLS, "filled cells"),
        ):
            if count > most:
                raise InputError(f"past the limit; keep to {most} {what}")

    def _put(self, sheet: Sheet, styles: Styles, rows: range, column: int, cell: Cell) -> None:
        if column > LAST_COLUMN:
            raise ValueError("a cell lies beyond the last column")
        name = cell.style
        if not name:
            at = bisect.bisect(self._column_ends, column) - 1
            name = self._column_styles[at] if at < len(self._column_styles) else "Default"
        style = styles.cell(name)
        if cell.percent and style.code == GENERAL:
            style = Style("0%", style.font)
        elif LOCAL_CURRENCY in style.code:
            style = Style(style.code.replace(LOCAL_CURRENCY, cell.unit), style.font)
        # LibreOffice writes each rule twice, and other programs only in the cell's style.
        for other in () if self.conditional else styles.conditional(name):
            code = styles.code(other)
            sheet.may_format(Area(rows[0], column, rows[-1], column), Rule(code) if code else None)
        value = cell.value
        if cell.unit and isinstance(value, float):
            read = read_number(value, style.code).text
            if not isinstance(read, Unreadable) and _letters(cell.unit) not in ("", _letters(read)):
                value = _OTHER_UNIT
        for row in rows:
            sheet.put(row, column, value, style)
            if cell.rows_spanned * cell.columns_spanned > 1:
                right = min(column + cell.columns_spanned - 1, LAST_COLUMN)
                sheet.merge(Area(row, column, row + cell.rows_spanned - 1, right))
