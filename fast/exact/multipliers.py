"""Further prices that bound a partial design better than the main ones.

A partial design that has overspent one resource is best bounded with that resource dearer. A pool
of such prices is kept around the main ones. Each step uses those that work on a sample of its
states, and where states are many, the pool is bred from the ones that worked.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, positions
from .core import Core
from .question import NOISE

_STEEP = 1e30  # a price so high that it forbids a limit's least excess
_CHUNK = 2048


class Cuts:
    """Row k of `prices` bounds the goal of a state's completions after step i by
    prices[k] · state + offsets[i, k]."""

    def __init__(self, core: Core, size: int) -> None:
        self.core, self.random = core, np.random.default_rng(0)
        self.changes = changes = np.ascontiguousarray(core.changes[:, :-1])
        highest = np.maximum.reduceat(changes, core.starts[:-1]).sum(axis=0)
        free = (highest > core.slack) | (core.prices > 0)
        free[core.goal] = False
        self.free = positions(free)
        self.slack = np.where(free, core.slack, 0)
        # Prices move least where the changes are largest.
        moves = changes[:, free]
        spread = np.sqrt((moves**2).mean(axis=0)) + 1e-100
        moves = moves / spread
        sizes, axes = np.linalg.eigh(moves.T @ moves / len(moves) + 0.02 * np.eye(len(spread)))
        self.shape: Floats = (axes / np.sqrt(sizes)).T / spread
        self.fixed = 1 + len(self.free)
        size = size if len(self.free) else 1
        prices = np.tile(core.prices, (self.fixed + size, 1))
        steep = _STEEP * (core.prices @ core.magnitude + 1e-100) / (core.magnitude[free] + 1e-100)
        prices[np.arange(1, self.fixed), self.free] += steep
        far = max(float(core.nearest[core.steps - 1]), float(core.changes[:, -1].mean()))
        far = max(far, 1e-6 * float(core.prices @ core.magnitude) / len(core.base))
        prices[self.fixed :] = self._varied(prices[self.fixed :], far * np.geomspace(0.03, 3, size))
        self.prices: Floats = prices
        self.offsets = self._offsets(prices, 0)
        self.last_used = np.zeros(len(prices))

    def _varied(self, prices: Floats, lengths: Floats) -> Floats:
        ways = self.random.standard_normal((len(prices), len(self.free)))
        ways *= (lengths / (np.sqrt((ways**2).sum(axis=1)) + 1e-100))[:, None]
        moved = prices.copy()
        moved[:, self.free] = np.maximum(prices[:, self.free] + ways @ self.shape, 0)
        return moved

    def _offsets(self, prices: Floats, step: int) -> Floats:
        """For this step and the later ones."""
        starts = self.core.starts[step:]
        offsets = np.zeros((len(starts) - 1, len(prices)))
        batch = max(1, 2_000_000 // len(self.changes))
        for k in range(0, len(prices) if len(offsets) > 1 else 0, batch):
            values = prices[k : k + batch] @ self.changes[starts[1] :].T
            least = np.minimum.reduceat(values, starts[1:-1] - starts[1], axis=1).T
            offsets[:-1, k : k + batch] = least[::-1].cumsum(axis=0)[::-1]
        return offsets - prices @ (self.slack + NOISE * (self.core.magnitude + np.abs(self.slack)))

    def moved(self, used: Ints) -> Floats:
        """The prices of these cuts, less those that every checker tries anyway."""
        return self.prices[used[used >= self.fixed]]

    def every_bound(self, step: int, states: Floats) -> Floats:
        """[cut, state] bounds."""
        bounds: Floats = self.prices @ states[:, :-1].T
        bounds += self.offsets[step][:, None]
        return bounds

    def choose(self, step: int, sample: Floats, limit: float, breed: bool) -> Ints:
        """The cuts that work on this sample, the most telling first."""
        if breed and len(self.free):
            self._breed(step, sample, limit)
        bounds = self.every_bound(step, sample)
        over = bounds > limit
        over = over[:, over.any(axis=0)]
        chosen, counts = [], over.sum(axis=1)
        while counts.max() > 0:
            chosen.append(best := int(counts.argmax()))
            hit = positions(over[best])
            counts -= over[:, hit].sum(axis=1)
            over[:, hit] = False
        # These rank the states that live, and catch what the sample missed.
        wins = np.bincount(bounds[self.fixed :].argmax(axis=0))
        leaders = self.fixed + np.argsort(-wins, kind="stable")[: 8 + len(chosen) // 2]
        used = np.array(list(dict.fromkeys([*chosen, *leaders.tolist(), *range(self.fixed)])))
        self.last_used[used] = step + 1
        return used

    def _breed(self, step: int, sample: Floats, limit: float) -> None:
        """Replaces the cuts that were idle longest by variations on the best for some states."""
        count = (len(self.prices) - self.fixed) // 4
        bounds = self.every_bound(step, sample)[self.fixed :]
        winners, highest = bounds.argmax(axis=0) + self.fixed, bounds.max(axis=0)
        self.last_used[winners] = step + 0.5
        alive = winners[highest <= limit]
        parents = self.random.choice(alive if len(alive) else winners, count)
        away = self.prices[parents] - self.core.prices
        lengths = np.sqrt((np.linalg.solve(self.shape.T, away[:, self.free].T) ** 2).sum(axis=0))
        stretched = self.core.prices + away * self.random.uniform(0.85, 1.4, (count, 1))
        bred = self._varied(stretched, lengths * self.random.uniform(0.05, 0.5, count))
        idle = self.fixed + np.argsort(self.last_used[self.fixed :], kind="stable")[:count]
        self.prices[idle], self.offsets[step:, idle] = bred, self._offsets(bred, step)

    def sift(self, step: int, used: Ints, states: Floats, limit: float) -> tuple[Ints, Floats]:
        """The states that no cut puts above the limit, and their bounds."""
        alive, bounds = np.arange(len(states)), np.full(len(states), -np.inf)
        for cuts in (used[:8], used[8:32], used[32:]):
            if not len(cuts):
                break
            rows = np.column_stack([self.prices[cuts], self.offsets[step, cuts]])
            points = states.take(alive, axis=0)
            points[:, -1] = 1
            for at in range(0, len(alive), _CHUNK):
                part = slice(at, at + _CHUNK)
                np.maximum(bounds[part], (rows @ points[part].T).max(axis=0), out=bounds[part])
            keep = positions(bounds <= limit)
            alive, bounds = alive[keep], bounds[keep]
        return alive, bounds
