"""`audit`: which checks apply, and in what order they run. Numerical libraries load late."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Unpack

from .. import api
from ..api import settings
from ..api.evaluating import system_of
from ..api.inputs import AnyDesign
from ..model import Counts, InputError, Problem, Progress, UnsupportedError
from ..model.results import Figures, Solution
from ..parallel import require_workers, run_all
from .result import Audit, Check, Finding, Task, broken, perform

if TYPE_CHECKING:
    from concurrent.futures import Executor


def audit(
    problem: api.ProblemLike,
    design: AnyDesign | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **overrides: Unpack[api.ProblemSettings],
) -> Audit:
    """Holds every engine that applies against the others, and against the problem's `[expect]`.

    The figures audited are those of `design`, in any form that `evaluate` takes, or else of the
    exact solver's design. `seed` is for Monte Carlo and the GAs. Each search gets `time_limit`
    seconds. The checks use up to `jobs` processes or an `executor`, and depend on neither.

    A failed check gives a result that is false. Only bad input raises `InputError`.
    """
    settings.checked("ga", {"seed": seed, "time_limit": time_limit})
    settings.require_known(overrides)
    require_workers(jobs, executor)
    problem = api.as_problem(problem, **overrides)
    given = None if design is None else _figures(problem, api.as_counts(problem, design))
    from . import claims, figures, searches

    solution, first = _solve(problem, time_limit, given is not None, progress)
    audited = given
    if given is None and solution is not None and solution.counts is not None:
        audited = _figures(problem, solution.counts)
    tasks: list[Task] = []
    if solution is None:
        tasks += _skipped(searches.NAMES, "the exact solver gave no answer to compare")
    else:
        tasks += searches.tasks(solution, seed, time_limit)
    if given is not None:
        tasks.append(("design", partial(claims.feasibility, given)))
        if solution is None:
            tasks += _skipped(("distance",), "the exact solver gave no optimum")
        else:
            tasks.append(("distance", partial(claims.distance, given, solution)))
    if audited is None:
        tasks += _skipped(figures.NAMES, "there is no design to evaluate")
    else:
        tasks += figures.tasks(audited, seed)
    expected = partial(claims.expectation, problem.expect, audited, solution, given is not None)
    tasks.append(("expect", expected))
    checks = run_all(
        perform, tasks, jobs=jobs, executor=executor, progress=progress, label="audit checks"
    )
    return Audit(
        problem=problem,
        checks=(first, *checks),
        solution=solution,
        design=audited,
        gap=claims.gap(audited, solution) if audited and solution else None,
        seed=seed,
    )


def figure_checks(
    problem: Problem, counts: Counts, *, seed: int = 0, progress: Progress | None = None
) -> tuple[Check, ...]:
    """The checks on one design's figures, feasible or not. Nothing is solved."""
    from . import figures

    tasks = figures.tasks(_figures(problem, counts), seed)
    return tuple(run_all(perform, tasks, progress=progress, label="checking the figures"))


def _figures(problem: Problem, counts: Counts) -> Figures:
    return Figures(problem=problem, **api.figures_of(system_of(problem), counts))


def _solve(
    problem: Problem, time_limit: float | None, optional: bool, progress: Progress | None
) -> tuple[Solution | None, Check]:
    """The solver's answer with its certificate unchecked, since checking it is a check."""
    from ..api.solving import solution_of
    from ..fast import exact
    from . import searches

    name = "exact solver"
    try:
        outcome = exact.solve(problem, time_limit=time_limit, certify=True, progress=progress)
        solution = solution_of(problem, outcome)
    except InputError as error:
        if not optional:
            raise
        return None, perform((name, partial(_decline, error)))
    except Exception as error:
        return None, broken(name, error)
    if solution.stopped == "interrupt":
        raise KeyboardInterrupt
    return solution, perform((name, partial(searches.exact, solution)))


def _decline(error: InputError) -> Finding:
    raise UnsupportedError(error.faults)


def _skipped(names: tuple[str, ...], reason: str) -> list[Task]:
    return [(name, partial(_decline, InputError(reason))) for name in names]
