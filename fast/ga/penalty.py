"""The paper's adaptive penalty: P = (V_all − V_feas) · Σ (Δb_i / NFT_i)²."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints

FIRST_THRESHOLD = 0.2  # NFT_0, as a share of each constraint's scale
TIGHTENING = 0.02  # Λ
_LEAST_GAP = 1e-3


def threshold(generation: Ints | int) -> Floats:
    """NFT = NFT_0 / (1 + Λ g), as a share of each constraint's scale."""
    return np.asarray(FIRST_THRESHOLD / (1 + TIGHTENING * generation))


def penalty(
    violation: Floats, best_overall: Floats, best_feasible: Floats, generation: Ints | int
) -> Floats:
    """`violation` is Σ (Δb_i / scale_i)², and `best_feasible` is −∞ until a feasible design is seen.

    The paper leaves two cases open. With no V_feas, the gap V_all − V_feas is the size of V_all, as
    if the best feasible life were 0. And the gap is never under a thousandth of that size, since a
    gap of 0 would make every violation free.
    """
    size = np.where(best_overall == 0, 1.0, np.abs(best_overall))
    gap = np.where(best_feasible > -np.inf, best_overall - best_feasible, size)
    result: Floats = np.maximum(gap, _LEAST_GAP * size) * (violation / threshold(generation) ** 2)
    return result
