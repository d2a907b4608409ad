"""The derivatives of one unit's cumulative hazard H, for sensitivities."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..model import Custom, Exponential, Fixed, Gamma, Law, Lognormal, Weibull
from ..model.errors import assert_never
from ..model.laws import parameters
from .laws import SCALES, Laws
from .losses import loss_from_tails

_STEP = 1e-4  # in the logarithm of a parameter


def hazard_slopes(laws: Laws, law: Law, option: int, t: float) -> dict[str, float]:
    """∂H/∂ ln t under the key "t", and ∂H/∂ ln p for each parameter p as it was given."""

    def hazard_at(time: float) -> Any:
        return laws.hazard(np.array([option]), time)[0]

    hazard, shape, age = hazard_at(t), laws.shape[option], t / laws.scale[option]
    if not isinstance(law, Fixed) and not 0 < hazard < math.inf:
        return dict.fromkeys(parameters(law), 0.0)
    match law:
        case Weibull() | Exponential():
            return _power_slopes(laws, law, option, t, hazard)
        case Lognormal():
            z = np.log(age) / shape
            by_z = np.exp(hazard - z * z / 2) / math.sqrt(2 * math.pi)
            return {"t": by_z / shape, "mu": -by_z * float(law.mu) / shape, "sigma": -by_z * z}
        case Gamma():
            return _gamma_slopes(shape, age, hazard)
        case Fixed():
            return {"reliability": -1.0} if law.reliability else {"unreliability": np.expm1(hazard)}
        case Custom():
            return {"t": derivative(lambda h: hazard_at(t * math.exp(h)), _STEP)}
        case _:
            assert_never(law)


def _power_slopes(laws: Laws, law: Law, option: int, t: float, hazard: Any) -> dict[str, float]:
    """H = ((t − location)/scale)^shape, where the scale may depend on the shape."""
    from scipy import special

    given, shape = parameters(law), laws.shape[option]
    elapsed = laws.scale[option] * hazard ** (1 / shape) if laws.location[option] else t
    by_shape = np.log(hazard)
    if "pseudo_scale" in given:
        by_shape = shape * np.log(t)
    elif "mean" in given:
        by_shape -= special.digamma(1 + 1 / shape)
    elif "b10" in given:
        by_shape -= math.log(math.log(10 / 9))
    logs = {"shape": by_shape, "location": -shape * laws.location[option] / elapsed}
    logs |= {name: -shape if sign > 0 else 1.0 for name, sign in SCALES.items()}
    return {"t": hazard * shape * t / elapsed} | {name: hazard * logs[name] for name in given}


def _gamma_slopes(shape: float, age: float, hazard: float) -> dict[str, float]:
    from scipy import special

    def hazard_at(h: float) -> Any:
        order = np.array([shape * math.exp(h)])
        return loss_from_tails(special.gammainc(order, age), special.gammaincc(order, age))[0]

    by_age = np.exp(hazard + log_gamma_density(shape, age))
    return {"t": by_age, "shape": derivative(hazard_at, gamma_step(shape)), "scale": -by_age}


def log_gamma_density(shape: Any, age: float) -> Any:
    """ln of ∂P(shape, age)/∂ ln age."""
    from scipy import special

    return shape * np.log(age) - age - special.gammaln(shape)


def gamma_step(shape: float) -> float:
    """A step in ln shape. It shrinks as the law's relative width does, which is 1/√shape."""
    return _STEP / math.sqrt(1 + shape)


def derivative(function: Callable[[float], Any], step: float) -> float:
    """At 0, by central differences of the fourth order."""
    near, far = (function(h) - function(-h) for h in (step, 2 * step))
    return float((8 * near - far) / (12 * step))
