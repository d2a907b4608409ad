"""Active redundancy: all units run, and the subsystem works while at least k of them do.

A unit works with probability r. With a common cause beta, all the units of an option escape a
shared shock with probability r**beta, and each then works by itself with r**(1 - beta).
"""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, repeat
from operator import add, mul
from typing import Any, NamedTuple

from flint import fmpq

from .. import laws
from ..balls import Real, power, precisely, short
from ..candidates import Enumeration, Vector, undominated
from ..limits import Work, bytes_of, require
from ..problem import EXPECTED_KIND, Option, Subsystem
from ..reading import Fields

PARAMETERS = {"switch": "probability"}
CAN_MIX = True


def parameters(given: Fields, place: str) -> dict[str, fmpq]:
    require(given.get("switch", 1) == 1, f"{place} {EXPECTED_KIND}")
    return {}


def covers(option: Option, k: int) -> bool:
    return True


def unit_by_unit(
    option: Option, beta: fmpq, k: int, time: fmpq | None, work: Work
) -> Iterator[list[Real]]:
    """Yield, for 0, 1, 2... units of an option, [P(shock), P(0 work), ..., P(k - 1 work)].

    The shock is the irreducible failure: no further unit can avert it. The other chances are of
    that many working and no shock.
    """

    def split() -> tuple[Real, Real, Real, Real]:
        r = laws.module(option.law).survival(option.parameters, time, work)
        no_shock, works = power(r, beta), power(r, 1 - beta)
        return 1 - no_shock, no_shock, works, 1 - works

    def one_more_unit(before: list[Real]) -> list[Real]:
        """w units work if w - 1 did and the new one does, or if w did and it does not."""
        pairs = pairwise([0, *before])
        return [short(works * fewer + fails * same, work) for fewer, same in pairs]

    shock, no_shock, works, fails = precisely(work, split)
    working: list[Real] = [no_shock] + [fmpq(0)] * (k - 1)
    while True:
        work.spend(10 * k)
        yield [shock, *working]
        working = precisely(work, one_more_unit, working)


def combine(at_most: Sequence[Any], chances: Sequence[Any], work: Work) -> list[Any]:
    """Update at_most[w] = P(at most w units work) for the units of one more option.

    It only adds and multiplies numbers >= 0, so lower chances give a lower result.
    """
    work.spend((5 + len(at_most)) ** 2 // 4)
    shock, *working = chances
    # If j of the new units work, at most w - j of the others may.
    return [
        shock * at_most[w] + sum(map(mul, working, at_most[w::-1])) for w in range(len(at_most))
    ]


def failure(subsystem: Subsystem, mix: dict[str, int], time: fmpq | None, work: Work) -> Real:
    def combined(at_most: list[Real], chances: list[Real]) -> list[Real]:
        return [short(chance, work) for chance in combine(at_most, chances, work)]

    at_most: list[Real] = [fmpq(1)] * subsystem.k
    for name, units in mix.items():
        option = subsystem.options[name]
        # A lone unit is the same without common cause, which keeps a rational exact.
        beta = option.common_cause if units > 1 else fmpq(0)
        chances = next(islice(unit_by_unit(option, beta, subsystem.k, time, work), units, None))
        at_most = precisely(work, combined, at_most, chances)
    return at_most[-1]


class PartialMix(NamedTuple):
    """The units of the options so far. One that is no higher in any place is at least as good."""

    missing: int  # The units that the subsystem's `min_units` still requires.
    totals: Vector
    at_most: Vector  # P(at most w units work) for each w < k, on the grid.

    def as_vector(self) -> Vector:
        return (self.missing, *self.totals, *self.at_most)


def mixes(enumeration: Enumeration) -> Iterator[tuple[int, Vector]]:
    subsystem, grid = enumeration.subsystem, enumeration.grid
    if subsystem.mixing:
        groups = [list(subsystem.options.values())]
    else:
        groups = [[option] for option in enumeration.usable_alone()]
    empty = PartialMix(subsystem.min_units, (0,) * len(enumeration.room), (grid.one,) * subsystem.k)
    for group in groups:
        partials = [empty]
        for option in group:
            partials = undominated(partials, PartialMix.as_vector, grid.work)
            partials = extend(partials, option, enumeration)
        for missing, totals, at_most in partials:
            if missing == 0:
                yield at_most[-1], totals


def extend(
    partials: list[PartialMix], option: Option, enumeration: Enumeration
) -> list[PartialMix]:
    """Add each number of units of an option to each partial mix."""
    subsystem, grid, work = enumeration.subsystem, enumeration.grid, enumeration.grid.work
    unit, free = enumeration.one_unit(option), enumeration.is_free(option)
    size = bytes_of((*enumeration.room, *[grid.one] * subsystem.k))
    by_count: Iterator[list[int]] = repeat([0])
    if grid.time is not None:
        exact = unit_by_unit(option, option.common_cause, subsystem.k, grid.time, work)
        by_count = map(grid.chances, exact)

    extended = []
    for units, chances in enumerate(by_count):
        # Once both `min_units` are met, it is sound to count the shock alone and stop: no higher
        # number of units fails less or uses less. It is worth doing if they are free or no help.
        enough = units >= max(subsystem.min_units, option.min_units)
        last = enough and (free or not any(chances[1:]))
        added, still_fitting = [units * amount for amount in unit], []
        for partial in partials:
            totals = tuple(map(add, partial.totals, added))
            if not enumeration.fits(totals):
                continue
            still_fitting.append(partial)
            if units >= option.min_units:
                products = combine(partial.at_most, chances[:1] if last else chances, work)
                at_most = tuple([product // grid.one for product in products])
                extended.append(PartialMix(max(partial.missing - units, 0), totals, at_most))
        partials = still_fitting
        work.spend(20 * len(partials))
        work.hold(len(extended) * size)
        if last or not partials or units == option.max_units:
            break
    return extended
