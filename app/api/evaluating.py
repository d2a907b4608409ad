"""The figures of a design. Every method's result gets them here, so they agree with `evaluate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypedDict, Unpack

from .. import formatting
from ..model import Counts, Overrides, Problem, violations
from ..model.results import Evaluation
from .inputs import AnyDesign, ProblemLike, as_counts, as_problem

if TYPE_CHECKING:
    from ..fast.system import System


class FigureFields(TypedDict, total=False):
    counts: Counts
    life: float | None
    reliability: float
    unreliability: float


def figures_of(system: System, counts: Counts | None) -> FigureFields:
    """The fields of `Figures` but the problem: `Figures(problem=p, **figures_of(System(p), x))`."""
    from ..fast import figures

    if counts is None:
        return {}
    goal, design = system.problem.objective, system.flat(counts)
    life = None if goal.alpha is None else figures.life(system, design, goal.alpha)
    r, q = figures.tails(system, design, goal.mission_time or life or 0.0)
    return {"counts": counts, "life": life, "reliability": r, "unreliability": q}


def system_of(problem: Problem) -> System:
    from ..fast.system import System

    return System(problem)


def evaluate(problem: ProblemLike, design: AnyDesign, **overrides: Unpack[Overrides]) -> Evaluation:
    """The life, reliability, mean life and uses of one design, feasible or not.

    `design` is the paper's notation ("3333,111,22,11"), a mapping such as
    `{"pump": {"standard": 3}}`, a list of counts for each subsystem, a result that has a design,
    or the path of a file that holds one.
    """
    problem = as_problem(problem, **overrides)
    counts = as_counts(problem, design)
    from ..fast import figures

    system = system_of(problem)
    flat, broken = system.flat(counts), violations(problem, counts)
    minimized = problem.objective.minimize is not None
    if minimized and not figures.reaches(system, flat, *figures.requirement(problem.objective)):
        broken.append(f"does not have {formatting.requirement(problem)}")
    return Evaluation(
        problem=problem,
        mean_life=figures.mean_life(system, flat),
        violations=tuple(broken),
        **figures_of(system, counts),
    )
