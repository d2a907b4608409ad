"""A parts table to a problem file's data, remembering the cell that each value came from."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

from blife.model import Fault, InputError, limits
from blife.model.errors import Path, shown

from .cells import CellReader
from .columns import Column, Layout, read_layout
from .grid import Grid, Row
from .headers import SETTINGS
from .split_cells import SplitCells
from .stray_units import stray_units
from .units import RATES

_DITTO = ('"', "〃", "″", "”", "ditto", "-", "–", "—")
_MOST_FAULTS = 1_000


class Table:
    """`data` has a problem file's keys. `faults` are the mistakes that only a table can have."""

    def __init__(
        self, grid: Grid, constrained: Sequence[str], time_unit: str | None, decimal: str | None
    ) -> None:
        self.grid, self.time_unit = grid, "h" if time_unit is None else time_unit
        self.layout: Layout = read_layout(grid, constrained, self.time_unit, decimal)
        self.faults, self.notices = self.layout.faults, self.layout.notices
        self.columns = {c.key: c for c in self.layout.columns if not c.resource}
        self.cells = CellReader(self.layout.mark, self.time_unit)
        self.subsystems: list[dict[str, Any]] = []
        self.data = {"time_unit": self.time_unit, "subsystem": self.subsystems}
        self._index: dict[str, int] = {}
        self._rows: dict[Path, int] = {}  # of each subsystem, setting and option
        self._refused: set[tuple[int, int]] = set()  # the cells in `faults`
        self._check_size()
        self.faults += stray_units(grid, self.layout, time_unit)
        current, splits = None, SplitCells(grid, self.layout)
        for number, row in self.layout.body.items():
            if len(self.faults) >= _MOST_FAULTS:
                raise InputError(self.faults)
            if split := splits.find(number, row):
                self._fail(number, *split)
            if any(column.index in row for column in self.layout.columns):
                current = self._row(number, row, current)
        if not self.subsystems:
            place = grid.place(self.layout.header)
            fault = Fault("has no parts below it; give one row for each option", place=place)
            raise InputError(self.faults or [fault])
        self._add_notices()

    def locate(self, faults: Sequence[Fault]) -> list[Fault]:
        """Gives the model's faults their cells, and puts all in the table's order."""
        placed = []
        for fault in faults:
            row, column = self._cell(fault.path)
            if not row:
                placed.append((int(fault.path[1]) if fault.path[:1] == ("row",) else 0, fault))
            elif (row, column) not in self._refused:
                message = fault.message.replace(
                    "in TOML, open each with [[subsystem.option]]",
                    'add its parts, or begin the row with "#" if it is a note',
                )
                place = f"{self.grid.place(row, column)}, {fault.place}"
                placed.append((row, Fault(message, fault.path, place)))
        return [fault for _, fault in sorted(placed, key=lambda pair: pair[0])]

    def _cell(self, path: Path) -> tuple[int, int | None]:
        if len(path) < 2 or path[0] != "subsystem":
            return 0, None
        in_option = len(path) > 3 and path[2] == "option"
        row = self._rows.get(path[: 4 if in_option else 3]) or self._rows[path[:2]]
        key = ("option" if in_option else "subsystem") if path[-1] == "name" else path[-1]
        resource = "uses" in path[4:5]
        found = [
            column.index
            for column in self.layout.columns
            if column.resource == resource and (key == column.key or {key, column.key} <= RATES)
        ]
        filled = [index for index in found if index in self.grid.rows[row]]
        return row, min(filled or found, default=None)

    def _check_size(self) -> None:
        rows, index = self.layout.body.values(), self.columns["subsystem"].index
        for count, most, what in (
            (
                len({row[index] for row in rows if index in row}),
                limits.MAX_SUBSYSTEMS,
                "subsystems",
            ),
            (sum(len(row) > 2 for row in rows), limits.MAX_TOTAL_OPTIONS, "options in all"),
        ):
            if count > most:
                raise InputError(f"{count} is past the limit; keep to {most} {what}")

    def _row(self, number: int, row: Row, current: int | None) -> int | None:
        """Reads one row, and returns the subsystem that the next row may continue."""
        values: dict[str, Any] = {}
        uses: dict[str, Any] = {}
        for column in self.layout.columns:
            if column.index not in row:
                continue
            filled = uses if column.resource else values
            try:
                key, value = self.cells.read(column, row[column.index])
                if value is not None and filled.setdefault(key, value) != value:
                    raise InputError(f"{key} has two different values in this row; keep one")
            except InputError as error:
                self._fail(number, column.index, error.faults[0].message, column)
                # Whatever the model says of this stand-in is dropped as a repetition.
                filled.setdefault(column.key, f"(row {number})")
        name = values.pop("subsystem", None)
        if name is not None and name.casefold() not in _DITTO:
            current = self._subsystem(name, number)
        if current is None:
            self._fail(number, self.columns["subsystem"].index, "is empty; name the subsystem")
            return None
        self._settings(current, number, values)
        if values or uses:
            options = self.subsystems[current]["option"]
            if len(options) == limits.MAX_OPTIONS:
                message = f"past the limit; keep to {limits.MAX_OPTIONS} options in a subsystem"
                raise InputError([Fault(message, place=self.grid.place(number))])
            self._rows["subsystem", current, "option", len(options)] = number
            options.append({"name": values.pop("option", None), **values, "uses": uses})
        return current

    def _subsystem(self, name: str, number: int) -> int:
        """Two names that look alike are refused: taking them apart would add a subsystem."""
        name = unicodedata.normalize("NFC", " ".join(name.split()))
        look = unicodedata.normalize("NFKC", name).casefold().replace("\u200b", "").rstrip(" .,:;")
        index = self._index.setdefault(look, len(self.subsystems))
        if index == len(self.subsystems):
            self.subsystems.append({"name": name, "option": []})
            self._rows["subsystem", index] = number
        elif (first := self.subsystems[index]["name"]) != name:
            self._fail(
                number,
                self.columns["subsystem"].index,
                f"{shown(name)} is nearly {shown(first)} of row {self._rows['subsystem', index]}; "
                "spell one subsystem one way (letter case too), or give two different names",
            )
        return index

    def _settings(self, index: int, number: int, values: dict[str, Any]) -> None:
        """Moves a subsystem's own values out of the row. Any of its rows may give them."""
        subsystem = self.subsystems[index]
        for key in SETTINGS:
            if (value := values.pop(key, None)) is not None:
                first = self._rows.setdefault(("subsystem", index, key), number)
                column = self.columns[key]
                unread = {(first, column.index), (number, column.index)} & self._refused
                if subsystem.setdefault(key, value) != value and not unread:
                    message = (
                        f"is {shown(value)}, but row {first} gives subsystem "
                        f"{shown(subsystem['name'])} {shown(subsystem[key])}; {key} belongs to "
                        "the whole subsystem, so give one value"
                    )
                    self._fail(number, column.index, message, column)

    def _fail(self, row: int, index: int, message: str, column: Column | None = None) -> None:
        place = self.grid.place(row, index) + (f", column {shown(column.title)}" if column else "")
        self.faults.append(Fault(message, ("row", row), place))
        self._refused.add((row, index))

    def _add_notices(self) -> None:
        self.notices += self.cells.notices()
        if hidden := [n for n in self.grid.hidden if n in self.layout.body]:
            self.notices.append(f"hidden rows were read too: {', '.join(map(str, hidden[:20]))}")
