"""What a design's reliability and life rest on: its subsystems and its parts' parameters."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..model.laws import parameters
from .arrays import Floats, Ints
from .system import System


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
            formulas = system.formulas[i]
            for j, name, slope in formulas.derivatives(i, counts[i], t):
                slope = float(slope / reliabilities[i]) + 0.0
                if name == "t":
                    ageing += slope
                else:
                    option = subsystem.options[j or 0]
                    own = formulas.parameters(subsystem, option)
                    found.append(Slope(i, j, name, (parameters(option.law) | own)[name], slope))
    return ageing, found
