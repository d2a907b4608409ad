"""The time at which the loss reaches a limit, for many designs at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import numpy as np

from .arrays import Floats, Ints

Method = Literal["newton", "bisection"]
LossAt = Callable[[Ints, Floats], Floats]
"""The losses of the designs with these numbers, at one time each."""

EARLIEST, LATEST = 1e-305, 1e305
_NUDGE = 1e-7  # in ln t, for the slope


def crossing(
    loss_at: LossAt,
    limit: float | Floats,
    guess: Floats,
    method: Method = "newton",
    tolerance: float = 1e-14,
) -> Floats:
    """sup{t : loss(t) ≤ limit} within a relative `tolerance`; 0 or ∞ past the range of floats.

    ln loss is close to linear in ln t, so Newton steps are taken there. A step is replaced by
    bisection if it leaves the bracket, or is not half as long as the step before the last.
    """
    size = len(guess)
    result = np.empty(size)
    rows = np.arange(size)
    limits = np.broadcast_to(limit, size)
    t = np.clip(guess, 1e-300, 1e300)
    low, high = np.full(size, EARLIEST), np.full(size, LATEST)
    last, before, stride = np.full(size, np.inf), np.full(size, np.inf), 1.0
    closing = np.ones(size, np.bool_)
    while len(rows):
        with np.errstate(all="ignore"):
            if method == "newton":
                both = loss_at(np.concatenate([rows, rows]), np.concatenate([t, t * (1 + _NUDGE)]))
                loss = both[: len(t)]
                step = np.log(limits / loss) * _NUDGE / np.log(both[len(t) :] / loss)
            else:
                loss, step = loss_at(rows, t), np.full(len(t), np.nan)
            alive = loss <= limits
            low, high = np.where(alive, t, low), np.where(alive, high, t)
            ahead = t * np.exp(step)
            trusted = (ahead >= low) & (ahead <= high) & (2 * np.abs(step) <= before)
            # To hit the limit exactly from afar is most likely to have hit a level stretch.
            trusted &= np.isfinite(step) & ((step != 0) | ((loss == limits) & closing))
            if not trusted.all():
                # Until both sides are bracketed, stride outward and do not leap to the far middle.
                middle = np.sqrt(low) * np.sqrt(high)
                middle = np.clip(middle, t * np.exp(-stride), t * np.exp(stride))
                ahead = np.where(trusted, ahead, middle)
                stride *= 2
            last, before = np.abs(np.log(ahead / t)), last
            done = np.where(trusted, last <= tolerance, high <= low * (1 + max(tolerance, 1e-15)))
            ahead = np.where(done & ~trusted, low, ahead)
        result[rows[done]] = ahead[done]
        rows, t, low, high = rows[~done], ahead[~done], low[~done], high[~done]
        limits, last, before = limits[~done], last[~done], before[~done]
        closing = trusted[~done] & (last < _NUDGE)
    return np.where(result < 2 * EARLIEST, 0.0, np.where(result > LATEST / 2, np.inf, result))
