"""The choices that are left once prices have settled most subsystems."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, Floats, Ints, every, positions, ragged, run_starts
from .question import NOISE, Question
from .table import Table

_RIVALS = 48  # a candidate is compared with this many of the best of its subsystem


class Core:
    """A base design, and for the most open subsystems their candidates as changes to it.

    Step i offers rows `starts[i]` to `starts[i + 1]` of `changes`, the base's own mix first. A
    change has the question's coordinates and then its *excess*: its value above the floor.
    Coordinates here are relative to the base, which has `origin`, and `slack` to the limits.
    """

    def __init__(self, question: Question, table: Table, prices: Floats, most_steps: int) -> None:
        self.question, self.prices, self.goal = question, prices, question.goal
        self.table, excess = _candidates(question, table, prices)
        table = self.table
        self.base = _balanced(question, table, prices, excess)
        self.origin: Floats = table.points[self.base].sum(axis=0)
        self.slack: Floats = question.limits - self.origin
        changes = table.points - table.points[self.base][table.owner]
        for r in positions(question.space.narrow) + 1:
            stride = int(np.gcd.reduce(changes[:, r].astype(np.int64)))
            if stride > 1 and self.slack[r] < 2**52:
                self.slack[r] -= self.slack[r] % stride  # no total falls in between
        self.others = prices.copy()
        self.others[self.goal] = 0
        # The size of the terms whose rounding a comparison must allow for.
        self.magnitude: Floats = np.abs(self.origin) + np.abs(changes).max(axis=0)
        self.least = float(-self.others @ self.slack - excess[self.base].sum())
        self.least -= NOISE * float(prices @ self.magnitude)
        """The goal of any design is at least this plus its mixes' excesses."""

        apart = excess.copy()
        apart[self.base] = np.inf
        nearest = np.minimum.reduceat(apart, table.starts)
        open_ = positions(nearest < np.inf)
        # Ties are scattered, so that a short core meets every kind of like subsystems.
        open_ = open_[np.lexsort((open_ * 0.6180339887498949 % 1, nearest[open_]))]
        self.order: Ints = open_
        self.nearest: Floats = np.append(nearest[open_], np.inf)
        self.steps = min(len(open_), most_steps)
        sizes = np.diff(table.starts, append=len(table))[open_[: self.steps]]
        step, place = ragged(sizes)
        self.starts: Ints = np.append(0, sizes.cumsum())
        self.rows: Ints = table.starts[open_[step]] + place
        base_rows = self.base[open_[step]]
        self.rows = np.where(place == 0, base_rows, self.rows - (self.rows <= base_rows))
        self.changes: Floats = np.column_stack([changes[self.rows], excess[self.rows]])
        space = question.space
        self.keys: Array = table.take(self.rows).keys(space) - table.take(base_rows).keys(space)

    def design(self, changes: list[int]) -> Ints:
        chosen, rows = self.base.copy(), self.rows[changes]
        chosen[self.table.owner[rows]] = rows
        return self.table.design(self.question.space, chosen)


def _candidates(question: Question, table: Table, prices: Floats) -> tuple[Table, Floats]:
    """The mixes by subsystem and value, less those that another beats in every coordinate."""
    values = table.points @ prices
    order = np.lexsort((*table.points.T[:0:-1], values, table.owner))
    table, values = table.take(order), values[order]
    if question.keep == 1 and question.space.narrow.all():
        first = table.starts[table.owner]
        ahead = np.arange(len(table)) - first
        rivals = max(2, min(_RIVALS, 4_000_000 // table.points.size))
        worse, place = ragged(np.minimum(ahead, rivals))
        points = table.points
        beaten = every(points.take(first[worse] + place, 0) <= points.take(worse, 0))
        keep = np.ones(len(table), np.bool_)
        keep[worse[beaten]] = False
        table, values = table.take(keep), values[keep]
    return table, values - values[table.starts][table.owner]


def _balanced(question: Question, table: Table, prices: Floats, excess: Floats) -> Ints:
    """A mix of least value for each subsystem.

    Like subsystems tie, and would all err the same way. Their ties are shared out so that the
    totals come near the limits.
    """
    base, points = table.starts.copy(), table.points
    tied = positions(excess <= 1e-9 * (points[base] @ prices)[table.owner])
    if len(tied) - len(base) <= 8 + 4 * len(prices):
        return base
    weights = 1 / np.maximum(np.abs(points[tied]).mean(axis=0), 1e-100)
    weights[question.goal] = 0

    def distance(over: Floats) -> Floats:
        squares: Floats = np.where((prices > 0) | (over > 0), over, 0) ** 2 @ weights**2
        return squares

    for _ in range(20 + int(math.log2(len(base))) * len(prices)):
        over = points[base].sum(axis=0) - question.limits
        moves = points[tied] - points[base[table.owner[tied]]]
        after = distance(over + moves)
        order = np.lexsort((after, table.owner[tied]))
        order = order[run_starts(table.owner[tied][order])]
        order = order[after[order] < distance(over)]
        if not len(order):
            break
        order = order[np.argsort(after[order], kind="stable")]
        order = order[: distance(over + moves[order].cumsum(axis=0)).argmin() + 1]
        base[table.owner[tied[order]]] = tied[order]
    return base
