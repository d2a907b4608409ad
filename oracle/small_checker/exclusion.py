"""Prove that no design within the limits reaches a target reliability at a time.

A design that did is *denied*. At any prices >= 0 its value, the sum of its priced loss and priced
resources, is at most that of the limits. Every rounding and shortcut only flatters a design.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, repeat
from math import lcm
from operator import add, le, mul, sub
from typing import Any

from flint import arb, fmpq

from .balls import Real, precisely, round_down, round_limit
from .limits import Rejected, Work, require
from .model import combine, unit_by_unit
from .reading import Table

Vector = tuple[int, ...]  # Less is better in every place.
Vectors = list[Vector]


def value(prices: Vector, vector: Sequence[int]) -> int:
    return sum(map(mul, prices, vector))


def undominated(vectors: Iterable[Vector], work: Work) -> Vectors:
    kept: Vectors = []
    for vector in sorted(vectors):
        work.spend(1 + len(kept))
        if not any(all(map(le, other, vector)) for other in reversed(kept)):
            kept.append(vector)
    return kept


class Exclusion:
    """Limits, candidates and states hold a loss in quanta, then resources in whole parts."""

    def __init__(
        self, problem: Table, proof: Any, time: Any, target: Any, below: Table, work: Work
    ) -> None:
        require(proof is not None, "the claim needs a proof, and there is none", Rejected)
        self.subsystems, self.proof, self.time = list(problem["subsystem"].values()), proof, time
        self.lossless = target is None or "quantum" not in proof  # Every loss counts as 0.
        self.quantum, target = (fmpq(1), 1) if self.lossless else (fmpq(proof["quantum"]), target)
        self.one = 2 ** (24 + int(1 / (self.quantum * target)).bit_length())  # For probabilities.
        self.work, work.bits = work, self.one.bit_length() + 64
        # A resource with no limit is left out. Totals must be strictly under a limit in `below`.
        uses = [option["uses"] for s in self.subsystems for option in s["option"].values()]
        self.parts = {r: lcm(*(int(use[r].q) for use in uses)) for r in problem["budget"] | below}
        most = [(r, int(limit * self.parts[r])) for r, limit in problem["budget"].items()]
        most += [(r, int((limit * self.parts[r]).ceil()) - 1) for r, limit in below.items()]
        loss = precisely(work, lambda: round_limit(-arb(target).log() / self.quantum))
        self.limits = (loss, *(min(n for r, n in most if r == name) for name in self.parts))
        self.prices, self.scale = self.in_integers(proof["prices"])

    def in_integers(self, prices: list[fmpq]) -> tuple[Vector, fmpq]:
        """The prices of a quantum and of each part, scaled and rounded, and their scale."""
        named = dict(zip(self.proof["resources"], prices[1:], strict=True))
        exact = [prices[0] * self.quantum, *(named[r] / parts for r, parts in self.parts.items())]
        scale = fmpq(2**120) / (max(exact) or 1)
        return tuple(int(price * scale) for price in exact), scale

    def in_quanta(self, failure: int) -> int:
        return round_down(-arb(1 - fmpq(failure, self.one)).log() / self.quantum)

    def in_fixed_point(self, chances: list[Real]) -> list[int]:
        return [round_down(arb(chance) * self.one) for chance in chances]

    def prove(self) -> None:
        floors = []  # A guess, lowered to any value listed under it, is a true lower bound.
        for index, floor in enumerate(self.proof["floors"]):
            listed = self.candidates(index, guess := int(floor * self.scale))
            floors.append(min((value(self.prices, mix) for mix in listed), default=guess))
        # So each mix of a denied design is within this gap of its floor.
        gap = value(self.prices, self.limits) - sum(floors)
        lists = [
            undominated(self.candidates(i, floor + gap), self.work)
            for i, floor in enumerate(floors)
        ]
        require(not all(lists) or not self.search(lists), "the exclusion is not proved", Rejected)

    def candidates(self, index: int, ceiling: int) -> Iterator[Vector]:
        """Yield a vector no worse than each valid mix within the limits and the ceiling."""
        subsystem, width = self.subsystems[index], len(self.limits)
        options = list(subsystem["option"].values())
        required = sum(option["min_units"] for option in options)
        alone = [[option] for option in options if option["min_units"] == required]
        for group in [options] if subsystem["may_mix"] else alone:
            # A partial mix holds the units that min_units still requires, those that count against
            # a cap, its resources, and P(at most w units work) * one for each w < k.
            mixes = [(subsystem["min_units"],) + (0,) * width + (self.one,) * subsystem["k"]]
            for option in group:
                mixes = self.extend(undominated(mixes, self.work), subsystem, option, ceiling)
            for missing, _, *rest in mixes:
                if missing == 0 and rest[-1] < self.one:  # Certain failure reaches no target.
                    loss = precisely(self.work, self.in_quanta, rest[-1])
                    found = (loss, *rest[: width - 1])
                    if loss <= self.limits[0] and value(self.prices, found) <= ceiling:
                        yield found

    def extend(self, mixes: Vectors, subsystem: Table, option: Table, ceiling: int) -> Vectors:
        """Add each count of an option to partial mixes."""
        amounts = (int(option["uses"][name] * parts) for name, parts in self.parts.items())
        use, end = (int("max_units" in subsystem), *amounts), 1 + len(self.limits)
        room, prices = (subsystem.get("max_units", 0), *self.limits[1:]), (0, *self.prices[1:])
        free = not any(use) and "max_units" not in option and subsystem["switch"] == 1
        counts: Any = (
            repeat([0]) if self.lossless else unit_by_unit(subsystem, option, self.time, self.work)
        )
        extended: Vectors = []
        for units, exact in enumerate(counts):
            chances = precisely(self.work, self.in_fixed_point, exact)
            # Stopping early is sound with the doom alone: no higher count fails less or uses less.
            enough = units >= max(subsystem["min_units"], option["min_units"])
            last = enough and (free or not any(chances[1:]))
            mixes = [mix for mix in mixes if all(map(le, mix[1:end], room))]
            mixes = [mix for mix in mixes if value(prices, mix[1:end]) <= ceiling]
            for mix in mixes if units >= option["min_units"] else ():
                at_most = combine(mix[end:], chances[:1] if last else chances, self.work)
                extended.append((*mix[:end], *(chance // self.one for chance in at_most)))
            self.work.spend(20 * len(mixes))
            self.work.hold(len(extended), (*room, *[self.one] * subsystem["k"]))
            if last or not mixes or units == option.get("max_units"):
                break
            mixes = [(max(mix[0] - 1, 0), *map(add, mix[1:end], use), *mix[end:]) for mix in mixes]
        return extended

    def search(self, lists: list[Vectors]) -> Vectors:
        """Add one subsystem at a time. A denied design would always leave a state no worse."""
        steps, width = self.proof["steps"], len(self.limits)
        order = [*sorted(set(range(len(lists))) - set(steps), key=lambda i: len(lists[i])), *steps]
        cuts = [self.in_integers(cut)[0] for cut in self.proof["cuts"]]
        singles = [tuple(int(i == j) for i in range(width)) for j in range(width)]

        @cache
        def allowances(prices: Vector) -> list[int]:
            """The most a state may be worth at each position, leaving the least for the rest."""
            self.work.spend(5 * width * sum(map(len, lists)))
            least = [min(value(prices, mix) for mix in lists[index]) for index in order[:0:-1]]
            return list(accumulate(least, sub, initial=value(prices, self.limits)))[::-1]

        states = [(0,) * width]
        for position, index in enumerate(order):
            best: dict[Vector, Vector] = {}  # Of states with equal resources, that of least loss.
            for mix in lists[index]:
                for state in states:
                    new = tuple(map(add, state, mix))
                    best[new[1:]] = min(new, best.get(new[1:], new))
                self.work.spend(width * len(states))
                self.work.hold(len(best), self.limits)
            states = list(best.values())
            for prices in [self.prices, *(cuts[cut] for cut in steps.get(index, ())), *singles]:
                self.work.spend(1 + width * len(states) // 2)
                allowance = allowances(prices)[position]
                states = [state for state in states if value(prices, state) <= allowance]
        return states
