"""The best designs of a small problem, by trying them all."""

from __future__ import annotations

from ..model import HighestReliability, LeastResource, LongestLife, Problem, Progress, assert_never
from ..model.resources import shortfalls
from ..model.results import Figures, Solution
from .evaluation import answer_of, system_of


def solve_by_enumeration(problem: Problem, progress: Progress | None) -> Solution:
    from ..oracle.enumeration import enumerate_designs

    found, system = enumerate_designs(problem, progress=progress), system_of(problem)
    if not found.best:
        each = "no design keeps all the budgets at once, though each alone can be kept"
        unmet = "no design within the budgets meets the requirement"
        reason = "; ".join(shortfalls(problem).values()) or (unmet if found.count else each)
        return Solution(
            problem=problem,
            status="infeasible",
            method="enumerate",
            reason=reason,
            count=found.count,
        )
    figures = [answer_of(system, counts) for counts, _ in found.best]
    best = tuple(Figures(problem=problem, **fields) for fields in figures)
    bound, unreliability_bound = _bounds(best[0])
    return Solution(
        problem=problem,
        status="optimal",
        method="enumerate",
        bound=bound,
        unreliability_bound=unreliability_bound,
        count=found.count,
        best=best,
        **figures[0],
    )


def _bounds(best: Figures) -> tuple[float | None, float | None]:
    """The best design's own value, and for a mission time its unreliability too."""
    assert best.uses is not None
    match goal := best.problem.objective.goal:
        case LongestLife():
            return best.life, None
        case HighestReliability():
            return best.reliability, best.unreliability
        case LeastResource():
            return float(best.uses[goal.resource]), None
        case _:
            assert_never(goal)
