"""The best few of a list of designs.

Floats only screen. They add up each mix's loss, which mpmath gave, as a share of the loss to be
beaten: positive terms, each right to 2⁻⁵³, so that even 50,000 of them sum to within 1e-11.
A design is dropped only if its share is over 1 + 1e-9, and mpmath decides on all the others.
"""

from __future__ import annotations

from bisect import insort
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from ..model import Fixed, Problem, Progress
from .instant import TIERS, Instant
from .mixes import Mix, mix_of
from .precision import Real, context, minus_log
from .quantile import last_time
from .space import Space, Table

_CLOSE = 1e-9
_LIFE_TIERS = (25, 100, 400)  # digits; lives that still agree are a tie
_DIGITS = TIERS[0]


class Ranking:
    """Orders designs by reliability at `instant`, then toward fewer resources."""

    def __init__(
        self, problem: Problem, space: Space, instant: Instant, progress: Progress | None
    ) -> None:
        self.problem, self.space, self.instant = problem, space, instant
        self.progress: Progress = progress or (lambda *_: None)
        self.mix = cache(self._mix)

    def _mix(self, i: int, m: int) -> Mix:
        return mix_of(self.problem.subsystems[i], self.space.rows[i][m], self.problem.time_unit)

    def order(self, a: Entry, b: Entry) -> int:
        """1 if `a` has the better value, −1 if `b` has, 0 for a tie."""
        return self.instant.compare(a.mixes, b.mixes)

    def bar(self, last: Entry) -> tuple[Instant, Real]:
        """A time, and a loss then that no design as good as `last` exceeds."""
        return self.instant, self.instant.loss(last.mixes, _DIGITS)

    def shares(self, designs: Table, instant: Instant, allowed: Real) -> Table:
        """Each design's loss as a share of `allowed`."""
        total = np.zeros(len(designs))
        if allowed == context(_DIGITS).inf:
            return total
        for i, rows in enumerate(self.space.rows):
            self.progress("screening designs", i, len(self.space.rows))
            share = np.zeros(len(rows))
            for m in np.flatnonzero(np.bincount(designs[:, i])).tolist():
                if loss := instant.mix_loss(self.mix(i, m), _DIGITS):
                    share[m] = min(loss / allowed, 1e100) if allowed else 2
            total += share[designs[:, i]]
        return total

    def best(self, designs: Table, keep: int) -> list[Entry]:
        # In a random order, few of the designs that floats cannot tell apart are ever leaders.
        designs = designs[np.random.default_rng(0).permutation(len(designs))]
        leaders: list[Entry] = []
        batch = keep
        while len(designs):
            for n, design in enumerate(designs[:batch]):
                if n % 1000 == 999:
                    self.progress("deciding close calls", n, min(batch, len(designs)))
                entry = Entry(self, design.tolist())
                if len(leaders) < keep or entry < leaders[-1]:
                    insort(leaders, entry)
                    del leaders[keep:]
            designs = designs[batch:]
            if len(designs):
                shares = self.shares(designs, *self.bar(leaders[-1]))
                open_ = np.flatnonzero(shares <= 1 + _CLOSE)
                designs = designs[open_[np.argsort(shares[open_], kind="stable")]]
                batch = keep if np.any(shares < 1 - _CLOSE) else len(designs)
        return leaders

    def cheapest(self, designs: Table, resource: int, target: Fraction, keep: int) -> list[Entry]:
        """The designs that reach `target` with the least of a resource."""
        shares = self.shares(designs, self.instant, minus_log(context(_DIGITS), target))
        found: list[Entry] = []
        for equals in self._by_use(designs[shares <= 1 + _CLOSE], resource):
            best = self.best(equals, keep - len(found))
            found += [e for e in best if self.instant.compare(e.mixes, factor=target) >= 0]
            if len(found) == keep:
                break
        return found

    def _by_use(self, designs: Table, resource: int) -> Iterator[Table]:
        uses = self.space.extra_use(designs, resource)
        for use in np.unique(uses):
            yield designs[uses == use]


class LifeRanking(Ranking):
    """Orders designs by life, then toward fewer resources."""

    def __init__(
        self, problem: Problem, space: Space, target: Fraction, progress: Progress | None
    ) -> None:
        super().__init__(problem, space, Instant(Fraction(0)), progress)
        self.target = target
        self._near: Real = None
        self._brackets: dict[tuple[tuple[Mix, ...], int], tuple[Instant, Instant]] = {}

    def _bracket(self, entry: Entry, digits: int) -> tuple[Instant, Instant]:
        """Times just below and just above a design's life."""
        if (entry.mixes, digits) not in self._brackets:
            life = self._near = last_time(entry.mixes, self.target, digits + 1, self._near)
            width = context(digits).mpf(10) ** -digits
            ends = Instant(life * (1 - width)), Instant(life * (1 + width))
            self._brackets[entry.mixes, digits] = ends
        return self._brackets[entry.mixes, digits]

    def order(self, a: Entry, b: Entry) -> int:
        if Counter(a.mixes) == Counter(b.mixes):
            return 0
        for digits in _LIFE_TIERS:
            below, above = self._bracket(b, digits)
            if below.compare(a.mixes, factor=self.target) < 0:
                return -1 if below.t else 0
            if below.t == above.t:  # b's life is 0 or unbounded
                return 0 if below.t else int(self._bracket(a, digits)[0].t > 0)
            if above.compare(a.mixes, factor=self.target) >= 0:
                return 1
        return 0

    def bar(self, last: Entry) -> tuple[Instant, Real]:
        ctx, below = context(_DIGITS), self._bracket(last, _LIFE_TIERS[0])[0]
        return below, minus_log(ctx, self.target)

    def best(self, designs: Table, keep: int) -> list[Entry]:
        """Lives of 0 tie, and so do unbounded ones: of those only the thriftiest can be best."""
        ctx = context(_DIGITS)
        allowed = minus_log(ctx, self.target)
        if any(isinstance(o.law, Fixed) for s in self.problem.subsystems for o in s.options):
            endless = self.shares(designs, Instant(ctx.inf), allowed) < 1 - _CLOSE
            designs = self._thriftiest(designs, endless, keep)
        starting = self.shares(designs, self.instant, allowed) <= 1 + _CLOSE
        leaders = super().best(designs[starting], keep)
        leaders = [e for e in leaders if self._bracket(e, _LIFE_TIERS[0])[0].t]
        if len(leaders) < keep:
            living = {entry.counts for entry in leaders}
            designs = self._thriftiest(designs, np.ones(len(designs), np.bool_), keep)
            rest = (Entry(self, design) for design in designs.tolist())
            leaders += sorted((e for e in rest if e.counts not in living), key=Entry.thrift)
        return leaders[:keep]

    def _thriftiest(self, designs: Table, tied: Table, keep: int) -> Table:
        """The designs that use no more of the first resource than `keep` of the `tied` ones do."""
        if not self.space.spare or tied.sum() < keep:
            return designs
        uses = self.space.extra_use(designs, 0)
        thrifty: Table = designs[uses <= np.sort(uses[tied])[keep - 1]]
        return thrifty


class Entry:
    """A design that sorts before those that it beats."""

    def __init__(self, ranking: Ranking, design: list[int]) -> None:
        self.ranking, self.design = ranking, design
        self.counts = ranking.space.counts(design)
        self.mixes = tuple(ranking.mix(i, m) for i, m in enumerate(design))

    def thrift(self) -> tuple[list[int], int, list[int]]:
        """Fewer resources first, in the problem's order; then fewer units, and earlier options."""
        extras = [e[m].tolist() for e, m in zip(self.ranking.space.extra, self.design, strict=True)]
        flat = [-n for row in self.counts for n in row]
        return [sum(column) for column in zip(*extras, strict=True)], -sum(flat), flat

    def __lt__(self, other: Entry) -> bool:
        sign = self.ranking.order(self, other)
        return sign > 0 if sign else self.thrift() < other.thrift()
