"""The vectorized GA against `reference` and pymoo: ten runs on Example 2, the paper's method."""

from __future__ import annotations

import statistics

from blife.model import Problem
from blife.reference.data import example2

from .measuring import Result, Settings, Timed, alone, figure, timed

RUNS, POPULATION, GENERATIONS = 10, 40, 1200


def reference(settings: Settings) -> Result:
    result, ratio, _ = _compare("reference", settings.seeds, settings.generations or GENERATIONS)
    result.target("50 times as fast a generation", figure(ratio), ratio >= 50)
    return result


def pymoo(settings: Settings) -> Result:
    result, ratio, lead = _compare("pymoo", settings.seeds, settings.generations or GENERATIONS)
    result.target("15 times as fast", figure(ratio), ratio >= 15)
    result.target("a mean life no worse", f"{lead:+.2%}", lead >= 0)
    return result


def _compare(peer: str, seeds: tuple[int, ...], generations: int) -> tuple[Result, float, float]:
    """The table, the least ratio of times, and the least lead in mean life."""
    header = ("GA", "seed", "evaluations a run", "mean life", "best life", "s", "ms a generation")
    result, problem = Result(header), example2("8-decimals", 191, alpha="0.05", max_units=7)
    ratios, leads = [], []
    for seed in seeds:
        found = {name: alone(_runs, name, problem, seed, generations) for name in ("fast", peer)}
        for name, (lives, cpu, _) in found.items():
            result.row(
                name,
                str(seed),
                f"{POPULATION * (generations + 1):,}",
                f"{statistics.mean(lives):.4f}",
                f"{max(lives):.4f}",
                figure(cpu),
                figure(1000 * cpu / generations),
            )
        ours, theirs = found.values()
        ratios.append(theirs.cpu / ours.cpu)
        leads.append(sum(ours.value) / max(sum(theirs.value), 1e-9) - 1)
    return result, min(ratios), min(leads)


def _runs(name: str, problem: Problem, seed: int, generations: int) -> Timed[list[float]]:
    _lives(name, example2("printed", max_units=2), 0, 1, 1)
    return timed(_lives, name, problem, seed, generations, RUNS)


def _lives(name: str, problem: Problem, seed: int, generations: int, runs: int) -> list[float]:
    """Each run's best life, or 0 if it found no feasible design."""
    if name == "pymoo":
        from .peers.pymoo import run

        evaluations = POPULATION * (generations + 1)
        return [run(problem, 10, seed * runs + i, POPULATION, evaluations) for i in range(runs)]
    if name == "reference":
        from blife.reference import search

        found = search(problem, seed=seed, runs=range(runs), generations=generations)
    else:
        from blife.fast import ga

        found = ga.search(
            problem, seed=seed, runs=range(runs), generations=generations, polish=False
        )
    assert sum(run.evaluations for run in found) == runs * POPULATION * (generations + 1)
    return [run.value or 0.0 for run in found]
