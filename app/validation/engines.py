"""The calls that sections share. They go through the public interface wherever there is one."""

from __future__ import annotations

import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .. import api
from ..fast import metrics
from ..fast.system import System
from ..model import Counts, Problem, to_notation, violations
from ..model.results import Solution
from ..oracle import values
from .checks import Tolerance, Value

SEED = 0  # of everything random here. The GAs' settings were tried on seeds from 1000 up only
RUNS = 10

PAPER = "Coit & Smith (1998)"
SEPARATE = "a separate program, written before this product"
ORACLE = "the oracle, in mpmath"
LIFE_DIGITS = Tolerance("relative", "a life is guaranteed to 10 digits", 1e-10)
CHANCE_DIGITS = Tolerance("relative", "an unreliability is guaranteed to 12 digits", 1e-12)

# The reference GA ends by the paper's second stopping rule, as 1,200 generations take it long.
GAS: dict[str, dict[str, Any]] = {
    "reference GA": {"method": "reference", "stall": 200},
    "fast GA, paper's method": {"method": "ga", "polish": False},
    "fast GA with extension": {"method": "ga", "polish": True},
}


class Unproved(Exception):
    """The exact solver's answer is not the optimum that its certificate proves."""


def solve(problem: Problem, **settings: Any) -> Solution:
    solution = api.solve(problem, **settings)
    if solution.stopped == "interrupt":  # a search takes Ctrl-C as the cue to return what it has
        raise KeyboardInterrupt
    return solution


def search(problem: Problem, ga: str) -> Solution:
    return solve(problem, seed=SEED, runs=RUNS, population=40, **GAS[ga])


def prove(problem: Problem) -> Solution:
    """The optimum, with a certificate that the checker has accepted for this very problem."""
    solution = solve(problem, certificate=True)
    if solution.status != "optimal":
        raise Unproved(f"the exact solver's status is {solution.status}")
    return solution


def certificate_of(solution: Solution) -> Mapping[str, Any]:
    assert solution.certificate is not None
    return solution.certificate


def life(problem: Problem, counts: Counts, alpha: Decimal | None = None) -> float:
    """By the fast evaluator, at the problem's own α unless another is given."""
    system, alpha = System(problem), alpha or problem.objective.alpha
    assert alpha is not None
    return metrics.life(system, system.flat(counts), alpha)


def true_life(problem: Problem, counts: Counts) -> float:
    assert problem.objective.alpha is not None
    return float(values.life(problem, counts, problem.objective.alpha))


def notation(solution: Solution) -> str | None:
    return None if solution.counts is None else to_notation(solution.counts)


@dataclass(frozen=True)
class Spread:
    """Ten runs, as the paper's tables sum them up. A run with no feasible design counts as 0."""

    best: float
    worst: float
    mean: float
    deviation: float
    feasible: int
    optimal: int
    generations: float  # mean, to a run's last gain

    @classmethod
    def of(cls, solution: Solution, optimum: float) -> Spread:
        lives = [
            run.life if run.life and run.counts and not violations(run.problem, run.counts) else 0.0
            for run in solution.runs
        ]
        return cls(
            max(lives),
            min(lives),
            statistics.mean(lives),
            statistics.stdev(lives),
            sum(map(bool, lives)),
            sum(LIFE_DIGITS.admits(optimum, found) for found in lives),
            statistics.mean(float(run.best_generation) for run in solution.runs),
        )


def places(value: float, count: int) -> Value:
    """A figure for the reader, to a fixed number of places. Never −0."""
    return Decimal(f"{round(value, count) + 0.0:.{count}f}")
