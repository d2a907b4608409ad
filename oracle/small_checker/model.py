"""The model's probabilities: exact rationals where they are short, and otherwise Arb balls."""

from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise, repeat
from operator import ge, lt, mul
from typing import Any

from flint import arb, fmpq

from .balls import Real, power, precisely, short, upper_gamma
from .limits import Work
from .reading import Table

PRECISIONS = (128, 512, 4096)


def survival(option: Table, time: fmpq | None, work: Work) -> Real:
    """The probability that one unit works at a time, where None is infinity."""
    if option["law"] == "fixed":
        return fmpq(option["reliability"])
    if time is None or time <= option["location"]:
        return fmpq(0 if time is None else 1)
    if option["law"] == "exponential":
        return arb(-option["rate"] * time).exp()
    if option["law"] == "gamma":
        return upper_gamma(option["shape"], time / option["scale"], work)
    if option["law"] == "lognormal":
        score = (arb(time).log() - arb(option["mu"])) / arb(option["sigma"])
        return fmpq(1, 2) if score == 0 else (score / arb(2).sqrt()).erfc() / 2
    shape = arb(option["shape"])
    if "b10" in option:
        return power(fmpq(9, 10), arb(time / option["b10"]) ** shape)
    if "pseudo_scale" in option:
        return (-arb(option["pseudo_scale"]) * arb(time) ** shape).exp()
    scale = arb(option["mean"]) / (1 + 1 / shape).gamma() if "mean" in option else option["scale"]
    return (-((arb(time - option["location"]) / arb(scale)) ** shape)).exp()


def unit_by_unit(
    subsystem: Table, option: Table, time: fmpq | None, work: Work
) -> Iterator[list[Real]]:
    """Yield, for 0, 1, 2... units, [doom, P(0 work), ..., P(k - 1 work)].

    Doom is the chance of a total failure that no further unit can avert. The others exclude it.
    """
    if subsystem["redundancy"] == "cold" and time is not None:
        # Exponential units fail like one gamma unit of shape 1, at k times the rate.
        x = subsystem["k"] * option["rate"] * time if "rate" in option else time / option["scale"]
        yield from repeat([fmpq(0), fmpq(1)], subsystem["k"])

        def one_more_spare(spares: int, works: arb, fewer: arb, takeovers: arb) -> Any:
            # P(failures <= spares)
            at_most = upper_gamma((spares + 1) * option.get("shape", 1), x, work)
            works += takeovers * (at_most - fewer)
            takeovers *= subsystem["switch"]
            exhausted = takeovers * (1 - at_most)  # The most that more spares can add to `works`.
            return (works, at_most, takeovers), [1 - works - exhausted, exhausted]

        state = arb(0), arb(0), arb(1)
        for spares in count():
            state, chances = precisely(work, one_more_spare, spares, *state)
            yield chances

    def split() -> tuple[Real, Real, Real]:
        unit, beta = survival(option, time, work), option["common_cause"]
        no_shock = power(unit, beta)
        return 1 - no_shock, no_shock, power(unit, 1 - beta)

    def one_more_unit(before: list[Real]) -> list[Real]:
        return [short(alone * less + (1 - alone) * p, work) for less, p in pairwise([0, *before])]

    shock, no_shock, alone = precisely(work, split)
    working: list[Real] = [no_shock] + [fmpq(0)] * (subsystem["k"] - 1)
    while True:
        work.spend(10 * len(working))
        yield [shock, *working]
        working = precisely(work, one_more_unit, working)


def combine(at_most: Sequence[Any], chances: Sequence[Any], work: Work) -> list[Any]:
    """Update at_most[w] = P(at most w units work) for the units of one more option."""
    work.spend((5 + len(at_most)) ** 2 // 4)
    doom, *working = chances
    return [doom * at_most[w] + sum(map(mul, working, at_most[w::-1])) for w in range(len(at_most))]


def reaches(problem: Table, design: Table, time: fmpq | None, target: fmpq, work: Work) -> bool:
    """Whether a design's reliability at a time is certainly at least the target."""

    def combined(at_most: list[Real], chances: list[Real]) -> list[Real]:
        return [short(chance, work) for chance in combine(at_most, chances, work)]

    def in_series(found: Real, failure: Real) -> Real:
        return found if failure == 0 else short(found * (1 - failure), work)

    for work.bits in PRECISIONS:
        found: Real = fmpq(1)
        for name, subsystem in problem["subsystem"].items():
            at_most: list[Real] = [fmpq(1)] * subsystem["k"]
            for key, units in design[name].items():
                # One unit or none is the same without common cause, which keeps rationals exact.
                option = subsystem["option"][key] | ({"common_cause": 0} if units < 2 else {})
                chances = next(islice(unit_by_unit(subsystem, option, time, work), units, None))
                at_most = precisely(work, combined, at_most, chances)
            found = precisely(work, in_series, found, at_most[-1])
        if precisely(work, ge, found, target):
            return True
        if precisely(work, lt, found, target):
            break
    return False
