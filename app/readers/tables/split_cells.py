"""An unquoted 1,5 or 6,000 in a CSV file becomes two cells, and moves the rest of its row."""

from __future__ import annotations

import re

from blife.model.errors import shown

from ..grid import Grid, Row
from .layout import Layout
from .numerals import numeral

_HEAD = re.compile(r"\D{0,4}[1-9]\d{0,2}")
_GROUP = re.compile(r"\d{3}(\.\d*)?")


class SplitCells:
    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.width = grid, grid.widths.get(layout.header, 0)
        self.read = {column.index for column in layout.columns}
        self.numbers = {column.index for column in layout.columns if column.numeric}
        # Where rows leave out their empty last cells, a split one need not be too long.
        self.ragged = any(
            len(row) > 2 and grid.widths.get(number, 0) < self.width
            for number, row in layout.body.items()
        )

    def find(self, number: int, row: Row) -> tuple[int, str] | None:
        """The column that shows a split, and the message."""
        last = max(row)
        spilt = last not in self.read and numeral(row[last]) is not None
        if self.grid.widths.get(number, 0) > self.width and (last >= self.width or spilt):
            return last, (
                "the row has more cells than the header; put quotes round a value that holds "
                f"{shown(self.grid.delimiter)}, or give the column a heading"
            )
        for index in self.numbers if self.grid.delimiter == "," else ():
            head, group = row.get(index, ""), row.get(index + 1, "")
            padded = group.startswith("0") and index + 1 in self.numbers
            suspect = padded or (spilt and self.ragged)
            if suspect and _GROUP.fullmatch(group) and _HEAD.fullmatch(head):
                return index, (
                    f"{shown(f'{head},{group}')} may be one number, split at its comma; if so, "
                    "leave the comma out, and if not, write the first with a decimal point"
                )
        return None
