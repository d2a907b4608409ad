"""The candidates that a round has listed, and when they serve a later round too."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from .candidates import Candidates
from .pricing import bound_at
from .subproblem import MOST_GAIN, Subproblem


@dataclass(frozen=True)
class Listing:
    """Mixes, prices, true floors, and how far above its floor all mixes are known."""

    subproblem: Subproblem
    candidates: Candidates
    prices: Floats
    floors: Floats
    reach: float

    def reused(self, subproblem: Subproblem) -> Listing | None:
        """For a subproblem that only has a lower limit on its objective, if this spans its gap."""
        old, minimized = self.subproblem, subproblem.minimized
        if replace(subproblem, loss=old.loss, unit=old.unit, budgets=old.budgets) != old:
            return None
        if not 1 <= (gain := old.unit / subproblem.unit) < MOST_GAIN:
            return None
        scales = np.append(gain, np.ones(len(old.budgets)))  # from old coordinates to new ones
        limit, factor = subproblem.limits[minimized], float(scales[minimized])
        others = np.arange(len(scales)) != minimized
        if (
            limit > old.limits[minimized] * factor
            or (subproblem.limits != old.limits)[others].any()
        ):
            return None
        prices = np.where(others, self.prices / scales * factor, 1.0)
        floors, reach = self.floors * factor, self.reach * factor
        if 1.02 * (limit - bound_at(subproblem, prices, floors)) > reach:
            return None
        candidates = replace(self.candidates, points=self.candidates.points * scales)
        return Listing(subproblem, candidates, prices, floors, reach)
