"""Units that a table states outside a column's own heading, where reading on would drop them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from blife.model import Fault
from blife.model.errors import shown

from .columns import Layout
from .grid import Grid, folded
from .headers import heading
from .numerals import is_blank, numeral
from .units import RATES, TIMES, conversion, differs

_Found = Iterator[tuple[int, int, str]]  # row, column and message


def stray_units(grid: Grid, layout: Layout, time_unit: str | None) -> list[Fault]:
    """`time_unit` is None unless the user named one, which settles what a title may mean."""
    unit = time_unit or "h"
    found = [*_bare_location(layout, unit), *_in_columns(grid, layout, unit)]
    if time_unit is None:
        found += _in_remarks(grid, layout)
    return [Fault(text, ("row", row), grid.place(row, column)) for row, column, text in found]


def _bare_location(layout: Layout, unit: str) -> _Found:
    """Beside "Scale (years)", a bare "Location" may be in years or in the problem's unit."""
    columns = [column for column in layout.columns if not column.resource]
    scales = [column for column in columns if column.key in ("scale", "eta", "theta")]
    if any(conversion(scale.key, scale.unit, unit)[1] != 1 for scale in scales):
        for column in columns:
            used = (column.index in row for row in layout.body.values())
            if column.key == "location" and not column.unit and any(used):
                message = "location has no unit, while the scale's is converted; add one, as in (h)"
                yield layout.header, column.index, message


def _in_columns(grid: Grid, layout: Layout, unit: str) -> _Found:
    """A column such as "Unit" or "Weight unit" that gives each row's own."""
    unread = {index for row in layout.body.values() for index in row}
    unread -= {column.index for column in layout.columns}
    read = {folded(column.key) for column in layout.columns}
    for index in sorted(unread)[:200]:
        title = folded(heading(grid.rows[layout.header].get(index, "")).name)
        of = re.fullmatch(r"(.*?) ?(units?|uom|currency)", title)
        named = of is not None and of[1] in ("", "time", "life", *read)
        cells: dict[str, int] = {}
        for number, row in layout.body.items():
            if index in row and not is_blank(row[index]) and len(cells) < 20:
                cells.setdefault(row[index][:100].casefold(), number)
        odd = [text for text in cells if differs(text, unit) and (named or len(text) > 1)]
        if (
            of
            and named
            and (of[1] not in ("", "time", "life", *TIMES, *RATES) or of[2] == "currency")
        ):
            odd = [text for text in cells if not numeral(text)][1:]
        elif not named and len(odd) < len(cells) - 1:
            continue
        if odd:
            yield (
                cells[odd[0]],
                index,
                f"{shown(odd[0])} is a unit in a column of its own, which is not read; put the "
                "unit in the heading, as in MTBF (years), and remove this column",
            )


def _in_remarks(grid: Grid, layout: Layout) -> _Found:
    """A title or a note such as "All lives in years", while some column of times has no unit."""
    if not any(c.key in TIMES | RATES - {"fit", "fpmh"} and not c.unit for c in layout.columns):
        return
    for number in layout.remarks[:200]:
        for index, text in grid.rows[number].items():
            said = re.findall(r"(?:\bin |[(\[]|^(?=\w+$))([a-z]{2,})\b", text[:1000].casefold())
            if odd := [word for word in said if differs(word, "h")]:
                message = (
                    f"speaks of {odd[0]}, but times with no unit in their heading are read as "
                    "hours; give the headings units, or say which is meant with --time-unit"
                )
                yield number, index, message
                return
