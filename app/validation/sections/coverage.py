"""How often the Monte Carlo intervals hold the true value."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr, bdtrc

from ...model import Counts, to_counts
from ...oracle import values
from ...oracle.monte_carlo import simulate
from ...reference import data
from ..checks import CheckGroup, Tolerance
from ..engines import SEED, places
from ..pages import Page, Section
from .features import FEATURES

TRIALS, SAMPLES, RISK = 1000, 1000, 0.05
_ALPHAS = (0.1, 0.5)  # of the life, and of the time at which the reliability is estimated
_SYSTEMS = {
    "Example 1": (data.example1(), "333,11,122,111"),
    **{
        name: (problem, "1111,11" if problem.subsystems[0].single_option else "1122,11")
        for name, problem in FEATURES.items()
    },
}


class Covered(NamedTuple):
    """Trials whose interval held the true value."""

    life: int
    reliability: int


def work(name: str) -> Covered:
    problem, design = _SYSTEMS[name]
    counts: Counts = to_counts(problem, design)
    life, median = (float(values.life(problem, counts, str(alpha), 15)) for alpha in _ALPHAS)
    first = SEED + TRIALS * list(_SYSTEMS).index(name)
    lives = reliabilities = 0
    for seed in range(first, first + TRIALS):
        simulation = simulate(problem, counts, samples=SAMPLES, seed=seed)
        low, high = simulation.life_interval(_ALPHAS[0], RISK)
        lives += low <= life <= high
        low, high = simulation.reliability_interval(median, RISK)
        reliabilities += low <= 1 - _ALPHAS[1] <= high
    return Covered(lives, reliabilities)


def _coverage(p: float) -> float:
    """Either interval holds the truth just when the number of failures by the true time, which is
    binomial, lies in neither tail of RISK/2."""
    failures = np.arange(SAMPLES + 1)
    at_most, at_least = bdtr(failures, SAMPLES, p), bdtrc(failures - 1, SAMPLES, p)
    inside = (at_most > RISK / 2) & (at_least > RISK / 2)
    return float((at_most + at_least - 1)[inside].sum())


def page(done: dict[str, Covered]) -> Page:
    tables = [
        CheckGroup("life", "Intervals for the B10 life", "Each lies between two order statistics."),
        CheckGroup(
            "reliability", "Intervals for the reliability at the median", "Clopper-Pearson."
        ),
    ]
    for i, (table, alpha) in enumerate(zip(tables, _ALPHAS, strict=True)):
        exact = _coverage(alpha)
        spread = round(4 * math.sqrt(exact * (1 - exact) / TRIALS), 3)
        reason = "4 standard errors, which a sound row exceeds about once in 10,000"
        for name, covered in done.items():
            table.add(
                name,
                places(exact, 4),
                places(covered[i] / TRIALS, 3),
                Tolerance("absolute", reason, spread),
                source="the binomial distribution",
            )
    share = sum(map(sum, done.values())) / (2 * TRIALS * len(done))
    return Page(
        f"Each system is simulated {TRIALS:,} times with {SAMPLES:,} samples, each time with the "
        f"next seed. A row gives the share of the 95 % intervals that hold the oracle's "
        "value. The exact coverage is a little above the nominal one, since counts are whole "
        "numbers. The simulation draws lives, shocks and takeovers and uses no formula for a "
        "subsystem, so this also tests the formulas.",
        tables,
        f"{100 * share:.1f} % of {2 * TRIALS * len(done):,} intervals at 95 % hold the true value.",
    )


_QUICK = ["Common cause", "Cold standby, 2 must work"]
SECTION = Section(
    "coverage", "Coverage of the Monte Carlo intervals", [*_SYSTEMS], _QUICK, work, page
)
