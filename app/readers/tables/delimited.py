"""CSV and TSV text to cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from blife.model import InputError, limits

from ..grid import Grid
from .choices import Choices
from .header_row import ROWS_SEARCHED, known_headings

_DELIMITERS = ",;\t|"
_QUOTE_CURE = 'close the quotation mark, and write one inside a cell twice ("3"" valve")'


def read_delimited(text: str, choices: Choices) -> Grid:
    grid = Grid(delimiter=_delimiter(text, choices))
    for number, cells in _records(text, grid.delimiter):
        if not any(cells) or (number == 1 and cells[0].lower().startswith("sep=")):
            continue
        grid.widths[number] = len(cells)
        if len(cells) > 2**14:
            raise InputError(f"row {number}: past the limit; keep to {limits.MAX_COLUMNS} columns")
        for column, cell in enumerate(cells):
            if cell:
                grid.put(number, column, cell)
                # Two stray quotes would turn the rows between them into one cell's text.
                if "\n" in cell and cell.count(grid.delimiter) >= max(len(cells) - 1, 4):
                    place = grid.place(number, column)
                    raise InputError(f"{place}: seems to hold the rows below it; {_QUOTE_CURE}")
    return grid


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if '" ' in text:
        # Spaces after a cell's closing quote. Whole cells are matched, so none inside one is lost.
        cell = rf'(?<![^{delimiter}\n])( *+"(?:[^"]++|"")*+")(?: ++(?=[{delimiter}\n]|\Z))?'
        text = re.sub(cell, r"\1", text)
    records = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(records, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(f"row {number + 1}: is not valid CSV ({error}); {_QUOTE_CURE}") from None


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text), 1):
        if len(line) > 10**6:
            raise InputError(f"line {number}: past the limit; keep to {10**6} characters a line")
        yield line


def _delimiter(text: str, choices: Choices) -> str:
    """The one that yields the best header. Counting marks would be misled by decimal commas."""
    lines = [line[:5000] for line in text[:200_000].split("\n") if line.strip(" ,;\t")]
    del lines[ROWS_SEARCHED:]

    def score(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
        known = (known_headings(row, choices) for row in rows)
        return max(known, default=0), sum(map(len, rows))

    return max(_DELIMITERS, key=score)
