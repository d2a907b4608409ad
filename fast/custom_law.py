"""A life law that the user gives as an object, such as a frozen scipy distribution."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.errors import UnsupportedError, shown
from ..model.laws import survival_function
from .arrays import Floats
from .losses import loss_from_tails

# A law that takes one tail as 1 minus the other, or sums terms, can round to just outside 0 to 1.
_ROUNDING = 1e-12


def hazard(distribution: Any, t: Floats) -> Floats:
    """H = −ln r. A `cdf`, if there is one, keeps the digits of a small unreliability."""
    survival = _probabilities(survival_function(distribution), t)
    cdf = getattr(distribution, "cdf", None)
    return loss_from_tails(_probabilities(cdf, t) if callable(cdf) else 1 - survival, survival)


def require_falling(option: str, distribution: Any) -> None:
    """Refuses a `cdf` that was given as the `sf`."""
    try:
        with np.errstate(all="ignore"):
            early, late = _probabilities(survival_function(distribution), np.array([1e-6, 1e6]))
    except ArithmeticError:  # a law need not be written for times far past its own
        return
    if late > early + _ROUNDING:
        raise UnsupportedError(
            f"option {shown(option)}: its sf rises with time; give the probability of surviving, "
            "not of having failed"
        )


def _probabilities(function: Any, t: Floats) -> Floats:
    try:
        values = np.asarray(function(t), dtype=np.float64).reshape(t.shape)
    except (TypeError, ValueError):  # written for one time at a call
        try:
            values = np.array([float(function(time)) for time in t])
        except (TypeError, ValueError) as error:
            raise UnsupportedError(
                f"a custom life law gave no probability for one time ({error}); give one "
                "distribution with its parameters, such as scipy.stats.weibull_min(2, scale=100)"
            ) from error
    wrong = ~((values >= -_ROUNDING) & (values <= 1 + _ROUNDING))
    if wrong.any():
        raise UnsupportedError(
            f"a custom life law gave {values[wrong][0]} at t = {t[wrong][0]:g}; "
            "sf and cdf must give a probability at every t from 0 to infinity"
        )
    return values.clip(0, 1)
