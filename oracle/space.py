"""Every design that is within the budgets. Resources are whole numbers here, so sums are exact."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import Counts, Problem, Subsystem, limits
from ..model.resources import lightest_mix, whole_resources

Amounts = tuple[int, ...]  # one for each of `problem.constrained`
Table = NDArray[Any]

_BLOCK = 2**20  # comparisons made at once
_FEW_UNITS = 30


class TooMany(Exception):
    """A listing passed its limit."""


@dataclass(frozen=True)
class Stock:
    """A subsystem with what each option's unit uses, and the least that any of its mixes does."""

    subsystem: Subsystem
    uses: tuple[Amounts, ...]
    least: Amounts

    def total(self, row: Sequence[int]) -> Amounts:
        return tuple(
            sum(n * use for n, use in zip(row, column, strict=True))
            for column in zip(*self.uses, strict=True)
        )

    def most_units(self, j: int, room: Sequence[int]) -> int:
        """How many units of an option its caps, and this much of each resource, allow."""
        cap = self.subsystem.unit_range(j)[1]
        fit = (left // use for left, use in zip(room, self.uses[j], strict=True) if use)
        return min([limits.MAX_UNITS if cap is None else cap, *fit])

    def rows(self, room: Amounts) -> Iterator[tuple[int, ...]]:
        """Each valid mix that uses at most `room`."""
        s, size = self.subsystem, len(self.uses)
        cap = s.max_units or limits.MAX_UNITS
        # Of the options from j on: the least that a unit uses, and how many units they can give.
        cheapest = [*accumulate(self.uses[::-1], lambda a, b: tuple(map(min, a, b)))][::-1]
        supply = [*accumulate((self.most_units(j, room) for j in range(size)[::-1]), initial=0)]
        stack: list[tuple[tuple[int, ...], int, Amounts]] = [((), 0, room)]
        while stack:
            row, units, left = stack.pop()
            j, need = len(row), max(0, s.min_units - units)
            if j == size:
                yield row
            elif all(need * use <= x for use, x in zip(cheapest[j], left, strict=True)):
                most = (
                    0 if s.single_option and units else min(self.most_units(j, left), cap - units)
                )
                for n in range(max(s.options[j].min_units, need - supply[size - j - 1]), most + 1):
                    if not (s.single_option and 0 < n < need):
                        rest = tuple(x - n * use for x, use in zip(left, self.uses[j], strict=True))
                        stack.append(((*row, n), units + n, rest))


def stocks_of(problem: Problem) -> tuple[list[Stock], list[int | None]]:
    """The subsystems and the budgets in whole steps. A minimized resource may have no budget."""
    resources = whole_resources(problem)
    stocks, first = [], 0
    for s in problem.subsystems:
        columns = [r.uses[first : first + len(s.options)] for r in resources]
        uses = tuple(tuple(column[j] for column in columns) for j in range(len(s.options)))
        least = tuple(
            sum(n * use for n, use in zip(lightest_mix(s, column), column, strict=True))
            for column in columns
        )
        stocks.append(Stock(s, uses, least))
        first += len(s.options)
    return stocks, [r.budget for r in resources]


def spare(stocks: Sequence[Stock], budgets: Amounts) -> Amounts:
    """What is left of each budget when every subsystem takes its least."""
    return tuple(b - sum(stock.least[r] for stock in stocks) for r, b in enumerate(budgets))


class Space:
    """Each subsystem's mixes. A design is a row of indices, one into each subsystem's list."""

    def __init__(self, stocks: Sequence[Stock], budgets: Amounts, most_mixes: int) -> None:
        self.spare = spare(stocks, budgets)
        self.rows: list[list[tuple[int, ...]]] = []
        self.extra: list[Table] = []  # what each mix uses beyond its subsystem's least
        kind = np.int64 if max(map(abs, (*budgets, *self.spare)), default=0) < 2**62 else object
        for stock in stocks:
            room = tuple(a + b for a, b in zip(stock.least, self.spare, strict=True))
            fits = min(self.spare, default=0) >= 0
            rows = list(islice(stock.rows(room), most_mixes + 1)) if fits else []
            # A mix of many units costs as much to evaluate as several of a few.
            few = 0 if stock.subsystem.cold else _FEW_UNITS
            most_mixes -= sum(1 + max(0, sum(row) - few) // 4 for row in rows)
            if most_mixes < 0:
                raise TooMany
            extra = [
                [a - b for a, b in zip(stock.total(r), stock.least, strict=True)] for r in rows
            ]
            self.rows.append(rows)
            self.extra.append(np.array(extra, kind).reshape(len(rows), len(budgets)))

    def designs(self, limit: int) -> Table:
        """All of them, built one subsystem at a time from partial designs that leave room."""
        index = np.min_scalar_type(max(map(len, self.rows)))
        chosen = np.zeros((1, 0), index)
        if not all(self.rows):
            return np.zeros((0, len(self.rows)), index)
        left = np.array([self.spare], self.extra[0].dtype)
        for i, extra in enumerate(self.extra):
            longer, rest, count = [np.zeros((0, i + 1), index)], [left[:0]], 0
            step = max(1, _BLOCK // max(extra.size, len(extra)))
            for first in range(0, len(left), step):
                block = left[first : first + step]
                parent, mix = np.nonzero((extra[None] <= block[:, None]).all(axis=2))
                if (count := count + len(mix)) > limit:
                    raise TooMany
                longer.append(np.column_stack([chosen[first + parent], mix.astype(index)]))
                if i + 1 < len(self.extra):
                    rest.append(block[parent] - extra[mix])
            chosen, left = np.concatenate(longer), np.concatenate(rest)
        return chosen

    def counts(self, design: Sequence[int]) -> Counts:
        return tuple(rows[m] for rows, m in zip(self.rows, design, strict=True))

    def extra_use(self, designs: Table, resource: int) -> Table:
        """What each design uses of one resource, less an amount that is the same for all."""
        return np.asarray(sum(e[designs[:, i], resource] for i, e in enumerate(self.extra)))
