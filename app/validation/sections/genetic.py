"""Our GA on the 66 cases of Example 2, beside the paper's."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from .. import engines, plots
from ..checks import CheckGroup, Tolerance
from ..engines import PAPER, RUNS, Spread, places
from ..pages import Page, Picture, Section
from .cases import CAP, CASES, problem_of

_VARIANTS = {"paper": "fast GA, paper's method", "extension": "fast GA with extension"}
_TITLES = {"paper": "The paper's method alone", "extension": "With the extension"}
_BEST = Tolerance("at least", "one unit in the last printed place", 0.01)
_MEAN = Tolerance("at least", "half a unit in the last printed place", 0.005)


class Job(NamedTuple):
    label: str
    variant: str

    def __str__(self) -> str:
        return f"{self.label}, {_VARIANTS[self.variant]}"


class Result(NamedTuple):
    runs: Spread
    optimum: float


def work(job: Job) -> Result:
    problem = problem_of(CASES[job.label], CAP)
    optimum = engines.solve(problem).life or 0.0
    return Result(Spread.of(engines.search(problem, _VARIANTS[job.variant]), optimum), optimum)


def page(done: dict[Job, Result]) -> Page:
    results = {
        variant: {job.label: result for job, result in done.items() if job.variant == variant}
        for variant in _VARIANTS
    }
    blocks: list[CheckGroup | Picture] = [_cases(v, found) for v, found in results.items()]
    if len(done) == len(_JOBS):
        optima = [result.optimum for result in results["paper"].values()]
        means = {"published": [float(case.mean) for case in CASES.values()]}
        means |= {_VARIANTS[v]: [r.runs.mean for r in rs.values()] for v, rs in results.items()}
        caption = f"How far the mean of {RUNS} runs is below the proven optimum. Lower is better."
        blocks[:0] = [
            Picture("genetic", caption, partial(plots.shortfalls, optima, means)),
            _targets(results),
        ]
    paper, extended = (sum(r.runs.optimal for r in rs.values()) for rs in results.values())
    missed = {
        j.label for j, r in done.items() if not _BEST.admits(CASES[j.label].best, r.runs.best)
    }
    count = len(results["paper"])
    return Page(
        f"Each case has {RUNS} runs of 1,200 generations, with the paper's population of 40 and a "
        f"cap of {CAP}. *The paper's method* is `polish=False`; the operators and penalty "
        "constants, which the paper does not give, are this project's. *The extension* is "
        "`polish=True`, the default, and is no part of the paper.",
        blocks,
        f"The best of {RUNS} runs is no more than 0.01 below the published life in "
        f"{count - len(missed)} of {count} cases. "
        f"Of {RUNS * count} runs, {paper} end at the proven optimum with the "
        f"paper's method alone, and {extended} with the extension.",
    )


def _cases(variant: str, results: dict[str, Result]) -> CheckGroup:
    table = CheckGroup(
        variant,
        _TITLES[variant],
        f"The best of {RUNS} runs against the published maximum. *Optimal* counts the runs that "
        "end at the proven optimum.",
        f"{PAPER}, Tables 4 and 5",
        _BEST,
    )
    for label, (runs, optimum) in results.items():
        case = CASES[label]
        table.add(
            label,
            case.best,
            runs.best,
            details={
                "Min": places(runs.worst, 4),
                "Mean": places(runs.mean, 4),
                "Deviation": places(runs.deviation, 4),
                "Optimum": places(optimum, 4),
                "Optimal": runs.optimal,
                "Paper: min, mean, deviation": f"{case.worst}, {case.mean}, {case.deviation}",
            },
        )
    return table


def _targets(results: dict[str, dict[str, Result]]) -> CheckGroup:
    table = CheckGroup("targets", "Over all cases", source="this project's target")
    for variant, found in results.items():
        name, runs = _TITLES[variant], {label: result.runs for label, result in found.items()}
        table.add(
            f"{name}: cases with a max no more than 0.01 below the published",
            len(CASES),
            sum(_BEST.admits(CASES[label].best, r.best) for label, r in runs.items()),
        )
        table.add(
            f"{name}: cases with a mean no more than 0.005 below the published",
            60,
            sum(_MEAN.admits(CASES[label].mean, r.mean) for label, r in runs.items()),
            Tolerance("at least", f"a mean of {RUNS} runs varies by chance"),
        )
        table.add(
            f"{name}: largest deviation, in % of the mean",
            1,
            places(max(100 * r.deviation / r.mean for r in runs.values()), 3),
            Tolerance("at most", "the paper states a bound"),
            source=f"{PAPER}, §4.2",
        )
        table.add(
            f"{name}: runs that end infeasible",
            0,
            sum(RUNS - r.feasible for r in runs.values()),
        )
        table.add(
            f"{name}: cases in which a run beats the proven optimum",
            0,
            sum(r.runs.best > r.optimum * (1 + 1e-9) for r in found.values()),
            source="the meaning of an optimum, which is proved to 1e-9",
        )
    return table


_JOBS = [Job(label, variant) for variant in _VARIANTS for label in CASES]
_QUICK = [job for job in _JOBS if job.label == "Table 5 no. 1"]
SECTION = Section("genetic", "The genetic algorithm on Example 2", _JOBS, _QUICK, work, page)
