"""The paper's adaptive penalty: P = (V_all − V_feas) · Σ (Δb_i / NFT_i)²."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats

FIRST_THRESHOLD = 0.4  # NFT_0, as a share of each constraint's scale
TIGHTENING = 0.02  # Λ
_FULL_LENGTH = 600  # generations
_LEAST_GAP = 1e-3


def tightening(generations: int, stall: int | None) -> float:
    """Λ. A short run tightens faster, so that it too ends among feasible designs."""
    length = min(generations, 2 * stall) if stall else generations
    return TIGHTENING * max(1, _FULL_LENGTH / max(length, 1))


def threshold(generation: int, rate: float) -> float:
    """NFT = NFT_0 / (1 + Λ g), as a share of each constraint's scale."""
    return FIRST_THRESHOLD / (1 + rate * generation)


def penalty(violation: Floats, best_overall: Floats, best_feasible: Floats, nft: float) -> Floats:
    """`violation` is Σ (Δb_i / scale_i)², and `nft` is NFT_i / scale_i.

    The paper leaves two cases open. Until a feasible design is seen `best_feasible` is −∞, and the
    gap V_all − V_feas is the size of V_all, as if the best feasible life were 0. And the gap is
    never under a thousandth of that size, since a gap of 0 would make every violation free.
    """
    size = np.where(best_overall == 0, 1.0, np.abs(best_overall))
    gap = np.where(best_feasible > -np.inf, best_overall - best_feasible, size)
    result: Floats = np.maximum(gap, _LEAST_GAP * size) * (violation / nft**2)
    return result
