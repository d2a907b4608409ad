"""A decision diagram as layers: before each member, the nodes that the system can be at."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ....model.diagrams import FAILED, WORKS, Diagram
from ...arrays import Bools, Floats, Ints, positions, run_starts

_MOST_ORDERED = 12  # nodes in a layer whose states are compared
_MOST_SETS = 10


@dataclass(frozen=True)
class Layer:
    """What one member does. From place i of the layer before, it leads to place `if_failed[i]` or
    `if_working[i]` of the `size` places after it. After the last, those are FAILED and WORKS.

    `worse[a, b]` says that the module fails from place a whenever it does from place b.
    """

    if_failed: Ints
    if_working: Ints
    size: int
    worse: Bools | None

    def moved(self, chances: Floats) -> tuple[Floats, Floats]:
        """[state, place] chances after the member, if it has failed and if it works."""
        moved = np.zeros((2, len(chances), self.size))
        for side, (order, starts, targets) in zip(moved, self._moves, strict=True):
            side[:, targets] = np.add.reduceat(chances[:, order], starts, axis=1)
        return moved[0], moved[1]

    @cached_property
    def _moves(self) -> list[tuple[Ints, Ints, Ints]]:
        moves = []
        for children in (self.if_failed, self.if_working):
            order = np.argsort(children)
            starts = positions(run_starts(children[order]))
            moves.append((order, starts, children[order][starts]))
        return moves

    @cached_property
    def bad_sets(self) -> Floats | None:
        """[place, set] the sets of places that hold, with any place, all worse ones; if few.

        Whatever the members to come do, the places from which the module fails are such a set. So
        a state that is no likelier to be in any of them is no worse (stochastic dominance).
        """
        if self.worse is None:
            return None
        sets = (np.arange(1, 2**self.size - 1)[:, None] >> np.arange(self.size)) % 2
        closed = sets[~((sets @ self.worse.T > 0) & (sets == 0)).any(axis=1)]
        return closed.T.astype(np.float64) if len(closed) <= _MOST_SETS else None


@lru_cache(maxsize=256)
def layers_of(diagram: Diagram) -> tuple[Layer, ...]:
    """One for each member, in order."""
    nodes, live, steps = diagram.nodes, [diagram.root], []
    for level in range(nodes[WORKS + 1].level + 1):
        children = [nodes[n][1:] if nodes[n].level == level else (n, n) for n in live]
        live = sorted({child for pair in children for child in pair})
        steps.append((*np.searchsorted(live, np.array(children).T), len(live)))
    assert live == [FAILED, WORKS]
    layers: list[Layer] = []
    worse: Bools | None = np.array([[True, True], [False, True]])
    for if_failed, if_working, size in reversed(steps):
        layers.append(Layer(if_failed, if_working, size, worse if size <= _MOST_ORDERED else None))
        if worse is None or len(if_failed) > 100 * _MOST_ORDERED:
            worse = None
        else:
            worse = worse[np.ix_(if_failed, if_failed)] & worse[np.ix_(if_working, if_working)]
    return tuple(reversed(layers))
