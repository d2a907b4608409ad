"""TGA(α), steps 0 to 6 of §3."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from random import Random
from typing import NamedTuple

from blife.model import Counts, GaRun, Generation, InputError, Problem, Progress
from blife.model.resources import require_bounded

from .bisection import percentile
from .equation1 import System
from .operators import crossover, mutate, parent, random_design, spare_units
from .penalty import Budgets, Penalty, threshold
from .scope import alpha_of, require_supported

CROSSOVER_SHARE = 0.45  # of p: with p = 40, 18 children and 22 mutants in each generation
_REMEMBERED_COUNTS = 4_000_000  # x_ij values held in the memory of evaluated designs


class Member(NamedTuple):
    x: Counts
    life: float  # t′
    violations: tuple[float, ...]  # Δb


def search(
    problem: Problem,
    *,
    seed: int,
    runs: Sequence[int],
    generations: int = 1200,
    stall: int | None = None,
    population: int = 40,
    time_limit: float | None = None,
    history: bool = False,
    progress: Progress | None = None,
) -> tuple[GaRun, ...]:
    """One run of TGA for each number in `runs`. A run depends on the seed and its number alone.

    A run ends after `generations`, or once its best feasible design has stood for `stall`
    generations. At the time limit or on Ctrl-C the runs begun so far are returned, and one that
    was cut short is not `finished`.
    """
    # Step 0: the control parameters.
    require_supported(problem)
    require_bounded(problem)
    _require_at_least(0, generations=generations)
    _require_at_least(1, stall=1 if stall is None else stall)
    _require_at_least(2, population=population)
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    budgets = Budgets(problem)
    evaluate = _evaluator(problem, budgets)

    results: dict[int, GaRun] = {}
    histories: list[list[Generation]] = [[] for _ in runs]
    try:
        for i, number in enumerate(runs):
            rng = Random(f"{seed}/{number}")
            for run, state in _evolve(problem, evaluate, budgets, population, rng):
                # Step 6: the two termination criteria.
                stalled = stall is not None and run.generations - run.best_generation >= stall
                finished = run.generations >= generations or stalled
                results[i] = replace(run, finished=finished)
                if history and run.generations:
                    histories[i].append(state)
                if progress:
                    done = i * generations + run.generations
                    progress("reference GA", done, len(runs) * generations)
                if finished or time.monotonic() >= deadline:
                    break
            if time.monotonic() >= deadline:
                break
    except KeyboardInterrupt:
        pass
    return tuple(replace(run, history=tuple(histories[i])) for i, run in results.items())


def _evolve(
    problem: Problem, evaluate: Callable[[Counts], Member], budgets: Budgets, p: int, rng: Random
) -> Iterator[tuple[GaRun, Generation]]:
    """Steps 1 to 5 without end, reporting after the initial population and each generation."""
    crossovers = round(CROSSOVER_SHARE * p)
    penalty = Penalty()
    # Kept aside, since the population can lose its best feasible design as the penalty moves.
    best: Member | None = None
    best_generation = 0
    ranked: list[Member] = []

    # Step 1: the initial population.
    spare = spare_units(problem)
    new = [random_design(problem, spare, rng) for _ in range(p)]
    for g in count():
        # Step 4: t′ by bisection, and what the penalty learns from it.
        members = [evaluate(x) for x in new]
        for member in members:
            penalty.observe(member.life, member.violations)
            if not any(member.violations) and (best is None or member.life > best.life):
                best, best_generation = member, g

        # Step 5: the p best by t′ − P(x), of the prior population and the new solutions.
        ranked = cull(ranked + members, penalty, g, p)

        x, value = (best.x, best.life) if best else (None, None)
        feasible = sum(not any(member.violations) for member in ranked) / len(ranked)
        thresholds = tuple(threshold(g) * size for size in budgets.sizes)
        yield (
            GaRun(x, value, g, best_generation, evaluations=p * (g + 1)),
            Generation(g, penalty.v_all, penalty.v_feas, feasible, thresholds),
        )

        # Steps 2 and 3: crossover and mutation.
        new = [
            crossover(problem, parent(ranked, rng).x, parent(ranked, rng).x, rng)
            for _ in range(crossovers)
        ]
        new += [mutate(problem, parent(ranked, rng).x, rng) for _ in range(p - crossovers)]


def cull(members: Sequence[Member], penalty: Penalty, generation: int, p: int) -> list[Member]:
    """The p best distinct solutions, best first. Of two that tie, the nearer to feasible leads."""

    def order(member: Member) -> tuple[float, float]:
        return penalty(member.violations, generation) - member.life, sum(member.violations)

    return sorted(dict.fromkeys(members), key=order)[:p]


def _evaluator(problem: Problem, budgets: Budgets) -> Callable[[Counts], Member]:
    system = System(problem)
    alpha = alpha_of(problem)

    @lru_cache(maxsize=_REMEMBERED_COUNTS // sum(len(s.options) for s in problem.subsystems))
    def evaluate(x: Counts) -> Member:
        return Member(x, percentile(system, x, alpha), budgets.violations(x))

    return evaluate


def _require_at_least(least: int, **settings: int) -> None:
    for name, value in settings.items():
        if not isinstance(value, int) or value < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {value}")
