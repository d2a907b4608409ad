"""The part that each column of a table plays."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from blife.model import Fault, InputError, limits
from blife.model.errors import shown

from .grid import Grid, Row, Unreadable, folded, letters
from .headers import (
    COUNTS,
    NEEDED,
    REQUIRED,
    SETTINGS,
    WORDS,
    heading,
    is_notes,
    lookalike,
    synonym,
)
from .numerals import DecimalMark, is_blank, numeral
from .rows import remarks_notice, split_rows
from .units import conversion


@dataclass(frozen=True)
class Column:
    """`key` is a problem file's key, or with `resource` the resource's name."""

    index: int
    title: str
    key: str
    unit: str
    resource: bool = False

    @property
    def numeric(self) -> bool:
        return self.resource or self.key not in WORDS


@dataclass
class Layout:
    header: int
    body: dict[int, Row]
    remarks: list[int]  # the rows that hold no parts
    columns: list[Column]
    mark: DecimalMark
    faults: list[Fault]
    notices: list[str]


def read_layout(
    grid: Grid, constrained: Iterable[str], time_unit: str, decimal: str | None
) -> Layout:
    """`constrained` names the resources that have a budget or are minimized."""
    header, titles, body, remarks = split_rows(grid)
    notices = [remarks_notice(grid, remarks)] if remarks else []
    filled: dict[int, list[str]] = {index: [] for index in titles}
    for row in body.values():
        for index, text in row.items():
            filled.setdefault(index, []).append(text)
    wanted = {folded(name): name for name in constrained}
    columns: list[Column] = []
    faults, others = [], []
    for index, title in sorted(titles.items()):
        try:
            if column := _column(index, title, filled[index], wanted):
                _admit(column, columns, time_unit)
            else:
                others.append(index)
        except InputError as error:
            place = f"{grid.place(header, index)}, column {shown(title)}"
            faults.append(Fault(error.faults[0].message, ("row", header), place))
    if missing := [key for key in REQUIRED if key not in (c.key for c in columns)]:
        fault = Fault(f"has no column {' or '.join(missing)}; {NEEDED}", place=grid.place(header))
        raise InputError([*faults, fault])
    mark = DecimalMark(decimal, grid.delimiter, _number_cells(columns, body))
    ignored, free = [], []
    for index in others:
        if column := _free_resource(index, titles[index], filled[index], columns, mark):
            columns.append(column)
            free.append(column.key)
        else:
            ignored.append(shown(titles[index]))
    ignored += [f"{letters(index)} (no heading)" for index in sorted(filled.keys() - titles)[:20]]
    if ignored:
        notices.append(f"ignored columns: {', '.join(ignored)}")
    if free:
        notices.append(f"taken as resources with no budget: {', '.join(free)}")
    columns.sort(key=lambda column: column.index)
    return Layout(header, body, remarks, columns, mark, faults, notices)


def _number_cells(columns: list[Column], body: dict[int, Row]) -> Iterator[tuple[str, str]]:
    indexes = [column.index for column in columns if column.numeric]
    for number, row in body.items():
        for index in indexes:
            if index in row and not row[index].isdigit():
                yield row[index], f"cell {letters(index)}{number}"


def _column(index: int, title: str, cells: list[str], wanted: dict[str, str]) -> Column | None:
    """None for a column that the answer does not depend on."""
    found = heading(title)
    if found.key:
        # A location is as often a room or a bay as the third parameter of a Weibull law.
        if found.key == "location" and not (all(map(is_blank, cells)) or _has_numbers(cells)):
            return None
        return Column(index, title, found.key, found.unit)
    if name := wanted.get(folded(title)) or wanted.get(folded(found.name)):
        return Column(index, title, name, found.unit, resource=True)
    meant = synonym(found.name, cells)
    if not meant:
        meant = lookalike(found.name)
        if is_notes(found.name) and meant not in SETTINGS[1:]:
            return None
    if meant and meant not in REQUIRED and (meant in WORDS or _has_numbers(cells)):
        raise InputError(
            f'is not a known column; did you mean "{meant}"? If it is a resource, give it a '
            'budget; if it is neither, put "note" in its name'
        )
    return None


def _free_resource(
    index: int, title: str, cells: list[str], columns: list[Column], mark: DecimalMark
) -> Column | None:
    """A column of amounts with no budget is still added up. Any other is notes, and no error."""
    found = heading(title)
    name, taken = found.name.lower(), [folded(c.key) for c in columns if c.resource]
    if found.key or is_notes(name) or not 0 < len(name) <= limits.MAX_NAME:
        return None
    if folded(name) in taken or len(taken) >= limits.MAX_RESOURCES:
        return None
    try:
        amounts = [mark.number(cell) for cell in set(cells) if not is_blank(cell)]
    except InputError:
        return None
    units = {unit for _, unit in amounts} - {""}
    if not amounts or min(amounts)[0] < 0 or len(units) > 1:
        return None
    return Column(index, title, name, min(units, default=found.unit), resource=True)


def _has_numbers(cells: list[str]) -> bool:
    return any(isinstance(cell, Unreadable) or numeral(cell) for cell in cells)


def _admit(column: Column, columns: list[Column], time_unit: str) -> None:
    """Two columns may give one parameter in different units, as long as no row uses both."""
    for other in columns:
        single = column.resource or column.key in (*REQUIRED, *SETTINGS, "common_cause")
        if (other.key, other.resource) == (column.key, column.resource) and (
            single or other.unit == column.unit
        ):
            raise InputError(f"duplicates column {letters(other.index)}; keep one, or rename it")
    if column.key == "k" and re.search("fail|toler|spare", column.unit, re.I):
        raise InputError("k counts the units that must work, not failures; give those")
    try:
        if not column.resource and column.key not in (*WORDS, *COUNTS):
            conversion(column.key, column.unit, time_unit)
    except InputError:  # its cells are still checked, so that all faults come together
        columns.append(Column(column.index, column.title, column.key, ""))
        raise
    columns.append(column)
