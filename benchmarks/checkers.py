"""The small checker beside the main one, on the same certificates."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from itertools import product
from typing import Any

from blife.fast.exact import solve
from blife.model import Problem, problem_from_dict
from blife.reference.data import example2
from blife.solving import certificate_text

from .measuring import Result, Settings, alone, figure, synthetic, timed

SIZES = ("1000 2 0", "10000 2 0", "1000 2 2", "200 3 2", "50 5 0")
_TOO_MUCH = "past its limit"


def checkers(settings: Settings) -> Result:
    result = Result(("problem", "main checker, s", "small checker, s", "its verdict"))
    compare = partial(_compare, result)
    cases = product(range(159, 192), ("0.5", "0.05"), (None, 7))
    posed = [example2("8-decimals", weight, alpha=a, max_units=cap) for weight, a, cap in cases]
    paper = compare(f"Example 2, the slowest of {len(posed)}", *posed)
    times = {
        (size, seed): compare(f"{size} {seed}", synthetic(f"{size} {seed}"))
        for seed, size in product(settings.seeds, SIZES)
    }
    for options, k in ((12, 2), (40, 2), (12, 8)):
        compare(f"{options} close options, {k} must work", problem_from_dict(_close(options, k)))
    thousand = max(times[SIZES[0], seed] for seed in settings.seeds)
    result.target("each case of Example 2 within a second", f"{figure(paper)} s", paper <= 1)
    result.target(f"`{SIZES[0]}` within 30 s", f"{figure(thousand)} s", thousand <= 30)
    return result


def _compare(result: Result, name: str, *problems: Problem) -> float:
    """Adds a row. Gives the small checker's longest time, or ∞ unless it verified them all."""
    texts = [certificate_text(solve(p, certify=True).certificate or {}) for p in problems]
    (expected, main), (found, small) = (
        alone(_check, module, texts) for module in ("checker", "small_checker")
    )
    for ours, theirs in zip(found, expected, strict=True):
        if ours not in (theirs, _TOO_MUCH) or theirs != "optimal":
            result.wrong.append(f"`{name}`: the main checker says {theirs}, the small one {ours}")
    result.row(name, figure(main), figure(small), "; ".join(sorted(set(found))))
    return small if set(found) == {"optimal"} else float("inf")


def _check(module: str, certificates: list[str]) -> tuple[list[str], float]:
    checker = import_module(f"blife.oracle.{module}")
    verify = checker.verify  # which imports it, before the stopwatch starts

    def judged(text: str) -> str:
        try:
            return str(verify(text.encode()).claim)
        except checker.Rejected as error:
            return _TOO_MUCH if "checker's limit" in str(error) else f"rejected ({error})"

    runs = [timed(judged, text) for text in certificates]
    return [run.value for run in runs], max(run.wall for run in runs)


def _close(options: int, k: int) -> dict[str, Any]:
    """Five subsystems with one catalogue, in which each dearer option lasts longer."""
    parts = [
        {"name": f"p{j}", "law": "exponential", "mtbf": 1000 + 70 * j, "uses": {"cost": 40 + j}}
        for j in range(options)
    ]
    return {
        "objective": {"alpha": 0.05},
        "budget": {"cost": 5 * (k + 3) * (40 + options // 2)},
        "subsystem": [{"name": f"s{i}", "k": k, "option": parts} for i in range(5)],
    }
