"""Exhaustive enumeration: every design within the budgets is listed, and the best few are kept."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ..model import Counts, InputError, Problem, Progress, UnsupportedError, limits, total_uses
from ..model.resources import require_bounded
from . import values
from .instant import Instant
from .laws import in_own_unit
from .precision import Real
from .ranking import LifeRanking, Ranking
from .size import size_of
from .space import Amounts, Space, Stock, Table, TooMany, stocks_of

DEFAULT_LIMIT = 5_000_000

_DESIGNS_PER_MIX = 50  # a mix costs mpmath far more than a design costs numpy
_FEW_MIXES = 2_000
_SUBSYSTEMS_AT_LIMIT = 40  # with more, a design takes more memory and fewer are allowed


@dataclass(frozen=True)
class Enumeration:
    """`count` designs are within the budgets. `best` has the best few, best first, each with its
    life or reliability (an mpf) or its use of the minimized resource (a Decimal).

    Exact ties go to the design that uses less of `problem.constrained`, taken in order. When a
    resource is minimized, the order is least of it, highest reliability, then the other
    resources, and `best` holds only designs that meet the requirement. If nothing limits that
    resource, `count` is of the designs within a trial budget that is enough to hold `best`.
    """

    count: int
    best: tuple[tuple[Counts, Real | Decimal], ...]


def enumerate_designs(
    problem: Problem, *, keep: int = 5, limit: int = DEFAULT_LIMIT, progress: Progress | None = None
) -> Enumeration:
    """Raises `UnsupportedError`, with the size of the space, if it has over `limit` designs."""
    if keep < 1:
        raise InputError(f"keep must be 1 or more, not {keep}")
    require_bounded(problem)
    for subsystem in problem.subsystems:
        for option in subsystem.options:
            in_own_unit(option.law, problem.time_unit)
    stocks, stated = stocks_of(problem)
    budgets = tuple(b for b in stated if b is not None)
    if len(budgets) == len(stated):
        return _enumerate(problem, stocks, budgets, keep, limit, progress)

    # The minimized resource, which comes last, has no budget. Any that holds the best few will do.
    least = sum(stock.least[-1] for stock in stocks)
    dearest = max(uses[-1] for stock in stocks for uses in stock.uses)
    most = sum(_most_use(stock, budgets) for stock in stocks)
    extra, found = dearest, None
    if all(stock.subsystem.max_units for stock in stocks):
        with suppress(UnsupportedError):
            return _enumerate(problem, stocks, (*budgets, most), keep, limit, progress)
    while found is None or (len(found.best) < keep and least + extra < most):
        extra += 0 if found is None else max(1, extra // 2)
        try:
            trial = (*budgets, min(least + extra, most))
            found = _enumerate(problem, stocks, trial, keep, limit, progress)
        except UnsupportedError:
            if found is None or not found.best:
                raise
            break
    return found


def _most_use(stock: Stock, budgets: Amounts) -> int:
    """An amount of the minimized resource that no mix within the budgets exceeds."""
    room = (*budgets, limits.MAX_UNITS * max(uses[-1] for uses in stock.uses))
    return sum(stock.most_units(j, room) * uses[-1] for j, uses in enumerate(stock.uses))


def _enumerate(
    problem: Problem,
    stocks: Sequence[Stock],
    budgets: Amounts,
    keep: int,
    limit: int,
    progress: Progress | None,
) -> Enumeration:
    space, designs = _list(stocks, budgets, limit)
    goal = problem.objective
    if (required := values.requirement(problem)) and goal.minimize:
        ranking = Ranking(problem, space, Instant(Fraction(required[0])), progress)
        resource = problem.constrained.index(goal.minimize)
        entries = ranking.cheapest(designs, resource, required[1], keep)
        best = [(e.counts, total_uses(problem, e.counts)[goal.minimize]) for e in entries]
    elif goal.alpha is not None:
        entries = LifeRanking(problem, space, 1 - Fraction(goal.alpha), progress).best(
            designs, keep
        )
        best = [(e.counts, values.life(problem, e.counts, goal.alpha)) for e in entries]
    else:
        t = Fraction(goal.mission_time or 0)
        entries = Ranking(problem, space, Instant(t), progress).best(designs, keep)
        best = [(e.counts, values.reliability(problem, e.counts, t)) for e in entries]
    return Enumeration(len(designs), tuple(best))


def _list(stocks: Sequence[Stock], budgets: Amounts, limit: int) -> tuple[Space, Table]:
    limit = min(limit, limit * _SUBSYSTEMS_AT_LIMIT // len(stocks))
    try:
        space = Space(stocks, budgets, _FEW_MIXES)
        if math.prod(map(len, space.rows)) <= limit:
            return space, space.designs(limit)
    except TooMany:
        pass
    size, words = size_of(stocks, budgets)
    cure = "use the exact method, or lower the budgets or max_units"
    if size > limit:
        raise UnsupportedError(
            f"the problem has {words} designs, too many to enumerate "
            f"(the limit is {limit:,}); {cure}"
        )
    most_mixes = max(_FEW_MIXES, limit // _DESIGNS_PER_MIX) + len(stocks)
    what = "mixes of units"
    try:
        space = Space(stocks, budgets, most_mixes)
        what = f"designs or partial designs (over {limit:,})"
        return space, space.designs(limit)
    except TooMany:
        raise UnsupportedError(
            f"the problem has {words} designs, and too many {what} to enumerate; {cure}"
        ) from None
