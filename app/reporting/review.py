"""`report`: gathers everything that a design-review document states."""

from __future__ import annotations

import functools
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Unpack

from .. import api, files
from ..api import settings
from ..api.evaluating import b_lives, system_of
from ..api.inputs import AnyDesign, ProblemSettings
from ..api.solving import solution_of
from ..model import Counts, InputError, Problem, Progress, problem_hash
from ..model.errors import shown
from ..model.fields import FrozenDict
from ..model.results import (
    CheckResult,
    Evaluation,
    Figures,
    Qualified,
    Solution,
    json_value,
    qualifications,
)
from ..parallel import require_workers, run_all
from ..segments import Sweep
from ..sensitivities import Sensitivity, sensitivity
from .origin import Origin, read

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.figure import Figure

    from ..auditing import Check
    from .studies import Front

TIME_LIMIT = 30.0


@dataclass(frozen=True, kw_only=True)
class Report(Qualified):
    """The document as `html`, and what it states.

    `design` is the design under review: the one that was given, or else the best one found.
    `lives`, `sensitivity` and `checks` are about it. `check` is the checker's verdict on the
    certificate of `solution`. `left_out` says in words what the document lacks, and why.
    """

    solution: Solution
    design: Evaluation | None
    lives: FrozenDict[str, float]
    sensitivity: Sensitivity | None = field(repr=False)
    next_best: tuple[Figures, ...] = field(repr=False)
    fronts: FrozenDict[str, Sweep] = field(repr=False)
    by_alpha: Sweep | None = field(repr=False)
    check: CheckResult | None
    checks: tuple[Check, ...] = field(repr=False)
    left_out: tuple[str, ...]
    html: str = field(repr=False, default="")

    @property
    def problem(self) -> Problem:  # type: ignore[override]
        return self.solution.problem

    @property
    def warnings(self) -> tuple[str, ...]:
        own = () if self.design is None else self.design.warnings
        return tuple(dict.fromkeys((*own, *self.solution.warnings)))

    @property
    def passed(self) -> bool:
        """False if the checker rejected the certificate, or an engine disagrees."""
        rejected = self.check is not None and not self.check
        return not (rejected or any(check.outcome == "failed" for check in self.checks))

    def figures(self) -> dict[str, Figure]:
        """The document's plots by name, as matplotlib figures."""
        from .pictures import pictures

        return pictures(self)

    def to_dict(self) -> dict[str, Any]:
        """The object that `blife report --json` prints."""
        data = {name: value for name, value in vars(self).items() if name != "html"}
        known = {"passed": self.passed, "sha256": problem_hash(self.solution.problem)}
        return {**known, **json_value(data), **qualifications(self)}


@dataclass(frozen=True)
class Draft:
    """What the page needs beyond the report."""

    report: Report
    best: Evaluation | None
    given: bool
    fronts: Sequence[Front]
    origin: Origin
    title: str


def report(
    problem: api.ProblemLike,
    out: files.FilePath | None = None,
    *,
    design: AnyDesign | None = None,
    title: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **overrides: Unpack[ProblemSettings],
) -> Report:
    """The design-review document, written to `out` if that is given.

    With `design`, that design is reviewed beside the optimum. The search for the optimum, and each
    study of a trade-off, stops after `time_limit` seconds (30). `seed` is the simulation's.
    """
    paths = [given for given in (problem, design) if isinstance(given, str | os.PathLike)]
    files.require_writable(out, inputs=paths)
    if isinstance(problem, str | os.PathLike):
        problem, origin = read(problem, overrides, None)
    else:
        problem, origin = api.as_problem(problem, **overrides), Origin()
    counts = None if design is None else api.as_counts(problem, design)
    result = review(problem, counts, origin, title, time_limit, seed, jobs, executor, progress)
    if out is not None:
        files.write_atomic(out, result.html)
    return result


def review(
    problem: Problem,
    counts: Counts | None,
    origin: Origin,
    title: str | None,
    time_limit: float | None,
    seed: int,
    jobs: int,
    executor: Executor | None,
    progress: Progress | None,
) -> Report:
    from ..auditing import figure_checks
    from ..fast import exact
    from .page import render
    from .studies import Studies

    settings.checked("reference", {"time_limit": time_limit, "seed": seed})
    require_workers(jobs, executor)
    if not isinstance(title, str | None):
        raise InputError(f"title must be text, not {shown(title)}")
    title = title or problem.name or origin.file or "Redundancy allocation"
    seconds = TIME_LIMIT if time_limit is None else time_limit
    outcome = exact.solve(problem, time_limit=seconds, certify=True, progress=progress)
    solution = solution_of(problem, outcome)
    run = functools.partial(run_all, jobs=jobs, executor=executor, progress=progress)
    studies = Studies(solution, seconds, run)
    check = _verdict(solution, studies.left_out, progress)
    studies.conduct()
    best = None if solution.counts is None else api.evaluate(problem, solution.counts)
    design = best if counts is None else api.evaluate(problem, counts)
    reviewed = counts or solution.counts
    result = Report(
        solution=solution,
        design=design,
        lives=FrozenDict() if design is None else lives_of(design),
        sensitivity=None if design is None else sensitivity(problem, design),
        next_best=studies.next_best,
        fronts=FrozenDict((front.sweep.over, front.sweep) for front in studies.fronts),
        by_alpha=studies.by_alpha,
        check=check,
        checks=figure_checks(problem, reviewed, seed=seed, progress=progress) if reviewed else (),
        left_out=tuple(studies.left_out),
    )
    if progress is not None:
        progress("drawing the document", 0, None)
    return render(Draft(result, best, counts is not None, studies.fronts, origin, title))


def _verdict(
    solution: Solution, left_out: list[str], progress: Progress | None
) -> CheckResult | None:
    if solution.certificate is None:
        return None
    if progress is not None:
        progress("checking the certificate", 0, None)
    try:
        verdict = api.check(solution.certificate, solution.problem)
    except InputError as error:
        left_out.append(f"The checker's verdict, since it cannot take this proof: {error}.")
        return None
    if verdict and solution.status != "feasible" and verdict.claim != solution.status:
        less = f"the solver says {solution.status}, but its proof shows less: {verdict.sentence}"
        return replace(verdict, valid=False, sentence=less)
    return verdict


def lives_of(design: Figures) -> FrozenDict[str, float]:
    assert design.counts is not None
    return b_lives(system_of(design.problem), design.counts)
