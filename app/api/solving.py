"""`solve`: one entry to the four methods."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack

from .. import files
from ..model import InputError, Outcome, Problem, Progress
from ..model.errors import shown
from ..model.resources import shortfalls
from ..model.results import Figures, Method, Solution
from ..parallel import require_workers
from . import settings
from .checking import CertificateError, certificate_text, check
from .evaluating import answer_of, system_of
from .inputs import ProblemLike, ProblemSettings, as_problem

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve(
    problem: ProblemLike,
    *,
    method: Method = "exact",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    certificate: files.FilePath | bool | None = False,
    seed: int | None = None,
    runs: int | None = None,
    generations: int | None = None,
    stall: int | None = None,
    population: int | None = None,
    polish: bool | None = None,
    quantile: Literal["newton", "bisection"] | None = None,
    constraints: Sequence[Callable[[Mapping[str, Mapping[str, int]]], float]] | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **overrides: Unpack[ProblemSettings],
) -> Solution:
    """The best design of a problem, or of the one in a file. An infeasible problem is no error.

    "exact" proves its answer. It stops early, with a design and a bound, after `time_limit`
    seconds, at `memory_limit` bytes or on Ctrl-C. With `certificate=True` the result holds a
    certificate that the checker has accepted; with a path, it is written there as well.

    "ga" and "reference" are the paper's genetic algorithm, in numpy and in plain Python: `runs`
    runs (10) from `seed` (0), of `generations` (1200) with a `population` (40), each ending early
    after `stall` generations without gain. They use up to `jobs` processes or an `executor`, and
    the result depends on neither. "ga" also takes `constraints`, functions of a design that must
    be at most 0, and `polish=False`, which keeps it to the paper's method.

    "enumerate" tries every design of a small problem.

    A setting that the method would ignore raises `InputError`.
    """
    given = settings.checked(
        method,
        {
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "certificate": None if certificate is False else certificate,
            "seed": seed,
            "runs": runs,
            "generations": generations,
            "stall": stall,
            "population": population,
            "polish": polish,
            "quantile": quantile,
            "constraints": constraints or None,
        },
    )
    require_workers(jobs, executor)
    settings.require_known(overrides)
    path = None if isinstance(certificate, bool) else certificate
    if not isinstance(path, str | os.PathLike | None):
        raise InputError(f"certificate must be True or a file's path, not {shown(path)}")
    files.require_writable(path, inputs=[] if isinstance(problem, Problem) else [problem])
    problem = as_problem(problem, **overrides)
    if method == "exact":
        from ..fast import exact

        certify = given.pop("certificate", None) is not None
        outcome = exact.solve(problem, certify=certify, progress=progress, **given)
        if certify:
            return _certified(problem, outcome, path, progress)
        return solution_of(problem, outcome)
    if method == "enumerate":
        return _enumerated(problem, progress)
    if reason := "; ".join(shortfalls(problem).values()):  # a proof that needs no search
        return Solution(problem=problem, status="infeasible", method=method, reason=reason)
    from .genetic import best_of_runs

    return best_of_runs(problem, method, jobs, executor, progress, **given)


def solution_of(problem: Problem, outcome: Outcome) -> Solution:
    """The exact solver's outcome with its design's figures. The certificate is not yet checked."""
    return _bound_widened(
        Solution(
            problem=problem,
            status=outcome.status,
            method="exact",
            bound=outcome.bound,
            unreliability_bound=outcome.unreliability_bound,
            stopped=outcome.stopped,
            reason=outcome.reason,
            certificate=outcome.certificate,
            **answer_of(system_of(problem), outcome.counts),
        )
    )


def _bound_widened(solution: Solution) -> Solution:
    """A bound is never on the wrong side of the design, not even by a float's last digit."""
    bound, least = solution.bound, solution.unreliability_bound
    if bound is None or solution.minimize is not None or solution.counts is None:
        return solution
    value = solution.reliability if solution.life is None else solution.life
    assert value is not None and solution.unreliability is not None
    if value <= bound and (least is None or least <= solution.unreliability):
        return solution
    least = None if least is None else min(least, solution.unreliability)
    return replace(solution, bound=max(bound, value), unreliability_bound=least)


def _certified(
    problem: Problem, outcome: Outcome, path: files.FilePath | None, progress: Progress | None
) -> Solution:
    """A proof that is past the checker's limits gives way to a coarser one."""
    solution = solution_of(problem, outcome)
    if solution.certificate is None:
        if solution.status == "unknown":
            return solution
        raise CertificateError("the solver gave no certificate for its answer")
    if progress is not None:
        progress("checking the certificate", 0, None)
    withheld = "no certificate was written"
    try:
        verdict = check(solution.certificate, solution.problem)
    except InputError as error:
        if outcome.coarser is not None:
            return _certified(problem, replace(outcome.coarser(), coarser=None), path, progress)
        raise InputError(f"the checker cannot take this proof, so {withheld}: {error}") from None
    if not verdict:
        raise CertificateError(
            f"the checker rejected the solver's proof, so {withheld}: {verdict.sentence}"
        )
    if solution.status in ("optimal", "infeasible") and verdict.claim != solution.status:
        raise CertificateError(
            f"the solver says {solution.status}, but its proof shows less, so {withheld}: "
            f"{verdict.sentence}"
        )
    if path is not None:
        files.write_atomic(path, certificate_text(solution.certificate))
    return solution


def _enumerated(problem: Problem, progress: Progress | None) -> Solution:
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
    top, goal = best[0], problem.objective
    assert top.uses is not None
    bound = top.reliability if top.life is None else top.life
    return Solution(
        problem=problem,
        status="optimal",
        method="enumerate",
        bound=bound if goal.minimize is None else float(top.uses[goal.minimize]),
        unreliability_bound=top.unreliability if goal.kind == "reliability" else None,
        count=found.count,
        best=best,
        **figures[0],
    )
