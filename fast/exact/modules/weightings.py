"""Weighted sums of the resources. Each turns several budgets into one (a surrogate constraint)."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, positions
from ..subproblem import Subproblem

_MOST_SINGLED_OUT = 6  # resources that get a weighting in which they count most


def most_use(subproblem: Subproblem) -> Floats:
    """[subsystem, resource] with the most units of every option at once."""
    space = subproblem.space
    by_option = np.minimum(subproblem.most, 1e100)[:-1, None] * space.uses[:-1]
    return np.add.reduceat(by_option, space.system.starts[:-1])


def _spans(subproblem: Subproblem) -> tuple[Floats, Floats]:
    """Of each resource, what the limits leave to spare, and the most that a module could use."""
    stages = subproblem.stages
    spare = subproblem.limits[1:] - subproblem.space.least_use.sum(axis=0)
    return spare, stages.totals(most_use(subproblem))[stages.sizes > 1].max(axis=0, initial=0)


def room_weightings(subproblem: Subproblem) -> Floats:
    """[weighting, resource] blends of the resources that a module could run out of."""
    spare, most = _spans(subproblem)
    scarce = positions(most > np.maximum(spare, 0))
    blends = np.ones((min(len(scarce), 1), len(scarce)))
    if len(scarce) == 2:
        blends = np.array([[1.0, 1], [3, 1], [1, 3], [1, 0], [0, 1]])
    elif len(scarce) > 2:
        tightest = np.argsort(spare[scarce] / most[scarce], kind="stable")[:_MOST_SINGLED_OUT]
        blends = np.vstack([blends, 1 + 2 * len(scarce) * np.eye(len(scarce))[tightest]])
    weightings = np.zeros((len(blends), len(spare)))
    weightings[:, scarce] = blends / np.maximum(spare[scarce], 1e-3 * most[scarce])
    return weightings


def even_weighting(subproblem: Subproblem) -> Floats:
    """One in which every resource that is used counts, by the share of it that can be had."""
    spare, most = _spans(subproblem)
    weighting: Floats = 1 / np.where(most > 0, np.clip(spare, 1e-3 * most, most), np.inf)
    return weighting


def cells_for(subsystems: int) -> int:
    """The size of a weighting's grid. Each subsystem can lose a cell to rounding."""
    return min(max(14 * subsystems, 64), 512)
