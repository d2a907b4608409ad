"""The adaptive penalty of §3: P(x) = (V_all − V_feas) · Σ_i (Δb_i(x) / NFT_i)².

The paper leaves three things open, and these are this project's choices.

- NFT_i,0 is a share of budget i, and Λ is the same for every budget.
- Until a feasible design is seen, V_feas is 0, the least that a life can be.
- While V_all = V_feas the penalty is 0, as the formula says. No infeasible design seen is then
  better than the best feasible one, and the first that is better brings the penalty back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from blife.model import Counts, Problem
from blife.model.resources import whole_resources

NFT_SHARE = 0.5
LAMBDA = 0.04
_LARGEST_RATIO = 10**100  # Δb / b is held below this, so that its square fits a float


class Budgets:
    """A·xᵀ ≤ b, in whole steps of each resource so that the comparison is exact."""

    def __init__(self, problem: Problem) -> None:
        resources = whole_resources(problem)
        self.rows = [(resource.uses, resource.budget or 0) for resource in resources]
        # A budget of 0 is measured against one step, so that its NFT is not 0.
        self.sizes = [float(r.amount(r.budget or 1)) for r in resources]

    def violations(self, x: Counts) -> tuple[float, ...]:
        """Δb_i(x) as a share of budget i, and 0 exactly if that budget is kept."""
        units = [n for x_i in x for n in x_i]
        shares = []
        for uses, budget in self.rows:
            excess = max(0, sum(a * n for a, n in zip(uses, units, strict=True)) - budget)
            size = budget or 1
            share = min(excess, _LARGEST_RATIO * size) / size
            shares.append(max(share, 1 / _LARGEST_RATIO) if excess else 0.0)
        return tuple(shares)


def threshold(generation: int) -> float:
    """NFT_i = NFT_i,0 / (1 + Λ·g), as a share of budget i."""
    return NFT_SHARE / (1 + LAMBDA * generation)


@dataclass
class Penalty:
    """What the search has seen so far."""

    v_all: float = 0.0
    v_feas: float | None = None

    def observe(self, life: float, violations: Sequence[float]) -> None:
        self.v_all = max(self.v_all, life)
        if not any(violations):
            self.v_feas = max(self.v_feas or 0.0, life)

    def __call__(self, violations: Sequence[float], generation: int) -> float:
        nft = threshold(generation)
        return (self.v_all - (self.v_feas or 0.0)) * sum((b / nft) ** 2 for b in violations)
