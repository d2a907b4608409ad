"""Which rows of a table are its header, its units and its parts."""

from __future__ import annotations

import re

from blife.model import InputError
from blife.model.errors import shown

from .grid import Grid, Row
from .headers import NEEDED, REQUIRED, find_header, heading
from .numerals import is_blank, numeral

_TOTAL = re.compile(r"((grand |sub ?)?totals?|sum)\b:?", re.I)
_NOTE = re.compile(r"(notes?|sources?) ?\d*:|#(?!\d)|[*`]|//", re.I)


def split_rows(grid: Grid) -> tuple[int, Row, dict[int, Row], list[int]]:
    """The header's row number, its headings, the rows that may hold parts, and the remarks."""
    header, _ = find_header(grid)
    if not header:
        seen = "there are no cells"
        for number, row in list(grid.rows.items())[:1]:
            seen = f"{grid.place(number)} begins {shown(_first(row))}"
        raise InputError(f"found no header row ({seen}); {NEEDED}")
    body = {number: row for number, row in grid.rows.items() if number > header}
    titles = _with_units(grid.rows[header], body)
    dropped = [number for number in grid.rows if number < header] + _remarks(grid, header, body)
    for number in dropped:
        body.pop(number, None)
    return header, titles, body, dropped


def remarks_notice(grid: Grid, remarks: list[int]) -> str:
    listed = (f"{number} {shown(_first(grid.rows[number]))}" for number in remarks[:10])
    return f"ignored rows: {', '.join(listed)}" + ", ..." * (len(remarks) > 10)


def _first(row: Row) -> str:
    return row[min(row)]


def _with_units(titles: Row, body: dict[int, Row]) -> Row:
    """Moves a row of units below the header into the headings."""
    number, row = next(iter(body.items()), (0, {}))
    units = {i: text for i, text in row.items() if text != titles.get(i) and not is_blank(text)}
    if not units or any(
        heading(titles.get(index, "")).key in REQUIRED
        or ((found := numeral(text)) and not found.unit)
        for index, text in units.items()
    ):
        return titles
    del body[number]
    return {i: f"{t} ({units[i].strip('()[]')})" if i in units else t for i, t in titles.items()}


def _remarks(grid: Grid, header: int, body: dict[int, Row]) -> list[int]:
    """The rows that are no parts: a repeated header, totals and notes. A part has a law."""
    keys = {heading(title).key: index for index, title in grid.rows[header].items()}
    law, option = keys.get("law", -1), keys.get("option", -1)
    last = max((number for number, row in body.items() if law in row), default=0)
    found: list[int] = []
    for number, row in body.items():
        if law in row:
            remark = row == grid.rows[header]
        else:
            # A lone cell is a subsystem's heading, unless it is marked or set apart as a note.
            apart = number - 1 not in grid.rows or found[-1:] == [number - 1]
            footnote = number > last and apart and option not in row
            note = _NOTE.match(_first(row)) and (
                len(row) == 1 or not any(map(numeral, row.values()))
            )
            # "Total pressure probe" is a subsystem if parts follow it.
            total = (_TOTAL.match if number > last else _TOTAL.fullmatch)(_first(row))
            unnamed = option not in row or option == min(row)
            remark = bool(note or (total and unnamed) or (footnote and len(row) == 1))
        found += [number] * remark
    return found
