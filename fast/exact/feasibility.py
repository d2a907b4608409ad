"""A first design within the budgets, or the proof that there is none."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...model.resources import shortfalls
from ..arrays import Ints
from .objectives import MeetBudget, limited
from .rounds import Round, Rounds
from .space import DesignSpace
from .subproblem import Subproblem


@dataclass(frozen=True)
class Infeasible:
    reason: str
    proof: Round | None


def within_budgets(space: DesignSpace, rounds: Rounds) -> Ints | Infeasible:
    """Brings one resource after another within its budget. Losses play no part in this."""
    design = space.lightest(1 / np.clip(space.rounded(space.budgets), 1e-100, 1e100))
    while not space.within(design, space.budgets):
        if short := _short_budget(space):
            return short
        pairs = list(zip(space.totals(design), space.budgets, strict=True))
        kept = tuple(None if b is None or n > b else b for n, b in pairs)
        over = next(r for r, budget in enumerate(space.budgets) if budget != kept[r])
        search = MeetBudget(space, rounds, design, limited(kept, over, space.budgets[over]), over)
        search.optimize()
        if not search.satisfied():
            reason = "each budget can be kept alone, but no design keeps them together"
            return Infeasible(reason, search.proof)
        design = search.design
    return design


def _short_budget(space: DesignSpace) -> Infeasible | None:
    """If a budget is too small even by itself, a price on that resource alone proves it."""
    short = shortfalls(space.problem)
    if not short:
        return None
    r = space.problem.constrained.index(next(iter(short)))
    prices = np.eye(len(space.budgets) + 1)[r + 1]
    uses = space.lightest(prices[1:]) * space.uses[:, r]
    floors = np.add.reduceat(uses, space.system.starts[:-1])
    proof = Round(Subproblem(space, r + 1, space.budgets), [], math.inf, True, prices, floors)
    return Infeasible("; ".join(short.values()), proof)
