"""Prices that make the Lagrangian bound tight, by Dantzig-Wolfe column generation.

The master problem takes convex combinations of whole designs, and has one row for each limit.
Nothing rests on its accuracy: any prices (Lagrange multipliers) give a valid bound, and poor ones
only make the search longer.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, positions
from .candidates import Candidates
from .search_limits import SearchLimits
from .subproblem import Subproblem


@dataclass(frozen=True)
class Pricing:
    prices: Floats  # 1 for the objective
    bound: float  # on the objective, if these candidates were the only ones
    within: Ints | None  # the best design met on the way, if one seemed within the limits


def bound_at(subproblem: Subproblem, prices: Floats, floors: Floats) -> float:
    """The Lagrangian bound: the least objective of a design whose mixes have these floors."""
    others = prices.copy()
    others[subproblem.minimized] = 0
    return float(floors.sum() - others @ subproblem.limits)


def price(
    subproblem: Subproblem,
    candidates: Candidates,
    start: Floats,
    accuracy: float,
    search_limits: SearchLimits,
    near: Floats | None = None,
) -> Pricing:
    """`start` is the coordinates of a design that keeps every limit but the objective's.

    Prices that are thought `near` the answer are tried first, on every side of it, which saves
    the iterations that lead there.
    """
    minimized, limits = subproblem.minimized, subproblem.limits
    can_bind = np.maximum.reduceat(candidates.points, candidates.starts).sum(axis=0) > limits
    can_bind[minimized] = False
    rows = positions(can_bind)
    limit, size = limits[rows], max(float(start[minimized]), 1e-300)
    scale = np.where(limit > 0, limit, 1.0)
    master = _Master(start[minimized] / size, np.minimum((start[rows] - limit) / scale, 0))
    prices = np.zeros(len(limits))
    prices[minimized] = 1
    duals = centre = np.zeros(len(rows))
    planned = []
    if near is not None and len(rows):
        ways = np.vstack([np.eye(len(rows)) * 2, -np.ones(len(rows))])
        duals, *planned = near[rows] * scale / size * (1 + 0.04 * ways)
    best, bound, within, least = prices, -np.inf, None, start[minimized] / size
    for _ in range(80 + 60 * len(rows)):
        prices = prices.copy()
        prices[rows] = duals * size / scale
        choice, _ = candidates.cheapest(prices)
        point = candidates.points.take(choice, axis=0).sum(axis=0)
        cost, over = point[minimized] / size, (point[rows] - limit) / scale
        if (value := cost + duals @ over) > bound:
            best, bound, centre = prices, value, duals
        if cost < least and over.max(initial=0) <= 0:
            within, least = choice, cost
        moved = master.add(cost, over)
        tolerance = min(accuracy * abs(master.value), 0.01 * (limits[minimized] / size - bound))
        stalled = duals is master.duals and not moved
        if master.value - bound <= max(tolerance, 1e-14) or stalled:
            break
        if planned:
            duals = planned.pop()
        elif moved and len(rows) > 2:  # dual smoothing: the master's own prices oscillate
            duals = (master.duals + centre) / 2
        else:
            duals = master.duals
        search_limits.check_time(
            grace=0.5
        )  # prices soon give a fair design, which is worth a short wait
    return Pricing(best, float(bound * size), within)


class _Master:
    """The restricted master problem, solved by the simplex method: the cheapest convex combination
    (a *blend*) of the designs so far that exceeds no limit.

    In the tableau, row i belongs to the i-th basic column and the last holds the reduced costs.
    The first columns began as the unit vectors, so they hold the basis's inverse: one for the slack
    of each limit, and one for the blend's weights adding up to 1, which is also the right side.
    """

    def __init__(self, cost: float, over: Floats) -> None:
        self.rows = rows = len(over)
        self.tableau = np.eye(rows + 2, rows + 1)
        self._append(cost, over)
        self._pivot(rows, rows + 1)
        self._read()

    def _read(self) -> None:
        self.duals: Floats = np.maximum(self.tableau[-1, : self.rows], 0.0)
        self.value = -float(self.tableau[-1, self.rows])

    def _append(self, cost: float, over: Floats) -> None:
        column = self.tableau[:, : self.rows] @ over + self.tableau[:, self.rows]
        column[-1] += cost
        self.tableau = np.concatenate([self.tableau, column[:, None]], axis=1)

    def _pivot(self, row: int, column: int) -> None:
        pivot = self.tableau[row] / self.tableau[row, column]
        self.tableau -= self.tableau[:, column, None] * pivot
        self.tableau[row] = pivot

    def add(self, cost: float, over: Floats) -> bool:
        """Whether the design changed the blend."""
        self._append(cost, over)
        moved = False
        for _ in range(10 + 5 * self.rows):
            reduced = self.tableau[-1].tolist()
            reduced[self.rows] = 0
            entering = reduced.index(min(reduced))
            direction = self.tableau[:-1, entering].tolist()
            weights, least = self.tableau[:-1, self.rows].tolist(), 1e-9 * max(map(abs, direction))
            ratios = [(max(weights[i], 0) / d, -d, i) for i, d in enumerate(direction) if d > least]
            if reduced[entering] >= -1e-15 or not ratios:
                break
            self._pivot(min(ratios)[2], entering)
            moved = True
        if moved:
            self._read()
        return moved
