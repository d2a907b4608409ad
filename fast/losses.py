"""The *loss* −ln R, from probabilities. Losses of independent subsystems in series add up."""

from __future__ import annotations

import math
from decimal import Decimal

import numpy as np

from ..model.fields import EXACT
from .arrays import Floats


def loss_from_tails(unreliability: Floats, reliability: Floats) -> Floats:
    """−ln R, from whichever tail is the smaller and so the more precise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        loss: Floats = -np.log1p(-unreliability)
        likely = unreliability > 0.5
        if likely.any():
            loss[likely] = -np.log(reliability[likely])
    return loss


def loss_of(reliability: Decimal) -> float:
    """−ln of a typed reliability."""
    failing = EXACT.subtract(1, reliability)
    return -math.log1p(-float(failing)) if failing < 0.5 else -math.log(float(reliability))
