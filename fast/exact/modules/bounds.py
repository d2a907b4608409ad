"""What the staircases prove about the partial fillings of a module, and of the modules in it.

A filling of a stage is *wanted* if it is admissible and under the ceiling. A module's *tolerance*
is, for each weight, the greatest unreliability that it can have in a wanted filling. Staircases
are built from the subsystems up, and tolerances from the stage down.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ....model.modules import Module
from ...arrays import Bools, Floats, Ints, every, positions, taken
from .choices import Choices
from .layers import layers_of
from .staircases import Grid

_APART = 2048.0  # more than the range of the logarithms of floats
_FEW = 1000  # states that are tried at all weightings at once
_QUICK, _MOST_CELLS = 50_000, 500_000  # floats in a scan that may be fine, and in one batch


class ModuleBounds:
    """`members` has the choices of each subsystem, and the bounds of each smaller module."""

    def __init__(self, module: Module, subsystems: Sequence[Choices], grid: Grid) -> None:
        self.form, self.layers, self.grid = module.form, layers_of(module.diagram), grid
        self.members = [
            subsystems[m] if isinstance(m, int) else ModuleBounds(m, subsystems, grid)
            for m in module.members
        ]
        self.inner = [i for i, m in enumerate(self.members) if isinstance(m, ModuleBounds)]
        self.staircases = [
            m.least if isinstance(m, ModuleBounds) else grid.staircase(m) for m in self.members
        ]
        self.adaptive = grid.adaptive_bounds(self.layers, self.staircases, grid.ends())
        self.least: Floats = self.adaptive[0][0]

    def searched(
        self, tolerance: Floats, search: Callable[[ModuleBounds, Floats], Choices]
    ) -> tuple[list[Choices], list[Floats]]:
        """Every member's choices, and the adaptive bound after each.

        The smaller modules are searched in turn, each within the tolerance that the others leave
        it. What is found then takes the place of its staircase, which is sharper.
        """
        grid, stop = self.grid, max(self.inner, default=0) + 1
        members, staircases = [], self.staircases.copy()
        for i, member in enumerate(self.members):
            if isinstance(member, Choices):
                members.append(member)
            else:
                members.append(search(member, self._tolerance(i, tolerance, staircases)))
                staircases[i] = grid.staircase(members[i])
            if self.form != "network" and i + 1 < stop:
                # Such a module is its first member beside a like module of the rest.
                tolerance = grid.tolerance(tolerance, *self._beside(staircases[i]))
        sharper = grid.adaptive_bounds(self.layers[1:stop], staircases[1:stop], self.adaptive[stop])
        return members, [*sharper, *self.adaptive[stop + 1 :]]

    def _tolerance(self, i: int, whole: Floats, staircases: list[Floats]) -> Floats:
        """Of member i. In series or in parallel, `whole` is that of the members from i on."""
        layer, after = self.layers[i], self.adaptive[i + 1]
        if self.form == "network":
            rest = (
                self.grid.adaptive_bounds(self.layers[:i], staircases[:i], after[children])[0][0]
                for children in (layer.if_working, layer.if_failed)
            )
            return self.grid.tolerance(whole, *rest)
        if i == len(self.members) - 1:
            return whole
        # Place 0 is the end that one member can decide, and place 1 is the rest.
        return self.grid.tolerance(whole, *self._beside(after[1]))

    def _beside(self, other: Floats) -> tuple[Floats, Floats]:
        """The unreliability of `other` and a partner, if the partner works and if it has failed."""
        if self.form == "series":
            return other, np.ones(other.shape)
        return np.zeros(other.shape), other


class StateTest:
    """Holds states against one module's tolerance.

    A state is a `module` of the batch, what it has `spent`, and the `chances` of the places of a
    layer. `bound[row, cell, place]` is that layer's adaptive bound, flattened over its first two.
    """

    def __init__(self, grid: Grid, tolerance: Floats) -> None:
        self.grid, self.tolerance = grid, tolerance.ravel()
        keys = np.where(tolerance < 0, _APART / 2, -np.log(np.maximum(tolerance, 1e-300)))
        self._keys = (keys + _APART * np.arange(grid.rows)[:, None]).ravel()

    def _cells(self, weightings: Ints, module: Ints, spent: Floats) -> tuple[Ints, Ints, Ints]:
        """[state, weighting] the row's first cell, the whole cells used, and those left."""
        grid = self.grid
        row = module[:, None] * grid.weightings + weightings
        place = spent[:, grid.resources + weightings] / grid.cell.take(row)
        np.minimum(place, grid.cells, out=place)
        return row * (grid.cells + 1), place.astype(np.int64), (grid.cells - place).astype(np.int64)

    def may_be_wanted(self, bound: Floats, module: Ints, spent: Floats, chances: Floats) -> Ints:
        """The states that, at every weighting, can spend so as to be within the tolerance."""
        alive, start = np.arange(len(module)), 0
        while start < self.grid.weightings and len(alive):
            # Many states are best thinned by one weighting at a time.
            stop = start + 1 if len(alive) > _FEW else self.grid.weightings
            cells = self._cells(np.arange(start, stop), module, spent)
            kept = positions(self._passes(bound, chances, *cells))
            alive, module, spent, chances = taken((alive, module, spent, chances), kept)
            start = stop
        return alive

    def _passes(self, bound: Floats, chances: Floats, first: Ints, used: Ints, left: Ints) -> Bools:
        """The cells left bound the unreliability, that bounds the cells, and so on."""
        fails = np.einsum("ij,iwj->iw", chances, bound.take(first + left, axis=0))
        passed = every(fails <= self.tolerance.take(first + used))
        in_doubt = (fails > self.tolerance.take(first + used + left)) & passed[:, None]
        state = np.nonzero(in_doubt)[0]
        first, used, left, fails = (each[in_doubt] for each in (first, used, left, fails))
        while len(state):
            keys = _APART * (first // (self.grid.cells + 1)) - np.log(np.maximum(fails, 1e-300))
            heaviest = np.searchsorted(self._keys, keys + 1e-6, side="right") - 1 - first
            left = np.minimum(left - 1, heaviest - used)
            fails = np.einsum("ij,ij->i", chances.take(state, 0), bound.take(first + left, 0))
            hopeless = fails > self.tolerance.take(first + used)
            passed[state[hopeless]] = False
            again = positions(~hopeless & (fails > self.tolerance.take(first + used + left)))
            state, first, used, left, fails = taken((state, first, used, left, fails), again)
        return passed

    def shares(self, bound: Floats, module: Ints, spent: Floats, chances: Floats) -> Floats:
        """The least share of the tolerance that a completion of each state takes.

        The stage's unreliability is a line in a module's, and not below 0. So it too then takes at
        least that share of its own tolerance.
        """
        shares = np.zeros(len(module))
        for weightings, most_stretches in self._scans:
            floats = len(weightings) * chances.shape[1]  # for one stretch of one state
            stretches = min(max(_QUICK // (floats * len(module)), 16), most_stretches)
            batch = max(1, _MOST_CELLS // (stretches * floats))
            for start in range(0, len(module), batch):
                part = slice(start, start + batch)
                first, used, left = self._cells(weightings, module[part], spent[part])
                # In a stretch of cells, none is more reliable than the last, or tolerates more
                # than the first.
                edges = (left[..., None] + 1) * np.arange(stretches + 1) // stretches
                last = first[..., None] + np.maximum(edges[..., 1:] - 1, edges[..., :-1])
                fails = np.einsum("ij,iwkj->iwk", chances[part], bound.take(last, axis=0))
                most = self.tolerance.take((first + used)[..., None] + edges[..., :-1])
                with np.errstate(over="ignore"):
                    each = np.where(most < 0, np.inf, fails / np.maximum(most, 1e-300))
                np.maximum(shares[part], each.min(axis=2).max(axis=1), out=shares[part])
        return shares

    @cached_property
    def _scans(self) -> list[tuple[Ints, int]]:
        """The weightings with a level tolerance need one stretch, and the others may use many."""
        tolerance = self.tolerance.reshape(-1, self.grid.weightings, self.grid.cells + 1)
        level = (tolerance[..., 0] == tolerance[..., -1]).all(axis=0)
        scans = (positions(level), 1), (positions(~level), self.grid.cells + 1)
        return [scan for scan in scans if len(scan[0])]
