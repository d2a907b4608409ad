"""The least unreliability that a weight can buy, by dynamic programming on a grid.

A *staircase* has a row for each module of a batch and each weighting, and a column for each number
of cells. Weights are rounded down to cells, which can only lower it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..search_limits import SearchLimits
from .choices import Choices
from .layers import Layer

_ANYTHING = 1e290  # the tolerance of a member whose unreliability makes no difference
_MOST_CELLS = 100_000  # floats in one batch, which should fit the processor's cache


class Grid:
    """`spare[module, measure]` is the most that can be spent; the last measures are weightings."""

    def __init__(
        self, spare: Floats, weightings: int, cells: int, search_limits: SearchLimits
    ) -> None:
        self.spare, self.weightings, self.cells = spare, weightings, cells
        self.search_limits = search_limits
        self.resources = spare.shape[1] - weightings
        self.cell: Floats = np.maximum(spare[:, self.resources :], 1e-290) / cells
        self.rows = self.cell.size

    def staircase(self, choices: Choices) -> Floats:
        places = choices.spent[:, self.resources :] / self.cell[choices.module]
        rows = choices.module[:, None] * self.weightings + np.arange(self.weightings)
        flat = rows * (self.cells + 2) + places.clip(0, self.cells + 1).astype(np.int64)
        best = np.ones((self.rows, self.cells + 2))
        np.minimum.at(best.ravel(), flat.ravel(), -np.expm1(-choices.loss).repeat(self.weightings))
        return np.minimum.accumulate(best[:, :-1], axis=1)

    def ends(self) -> Floats:
        """[place, row, cell] the unreliability after the last member: 1 or 0."""
        return np.broadcast_to(np.array([1.0, 0.0])[:, None, None], (2, self.rows, self.cells + 1))

    def adaptive_bounds(
        self, layers: Sequence[Layer], members: Sequence[Floats], last: Floats
    ) -> list[Floats]:
        """[place, row, cell] before each member, and `last` after them: the least unreliability
        of the members from there on, if each choice may adapt to the place."""
        bounds = [last]
        for layer, member in zip(layers[::-1], members[::-1], strict=True):
            bounds.append(self._before(layer, member, bounds[-1]))
        return bounds[::-1]

    def _before(self, layer: Layer, member: Floats, after: Floats) -> Floats:
        size, rows = self.cells + 1, np.arange(self.rows)[:, None]
        # With c cells spent here, the rest have c fewer: their staircase moves right by c.
        working = np.ones((len(layer.if_working), self.rows, 2 * size))
        working[..., size:] = after[layer.if_working]
        rise = np.zeros(working.shape)
        np.maximum(after[layer.if_failed] - working[..., size:], 0, out=rise[..., size:])
        working, rise = _windows(working), _windows(rise)
        best = np.ones((len(working), self.rows, size))
        for cells in self._steps(member[:, 1:] < member[:, :-1], best.size):
            chances = rise[:, rows, size - cells]
            chances *= member[rows, cells, None]
            chances += working[:, rows, size - cells]
            np.minimum(best, chances.min(axis=2), out=best)
        return best

    def tolerance(self, whole: Floats, if_working: Floats, if_failed: Floats) -> Floats:
        """A member's greatest unreliability for each weight, from that of the `whole` and from
        the whole's staircases over the other members. It is negative where nothing will do."""
        rows = np.arange(self.rows)[:, None]
        later = _windows(np.hstack([whole, np.full(whole.shape, -1.0)]))
        rise = np.maximum(if_failed - if_working, 0)
        falls = (if_working[:, 1:] < if_working[:, :-1]) | (if_failed[:, 1:] < if_failed[:, :-1])
        most = np.full(whole.shape, -1.0)
        for cells in self._steps(falls, most.size):
            left = later[rows, cells] - if_working[rows, cells, None]
            with np.errstate(all="ignore"):  # if the member makes no difference, anything will do
                each = np.fmin(left / rise[rows, cells, None], _ANYTHING)
            np.maximum(most, each.max(axis=1), out=most)
        return most

    def _steps(self, falls: Bools, floats: int) -> Iterator[Ints]:
        """[row, step] the cells at which staircases begin or fall, in batches; padded with 0."""
        row, before = np.nonzero(falls)
        step = falls.cumsum(axis=1)[row, before]
        cells = np.zeros((self.rows, step.max(initial=0) + 1), np.int64)
        cells[row, step] = before + 1
        batch = max(1, _MOST_CELLS // floats)
        for start in range(0, cells.shape[1], batch):
            self.search_limits.check_time()
            yield cells[:, start : start + batch]


def _windows(rows: Floats) -> Floats:
    """[..., start, cell] every stretch of half a row, as a view. The array must be contiguous."""
    *outer, size = rows.shape
    shape, strides = (*outer, size // 2 + 1, size // 2), (*rows.strides, rows.strides[-1])
    return np.ndarray(shape, rows.dtype, rows, 0, strides)
