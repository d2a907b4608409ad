"""Pareto dominance among many points of any dimension, by sets of bits.

For each coordinate, the points that are no higher than a given one are a prefix of the sorted
order. Its dominators are the intersection of those sets.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Floats, Ints, run_starts, taken
from .subproblem import Subproblem

_FEW = 32  # rows of one owner; among fewer, a second rule costs more than it saves
_WINDOW = 1024  # points that are compared with each other at once
_WORTH_A_PASS = 0.1  # the share of the points that a pass must drop for another to follow


class Dominance(NamedTuple):
    """When one way to fill a part of a module makes another, which is no more reliable, needless.

    It does if it uses no more of any resource. Where no module can run out of room, it is enough to
    be cheaper, at the prices, by the `lead`: the reach of the enumeration.
    """

    subproblem: Subproblem
    lead: float | None

    def undominated(self, owner: Ints, figures: Floats, uses: Floats, prices: Floats) -> Ints:
        """Most of the needless rows are dropped. Lower `figures` are better."""
        exact, rows = np.zeros(figures.shape[1]), np.arange(len(owner))
        if self.lead is not None:
            points = np.column_stack([figures, prices])
            rows = undominated(owner, points, np.append(exact, 1e-12), lead=self.lead)
            if len(rows) <= _FEW * run_starts(owner[rows]).sum():
                return rows
        points = np.hstack([figures[rows], uses[rows]])
        margins = np.append(exact, np.where(self.subproblem.space.exact_sums, 0, 1e-11))
        return rows[undominated(owner[rows], points, margins, self.subproblem.keep)]


def undominated(
    owner: Ints, points: Floats, margins: Floats, keep: int = 1, lead: float = 0.0
) -> Ints:
    """The rows that are left, by owner and first coordinate, after most of those are dropped that
    `keep` others of the same owner match or beat in every coordinate.

    To count, a coordinate must be lower by its share in `margins`, which covers its rounding, and
    the last by `lead` too. A point is compared only with its neighbours in the first coordinate,
    where its dominators are likeliest.
    """
    beating = points * (1 + margins)  # what each point counts as, in beating another
    beating[:, -1] += lead
    rows = np.lexsort((*points.T[::-1], owner))
    if points.shape[1] == 2 and keep == 1:
        # Complex numbers are ordered by their real parts first, so each owner starts afresh.
        lowest = np.minimum.accumulate(1j * beating[rows, 1] - owner[rows])
        first = np.ones(len(rows), np.bool_)
        first[1:] = 1j * points[rows[1:], 1] - owner[rows[1:]] < lowest[:-1]
        return rows[first]
    start = 0
    while len(rows) > keep:
        edges = list(range(_WINDOW - start, len(rows), _WINDOW))
        left = [
            window[_dominators(*taken((owner, points, beating), window)) < keep]
            for window in np.split(rows, edges)
        ]
        before, rows = len(rows), np.concatenate(left)
        if not edges or len(rows) > (1 - _WORTH_A_PASS) * before:
            break
        start = 0 if start or len(rows) <= _WINDOW else _WINDOW // 2
    return rows


def _dominators(owner: Ints, points: Floats, beating: Floats) -> Array:
    """How many each point has. Only earlier ones count, so of equal points the first stay."""
    size = len(owner)
    single, earlier = (table[:, : size // 64 + 1] for table in _bit_tables())
    rivals = earlier[:size] ^ earlier[np.searchsorted(owner, owner)]
    for values, rival_values in zip(points.T[1:], beating.T[1:], strict=True):
        order = np.argsort(values)
        count = np.empty(size, np.int64)
        count[order] = np.searchsorted(rival_values[order], values[order], side="right")
        prefixes = np.bitwise_or.accumulate(single[np.append(_WINDOW, order)])
        rivals &= prefixes.take(count, axis=0)
    counts: Array = np.bitwise_count(rivals).sum(axis=1)
    return counts


@cache
def _bit_tables() -> tuple[Array, Array]:
    """Row i has bit i alone, or all the bits before it. The last row of the first is empty."""
    places = np.arange(_WINDOW)
    single = np.zeros((_WINDOW + 1, _WINDOW // 64), np.uint64)
    single[places, places // 64] = np.uint64(1) << (places % 64).astype(np.uint64)
    return single, np.bitwise_or.accumulate(np.roll(single, 1, axis=0))
