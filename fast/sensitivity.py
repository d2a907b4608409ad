"""What a design's figures rest on: its subsystems and its parts' parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from ..model import Custom, Fixed, Gamma, Law, Lognormal
from ..model.laws import parameters
from . import mixes
from .arrays import Floats, Ints
from .laws import loss_from_tails
from .rounding import SCALES
from .system import System

_STEP = 1e-4


@dataclass(frozen=True)
class Slope:
    """∂ loss / ∂ ln parameter. `option` is None for a subsystem's own parameter."""

    subsystem: int
    option: int | None
    parameter: str
    value: Decimal
    slope: float


def importance(system: System, design: Ints, t: float | Decimal) -> tuple[Floats, Floats, Floats]:
    """For each subsystem: its unreliability, Birnbaum's ∂R/∂R_i, and criticality.

    Criticality, Birnbaum · Q_i/Q, is the chance that the subsystem alone has failed, given that
    the system has. It is NaN if the system cannot fail.
    """
    losses = system.subsystem_losses(design[None], t)[0]
    # Sums from both ends, since total − own would cancel where one subsystem dominates.
    before = np.concatenate([[0], losses[:-1].cumsum()])
    after = np.concatenate([losses[:0:-1].cumsum()[::-1], [0]])
    unreliability, birnbaum = 0.0 - np.expm1(-losses), np.exp(-(before + after))
    with np.errstate(invalid="ignore"):
        return unreliability, birnbaum, birnbaum * (unreliability / -np.expm1(-losses.sum()))


def slopes(system: System, design: Ints, t: float) -> tuple[float, list[Slope]]:
    """∂ loss / ∂ ln t, and the loss's slope in each parameter of each part that is used.

    The life keeps the loss constant, so its elasticity to a parameter is −slope / time's slope.
    """
    counts = system.counts(design)
    reliabilities = np.exp(-system.subsystem_losses(design[None], t)[0])
    ageing, found = 0.0, []
    with np.errstate(all="ignore"):
        for i, subsystem in enumerate(system.problem.subsystems):
            if sum(counts[i]) < subsystem.k:
                continue
            derive = _cold if subsystem.cold else _active
            for j, name, slope in derive(system, i, counts[i], t):
                slope = float(slope / reliabilities[i]) + 0.0
                if name == "t":
                    ageing += slope
                else:
                    option = subsystem.options[j or 0]
                    own = {"switch": subsystem.switch, "common_cause": option.common_cause}
                    found.append(Slope(i, j, name, (parameters(option.law) | own)[name], slope))
    return ageing, found


Derivatives = Iterator[tuple[int | None, str, float]]
"""Option, parameter (or "t") and ∂Q/∂ ln parameter, for one subsystem."""


def _active(system: System, i: int, row: tuple[int, ...], t: float) -> Derivatives:
    subsystem, used = system.problem.subsystems[i], np.flatnonzero(row)
    k, flat = subsystem.k, system.starts[i] + used
    units, each = np.array(row)[used], np.arange(len(used))
    hazard, beta = system.laws.hazard(flat, t), system.laws.common_cause[flat]
    whole = mixes.active_spread(hazard, beta, k, each, units)
    own = np.where(beta < 1, (1 - beta) * hazard, 0.0)
    spared = mixes.active_spread(own, 0 * beta, k, each, units)
    one_less = mixes.active_spread(own, 0 * beta, k, each, units - 1)
    for n, j in enumerate(used.tolist()):
        rest = reduce(mixes.combine, np.delete(whole, n, axis=1).T, np.eye(k + 1)[0])
        # Per unit of hazard: the chance that a shock, or one unit's failure, ends the subsystem.
        shock = np.exp(-beta[n] * hazard[n]) * (rest[:k] @ spared[:0:-1, n].cumsum())
        single = units[n] * np.exp(-hazard[n]) * (rest[:k] @ one_less[k - 1 :: -1, n])
        by_hazard = beta[n] * shock + (1 - beta[n]) * single
        alive = hazard[n] < math.inf
        for name, slope in _hazard_slopes(system, subsystem.options[j].law, flat[n], t).items():
            yield j, name, by_hazard * slope if alive else 0.0
        if beta[n]:
            shared = alive and units[n] > 1  # a lone unit fails alike by either cause
            yield j, "common_cause", beta[n] * hazard[n] * (shock - single) if shared else 0.0


def _hazard_slopes(system: System, law: Law, option: int, t: float) -> dict[str, float]:
    """∂H/∂ ln t, and ∂H/∂ ln p for each parameter p as it was given."""
    laws, given = system.laws, parameters(law)

    def hazard_at(time: float) -> Any:
        return laws.hazard(np.array([option]), time)[0]

    hazard, shape = hazard_at(t), laws.shape[option]
    if isinstance(law, Fixed):
        return {"reliability": -1.0} if law.reliability else {"unreliability": np.expm1(hazard)}
    if not 0 < hazard < math.inf:
        return dict.fromkeys(given, 0.0)
    if isinstance(law, Custom):
        return {"t": _derivative(lambda h: hazard_at(t * math.exp(h)), _STEP)}
    age = t / laws.scale[option]
    if isinstance(law, Lognormal):
        z = np.log(age) / shape
        by_z = np.exp(hazard - z * z / 2) / math.sqrt(2 * math.pi)
        return {"t": by_z / shape, "mu": -by_z * float(law.mu) / shape, "sigma": -by_z * z}
    if isinstance(law, Gamma):
        by_age = np.exp(hazard + _log_gamma_density(shape, age))

        def gamma_hazard(h: float) -> Any:
            order = np.array([shape * math.exp(h)])
            return loss_from_tails(special.gammainc(order, age), special.gammaincc(order, age))[0]

        return {
            "t": by_age,
            "shape": _derivative(gamma_hazard, _gamma_step(shape)),
            "scale": -by_age,
        }
    # H = ((t − location)/scale)^shape, where the scale may depend on the shape.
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


def _cold(system: System, i: int, row: tuple[int, ...], t: float) -> Derivatives:
    """Q = Σ w_m · P(m + 1 failures by t), where w_m is the chance that failure m + 1 is fatal."""
    subsystem, j = system.problem.subsystems[i], row.index(max(row))
    flat, spares = system.starts[i] + j, sum(row) - subsystem.k
    shape, switch = system.laws.shape[flat], float(subsystem.switch)
    age = subsystem.k * t / system.laws.scale[flat]
    before = np.arange(spares + 1)
    order = (before + 1) * shape
    weights = switch**before * np.where(before < spares, system.miss[flat], 1)
    by_age = weights @ np.exp(_log_gamma_density(order, age))
    # The smaller tail has the digits.
    early = weights @ special.gammainc(order, age) < 0.5
    sign, tail = (1, special.gammainc) if early else (-1, special.gammaincc)
    yield j, "t", by_age
    for name in parameters(subsystem.options[j].law):
        if name == "shape":
            step = _gamma_step(order[-1])
            yield (
                j,
                name,
                sign * _derivative(lambda h: weights @ tail(order * math.exp(h), age), step),
            )
        else:
            yield j, name, -SCALES[name] * by_age
    if subsystem.switch < 1:
        exactly = -sign * np.diff(tail(order, age))  # P(m failures), for m = 1 ... spares
        yield None, "switch", -(before * switch**before)[1:] @ exactly


def _log_gamma_density(shape: Any, age: float) -> Any:
    """ln of ∂P(shape, age)/∂ ln age."""
    return shape * np.log(age) - age - special.gammaln(shape)


def _gamma_step(shape: float) -> float:
    """A gamma law narrows as its shape grows, and the step must follow."""
    return _STEP / math.sqrt(1 + shape)


def _derivative(function: Callable[[float], Any], step: float) -> float:
    """At 0, by central differences of the fourth order."""
    near, far = (function(h) - function(-h) for h in (step, 2 * step))
    return float((8 * near - far) / (12 * step))
