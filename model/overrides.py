"""Changes to a problem's objective, budgets and caps, as the command line's flags make them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypedDict, Unpack

from .fields import Number
from .problem import Objective, Problem
from .schema import problem_from_dict, problem_to_dict


class Overrides(TypedDict, total=False):
    """A value of None leaves the problem as it is."""

    alpha: Number | None
    mission_time: Number | None
    minimize: str | None
    min_life: Number | None
    min_reliability: Number | None
    budget: Mapping[str, Number] | None
    max_units: int | None
    mixing: bool | None


def override_dict(data: Mapping[str, Any], **overrides: Unpack[Overrides]) -> dict[str, Any]:
    """A problem file's data with the overrides in it. Parts of the wrong type stay as they are,
    for `problem_from_dict` to report."""
    changed = dict(data)
    objective, budget = changed.get("objective") or {}, changed.get("budget") or {}
    if isinstance(objective, Mapping):
        changed["objective"] = _objective(objective, overrides)
    if isinstance(budget, Mapping):
        changed["budget"] = {**budget, **(overrides.get("budget") or {})}
    every = {key: v for key in ("max_units", "mixing") if (v := overrides.get(key)) is not None}
    if every and isinstance(rows := changed.get("subsystem"), list):
        changed["subsystem"] = [{**r, **every} if isinstance(r, Mapping) else r for r in rows]
    return changed


def override(problem: Problem, **overrides: Unpack[Overrides]) -> Problem:
    """The problem with another objective, other budgets, a cap on every subsystem or no mixing."""
    if overrides.get("max_units") is not None or overrides.get("mixing") is not None:
        return problem_from_dict(override_dict(problem_to_dict(problem), **overrides))
    return Problem(
        problem.subsystems,
        Objective(**_objective(vars(problem.objective), overrides)),
        {**problem.budget, **(overrides.get("budget") or {})},
        name=problem.name,
        time_unit=problem.time_unit,
        expect=problem.expect,
    )


def _objective(old: Mapping[str, Any], overrides: Overrides) -> dict[str, Any]:
    keys = ("alpha", "mission_time", "minimize", "min_life", "min_reliability")
    new = {key: value for key in keys if (value := overrides.get(key)) is not None}
    replaced: tuple[str, ...] = ()
    if "alpha" in new:
        replaced += ("mission_time", "min_reliability")
    if "mission_time" in new:
        replaced += ("alpha", "min_life")
    return {**{key: value for key, value in old.items() if key not in replaced}, **new}
