"""The reliability block diagram of a design, as one figure or as a figure for each row."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from ...model import Counts, Problem
from . import panels, series
from .painting import paint

MOST_DRAWN = 42  # subsystems; past this, a diagram shows about half as many


class Rows(NamedTuple):
    """A printed page can break between `figures`. `key` explains the symbols of blocks in them."""

    figures: list[Figure]
    drawn: int  # subsystems
    left_out: list[str]
    key: list[str]


def block_diagram(problem: Problem, counts: Counts, ranking: Sequence[int] = ()) -> Figure:
    """Of a large system with blocks, it shows the part around the first subsystems of `ranking`."""
    if not problem.blocks:
        return series.draw(series.rows(problem, counts))
    drawing = panels.drawing(problem, counts, ranking or range(len(counts)), (), _most(counts))
    return paint([*drawing.rows, *panels.footnote([*drawing.key, *drawing.left_out])])


def rows(problem: Problem, counts: Counts, ranking: Sequence[int], marked: Collection[int]) -> Rows:
    """`ranking` has the most critical subsystem first, and `marked` ones are shaded."""
    most = _most(counts)
    if problem.blocks:
        drawing = panels.drawing(problem, counts, ranking, marked, most)
        figures = [paint([row]) for row in drawing.rows]
        return Rows(figures, drawing.drawn, drawing.left_out, drawing.key)
    lines, whole = series.rows(problem, counts, sorted(ranking[:most]), marked), most == len(counts)
    figures = [
        series.draw([line], first=whole and n == 1, last=whole and n == len(lines))
        for n, line in enumerate(lines, 1)
    ]
    note = f"The block diagram shows the {most} most critical of {len(counts):,} subsystems."
    return Rows(figures, most, [] if whole else [note], [])


def _most(counts: Counts) -> int:
    return len(counts) if len(counts) <= MOST_DRAWN else MOST_DRAWN // 2
