"""How many designs are within the budgets, found without listing them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from ..model.resources import lightest_mix
from .space import Amounts, Stock, Table, spare

_MOST_WORK = 5 * 10**8  # additions, in counting on the grid of resource totals
_MOST_CELLS = 10**7
_SAMPLE = 10_000  # mixes listed for a lower bound


def size_of(stocks: Sequence[Stock], budgets: Amounts) -> tuple[int, str]:
    """The number of designs, or else a lower bound on it; and which it is, in words."""
    count = _count(stocks, budgets)
    if count is None:
        count = _lower_bound(stocks, budgets)
        return count, f"at least {_number(count)}"
    return count, _number(count) if count < 10**15 else f"about {_number(count)}"


def _number(count: int) -> str:
    if count < 10**15:
        return f"{count:,}"
    exponent = math.floor(math.log10(count))
    return f"{count * 10 // 10**exponent / 10:.1f}e{exponent}"


def _count(stocks: Sequence[Stock], budgets: Amounts) -> int | None:
    """The coefficients of the generating function, summed; exact below 2⁵³. None if too slow."""
    if min(spare(stocks, budgets), default=0) < 0:
        return 0
    cells = math.prod(b + 1 for b in budgets)
    levels = [(s.subsystem.max_units or s.subsystem.min_units) + 1 for s in stocks]
    passes = sum(
        level * (s.most_units(j, budgets) + 1)
        for s, level in zip(stocks, levels, strict=True)
        for j in range(len(s.uses))
    )
    if passes * (cells + 3000) > _MOST_WORK or cells * max(levels) > _MOST_CELLS:
        return None
    ways = np.zeros([b + 1 for b in budgets if b] or [1])  # by what has been used so far
    ways.flat[0] = 1
    for stock, level in zip(stocks, levels, strict=True):
        by_units = np.zeros((level, *ways.shape))
        by_units[0] = ways
        for j in range(len(stock.uses)):
            by_units = _add_option(by_units, stock, j, budgets)
        ways = by_units[stock.subsystem.min_units :].sum(axis=0)
        if ways.max() > 1e200:
            return None
    return round(float(ways.sum()))


def _add_option(before: Table, stock: Stock, j: int, budgets: Amounts) -> Table:
    """Without a cap on the subsystem, the last level stands for `min_units` or more."""
    s, after = stock.subsystem, np.zeros_like(before)
    for n in range(s.options[j].min_units, stock.most_units(j, budgets) + 1):
        shifts = [(n * use, b + 1) for use, b in zip(stock.uses[j], budgets, strict=True) if b]
        source = tuple(slice(0, size - shift) for shift, size in shifts)
        target = tuple(slice(shift, size) for shift, size in shifts)
        for units in range(1 if n and s.single_option else len(before)):
            if s.max_units is None or units + n <= s.max_units:
                after[min(units + n, len(before) - 1)][target] += before[units][source]
    return after


def _lower_bound(stocks: Sequence[Stock], budgets: Amounts) -> int:
    """Takes one light design, and shares out what it leaves among some of the subsystems.
    Each then chooses freely within its share."""
    base = []
    for stock in stocks:
        weights = [
            sum(min(use, 2 * b + 1) / (b + 1) for use, b in zip(uses, budgets, strict=True))
            for uses in stock.uses
        ]
        base.append(stock.total(lightest_mix(stock.subsystem, weights)))
    left = [b - sum(used[r] for used in base) for r, b in enumerate(budgets)]
    if min(left, default=0) < 0:
        return 0
    best = 0
    for sharing in {min(len(stocks), most) for most in (1, 10, 100, 1000)}:
        product = 1
        for stock, used in zip(stocks[:sharing], base, strict=False):
            room = tuple(a + b // sharing for a, b in zip(used, left, strict=True))
            product *= len(list(islice(stock.rows(room), _SAMPLE // sharing)))
        best = max(best, product)
    return best
