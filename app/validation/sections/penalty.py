"""The adaptive penalty over real runs of both GAs."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from ... import reference
from ...fast import ga
from ...model import GaRun, Generation
from .. import plots
from ..checks import CheckGroup, Tolerance, slug
from ..engines import PAPER, SEED, places
from ..pages import Page, Picture, Section

_GENERATIONS = {"reference GA on Example 1": 150, "fast GA on Example 2": 1200}


def work(job: str) -> GaRun:
    count = _GENERATIONS[job]
    if job.startswith("reference"):
        problem = reference.data.example1(alpha="0.1")
        runs = reference.search(problem, seed=SEED, runs=[0], generations=count, history=True)
    else:
        problem = reference.data.example2(max_units=7)
        runs = ga.search(
            problem, seed=SEED, runs=[0], generations=count, polish=False, history=True
        )
    if not runs or runs[0].generations < count:  # only Ctrl-C ends a run early
        raise KeyboardInterrupt
    return runs[0]


def page(done: dict[str, GaRun]) -> Page:
    blocks: list[CheckGroup | Picture] = []
    for job, run in done.items():
        caption = f"One run of the {job}."
        blocks.append(_behaviour(job, run.history))
        blocks.append(
            Picture(f"penalty-{job.split()[0]}", caption, partial(plots.run, run.history))
        )
    return Page(
        "The penalty is (V_all − V_feas) · Σ (Δb / NFT)², with NFT = NFT₀ / (1 + Λg). It should "
        "let the search stray past the budgets at first, and draw it back as the threshold NFT "
        "shrinks. Example 1 is at α = 0.1, and Example 2 at α = 0.05 with a weight of 191 and a "
        "cap of 7. Both runs use the paper's method alone.",
        blocks,
        "The share of feasible designs in the population ends at "
        + " and ".join(f"{100 * run.history[-1].feasible_share:.0f} %" for run in done.values())
        + ", in one run of each GA.",
    )


def _behaviour(job: str, history: tuple[Generation, ...]) -> CheckGroup:
    table = CheckGroup(slug(job.split()[0]), f"The {job}", source=f"{PAPER}, §3")
    steps = list(pairwise(history))
    slopes = [1 / b.thresholds[0] - 1 / a.thresholds[0] for a, b in steps]
    table.add("NFT shrinks in every generation", True, min(slopes) > 0)
    table.add(
        "1/NFT grows by equal steps: the largest over the smallest",
        1,
        max(slopes) / min(slopes),
        Tolerance("absolute", "differences of floats", 1e-9),
    )
    table.add(
        "Generations in which V_all or V_feas falls",
        0,
        sum(
            b.best_overall < a.best_overall or (b.best_feasible or 0) < (a.best_feasible or 0)
            for a, b in steps
        ),
    )
    table.add(
        "Generations in which V_feas is above V_all",
        0,
        sum((g.best_feasible or 0) > g.best_overall for g in history),
    )
    table.add(
        "The population lies on both sides of the budgets at some time",
        True,
        any(0 < g.feasible_share < 1 for g in history),
    )
    tenth = len(history) // 10
    early, late = (
        sum(g.feasible_share for g in part) / tenth for part in (history[:tenth], history[-tenth:])
    )
    table.add(
        "The population is more feasible in the last tenth of the run than in the first",
        True,
        late > early,
        details={"First tenth": places(early, 3), "Last tenth": places(late, 3)},
    )
    return table


SECTION = Section("penalty", "The adaptive penalty", [*_GENERATIONS], [*_GENERATIONS], work, page)
