"""Figures 4 and 5, and what the paper says of Example 2 in words."""

from __future__ import annotations

import math
from decimal import Decimal
from functools import partial
from itertools import combinations

import numpy as np

from ...fast import metrics
from ...fast.system import System
from ...model import Counts, Problem
from ...reference import data
from .. import engines, plots
from ..checks import CheckGroup, Tolerance, rounding_of
from ..engines import PAPER, places
from ..pages import Page, Picture, Section
from .cases import CASES, problem_of, restored

_SOURCE = f"{PAPER}, §4.2"
_PARTS = {f"choice {c.option}": c for c in data.components() if c.subsystem == 4}
_TIMES = [step / 10 for step in range(1, 401)]
_ALPHAS = [Decimal(step) / 200 for step in range(1, 200)]

Curves = dict[str, list[float]]


def work(figure: str) -> Curves:
    if figure == "Figure 4":
        alone = data.example2()
        system = System(Problem([alone.subsystems[3]], alone.objective))
        units = {name: system.flat((tuple(int(n == name) for n in _PARTS),)) for name in _PARTS}
        return {name: [metrics.tails(system, x, t)[0] for t in _TIMES] for name, x in units.items()}
    problem = data.example2()
    designs: dict[str, Counts] = {
        "best at time 10": engines.solve(data.mission_time_problem(191)).counts or (),
        "published for α = 0.5": restored(CASES["Table 4 no. 1"], problem),
        "published for α = 0.05": restored(CASES["Table 5 no. 1"], problem),
    }
    system, losses = System(problem), -np.log1p(-np.array(_ALPHAS, dtype=float))
    return {
        n: metrics.times_at(system, system.flat(x), losses).tolist() for n, x in designs.items()
    }


def page(done: dict[str, Curves]) -> Page:
    parts, lives = done["Figure 4"], done["Figure 5"]
    tables = _figure4(parts), _figure5(lives), _tables()
    checks = [check for table in tables for check in table.checks]
    return Page(
        "The transcription has no figures, so these are drawn from the paper's data and captions.",
        [
            Picture(
                "figure4",
                "As Figure 4: the three choices for subsystem 4.",
                partial(plots.curves, _TIMES, parts, "time", "reliability"),
            ),
            tables[0],
            Picture(
                "figure5",
                "As Figure 5: the life of three designs for a weight of 191, at each risk α.",
                partial(plots.curves, [float(a) for a in _ALPHAS], lives, "α", "life"),
            ),
            *tables[1:],
        ],
        f"{sum(c.status == 'reproduced' for c in checks)} of {len(checks)} statements hold.",
    )


def _figure4(curves: Curves) -> CheckGroup:
    table = CheckGroup("figure4", "The choices for subsystem 4", source=_SOURCE)
    at_10 = _TIMES.index(10)
    for name, part in _PARTS.items():
        stated = part.reliability_at_10
        table.add(f"Reliability of {name} at 10", stated, curves[name][at_10], rounding_of(stated))
    for word, pick in (("most", max), ("least", min)):
        leaders = {
            pick(zip(values, curves, strict=True))[1]
            for values in zip(*curves.values(), strict=True)
        }
        for name in _PARTS:
            table.add(
                f"At some time {name} is the {word} reliable",
                True,
                name in leaders,
                explanation=_never_best() if (word, name) == ("most", "choice 3") else "",
            )
    return table


def _never_best() -> str:
    """Two Weibull hazards λ·t^β cross once, at t = (λ₁/λ₂)^(1/(β₂ − β₁))."""
    first, second, third = _PARTS.values()
    until, since = (
        math.pow(
            other.pseudo_scale_8_decimals / third.pseudo_scale_8_decimals,
            1 / (third.shape - other.shape),
        )
        for other in (first, second)
    )
    if not (first.shape < third.shape < second.shape and until < since):
        return ""
    return (
        "§4.2 says that each choice for subsystem 4 is the most reliable at some time. Choice 3 "
        f"never is: it beats choice 1 only before {until:.2f}, and choice 2 only after {since:.2f}."
    )


def _figure5(lives: Curves) -> CheckGroup:
    table = CheckGroup(
        "figure5",
        "No design dominates",
        f"The lives are compared at {len(_ALPHAS)} values of α from {_ALPHAS[0]} to {_ALPHAS[-1]}.",
        _SOURCE,
    )
    for first, second in combinations(lives, 2):
        leads = [a - b for a, b in zip(lives[first], lives[second], strict=True)]
        table.add(
            f"The designs {first} and {second} each lead at some α",
            True,
            min(leads) < 0 < max(leads),
            details={
                "Most that the first leads by": places(max(leads), 3),
                "Most that the second leads by": places(-min(leads), 3),
            },
        )
    return table


def _tables() -> CheckGroup:
    table = CheckGroup(
        "tables",
        "Tables 4 and 5",
        "These are of the published figures. The same is asked of [the proven optima](optima.md) "
        "and of [our GA](genetic.md).",
        _SOURCE,
    )
    problem = problem_of(CASES["Table 4 no. 1"])
    designs = {(case.number, restored(case, problem)) for case in CASES.values()}
    table.add("Budgets at which the two α share a design", 0, len(CASES) - len(designs))
    table.add(
        "Largest deviation, in % of the mean",
        1,
        places(max(float(100 * case.deviation / case.mean) for case in CASES.values()), 3),
        Tolerance("at most", "the paper states a bound"),
    )
    return table


_JOBS = ["Figure 4", "Figure 5"]
SECTION = Section("claims", "The paper's figures and claims", _JOBS, _JOBS, work, page)
