"""What the staircases prove about the partial fillings of a module, and of the modules in it.

A filling of a stage is *wanted* if it is admissible and under the ceiling. A module's *tolerance*
is, for each weight, the greatest unreliability that it can have in a wanted filling. Staircases
are built from the subsystems up, and tolerances from the stage down.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....model.modules import Module
from ...arrays import Floats, Ints, positions
from .choices import Choices
from .layers import layers_of
from .staircases import Grid

_APART = 2048.0  # more than the range of the logarithms of floats
_MOST_CELLS = 2_000_000


class ModuleBounds:
    """`members` has the choices of each subsystem, and the bounds of each smaller module."""

    def __init__(self, module: Module, subsystems: Sequence[Choices], grid: Grid) -> None:
        self.form, self.layers, self.grid = module.form, layers_of(module.diagram), grid
        self.members = [
            subsystems[m] if isinstance(m, int) else ModuleBounds(m, subsystems, grid)
            for m in module.members
        ]
        self.inner = {i: m for i, m in enumerate(self.members) if isinstance(m, ModuleBounds)}
        self.staircases = [
            m.least if isinstance(m, ModuleBounds) else grid.staircase(m) for m in self.members
        ]
        self.adaptive = grid.adaptive_bounds(self.layers, self.staircases, grid.ends())
        self.least: Floats = self.adaptive[0][0]

    def sharpened(self, found: dict[int, Choices]) -> list[Floats]:
        """The adaptive bounds, now that the choices of the smaller modules are known."""
        stop = max(found, default=0) + 1
        members = [
            self.grid.staircase(found[i]) if i in found else self.staircases[i]
            for i in range(1, stop)
        ]
        sharper = self.grid.adaptive_bounds(self.layers[1:stop], members, self.adaptive[stop])
        return [self.adaptive[0], *sharper, *self.adaptive[stop + 1 :]]

    def hand_down(self, tolerance: Floats) -> dict[int, Floats]:
        """The tolerances of the smaller modules."""
        if self.form == "network":
            return {i: self.grid.tolerance(tolerance, *rest) for i, rest in self._without.items()}
        # In series or in parallel, a module is its first member beside a like module of the rest.
        found, last = {}, len(self.members) - 1
        for i in range(max(self.inner, default=-1) + 1):
            if i == last:
                found[i] = tolerance
                break
            rest = self.adaptive[i + 1][1]  # place 0 is the end that one member can decide
            if i in self.inner:
                found[i] = self.grid.tolerance(tolerance, *self._beside(rest))
            if i < max(self.inner):
                tolerance = self.grid.tolerance(tolerance, *self._beside(self.staircases[i]))
        return found

    def _beside(self, other: Floats) -> tuple[Floats, Floats]:
        """The unreliability of `other` and a partner, if the partner works and if it has failed."""
        if self.form == "series":
            return other, np.ones(other.shape)
        return np.zeros(other.shape), other

    @cached_property
    def _without(self) -> dict[int, list[Floats]]:
        """For each smaller module, the staircases of the rest if it works and if it has failed."""
        found = {}
        for i in self.inner:
            layer, before = self.layers[i], (self.layers[:i], self.staircases[:i])
            found[i] = [
                self.grid.adaptive_bounds(*before, self.adaptive[i + 1][children])[0][0]
                for children in (layer.if_working, layer.if_failed)
            ]
        return found


class StateTest:
    """Holds states against one module's tolerance.

    A state is a `module` of the batch, what it has `spent`, and the `chances` of the places of a
    layer. `bound[row, cell, place]` is that layer's adaptive bound, flattened over its first two.
    """

    def __init__(self, grid: Grid, tolerance: Floats) -> None:
        self.grid, self.tolerance = grid, tolerance.ravel()
        keys = np.where(tolerance < 0, _APART / 2, -np.log(np.maximum(tolerance, 1e-300)))
        self._keys = (keys + _APART * np.arange(grid.rows)[:, None]).ravel()

    def _cells(self, weighting: int, module: Ints, spent: Floats) -> tuple[Ints, Ints, Ints]:
        """Each state's row, the whole cells that it has used, and those that it has left."""
        grid = self.grid
        place = spent[:, grid.resources + weighting] / grid.cell[module, weighting]
        place = place.clip(0, grid.cells)
        row = module * grid.weightings + weighting
        return row, place.astype(np.int64), (grid.cells - place).astype(np.int64)

    def may_be_wanted(self, bound: Floats, module: Ints, spent: Floats, chances: Floats) -> Ints:
        """The states that, at every weighting, can spend so as to be within the tolerance."""
        alive = np.arange(len(module))
        for weighting in range(self.grid.weightings):
            kept = self._passes(bound, chances, *self._cells(weighting, module, spent))
            if len(kept) < len(alive):
                alive, module = alive[kept], module[kept]
                spent, chances = spent.take(kept, axis=0), chances.take(kept, axis=0)
        return alive

    def _passes(self, bound: Floats, chances: Floats, row: Ints, used: Ints, left: Ints) -> Ints:
        """The cells left bound the unreliability, that bounds the cells, and so on."""
        first = row * (self.grid.cells + 1)
        passed, trying = np.zeros(len(row), np.bool_), np.arange(len(row))
        while len(trying):
            fails = np.einsum("ij,ij->i", chances, bound.take(first + left, axis=0))
            within = fails <= self.tolerance[first + used + left]
            passed[trying[within]] = True
            again = positions(~within & (fails <= self.tolerance[first + used]))
            trying, row, first, used = trying[again], row[again], first[again], used[again]
            keys = _APART * row - np.log(np.maximum(fails[again], 1e-300)) + 1e-6
            heaviest = np.searchsorted(self._keys, keys, side="right") - 1 - first
            left = np.minimum(left[again] - 1, heaviest - used)
            chances = chances.take(again, axis=0)
        return positions(passed)

    def shares(self, bound: Floats, module: Ints, spent: Floats, chances: Floats) -> Floats:
        """The least share of the tolerance that a completion of each state takes.

        The stage's unreliability is a line in a module's, and not below 0. So it too then takes at
        least that share of its own tolerance.
        """
        shares = np.zeros(len(module))
        for weighting in range(self.grid.weightings):
            row, used, left = self._cells(weighting, module, spent)
            first = row * (self.grid.cells + 1)
            level = self.tolerance[first + used] == self.tolerance[first + used + left]
            stretches = 1 if level.all() else _MOST_CELLS // chances.size
            stretches = min(max(stretches, 1 if level.all() else 16), int(left.max()) + 1)
            batch = max(1, _MOST_CELLS // (stretches * chances.shape[1]))
            for start in range(0, len(module), batch):
                part = slice(start, start + batch)
                # In a stretch of cells, none is more reliable than the last, or tolerates more
                # than the first.
                edges = (left[part, None] + 1) * np.arange(stretches + 1) // stretches
                last = first[part, None] + np.maximum(edges[:, 1:] - 1, edges[:, :-1])
                fails = np.einsum("ij,ikj->ik", chances[part], bound.take(last, axis=0))
                most = self.tolerance[(first + used)[part, None] + edges[:, :-1]]
                with np.errstate(over="ignore"):
                    each = np.where(most < 0, np.inf, fails / np.maximum(most, 1e-300))
                np.maximum(shares[part], each.min(axis=1), out=shares[part])
        return shares
