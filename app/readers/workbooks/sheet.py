"""A sheet of any kind of workbook, from the cells that it stores to those that it shows."""

from __future__ import annotations

import bisect
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from blife.model import InputError, limits

from ..grid import Grid, Stored, Unreadable, letters
from .conditional import IN_DOUBT, Rule
from .number_formats import GENERAL
from .rich_text import PLAIN, Font, RichText, flatten
from .shown import read_number, read_text

Value = float | bool | str | RichText
LAST_COLUMN = 2**14 - 1
UNCOMPUTED = Unreadable(
    "holds a formula with no saved result; open the file in a spreadsheet program and save it"
)
DAMAGED = Unreadable("holds a value that is damaged; type it again")
TWO_VALUES = Unreadable("holds two different values, of which a program shows one; type it again")
BOOLEANS: dict[str, Value] = {"1": True, "true": True, "0": False, "false": False}
_NUMBER = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]++)?")
_MOST_SHEETS = 2_000
_CHARACTERS_A_STEP = 64
_TYPED_NUMBER = re.compile(r"[$€£¥]? ?[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)? ?[^\d\s]{0,6}")


class Style(NamedTuple):
    code: str = GENERAL  # the number format
    font: Font = PLAIN


class Area(NamedTuple):
    """Rows count from 1 and columns from 0, and both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{letters(self.left)}{self.top}:{letters(self.right)}{self.bottom}"


class Tab(NamedTuple):
    name: str
    visible: bool
    read: Callable[[], Sheet] | None  # None for a chart or a macro sheet


def check_count(sheets: int) -> None:
    """For the formats whose sheets are all unpacked at once."""
    if sheets > _MOST_SHEETS:
        raise InputError(f"has over {_MOST_SHEETS} sheets; save the parts table alone")


def stored_number(text: str) -> Value:
    """`float` alone would take 1_000, and the digits of other scripts."""
    return float(text) if _NUMBER.fullmatch(text.strip()) else DAMAGED


def error_value(text: str) -> Unreadable:
    return Unreadable(f"holds the error {text[:20]}; mend its formula")


def area(reference: str) -> Area:
    """From "B2:C5", "B2", "B:C" or "2:5"."""
    first, _, last = reference.partition(":")
    rows, columns = [], []
    for corner, row, column in ((first, 1, 0), (last or first, 2**31, LAST_COLUMN)):
        found = re.fullmatch(r"\$?([A-Za-z]{0,3})\$?([0-9]{0,10})", corner)
        if not found or not (found[1] or found[2]):
            raise ValueError(f"{reference} is no range of cells")
        rows.append(int(found[2] or row))
        columns.append(column_number(found[1]) if found[1] else column)
    return Area(min(rows), min(columns), max(rows), max(columns))


def column_number(name: str) -> int:
    """The inverse of `letters`."""
    if not (name.isascii() and name.isalpha() and len(name) <= 3):
        raise ValueError(f"{name} is no column")
    return sum(26**at * (ord(c) - 64) for at, c in enumerate(reversed(name.upper()))) - 1


class Sheet:
    """Takes cells and ranges in any order. `finish` makes `grid` what the user sees."""

    def __init__(self, name: str) -> None:
        self.grid = Grid(sheet=name[: limits.MAX_NAME])
        self.notices: list[str] = []  # for the user, if this sheet is the one that is read
        self._scaled: list[tuple[int, int]] = []
        self._merged: list[Area] = []
        self._conditional: dict[tuple[Area, Rule], None] = {}
        self._uncomputed: list[Area] = []
        self._formatted: dict[tuple[int, int], float | str] = {}  # the values behind the readings
        self._numbers: list[int] = []
        self._steps = 0

    def put(self, row: int, column: int, value: Value, style: Style) -> None:
        struck = style.font.struck
        if isinstance(value, tuple):
            self._spend(len(value) + sum(len(run) for run, _ in value) // _CHARACTERS_A_STEP)
            value, struck = flatten(value, style.font)
        if isinstance(value, bool):
            text = "true" if value else "false"
        elif isinstance(value, Unreadable):
            text = value
        else:
            if isinstance(value, str):
                text = value if style.code == GENERAL else read_text(value, style.code)
                if "\r" in text and not isinstance(text, Unreadable):
                    text = re.sub("\r\n?", "\n", text)
                if text is not value:  # a copy, of a string that any number of cells may share
                    self._spend(len(text) // _CHARACTERS_A_STEP)
            else:
                text, scaled = read_number(value, style.code)
                if scaled:
                    self._scaled.append((row, column))
            if style.code != GENERAL:
                self._formatted[row, column] = value
        earlier = self.grid.rows[row].get(column) if row in self.grid.rows else None
        self.grid.put(row, column, text)
        if earlier is not None and self.grid.rows[row][column] != earlier:
            self.grid.rows[row][column] = TWO_VALUES
        if struck:
            self.grid.struck.add((row, column))

    def hide_columns(self, first: int, last: int) -> None:
        columns = range(max(first, 0), min(last, LAST_COLUMN) + 1)
        self._spend(len(columns))
        self.grid.hidden_columns.update(columns)

    def merge(self, cells: Area) -> None:
        self._merged.append(cells)
        if len(self._merged) > limits.MAX_ROWS:
            raise InputError(f"past the limit; keep to {limits.MAX_ROWS} merged ranges")

    def may_format(self, cells: Area, rule: Rule | None) -> None:
        """A rule of conditional formatting; None for one that sets no number format."""
        self._spend(1 if rule is None else 10)
        if rule is not None:
            self._conditional[cells, rule] = None

    def never_computed(self, cells: Area) -> None:
        self._uncomputed.append(cells)

    def finish(self) -> Sheet:
        grid = self.grid
        self._numbers = sorted(grid.rows)
        for cells in self._uncomputed:
            for row in self._rows(cells):
                self._fill(row, range(cells.left, cells.right + 1), UNCOMPUTED)
        for cells, rule in self._conditional:
            self._doubt(cells, rule)
        for cells in self._merged:
            for row, column in self._filled(cells):
                if (row, column) != (cells.top, cells.left):
                    del grid.rows[row][column]
                    grid.struck.discard((row, column))
        grid.rows = {row: grid.rows[row] for row in self._numbers if grid.rows[row]}
        self._numbers = list(grid.rows)
        for cells in self._merged:
            self._spread(cells)
        grid.rows = {row: dict(sorted(filled.items())) for row, filled in grid.rows.items()}
        grid.hidden = sorted(grid.rows.keys() & grid.hidden)
        grid.struck = {(r, c) for r, c in grid.struck if c in grid.rows.get(r, ())}
        self._tell_scale()
        self._formatted.clear()
        return self

    def _doubt(self, cells: Area, rule: Rule) -> None:
        for row, column in self._filled(cells):
            text = self.grid.rows[row][column]
            if not isinstance(text, Unreadable):
                value = self._formatted.get((row, column))
                if value is None:
                    value = float(text) if isinstance(text, Stored) else text
                self._spend(len(text) // _CHARACTERS_A_STEP)
                if rule.may_change(value, text):
                    self.grid.rows[row][column] = IN_DOUBT

    def _spread(self, cells: Area) -> None:
        """A merged cell holds for each row that it spans, but for its first column only."""
        text = self.grid.rows.get(cells.top, {}).get(cells.left)
        if text is None:
            return
        number = isinstance(text, Stored) or _TYPED_NUMBER.fullmatch(text[:100])
        # A number that is alone in its row is a title, or the name of a subsystem.
        title = len(self.grid.rows[cells.top]) == 1 and cells.top == cells.bottom
        across = range(cells.left + 1, cells.right + 1) if number and not title else range(0)
        refusal = Unreadable(
            f"is part of the merged cell {cells}, whose one number cannot serve several columns; "
            "unmerge it, and fill each cell that applies"
        )
        for row in self._rows(cells):
            if row != cells.top:
                self.grid.put(row, cells.left, text)
                if (cells.top, cells.left) in self.grid.struck:
                    self.grid.struck.add((row, cells.left))
            self._fill(row, across, refusal)

    def _fill(self, row: int, columns: range, refusal: Unreadable) -> None:
        """As far as the limit on a row's cells allows: a range may be as wide as the sheet."""
        for column in columns[: limits.MAX_COLUMNS]:
            filled = self.grid.rows[row]
            if column in filled or len(filled) < limits.MAX_COLUMNS:
                self.grid.put(row, column, refusal)

    def _rows(self, cells: Area) -> list[int]:
        first = bisect.bisect_left(self._numbers, cells.top)
        rows = self._numbers[first : bisect.bisect(self._numbers, cells.bottom)]
        self._spend(len(rows))
        return rows

    def _filled(self, cells: Area) -> Iterator[tuple[int, int]]:
        columns = range(cells.left, cells.right + 1)
        for row in self._rows(cells):
            filled = self.grid.rows[row]
            tried = columns if len(columns) < len(filled) else list(filled)
            self._spend(len(tried))
            yield from ((row, column) for column in tried if column in filled and column in columns)

    def _spend(self, steps: int) -> None:
        """Ranges may overlap, so that a few bytes could ask for any amount of work."""
        self._steps += steps
        if self._steps > 2 * limits.MAX_CELLS:
            raise InputError(
                "has merged cells or formatting past the limit; save the parts table alone, or "
                "as CSV"
            )

    def _tell_scale(self) -> None:
        for row, column in self._scaled:
            if isinstance(text := self.grid.rows.get(row, {}).get(column), Stored):
                self.notices.append(
                    "numbers that their format shows in thousands or millions are read as shown: "
                    f"{self.grid.place(row, column)} is {text[:60]}"
                )
                return
