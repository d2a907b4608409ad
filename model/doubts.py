"""Warnings on a result that deserves doubt, though it is right for the problem as it was read."""

from __future__ import annotations

from decimal import Decimal

from .design import Counts
from .errors import listed, shown
from .laws import Exponential, data_behind
from .problem import Problem
from .time_units import HOURS, tidy

_NEAR_ZERO = 0.01  # a reliability that no real mission is flown with
_USUAL_SLIP = (
    "Check the units: FIT, failures per million hours or a mean life may have been given as a "
    "rate per hour, or a rate as a mean life."
)


def of_the_problem(problem: Problem) -> tuple[str, ...]:
    """The warnings that hold whatever the design."""
    idle = [shown(problem.subsystems[i].name) for i in problem.structure.irrelevant]
    if not idle:
        return problem.caveats.warnings
    return (
        *problem.caveats.warnings,
        f"Whether the system works never depends on {listed(idle)}, whose units are bought all the "
        "same. Check the blocks: a link or a path may be missing.",
    )


def doubts(
    problem: Problem,
    counts: Counts | None,
    life: float | None = None,
    reliability: float | None = None,
    mean_life: float | None = None,
) -> tuple[str, ...]:
    """`reliability` is at the mission time, else at `life`."""
    goal, found = problem.objective, list(of_the_problem(problem))
    if absurd := _absurd(problem, counts, life, reliability, mean_life):
        found.append(f"{absurd} {problem.caveats.likely_slip or _USUAL_SLIP}")
    asked = goal.mission_time or goal.min_life or life
    if counts is not None and (wearing := _wearing(problem, counts, asked)):
        found.append(
            f"{listed(wearing)}. Past its B10d cycles a part's failure rate is no longer constant, "
            "so the result holds only if it is replaced by then."
        )
    return tuple(found)


def _absurd(
    problem: Problem,
    counts: Counts | None,
    life: float | None,
    reliability: float | None,
    mean_life: float | None,
) -> str:
    goal = problem.objective
    if goal.mission_time is not None and reliability is not None and reliability < _NEAR_ZERO:
        return "The reliability is near 0, which suggests a figure in another unit."
    # An hour, unless the problem's own unit is shorter. Nothing is known of a unit such as cycles.
    hours = HOURS.get(tidy(problem.time_unit))
    short = min(1.0, float(1 / hours)) if hours else 0.0
    if mean_life is None and life and goal.alpha is not None:
        mean_life = life / min(2 * float(goal.alpha), 1)  # near enough for this purpose
    if mean_life and mean_life < short:
        return "The system lasts for minutes or less, which suggests a figure in another unit."
    if counts is None and any(0 < mean < short for mean in _typed_means(problem)):
        return "A part's mean life is minutes or less, which suggests a figure in another unit."
    return ""


def _typed_means(problem: Problem) -> list[Decimal]:
    laws = (option.law for subsystem in problem.subsystems for option in subsystem.options)
    return [
        1 / law.rate if law.rate else law.mtbf or Decimal(0)
        for law in laws
        if isinstance(law, Exponential)
    ]


def _wearing(problem: Problem, counts: Counts, time: Decimal | float | None) -> list[str]:
    """The parts of a design that make their B10d cycles before that time; with None, ever."""
    found = []
    for subsystem, row in zip(problem.subsystems, counts, strict=True):
        for option, units in zip(subsystem.options, row, strict=True):
            data = data_behind(option.law)
            hours = data.wear_out_hours if data else None
            if not (units and hours):
                continue
            if time is None or Decimal(time) * int(HOURS[problem.time_unit]) > hours:
                name = subsystem.name if len(row) == 1 else f"{subsystem.name}: {option.name}"
                found.append(f"{shown(name)} wears out at {float(hours) / 8760:.4g} y")
    return found
