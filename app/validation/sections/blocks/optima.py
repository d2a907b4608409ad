"""The exact solver against enumeration, on every diagram and for every objective."""

from __future__ import annotations

from typing import NamedTuple

from ....model import Exponential, Objective, Option, Problem, Subsystem, Weibull, total_uses
from ....model.results import Solution, objective_value
from ....oracle.enumeration import enumerate_designs
from ... import engines
from ...checks import CheckGroup, Tolerance, slug
from ...pages import Page, Section
from .diagrams import DIAGRAMS, Derived
from .verdicts import verdicts

OBJECTIVES = {
    "life": Objective(alpha="0.1"),
    "reliability": Objective(mission_time=100),
    "cost": Objective(minimize="cost", mission_time=100, min_reliability="0.99"),
}
_CASES = {f"{label}, best {goal}": (label, goal) for label in DIAGRAMS for goal in OBJECTIVES}
_QUICK = [
    *(f"A bridge, best {goal}" for goal in OBJECTIVES),
    "Parallel strings, best cost",
    "A vote of 3 in 4, best life",
    "A member shared within a vote, best reliability",
    "A member that cannot matter, best life",
    "A bridge of blocks, best reliability",
    "A bridge in series with a subsystem and a pair, best cost",
]


class Result(NamedTuple):
    solution: Solution
    claims: dict[str, str]  # by checker
    designs: int
    best: float | None  # by enumeration


def problem_of(diagram: Derived, goal: str) -> Problem:
    """Each subsystem has up to two units, of a better part and of a cheaper, heavier one."""
    subsystems = []
    for i, name in enumerate(diagram.subsystems):
        options = [
            Option(
                "better", Weibull(shape="1.5", scale=900 - 70 * i), {"cost": 3 + i % 3, "weight": 2}
            ),
            Option("worse", Exponential(mtbf=600 + 90 * i), {"cost": 1.5 + i % 2, "weight": 3}),
        ]
        subsystems.append(Subsystem(name, options, max_units=2))
    budget = {"weight": 4 * len(subsystems)}
    if goal != "cost":
        budget["cost"] = 4 * len(subsystems)
    return Problem(subsystems, OBJECTIVES[goal], budget, blocks=diagram.blocks)


def work(case: str) -> Result:
    label, goal = _CASES[case]
    problem = problem_of(DIAGRAMS[label], goal)
    solution, listed, best = engines.prove(problem), enumerate_designs(problem, keep=1), None
    for counts, value in listed.best:
        figures = {"life": value, "reliability": 1 - value, **total_uses(problem, counts)}
        best = float(figures[goal])
    return Result(solution, verdicts(engines.certificate_of(solution), problem), listed.count, best)


def page(done: dict[str, Result]) -> Page:
    optima = CheckGroup(
        "optima",
        "The exact solver against enumeration",
        "Each subsystem has up to two units of two options, within budgets of cost and weight. The "
        "figure is the longest B10 life, the least unreliability at time 100, or the least cost "
        "of a reliability of 0.99 then. Each problem is in full in its certificate.",
        "the oracle, which tries every design",
        Tolerance("relative", "an optimum is proved to one part in a billion", 1e-9),
    )
    proofs = CheckGroup("proofs", "What their certificates prove", source="the solver's status")
    for case, (solution, claims, designs, best) in done.items():
        details = {"Design": engines.notation(solution), "Designs tried": designs}
        optima.add(case, best, objective_value(solution), details=details)
        for checker, claim in claims.items():
            proofs.add(f"{case}: {checker}", "optimal", claim)
    proved = {slug(f"blocks {case}"): result.solution for case, result in done.items()}
    agreed = sum(check.status == "reproduced" for check in optima.checks)
    return Page(
        "",
        [optima, proofs],
        f"{agreed} of {len(done)} optima are those of enumeration.",
        {name: solution.problem for name, solution in proved.items()},
        {name: engines.certificate_of(solution) for name, solution in proved.items()},
    )


PART = Section("optima", "Optima", [*_CASES], _QUICK, work, page)
