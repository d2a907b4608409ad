"""Prices that make the Lagrangian bound tight, by Dantzig-Wolfe column generation.

The master problem blends whole designs, and has one row for each limit. Nothing rests on its
accuracy: any prices give a valid bound, and poor ones only make the search longer.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .question import Question
from .table import Table
from .watch import Watch


@dataclass(frozen=True)
class Pricing:
    prices: Floats  # 1 for the goal
    bound: float  # on the goal, if the table's mixes were the only ones
    chosen: Ints  # the mixes of least value
    within: Ints | None  # the best design met on the way, if one seemed within the limits


def bound_at(question: Question, prices: Floats, floors: Floats) -> float:
    """The least goal of any design whose mixes have these least values."""
    others = prices.copy()
    others[question.goal] = 0
    return float(floors.sum() - others @ question.limits)


def price(
    question: Question, table: Table, start: Floats, accuracy: float, watch: Watch
) -> Pricing:
    """`start` is the coordinates of a design that keeps every limit but the goal's."""
    goal, limits = question.goal, question.limits
    can_bind = np.maximum.reduceat(table.points, table.starts).sum(axis=0) > limits
    can_bind[goal] = False
    rows = np.flatnonzero(can_bind)
    limit, size = limits[rows], max(float(start[goal]), 1e-300)
    scale = np.where(limit > 0, limit, 1.0)
    master = _Master(start[goal] / size, np.minimum((start[rows] - limit) / scale, 0))
    prices = np.zeros(len(limits))
    prices[goal] = 1
    duals = centre = np.zeros(len(rows))
    best, bound, within, least = (prices, table.starts), -np.inf, None, start[goal] / size
    for _ in range(80 + 60 * len(rows)):
        prices = prices.copy()
        prices[rows] = duals * size / scale
        choice, _ = table.cheapest(prices)
        point = table.points.take(choice, axis=0).sum(axis=0)
        cost, over = point[goal] / size, (point[rows] - limit) / scale
        if (value := cost + duals @ over) > bound:
            best, bound, centre = (prices, choice), value, duals
        if cost < least and over.max(initial=0) <= 0:
            within, least = choice, cost
        moved = master.add(cost, over)
        tolerance = min(accuracy * abs(master.value), 0.01 * (limits[goal] / size - bound))
        if master.value - bound <= max(tolerance, 1e-14) or not (
            moved or duals is not master.duals
        ):
            break
        # The master's prices swing widely, so they are tried halfway to the best so far.
        duals = (master.duals + centre) / 2 if moved and len(rows) > 2 else master.duals
        watch.tick(grace=0.5)  # prices soon give a fair design, which is worth a short wait
    return Pricing(best[0], float(bound * size), best[1], within)


class _Master:
    """The cheapest blend of the designs so far that exceeds no limit, by the simplex method."""

    def __init__(self, cost: float, over: Floats) -> None:
        self.rows = rows = len(over)
        self.columns = np.zeros((2 * rows + 32, rows + 1))
        self.columns[: rows + 1] = np.eye(rows + 1)
        self.columns[rows, :rows] = over
        self.costs = np.zeros(len(self.columns))
        self.costs[rows] = self.value = cost
        self.count = rows + 1
        self.basis = np.arange(rows + 1)
        self._factor()

    def _factor(self) -> None:
        self.inverse = np.linalg.inv(self.columns[self.basis])
        self.multipliers = self.inverse @ self.costs[self.basis]
        self.duals: Floats = np.maximum(-self.multipliers[:-1], 0.0)
        self.value = float(self.multipliers[-1])

    def add(self, cost: float, over: Floats) -> bool:
        """Whether the design changed the blend."""
        if self.count == len(self.costs):
            self.columns = np.vstack([self.columns, self.columns])
            self.costs = np.tile(self.costs, 2)
        self.columns[self.count, :-1], self.columns[self.count, -1] = over, 1
        self.costs[self.count] = cost
        self.count += 1
        columns, costs = self.columns[: self.count], self.costs[: self.count]
        for pivots in range(10 + 5 * self.rows):
            reduced = costs - columns @ self.multipliers
            reduced[self.basis] = 0
            entering = reduced.argmin()
            if reduced[entering] >= -1e-14 or not self._pivot(int(entering)):
                return pivots > 0
        return True

    def _pivot(self, entering: int) -> bool:
        direction = (self.columns[entering] @ self.inverse).tolist()
        weights, least = self.inverse[-1].tolist(), 1e-10 * max(map(abs, direction))
        ratios = [(max(weights[i], 0) / d, -d, i) for i, d in enumerate(direction) if d > least]
        if not ratios:
            return False
        leaving = min(ratios)[2]
        left, self.basis[leaving] = self.basis[leaving], entering
        try:
            self._factor()
        except np.linalg.LinAlgError:
            self.basis[leaving] = left
            return False
        return True
