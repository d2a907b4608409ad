"""A table's header row, and the part that each column plays."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from blife.model import Fault, InputError
from blife.model.errors import shown

from .grid import Grid, Row, folded, letters
from .headers import COUNTS, REQUIRED, SETTINGS, WORDS, find_header, heading, is_notes, lookalike
from .numerals import is_blank, numeral
from .units import conversion

_NEEDED = (
    "a parts table needs the columns subsystem, option and law (weibull, exponential, lognormal, "
    "gamma or fixed), the law's parameters and one column for each resource"
)


@dataclass(frozen=True)
class Column:
    """`key` is a problem file's key, or with `resource` the resource's name."""

    index: int
    title: str
    key: str
    unit: str
    resource: bool = False


@dataclass
class Layout:
    header: int
    body: dict[int, Row]
    columns: list[Column] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def read_layout(grid: Grid, constrained: Iterable[str], time_unit: str) -> Layout:
    """`constrained` names the resources that have a budget or are minimized."""
    header, _ = find_header(grid)
    if not header:
        first = next(iter(grid.rows.items()), None)
        seen = (
            f"{grid.place(first[0])} begins {shown(next(iter(first[1].values())))}" if first else ""
        )
        raise InputError(f"found no header row ({seen or 'there are no cells'}); {_NEEDED}")
    layout = Layout(header, {n: row for n, row in grid.rows.items() if n > header})
    titles = _titles(grid.rows[header], layout.body)
    _drop_remarks(grid, layout, titles)
    wanted = {folded(name): name for name in constrained}
    filled: dict[int, list[str]] = {index: [] for index in titles}
    for row in layout.body.values():
        for index, text in row.items():
            filled.setdefault(index, []).append(text)
    ignored = []
    for index, cells in sorted(filled.items()):
        try:
            column = _column(index, titles[index], cells, wanted) if index in titles else None
            if column:
                _admit(column, layout.columns, time_unit)
            else:
                ignored.append(shown(titles[index]) if index in titles else letters(index))
        except InputError as error:
            place = f"{grid.place(header, index)}, column {shown(titles[index])}"
            layout.faults.append(Fault(error.faults[0].message, place=place))
    if ignored:
        layout.notices.append(f"ignored columns: {', '.join(ignored[:50])}")
    if free := [c.key for c in layout.columns if c.resource and folded(c.key) not in wanted]:
        layout.notices.append(f"taken as resources with no budget: {', '.join(free)}")
    if missing := [key for key in REQUIRED if key not in (c.key for c in layout.columns)]:
        fault = Fault(f"has no column {' or '.join(missing)}; {_NEEDED}", place=grid.place(header))
        raise InputError([*layout.faults, fault])
    return layout


def _titles(header: Row, body: dict[int, Row]) -> Row:
    """The headings, with a row of units below them moved into them."""
    number, row = next(iter(body.items()), (0, {}))
    units = {index: text for index, text in row.items() if text != header.get(index)}
    named = any(
        heading(header.get(index, "")).key in REQUIRED
        for index in units
        if units[index] not in "-–—"
    )
    if not units or named or any((n := numeral(text)) and not n.unit for text in units.values()):
        return header
    del body[number]
    return {
        index: f"{title} ({units[index].strip('()[]')})" if index in units else title
        for index, title in header.items()
    }


def _drop_remarks(grid: Grid, layout: Layout, titles: Row) -> None:
    """Takes out the rows that are no parts: a repeated header, totals and notes."""
    keys = {heading(title).key: index for index, title in reversed(titles.items())}
    law, option = keys.get("law", -1), keys.get("option", -1)
    last = max((n for n, row in layout.body.items() if law in row), default=0)
    dropped = [n for n in grid.rows if n < layout.header]
    for number, row in layout.body.items():
        first = next(iter(row.values()))
        if law in row:
            remark = row == grid.rows[layout.header]
        else:
            footnote = number > last and len(row) == 1 and option not in row
            apart = number - 1 not in grid.rows or number - 1 in dropped[-1:]
            remark = bool(
                re.match(r"(grand |sub ?)?totals?\b|sum\b|notes?\b|source\b|[#*]", first, re.I)
                and (len(row) == 1 or not first.startswith(("#", "*")) or number > last)
            ) or (footnote and apart)
        dropped += [number] * remark
    for number in dropped:
        layout.body.pop(number, None)
    if dropped:
        listed = (f"{n} {shown(next(iter(grid.rows[n].values())))}" for n in dropped[:10])
        layout.notices.append(f"ignored rows: {', '.join(listed)}" + ", ..." * (len(dropped) > 10))


def _column(index: int, title: str, cells: list[str], wanted: dict[str, str]) -> Column | None:
    """None for a column of notes."""
    found = heading(title)
    cells = [cell for cell in cells if not is_blank(cell)]
    if found.key:
        # A location is as often a room or a bay as the third parameter of a Weibull law.
        if found.key == "location" and cells and not any(map(_maybe_number, cells)):
            return None
        return Column(index, title, found.key, found.unit)
    if name := wanted.get(folded(title)) or wanted.get(folded(found.name)):
        return Column(index, title, name, found.unit, resource=True)
    if is_notes(found.name) and lookalike(found.name) not in SETTINGS[1:]:
        return None
    meant = lookalike(found.name)
    if meant and meant not in REQUIRED and (meant in WORDS or any(map(_maybe_number, cells))):
        raise InputError(
            f'is not a known column; did you mean "{meant}"? If it is a resource, give it a '
            'budget; if it is neither, put "note" in its name'
        )
    if cells and found.name and all(map(numeral, cells)):
        return Column(index, title, found.name.lower(), found.unit, resource=True)
    return None


def _maybe_number(cell: str) -> bool:
    return type(cell) is not str or numeral(cell) is not None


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
    except InputError:
        columns.append(Column(column.index, column.title, column.key, ""))
        raise
    columns.append(column)
