"""Cold standby: k units of one option run, and the spares do not age while they wait.

Each takeover by a spare succeeds with probability `switch`. The subsystem fails when a takeover
does, or when a unit fails and no spare is left.
"""

from collections.abc import Collection, Iterator
from itertools import count, islice
from operator import add
from typing import Any, assert_never

from flint import arb, fmpq

from ..balls import ONE, Balls, Real, Time
from ..candidates import Enumeration, Mix
from ..laws import Law
from ..limits import Malformed
from ..problem import Option, Subsystem
from ..reading import probability
from ..vectors import Vector

KEYS = {"switch"}
MIXES_OPTIONS = False
_COVERED = "cold standby takes exponential lives (gamma at k = 1), no common cause"


def read(given: dict[str, Any], k: int, options: Collection[Option]) -> dict[str, fmpq]:
    switch = probability(given.get("switch", 1), "switch")
    for option in options:
        _time_between_failures(option.law, k)
        if option.common_cause != 0:
            raise Malformed(_COVERED)
    return {"switch": switch}


def _time_between_failures(law: Law, k: int) -> tuple[fmpq, fmpq]:
    """The shape and the rate of its gamma law, while k units run."""
    match law.name:
        case "exponential":
            return ONE, k * law.parameters["rate"]
        case "gamma" if k == 1:
            return law.parameters["shape"], 1 / law.parameters["scale"]
        case "gamma" | "weibull" | "lognormal" | "fixed":
            raise Malformed(_COVERED)
        case _:
            assert_never(law.name)


def _ways_to_fail(
    subsystem: Subsystem, option: Option, t: fmpq, balls: Balls
) -> Iterator[tuple[arb, arb]]:
    """For 0, 1, ... spares: the probabilities of a failed takeover and of running out."""
    shape, rate = _time_between_failures(option.law, subsystem.k)
    switch = subsystem.kind.parameters["switch"]

    def step(j: int, dropped: arb, switched: arb) -> tuple[arb, arb, arb]:
        # The j-th failure has come, after j − 1 good takeovers.
        needed = switched * (1 - balls.gamma_survival(j * shape, rate * t))
        return needed, dropped + needed * (1 - switch), switched * switch

    dropped, switched = arb(0), arb(1)
    for j in count(1):
        needed, more_dropped, switched = balls.compute(step, j, dropped, switched)
        yield dropped, needed
        dropped = more_dropped


def failure(subsystem: Subsystem, mix: dict[str, int], t: Time, balls: Balls) -> Real:
    if t is None:
        return ONE
    ((name, units),) = mix.items()
    ways = _ways_to_fail(subsystem, subsystem.options[name], t, balls)
    return balls.compute(add, *next(islice(ways, units - subsystem.k, None)))


def mixes(enumeration: Enumeration, units: list[Vector]) -> Iterator[Mix]:
    options = list(enumeration.subsystem.options.values())
    for j in enumeration.usable_alone():
        most = enumeration.most_units(enumeration.nothing, units[j], options[j].max_units)
        for number, q in _counts(enumeration, options[j], most):
            yield tuple(number * total for total in units[j]), q


def _counts(
    enumeration: Enumeration, option: Option, most: int | None
) -> Iterator[tuple[int, int]]:
    """Each number of units that is worth trying, with its unreliability in fixed point."""
    losses, subsystem = enumeration.losses, enumeration.subsystem
    least, balls = max(option.min_units, subsystem.min_units), losses.balls
    if losses.time is None:  # no loss counts, so the fewest units are best
        if most is None or least <= most:
            yield least, 0
        return
    endless = most is None and subsystem.kind.parameters["switch"] == 1
    ways = _ways_to_fail(subsystem, option, losses.time, balls)
    for number, (dropped, run_out) in enumerate(ways, subsystem.k):
        if most is not None and number > most:
            return
        if number < least:
            continue
        if endless or balls.compute(losses.down, run_out) <= losses.negligible:
            # More spares never undo a failed takeover, so this stands for every higher count.
            yield number, balls.compute(losses.down, dropped)
            return
        yield number, balls.compute(losses.down, balls.compute(add, dropped, run_out))
