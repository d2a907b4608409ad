"""The mixes of one subsystem whose value is at most a ceiling.

A probability is a whole number of 2^−bits, and every probability of failure is rounded down. So
a mix that is listed stands for those that it is no worse than.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import add, le, sub
from typing import NamedTuple

from flint import arb, fmpq

from .balls import ZERO, Balls, Real, floor_at_least, floor_at_most
from .limits import Work
from .problem import Option, Subsystem
from .reliability import failures, standby
from .vectors import Vector, dot, undominated

# The units that min_units still requires; the price, the units that count toward a cap and the
# resources so far; and P(at most w units work) for each w < k.
Partial = tuple[int, Vector, Vector]
_FEW = 40  # so many partial mixes are quicker to finish than to prune


class Losses:
    """The requirement, and the fixed point that is fine enough for its quantum."""

    def __init__(
        self, requirement: tuple[fmpq, fmpq] | None, quantum: fmpq | None, work: Work
    ) -> None:
        self.time: fmpq | None = None  # None counts every loss as 0
        self.quantum, self.limit, self.worst, self.negligible, self.unit = ZERO, 0, 0, 0, 1
        self.bits = 1
        self.balls = Balls(0, work)
        if requirement is not None and quantum is not None:
            (self.time, allowed), self.quantum = requirement, quantum
            effect = quantum * (1 - allowed)  # a change in Q that moves a loss by at most a quantum
            self.bits = (1 / effect).ceil().bit_length() + 32
            self.balls = Balls(self.bits + 48, work)
            one = 1 << self.bits
            self.worst = int((allowed * one).floor())
            self.negligible = int((effect * one / 1024).floor())
            self.unit = int((quantum * one).ceil())
            self.limit = self.balls.compute(self._limit, allowed)
        self.one = 1 << self.bits

    def _limit(self, allowed: fmpq) -> int:
        loss = -arb(1 - allowed).log() if allowed > fmpq(1, 2) else -arb(-allowed).log1p()
        return floor_at_most(loss / self.quantum)

    def down(self, probability: Real) -> int:
        if isinstance(probability, fmpq):
            return int((probability * self.one).floor())
        return floor_at_least(probability * self.one)

    def at_least(self, q: int) -> int:
        """Quickly, in quanta: −ln(1 − Q) ≥ 2Q / (2 − Q)."""
        return 2 * q * self.one // (2 * self.one - q) // self.unit

    def quanta(self, q: int) -> int:
        return self.balls.compute(self._quanta, q) if q else 0

    def _quanta(self, q: int) -> int:
        return floor_at_least(-arb(fmpq(self.one - q, self.one)).log() / self.quantum)


class Part(NamedTuple):
    """An option at the exclusion's time."""

    q: int  # that a unit fails alone
    uses: Vector  # laid out as a partial mix's totals
    shock: int
    least: int
    most: int | None


class Listing:
    def __init__(
        self,
        subsystem: Subsystem,
        room: Vector,
        prices: Vector,
        ceiling: int,
        losses: Losses,
        work: Work,
    ) -> None:
        self.subsystem, self.prices, self.ceiling = subsystem, prices, ceiling
        self.losses, self.work = losses, work
        self.room = (min(ceiling, dot(prices[1:], room)), subsystem.max_units or 0, *room)
        cdf = (0,) if losses.time is None else (losses.one,) * subsystem.k
        self.empty: Partial = subsystem.min_units, (0,) * len(self.room), cdf
        bits = max(losses.bits, max(self.room).bit_length())
        self.cost = 3 + (len(cdf) + len(room)) * (1 + bits // 400) ** 2 // 3  # of a partial mix
        self.size = 300 + (len(cdf) + len(self.room)) * (48 + bits // 7)
        work.spend(self.cost * len(subsystem.options))

    def mixes(self, uses: list[Vector]) -> list[Vector]:
        """Each as its loss and its resources."""
        if self.ceiling < 0:
            return []
        options = list(self.subsystem.options.values())
        parts = [self._part(option, use) for option, use in zip(options, uses, strict=True)]
        if self.subsystem.mixing:
            return self._grow(_without_worse(parts, self.work))
        required = sum(part.least for part in parts)
        found = []
        for option, part in zip(options, parts, strict=True):
            if part.least == required:  # no other option must be used
                cold = self.subsystem.switch is not None and self.losses.time is not None
                found += self._finish(self._spares(option, part)) if cold else self._grow([part])
        return found

    def _part(self, option: Option, uses: Vector) -> Part:
        losses, shock, q = self.losses, 0, 0
        if (t := losses.time) is not None:
            shock, q = losses.balls.compute(
                lambda: tuple(map(losses.down, failures(option, t, losses.balls)))
            )
        totals = (dot(self.prices[1:], uses), int(self.subsystem.max_units is not None), *uses)
        return Part(q, totals, shock, option.min_units, option.max_units)

    def _most(self, totals: Vector, part: Part) -> int | None:
        most = part.most
        for room, total, use in zip(self.room, totals, part.uses, strict=True):
            if use and (most is None or most * use > room - total):
                most = (room - total) // use
        return most

    def _extend(self, partial: Partial, part: Part) -> list[Partial]:
        """The partial mix with each number of units of one more option."""
        missing, totals, cdf = partial
        q, uses, shock, least, _ = part
        bits, r = self.losses.bits, self.losses.one - q
        most = self._most(totals, part)
        if most is None:  # endlessly many units use nothing, and fail by the shock alone
            return [(0, totals, tuple(shock * f >> bits for f in cdf))]
        grown, spared = [], cdf
        for units in range(most + 1):
            self.work.spend(self.cost)
            if units:
                below = (0, *spared)
                spared = tuple([q * a + r * b >> bits for a, b in zip(spared, below, strict=False)])
                totals = tuple(map(add, totals, uses))
            if units < least:
                continue
            gain = min(spared[-1], (most - units) * r)  # the most that further units can take off
            saturated = units >= missing and gain <= self.losses.negligible
            if saturated and gain:
                spared = tuple(max(f - gain, 0) for f in spared)
            mixed = spared
            if shock:
                mixed = tuple(
                    [b + (shock * (a - b) >> bits) for a, b in zip(cdf, spared, strict=True)]
                )
            grown.append((missing - units if missing > units else 0, totals, mixed))
            if saturated:
                break
            if not units & 255:
                self.work.hold(len(grown) * self.size)
        return grown

    def _spares(self, option: Option, part: Part) -> Iterator[Partial]:
        losses, subsystem = self.losses, self.subsystem
        assert losses.time is not None
        least, most = max(part.least, subsystem.min_units), self._most(self.empty[1], part)
        endless = most is None and subsystem.switch == 1
        ways = standby(subsystem, option, losses.time, losses.balls)
        for units, (dropped, run_out) in enumerate(ways, subsystem.k):
            if most is not None and units > most:
                return
            if units >= least:
                rest = losses.balls.compute(losses.down, run_out)
                saturated = endless or rest <= losses.negligible
                failure = dropped if saturated else losses.balls.compute(add, dropped, run_out)
                q = losses.balls.compute(losses.down, failure)
                yield 0, tuple(units * use for use in part.uses), (q,)
                if saturated:
                    return

    def _grow(self, parts: list[Part]) -> list[Vector]:
        partials, crowd = [self.empty], _FEW
        outlooks: dict[int, Outlook] = {}
        for j, part in enumerate(parts):
            if len(partials) > crowd:  # a finer outlook now costs no more than it may save
                crowd = 3 * len(partials)
                outlooks = self._outlooks(parts, j, crowd)
                partials = list(filter(outlooks[j].allows, partials))
            if j == len(parts) - 1:
                break
            grown: list[Partial] = []
            for partial in partials:
                longer = self._extend(partial, part)
                grown += filter(outlooks[j + 1].allows, longer) if outlooks else longer
                self.work.hold(len(grown) * self.size)
            outlooks.pop(j, None)
            partials = self._merge(grown) if len(grown) > _FEW else grown
        return self._finish(mix for partial in partials for mix in self._extend(partial, parts[-1]))

    def _finish(self, mixes: Iterator[Partial]) -> list[Vector]:
        losses, weight, found = self.losses, self.prices[0], []
        for missing, totals, cdf in mixes:
            q, left = cdf[-1], self.ceiling - totals[0]
            if not missing and q <= losses.worst and weight * losses.at_least(q) <= left:
                loss = losses.quanta(q)
                if weight * loss <= left:
                    found.append((loss, *totals[2:]))
                    self.work.hold(len(found) * self.size)
        return found

    def _merge(self, partials: list[Partial]) -> list[Partial]:
        flat = {(*p[1], p[0], *p[2]): p for p in partials}
        return [flat[row] for row in undominated(flat, self.work)]

    def _outlooks(self, parts: list[Part], first: int, cells: int) -> dict[int, "Outlook"]:
        """For each j, ideal completions: every mix of parts[j:] is no better than one of them."""
        ideals: list[Partial] = [(0, *self.empty[1:])]
        outlooks, held = {}, 0
        for j in reversed(range(first, len(parts))):
            grid: dict[tuple[int, int], Partial] = {}
            for ideal in ideals:
                for _, totals, cdf in self._extend(ideal, parts[j]):
                    price, units = totals[:2]
                    cell = price * cells // (self.room[0] + 1), units * 32 // (self.room[1] + 1)
                    if cell in grid:
                        totals = tuple(map(min, totals, grid[cell][1]))
                        cdf = tuple(map(min, cdf, grid[cell][2]))
                    grid[cell] = 0, (totals[0], totals[1], *self.empty[1][2:]), cdf
                self.work.hold((held + len(grid)) * self.size)
            ideals = self._merge(list(grid.values()))
            held += len(ideals)
            outlooks[j] = Outlook(self, ideals, min(part.uses[0] for part in parts[j:]))
        return outlooks


class Outlook:
    """The best that the options still to come can do for a partial mix."""

    def __init__(self, listing: Listing, ideals: list[Partial], cheapest: int) -> None:
        self.listing, self.ideals, self.cheapest = listing, sorted(ideals), cheapest
        self.stairs: dict[int, tuple[list[int], list[Vector]]] = {}

    def _stairs(self, places: int) -> tuple[list[int], list[Vector]]:
        """Rising prices; and, for the best at each or less, P(exactly k − 1 − w units work)."""
        places += -places % (1 + self.listing.room[1] // 32)  # a few more leave fewer cases
        if places not in self.stairs:
            self.listing.work.spend(len(self.ideals) * self.listing.cost)
            ideals = [ideal for ideal in self.ideals if ideal[1][1] <= places]
            best = accumulate((ideal[2] for ideal in ideals), lambda a, b: tuple(map(min, a, b)))
            weights = [tuple(map(sub, cdf, (0, *cdf)))[::-1] for cdf in best]
            self.stairs[places] = [ideal[1][0] for ideal in ideals], weights
        return self.stairs[places]

    def allows(self, partial: Partial) -> bool:
        """False only if no completion is admissible and within the ceiling."""
        missing, totals, cdf = partial
        listing, losses = self.listing, self.listing.losses
        prices, weights = self._stairs(listing.room[1] - totals[1])
        funds = listing.room[0] - totals[0]  # the most that a completion can cost
        while funds >= missing * self.cheapest and (step := bisect_right(prices, funds)):
            listing.work.spend(listing.cost)
            q = dot(cdf, weights[step - 1]) >> losses.bits
            if q > losses.worst:
                return False
            left = listing.ceiling - totals[0] - listing.prices[0] * losses.at_least(q)
            if left >= funds:
                return True
            funds = left
        return False


def _without_worse(parts: list[Part], work: Work) -> list[Part]:
    """The parts, poorest first, with no optional units for one that another can always replace."""
    kept: list[Part] = []
    better: list[Vector] = []
    for part in sorted(parts, key=lambda part: part[:2]):
        work.spend(len(better) * len(part.uses) // 8)
        if not part.shock and any(all(map(le, uses, part.uses)) for uses in better):
            part = part._replace(most=part.least)
        elif not part.shock and part.most is None:
            better.append(part.uses)
        if part.most != 0:
            kept.append(part)
    return kept[::-1] or parts[:1]
