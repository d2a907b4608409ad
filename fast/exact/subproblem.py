"""What one round of the search asks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..figures import CLOSE, reaches
from ..mixes import log_unreliability
from .space import Budgets, Space

LOSS = 0  # the first coordinate; resource r is coordinate r + 1
TIE = 1e-12  # objectives that differ by less than this, relatively, are tied
NOISE = 2e-14  # covers the rounding of a priced sum, relative to its terms
DEAD = 750.0  # stands for the loss of a mix whose reliability is below the range of floats
_FEW = 12  # units, which are quicker to try than to rule out


@dataclass(frozen=True)
class Question:
    """Of the designs within `loss` at `time` and within `budgets`, which has the least `goal`?

    A mix or a design is a point whose coordinates are its loss, in multiples of `unit`, and its
    resources. With no `time`, every loss counts as 0. With `reliability`, designs too close to
    `loss` for floats must reach it exactly.
    """

    space: Space
    goal: int
    budgets: Budgets
    time: Decimal | None = None
    loss: float = 0.0
    unit: float = 1.0
    reliability: Decimal | None = None
    keep: int = 1  # how many designs are wanted; above 1, no mix stands in for another
    band: float = TIE  # designs with a loss this near the least are reported too
    meticulous: bool = False  # no loss is too small to count

    @property
    def when(self) -> Decimal:
        return Decimal(0) if self.time is None else self.time

    @cached_property
    def limits(self) -> Floats:
        return np.append(min(self.loss / self.unit, 1e200), self.space.rounded(self.budgets))

    @cached_property
    def room(self) -> Floats:
        """The most that a mix of each subsystem can have of each coordinate."""
        least = self.space.least_use
        room = self.limits[1:] - (least.sum(axis=0) - least)
        room += np.where(self.space.narrow, 0, NOISE * np.abs(self.limits[1:]))
        return np.column_stack([np.full(len(room), self.limits[LOSS]), room])

    @cached_property
    def enough(self) -> float:
        """A mix's loss below this counts as 0. All of them together stay well within a tie."""
        if self.time is None:
            return math.inf
        return 0.0 if self.meticulous else TIE / 10 / self.space.system.padding

    @cached_property
    def doubt(self) -> Floats:
        """How near to each limit a total must be for floats not to decide."""
        loss = 2 * CLOSE * self.limits[LOSS] if self.reliability else -1.0
        return np.append(loss, np.where(self.space.narrow, -1, 1e-12 * np.abs(self.limits[1:])))

    def scaled(self, loss: Floats) -> Floats:
        scaled = np.minimum(loss, DEAD) / self.unit
        return np.where(scaled < self.enough, 0.0, scaled)

    def meets_requirement(self, design: Ints) -> bool:
        if self.time is None or self.reliability is None:
            return True
        return reaches(self.space.system, design, self.time, self.reliability)

    @cached_property
    def hazard(self) -> Floats:
        laws = self.space.system.laws
        return laws.hazard(np.arange(len(laws.kind)), self.when)

    @cached_property
    def most(self) -> Floats:
        """The most units of each option that are allowed and can make a difference."""
        space = self.space
        with np.errstate(all="ignore"):
            fits = np.where(space.uses > 0, self.room[space.owner, 1:] / space.uses, np.inf)
            allowed = np.minimum(space.most, np.floor(fits.min(axis=1, initial=np.inf)))
            needed = np.maximum(space.min_units[space.owner], space.least)
            most: Floats = allowed
            if self.time is None:
                most = np.minimum(allowed, needed)
            elif allowed.max() > _FEW:
                most = np.minimum(allowed, np.maximum(needed, self._saturation(allowed)))
        if self.keep == 1:
            most = np.where(space.superseded(self.hazard), np.minimum(most, space.least), most)
        return most

    def _saturation(self, allowed: Floats) -> Floats:
        """A number of units past which more of the option lower no loss by `enough`."""
        space, laws = self.space, self.space.system.laws
        # A change in unreliability moves the loss by at most e^loss times as much.
        digits = min(self.loss, DEAD) - np.log(self.enough) - math.log(self.unit)
        digits = min(digits, 2 * DEAD)
        groups = space.system.groups
        k = np.array([group.k for group in groups])[space.group[space.owner]]
        alone = np.where(laws.common_cause < 1, (1 - laws.common_cause) * self.hazard, 0.0)
        # Fewer than k work only if one of k equal blocks fails whole; or by Chernoff's bound.
        blocks = k * np.ceil((digits + np.log(k)) / np.abs(log_unreliability(alone)))
        chernoff = (k + digits + np.sqrt(digits * (digits + 2 * k))) * np.exp(alone)
        units: Floats = np.ceil(np.minimum(blocks, chernoff))
        units[np.log(np.minimum(allowed, 1e300)) - self.hazard < -digits] = 0  # worn out
        if any(group.cold for group in groups):
            cold = np.array([group.cold for group in groups])[space.group[space.owner]]
            age = k * float(self.when) / laws.scale  # the mean of a Poisson count of stages
            failures = (age + digits + np.sqrt(2 * age * digits) + 1) / laws.shape
            spares = np.minimum(failures, digits / np.abs(np.log(space.system.switch)))
            units = np.where(cold, k + np.ceil(np.where(age < np.inf, spares, 0)), units)
        return units
