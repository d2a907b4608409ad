"""The 66 cases of Example 2, as several sections need them."""

from __future__ import annotations

from ...model import Counts, Problem, to_counts, total_uses
from ...reference import data
from ...reference.data import Case
from .. import engines
from ..checks import rounding_of

CASES = {f"Table {case.table} no. {case.number}": case for case in data.cases()}
CAP = 7  # no published subsystem has more units


def problem_of(case: Case, cap: int | None = None, data_set: str = "8-decimals") -> Problem:
    return data.example2(data_set, case.weight_budget, alpha=case.alpha, max_units=cap)


def name_of(case: Case, cap: int | None) -> str:
    return f"example2-alpha{case.alpha}-weight{case.weight_budget}" + f"-cap{cap}" * bool(cap)


def shortfall(case: Case, problem: Problem, counts: Counts) -> tuple[int, int]:
    """By how much the design's cost and weight fall short of those stated beside it."""
    uses = total_uses(problem, counts)
    return int(case.cost - uses["cost"]), int(case.weight - uses["weight"])


def with_unit(counts: Counts, i: int, j: int) -> Counts:
    row = tuple(n + (place == j) for place, n in enumerate(counts[i]))
    return (*counts[:i], row, *counts[i + 1 :])


def restored(case: Case, problem: Problem) -> Counts:
    """The transcribed design, with one more `3` in subsystem 1 unless its totals are as stated."""
    counts = to_counts(problem, case.design)
    return with_unit(counts, 0, 2) if any(shortfall(case, problem, counts)) else counts


def missing_units(case: Case, problem: Problem, counts: Counts) -> list[tuple[int, int]]:
    """Each (subsystem, option) of which one more unit gives the stated cost, weight and life."""
    gap = shortfall(case, problem, counts)
    return [
        (i, j)
        for i, subsystem in enumerate(problem.subsystems)
        for j, option in enumerate(subsystem.options)
        if (int(option.uses["cost"]), int(option.uses["weight"])) == gap
        and rounding_of(case.best).admits(case.best, engines.life(problem, with_unit(counts, i, j)))
    ]
