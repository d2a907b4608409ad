"""The function evaluator of §3: the largest t′ with R(t′) ≥ 1 − α."""

from __future__ import annotations

import math
from collections.abc import Callable

from blife.model import Counts, Problem, UnsupportedError

from .equation1 import System
from .scope import require_alpha

TOLERANCE = 1e-5  # the paper's 0.001 %


def life(problem: Problem, counts: Counts, alpha: float) -> float:
    """T_{1−α}(x : k), never above the true value and within 0.001 % of it."""
    require_alpha(alpha)
    return percentile(System(problem), counts, alpha)


def percentile(system: System, x: Counts, alpha: float) -> float:
    def reliable(t: float) -> bool:  # the constraint of problem P2
        return system.log_reliability(x, t) >= math.log1p(-alpha)

    if not reliable(0):  # some subsystem has fewer than k units
        return 0.0
    return bisect(reliable, *bracket(reliable))


def bracket(reliable: Callable[[float], bool]) -> tuple[float, float]:
    """t_L and t_H = 10·t_L, with R(t_H) < 1 − α ≤ R(t_L), by trial and error from t = 1."""
    upward = reliable(1.0)
    for power in range(300):
        t_low = 10.0**power if upward else 10.0 ** -(power + 1)
        if not reliable(10 * t_low) if upward else reliable(t_low):
            return t_low, 10 * t_low
    raise UnsupportedError(
        "the reference method takes lives from 1e-300 to 1e300; check the shapes and the time unit"
    )


def bisect(reliable: Callable[[float], bool], t_low: float, t_high: float) -> float:
    """The lower bound is returned, since it is the one known to meet the constraint."""
    while t_high - t_low > TOLERANCE * t_low:
        middle = (t_low + t_high) / 2
        if reliable(middle):
            t_low = middle
        else:
            t_high = middle
    return t_low
