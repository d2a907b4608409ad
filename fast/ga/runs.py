"""Steps 0 and 6 of TGA: the settings, when runs stop, and what they report."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ...model import GaRun, InputError, Problem, Progress
from ...model.errors import shown
from ...model.resources import require_bounded
from ..quantile import Method
from ..system import System
from .constraints import Constraint, Function, as_constraints
from .evolution import Best, Evolution, Run
from .fitness import Fitness
from .genes import GenePool
from .paths import varied_paths
from .penalty import tightening
from .polish import Step, lightest_design, local_search
from .rules import Mix

MAX_POPULATION = 100_000
_MOST_CELLS = 2_000_000  # counts of options, in the populations that evolve side by side
_MOST_PATHS, _FEWEST_PATHS, _PATH_CELLS = 32, 4, 2000  # fewer are tried with many subsystems


@dataclass(frozen=True)
class _Settings:
    generations: int
    stall: int | None
    population: int
    history: bool


def search(
    problem: Problem,
    *,
    seed: int,
    runs: Sequence[int],
    generations: int = 1200,
    stall: int | None = None,
    population: int = 40,
    constraints: Iterable[Function | Constraint] = (),
    quantile: Method = "newton",
    polish: bool = True,
    time_limit: float | None = None,
    history: bool = False,
    progress: Progress | None = None,
) -> tuple[GaRun, ...]:
    """The runs with these numbers. Each depends on the seed and its own number alone.

    A run ends after `generations`, or after `stall` of them without a better feasible design. At
    `time_limit` seconds or on Ctrl-C, every run ends with what it has, and those that had more to
    do are not `finished`. With `polish=False` the method is the paper's alone.
    """
    started = time.monotonic()
    for name, number, least in [
        ("seed", seed, 0),
        ("generations", generations, 0),
        ("stall", 1 if stall is None else stall, 1),
        ("population", population, 2),
        *(("a run's number", number, 0) for number in runs),
    ]:
        if not isinstance(number, Integral) or number < least:
            raise InputError(f"{name} is {shown(number)}; give a whole number, {least} or more")
    if population > MAX_POPULATION:
        raise InputError(f"population is past the limit; keep to {MAX_POPULATION}")
    if quantile not in ("newton", "bisection"):
        raise InputError(f'quantile is {shown(quantile)}; give "newton" or "bisection"')
    given = as_constraints(constraints)
    if not given:  # a function may be what limits a free part
        require_bounded(problem)
    fitness = Fitness(GenePool(System(problem)), given, quantile)
    settings = _Settings(generations, stall, int(population), history)
    every = [Run(np.random.default_rng([number, 0, seed])) for number in runs]
    batch = max(1, _MOST_CELLS // (population * fitness.pool.system.padding))
    end = started + (math.inf if time_limit is None else time_limit)
    # Infinite losses and lives are part of the arithmetic.
    with suppress(KeyboardInterrupt), np.errstate(all="ignore"):
        donors = _first_polish(fitness, every, (started + end) / 2) if polish and every else []
        for first in range(0, len(every), batch):
            part, now = every[first : first + batch], time.monotonic()
            if now >= end and (first or part[0].best):
                break
            deadline = now + (end - now) * len(part) / (len(every) - first)
            for generation in _evolve(fitness, part, settings, deadline):
                if progress:
                    done = first * generations + len(part) * generation
                    progress("generations", done, len(every) * generations)
            for run in part:
                if polish and run.best and time.monotonic() < deadline:
                    # How much a run has drawn by now depends on the others. Its spawn does not.
                    steps = local_search(fitness, run.best.mixes, run.rng.spawn(1)[0], donors)
                    run.polished = _follow(steps, [run], deadline) is not None
    return tuple(_result(fitness, run, polish) for run in every)


def _evolve(
    fitness: Fitness, runs: list[Run], settings: _Settings, deadline: float
) -> Iterable[int]:
    """Runs these to their end, and yields the generation now and then."""
    rate = tightening(settings.generations, settings.stall)
    evolution = Evolution(fitness, runs, settings.population, rate)
    evolution.start()
    going = list(enumerate(runs)) if settings.generations else []
    for run in runs:
        run.evaluations += settings.population
        run.evolved = not settings.generations
    while going and time.monotonic() < deadline:
        evolution.advance()
        generation = evolution.generation
        for i, run in going:
            run.generations = generation
            run.evaluations += settings.population
            if settings.history:
                run.history.append(evolution.state(i))
        if settings.stall:
            evolution.active &= generation - evolution.improved < settings.stall
        for i, run in going:
            run.evolved = generation >= settings.generations or not evolution.active[i]
        going = [(i, run) for i, run in going if not run.evolved]
        if generation % 10 == 0:
            yield generation
    yield settings.generations


def _first_polish(fitness: Fitness, runs: list[Run], deadline: float) -> list[list[Mix]]:
    """Searches from the lightest design. Returns the designs whose modules later searches may take.

    With blocks, good designs put their spares on one path or another, and those between are worse.
    So a search is also begun along each of several paths.
    """
    system, lightest = fitness.pool.system, lightest_design(fitness)
    rng = np.random.default_rng(0)  # all runs share these searches

    def searched(
        start: list[Mix], donors: Sequence[list[Mix]] = (), only: list[int] | None = None
    ) -> list[Mix] | None:
        return _follow(local_search(fitness, start, rng, donors, only), runs, deadline)

    found = searched(lightest)
    if found is None or system.structure.is_series:
        return []
    donors = [found]
    most = min(max(_PATH_CELLS // len(lightest), _FEWEST_PATHS), _MOST_PATHS)
    for path in varied_paths(system.problem.structure.modules, most, rng):
        along = searched(lightest, only=path)
        if not along or not (found := searched(along)):
            return donors
        donors += [along, found]
    if best := runs[0].best:
        searched(best.mixes, donors)
    return donors


def _follow(steps: Iterable[Step], runs: list[Run], deadline: float) -> list[Mix] | None:
    """Offers these runs what a local search finds. Its last design, or None at the deadline."""
    mixes = None
    for mixes, value, tried in steps:
        for run in runs:
            run.evaluations += tried
            if value is not None:
                run.offer(Best(mixes, value, run.generations))
        if time.monotonic() >= deadline:
            return None
    return mixes


def _result(fitness: Fitness, run: Run, polish: bool) -> GaRun:
    counts, value, found = None, None, 0
    if run.best:
        design = fitness.pool.flat(run.best.mixes)
        value = fitness.exact(design)
        if value is not None:
            counts, found = fitness.pool.system.counts(design), run.best.generation
    finished = run.evolved and (run.polished or not polish or run.best is None)
    history = tuple(run.history)
    return GaRun(counts, value, run.generations, found, run.evaluations, history, finished)
