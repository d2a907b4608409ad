"""Cold standby: k units of one option run, and the others wait without ageing.

When a unit fails, a spare takes over with probability `switch`. With s spares, the subsystem works
if there have been j <= s failures and all j takeovers succeeded.
"""

from collections.abc import Iterator
from itertools import count, islice, repeat
from operator import add
from typing import NamedTuple, assert_never

from flint import arb, fmpq

from ..balls import Real, precisely, upper_gamma
from ..candidates import Enumeration, Vector
from ..limits import Work
from ..problem import Option, Subsystem
from ..reading import Fields

PARAMETERS = {"switch": "probability"}
CAN_MIX = False


def parameters(given: Fields, place: str) -> dict[str, fmpq]:
    return {"switch": given.get("switch", fmpq(1))}


def covers(option: Option, k: int) -> bool:
    return option.common_cause == 0 and next_failure(option, k) is not None


def next_failure(option: Option, k: int) -> tuple[fmpq, fmpq] | None:
    """The shape and scale of the time from one failure to the next, if it has a gamma law."""
    given = option.parameters
    match option.law:
        case "exponential":  # k such units fail like one at k times the rate.
            return fmpq(1), 1 / (k * given["rate"])
        case "gamma":
            return (given["shape"], given["scale"]) if k == 1 else None
        case "weibull" | "lognormal" | "fixed":
            return None
        case unknown:
            assert_never(unknown)


class Spares(NamedTuple):
    """Chances for s spares."""

    at_most: arb  # That there have been at most s failures.
    works: arb
    takeovers: arb  # That s + 1 takeovers all succeed.
    exhausted: arb  # That more spares are needed, and the first of them would take over.
    irreducible: arb  # That the subsystem has failed in a way that no further spare can avert.


def spare_by_spare(
    subsystem: Subsystem, option: Option, time: fmpq, work: Work
) -> Iterator[list[Real]]:
    """Yield, for 0, 1, 2... spares, [irreducible, exhausted]. They sum to the unreliability."""
    law = next_failure(option, subsystem.k)
    assert law is not None  # Reading the problem checked `covers`.
    shape, scale = law

    def one_more_spare(spares: int, before: Spares) -> Spares:
        at_most = upper_gamma((spares + 1) * shape, time / scale, work)
        works = before.works + before.takeovers * (at_most - before.at_most)
        takeovers = before.takeovers * subsystem.parameters["switch"]
        exhausted = takeovers * (1 - at_most)  # The most that more spares can add to `works`.
        return Spares(at_most, works, takeovers, exhausted, 1 - works - exhausted)

    chances = Spares(arb(0), arb(0), takeovers=arb(1), exhausted=arb(1), irreducible=arb(0))
    for spares in count():
        chances = precisely(work, one_more_spare, spares, chances)
        yield [chances.irreducible, chances.exhausted]


def failure(subsystem: Subsystem, mix: dict[str, int], time: fmpq | None, work: Work) -> Real:
    if time is None:  # Exponential and gamma units all fail in the end.
        return fmpq(1)
    [(name, units)] = mix.items()
    by_spares = spare_by_spare(subsystem, subsystem.options[name], time, work)
    irreducible, exhausted = next(islice(by_spares, units - subsystem.k, None))
    total: Real = precisely(work, add, irreducible, exhausted)
    return total


def mixes(enumeration: Enumeration) -> Iterator[tuple[int, Vector]]:
    subsystem, grid = enumeration.subsystem, enumeration.grid
    for option in enumeration.usable_alone():
        unit = enumeration.one_unit(option)
        endless = enumeration.is_free(option) and subsystem.parameters["switch"] == 1
        by_spares: Iterator[list[int]] = repeat([0, 0])
        if grid.time is not None:
            by_spares = map(grid.chances, spare_by_spare(subsystem, option, grid.time, grid.work))
        for units, (irreducible, exhausted) in enumerate(by_spares, start=subsystem.k):
            grid.work.spend(30)
            totals = tuple(units * amount for amount in unit)
            over_cap = option.max_units is not None and units > option.max_units
            if over_cap or not enumeration.fits(totals):
                break
            if units < max(subsystem.min_units, option.min_units):
                continue
            if endless or exhausted == 0:
                # No higher number of units fails less than this, or uses less.
                yield irreducible, totals
                break
            yield irreducible + exhausted, totals
