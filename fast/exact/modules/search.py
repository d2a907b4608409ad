"""The search through a module's diagram, which turns its members' choices into its own."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....model.diagrams import FAILED, WORKS
from ...arrays import Floats, Ints, every, places_in_runs, positions, ragged, taken
from ...losses import loss_from_tails
from ..dominance import Dominance
from .bounds import ModuleBounds, StateTest
from .choices import UNLISTED, Choices
from .layers import Layer
from .staircases import Grid

_BATCH = 400_000  # floats in one batch of extended states
_FEW = 16  # states of one module; among fewer, looking for dominated ones costs more than it saves
_NARROW = 32  # up to this width, the states of a network are ranked but not compared
_GROUP = 8  # choices of like unreliability, which are first tried as one
_MANY = 4000  # pairs of a state and a choice, from which trying groups first pays


class _States(NamedTuple):
    """Partial fillings. Each is the `parent` of the layer before, with one more `choice`."""

    module: Ints
    spent: Floats
    chances: Floats
    parent: Ints
    choice: Ints

    def take(self, which: Ints) -> _States:
        return _States(*taken(self, which))


class ModuleSearch:
    """Takes the members in order, with at most `width` live states for each module of a batch: a
    beam search, which is exact if it drops no state that could be wanted.

    Afterwards any filling that was missed takes at least `missed[module]` of its tolerance.
    """

    def __init__(self, grid: Grid, dominance: Dominance, width: int) -> None:
        self.grid, self.dominance, self.width = grid, dominance, width
        self.missed: Floats = np.full(len(grid.spare), np.inf)

    def choices(self, bounds: ModuleBounds, tolerance: Floats) -> Choices:
        """For every wanted filling, a choice that is no higher in loss or in any resource."""
        members, adaptive = bounds.searched(tolerance, self.choices)
        test, size = StateTest(self.grid, tolerance), len(self.missed)
        module = np.arange(size)
        states = _States(
            module, np.zeros(self.grid.spare.shape), np.ones((size, 1)), module, module
        )
        trail = []
        for layer, choices, after in zip(bounds.layers, members, adaptive, strict=True):
            bound = np.ascontiguousarray(after.reshape(layer.size, -1).T)
            states = self._step(states, layer, choices, test, bound)
            trail.append((states.parent, states.choice))
            self.grid.search_limits.check_memory(sum(2 * parent.nbytes for parent, _ in trail))
        mixes, at = [], np.arange(len(states.module))
        for choices, (parent, choice) in zip(members[::-1], trail[::-1], strict=True):
            mixes.append(choices.mixes.take(choice[at], axis=0))
            at = parent[at]
        loss = loss_from_tails(states.chances[:, FAILED], states.chances[:, WORKS])
        found = Choices(states.module, loss, states.spent, np.hstack(mixes[::-1]))
        return found.take(np.lexsort((loss, states.module)))

    def _step(
        self, states: _States, layer: Layer, choices: Choices, test: StateTest, bound: Floats
    ) -> _States:
        floats = layer.size + states.spent.shape[1] + 3  # in one state
        unlisted = choices.mixes[:, 0] == UNLISTED
        parts, held, crowd = [], 0, max(2 * self.width * len(self.missed), _BATCH // floats)
        for children in self._extended(states, layer, choices, test, bound, _BATCH // floats):
            self.grid.search_limits.check_memory(24 * floats * (len(states.module) + held))
            if (ideal := unlisted[children.choice]).any():
                dropped = children.take(positions(ideal))
                np.minimum.at(self.missed, dropped.module, test.shares(bound, *dropped[:3]))
                children = children.take(positions(~ideal))
            parts.append(children)
            held += len(children.module)
            if held > crowd:
                parts = [self._truncated(parts, layer, test, bound)]
                held = len(parts[0].module)
        return self._truncated(parts, layer, test, bound)

    def _extended(
        self,
        states: _States,
        layer: Layer,
        choices: Choices,
        test: StateTest,
        bound: Floats,
        batch: int,
    ) -> Iterator[_States]:
        """In batches, each state with each choice after which it may still be wanted."""
        left = self.grid.spare[states.module] - states.spent
        if_failed, if_working = layer.moved(states.chances)

        def children(parent: Ints, tried: Choices, choice: Ints) -> _States:
            spent = tried.spent.take(choice, axis=0)
            fits = positions(every(spent <= left.take(parent, axis=0)))
            parent, choice, spent = taken((parent, choice, spent), fits)
            loss = tried.loss[choice, None]
            chances = if_working.take(parent, axis=0) * np.exp(-loss)
            chances -= if_failed.take(parent, axis=0) * np.expm1(-loss)
            spent += states.spent.take(parent, axis=0)
            found = _States(states.module[parent], spent, chances, parent, choice)
            return found.take(test.may_be_wanted(bound, *found[:3]))

        def pairs(parents: Ints, starts: Ints, sizes: Ints) -> Iterator[tuple[Ints, Ints]]:
            ends = positions(np.diff(sizes.cumsum() // batch)) + 1 if sizes.sum() > batch else ()
            for start, stop in pairwise([0, *ends, len(sizes)]):
                self.grid.search_limits.check_time()
                own, place = ragged(sizes[start:stop])
                yield parents[start + own], starts[start + own] + place

        def with_every(tried: Choices) -> Iterator[_States]:
            starts = np.searchsorted(tried.module, np.arange(len(self.missed) + 1))
            parents, sizes = np.arange(len(states.module)), np.diff(starts)[states.module]
            for parent, choice in pairs(parents, starts[states.module], sizes):
                yield children(parent, tried, choice)

        each = len(choices.module) // len(self.missed)
        if each < 3 * _GROUP or each * len(states.module) < _MANY:
            yield from with_every(choices)
            return
        ideals, starts = choices.grouped(_GROUP)
        sizes = np.diff(starts, append=len(choices.module))
        for hopeful in with_every(ideals):
            for parent, choice in pairs(
                hopeful.parent, starts[hopeful.choice], sizes[hopeful.choice]
            ):
                yield children(parent, choices, choice)

    def _truncated(
        self, parts: list[_States], layer: Layer, test: StateTest, bound: Floats
    ) -> _States:
        """The undominated states, and of those no more than `width` for each module."""
        states = parts[0]
        if len(parts) > 1:
            states = _States(*map(np.concatenate, zip(*parts, strict=True)))
        # In a narrow search of a network, few states are dominated and most are dropped anyway.
        compared = self.width > _NARROW or layer.size <= 2 or self.dominance.lead is not None
        if compared and len(states.module) > min(_FEW, self.width) * len(self.missed):
            states = states.take(self._undominated(states, layer))
        return self._best(states, test, bound)

    def _best(self, states: _States, test: StateTest, bound: Floats) -> _States:
        """`width` states of each module: those that take the least share of the tolerance."""
        if len(states.module) <= self.width or np.bincount(states.module).max() <= self.width:
            return states
        shares = test.shares(bound, *states[:3])
        order = np.lexsort((shares, states.module))
        place = places_in_runs(states.module[order])
        best_dropped = order[place == self.width]
        np.minimum.at(self.missed, states.module[best_dropped], shares[best_dropped])
        return states.take(order[place < self.width])

    def _undominated(self, states: _States, layer: Layer) -> Ints:
        """Odds are compared, since they are precise whichever tail is small."""
        sets = layer.bad_sets
        if sets is None:
            return np.argsort(states.module, kind="stable")
        with np.errstate(divide="ignore", over="ignore"):
            odds = (states.chances @ sets) / (states.chances @ (1 - sets))
        uses, prices = states.spent[:, : self.grid.resources], states.spent[:, self.grid.resources]
        return self.dominance.undominated(states.module, odds, uses, prices)
