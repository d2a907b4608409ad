"""The model's probabilities: exact rationals where they are short, and otherwise Arb balls."""

from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise, repeat
from operator import mul
from typing import Any

from flint import arb, ctx, fmpq

from .limits import spend
from .reading import Table

Real = arb | fmpq  # A comparison of balls is true only if it holds for all their points.
PRECISIONS = (128, 512, 4096)


def short(value: Real) -> Real:  # Bounds the size of rationals, and so the cost of a step.
    return arb(value) if isinstance(value, fmpq) and value.height_bits() > 4 * ctx.prec else value


def upper_gamma(shape: fmpq, x: fmpq) -> arb:
    spend(100 + int(shape) ** 2 // 10_000)
    return arb(x).gamma_upper(arb(shape), regularized=1)


def survival(option: Table, time: fmpq | None) -> Real:
    """The probability that one unit works at a time, where None is infinity."""
    if option["law"] == "fixed":
        return fmpq(option["reliability"])
    if time is None or time <= option["location"]:
        return fmpq(0 if time is None else 1)
    if option["law"] == "exponential":
        return arb(-option["rate"] * time).exp()
    if option["law"] == "gamma":
        return upper_gamma(option["shape"], time / option["scale"])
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


def power(base: Real, exponent: Real) -> Real:
    if exponent == 0 or exponent == 1 or base == 0 or base == 1:
        return fmpq(1) if exponent == 0 else base
    # A ball that reaches 0 has no logarithm, but the power lies between those of its ends.
    return arb(base) ** exponent if base > 0 else arb(0).union(arb(base).abs_upper() ** exponent)


def unit_by_unit(subsystem: Table, option: Table, time: fmpq | None) -> Iterator[list[Real]]:
    """Yield, for 0, 1, 2... units, [doom, P(0 work), ..., P(k - 1 work)].

    Doom is the chance of a total failure that no further unit can avert. The others exclude it.
    """
    if subsystem["redundancy"] == "cold" and time is not None:
        # Exponential units fail like one gamma unit of shape 1, at k times the rate.
        x = subsystem["k"] * option["rate"] * time if "rate" in option else time / option["scale"]
        yield from repeat([fmpq(0), fmpq(1)], subsystem["k"])
        works, fewer, takeovers = arb(0), arb(0), arb(1)
        for spares in count():
            at_most = upper_gamma((spares + 1) * option.get("shape", 1), x)  # P(failures <= spares)
            works += takeovers * (at_most - fewer)
            fewer, takeovers = at_most, takeovers * subsystem["switch"]
            exhausted = takeovers * (1 - at_most)  # The most that more spares can add to `works`.
            yield [1 - works - exhausted, exhausted]
    unit, beta = survival(option, time), option["common_cause"]
    no_shock, alone = power(unit, beta), power(unit, 1 - beta)
    working: list[Real] = [no_shock] + [fmpq(0)] * (subsystem["k"] - 1)
    while True:
        spend(10 * len(working))
        yield [1 - no_shock, *working]
        working = [short(alone * less + (1 - alone) * p) for less, p in pairwise([0, *working])]


def combine(at_most: Sequence[Any], chances: Sequence[Any]) -> list[Any]:
    """Update at_most[w] = P(at most w units work) for the units of one more option."""
    spend((5 + len(at_most)) ** 2 // 4)
    doom, *working = chances
    return [doom * at_most[w] + sum(map(mul, working, at_most[w::-1])) for w in range(len(at_most))]


def reaches(problem: Table, design: Table, time: fmpq | None, target: fmpq) -> bool:
    """Whether a design's reliability at a time is certainly at least the target."""
    for ctx.prec in PRECISIONS:
        found: Real = fmpq(1)
        for name, subsystem in problem["subsystem"].items():
            at_most: list[Real] = [fmpq(1)] * subsystem["k"]
            for key, units in design[name].items():
                # One unit or none is the same without common cause, which keeps rationals exact.
                option = subsystem["option"][key] | ({"common_cause": 0} if units < 2 else {})
                chances = next(islice(unit_by_unit(subsystem, option, time), units, None))
                at_most = [short(chance) for chance in combine(at_most, chances)]
            found = found if at_most[-1] == 0 else short(found * (1 - at_most[-1]))
        if found >= target or found < target:
            break
    return found >= target
