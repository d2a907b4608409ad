"""The arithmetic that a peer's user would write, in vectorized numpy. None of it is blife's."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from blife.model import Problem, Weibull

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Parts:
    """A problem as [subsystem, option] arrays. Designs are counts of the same shape."""

    def __init__(self, problem: Problem) -> None:
        subsystems = problem.subsystems
        self.options = np.array([len(s.options) for s in subsystems])
        self.k = np.array([s.k for s in subsystems])
        self.cap = max(s.max_units or 0 for s in subsystems)
        assert all(s.max_units == self.cap for s in subsystems)
        self.limit = -math.log1p(-float(problem.objective.alpha or 0))
        self.budget = np.array([float(limit) for limit in problem.budget.values()])
        self.scale, self.shape = np.ones((2, len(subsystems), self.options.max()))
        self.uses = np.zeros((*self.scale.shape, len(self.budget)))
        for i, subsystem in enumerate(subsystems):
            for j, option in enumerate(subsystem.options):
                law = option.law
                assert isinstance(law, Weibull)
                self.shape[i, j] = shape = float(law.shape)
                self.scale[i, j] = float(law.scale or float(law.pseudo_scale or 0) ** (-1 / shape))
                self.uses[i, j] = [float(option.uses[name]) for name in problem.budget]

    def losses(self, counts: Ints, t: float, subsystem: int | slice = slice(None)) -> Floats:
        """−ln R of mixes. With k ≤ 2 a subsystem fails if none, or just one, of its units works."""
        assert self.k.max() <= 2
        hazard = (t / self.scale[subsystem]) ** self.shape[subsystem]
        none = np.exp((counts * np.log(-np.expm1(-hazard))).sum(axis=-1))
        one = none * (counts / np.expm1(np.minimum(hazard, 700))).sum(axis=-1)
        failed = np.minimum(none + one * (self.k[subsystem] == 2), 1 - 1e-16)
        losses: Floats = -np.log1p(-failed)
        return losses

    def life(self, design: Ints, near: float) -> float:
        """The life of a peer's design, which must be a feasible one."""
        units, used = design.sum(axis=1), np.tensordot(design, self.uses)
        assert (units >= self.k).all() and (units <= self.cap).all()
        assert (used <= self.budget + 1e-6).all()

        def excess(t: float) -> float:
            return float(self.losses(design, t).sum()) - self.limit

        return float(brentq(excess, near * 1e-6, near * 1e3, xtol=1e-300, rtol=1e-14))

    def longest_life(self, best_at: Callable[[float], Ints], t: float) -> float:
        """The loop "t ← life of the best design at t". After its first round t rises or stays."""
        t = self.life(best_at(t), t)
        while (life := self.life(best_at(t), t)) > t * (1 + 1e-12):
            t = life
        return t
