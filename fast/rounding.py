"""The best and the worst system whose data round to the figures that were typed."""

from __future__ import annotations

from dataclasses import replace
from decimal import Context

from ..model import Custom, Option, Problem, limits
from ..model.fields import last_place
from ..model.laws import parameters

# The figures that set a part's time scale or rate: +1 if a larger one makes the part better.
SCALES = {
    **dict.fromkeys(("scale", "mean", "b10", "mtbf", "mu", "reliability"), 1),
    **dict.fromkeys(("pseudo_scale", "rate", "fit", "fpmh", "unreliability"), -1),
}
_LONGEST = Context(prec=limits.MAX_DIGITS)


def rounding_limit(problem: Problem, direction: int) -> Problem:
    """The problem with every scale and rate moved by half a unit of its last typed digit.

    `direction` is +1 for the better side and −1 for the worse. Reliability is monotone in each of
    these figures, so the two limits enclose every system that rounds to the one typed.
    """
    subsystems = [
        replace(s, options=tuple(_moved(option, direction) for option in s.options))
        for s in problem.subsystems
    ]
    return Problem(subsystems, problem.objective, problem.budget, time_unit=problem.time_unit)


def _moved(option: Option, direction: int) -> Option:
    given = parameters(option.law)
    certain = given.get("reliability") == 1 or given.get("unreliability") == 0
    if certain or isinstance(option.law, Custom):
        return option
    for name in given.keys() & SCALES.keys():
        half = direction * SCALES[name] * last_place(given[name]) / 2
        given[name] = _LONGEST.add(given[name], half)
    return replace(option, law=type(option.law)(**given))
