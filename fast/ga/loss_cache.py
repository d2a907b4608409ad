"""The loss −ln R of mixes at fixed times, kept so that a design's loss is built from look-ups."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints, ragged
from .genes import GenePool

_ROWS = 2**17
_MOST_CELLS = 2_000_000


def mix_losses(pool: GenePool, genes: Ints, times: Floats, row: Ints) -> Floats:
    """The loss of each gene's mix at the times `times[row]`."""
    system, nodes = pool.system, times.shape[1]
    items = np.array([item for mix in pool.decode(genes) for item in mix])
    mix, place = ragged(pool.variety[genes])
    options = np.full((place.max() + 1, len(genes)), system.padding)
    units = np.zeros_like(options)
    options[place, mix], units[place, mix] = items.T
    subsystem = pool.owner[options[0]]
    losses = np.empty((len(genes), nodes))
    for group in system.groups:
        member = np.zeros(len(pool.rules), dtype=np.bool_)
        member[group.subsystems] = True
        members = np.flatnonzero(member[subsystem])
        batch = max(1, _MOST_CELLS // (group.cells * len(options) * nodes))
        for start in range(0, len(members), batch):
            part = members[start : start + batch]
            width = pool.variety[genes[part]].max()
            keys = options[:width, part] * len(times) + row[part]
            pairs, which = np.unique(keys, return_inverse=True)
            which = which.reshape(keys.shape)[:, :, None] * nodes + np.arange(nodes)
            losses[part] = group.losses(
                pairs[:, None] // len(times),
                times[pairs % len(times)],
                which,
                np.broadcast_to(units[:width, part, None], which.shape),
            )
    return losses


class LossCache:
    """A direct-mapped cache: each key has one slot, and replaces what was there.

    Times come in numbered blocks, and `times_of` gives their rows.
    """

    def __init__(self, pool: GenePool, times_of: Callable[[Ints], Floats], nodes: int) -> None:
        self._pool, self._times_of, self._epoch = pool, times_of, pool.epoch
        self._losses = np.zeros((_ROWS, nodes))
        self._keys = np.full(_ROWS, np.iinfo(np.int64).min)

    def losses(self, designs: Ints, blocks: Ints) -> Floats:
        """[design, time] losses, each design at the times of its own block."""
        batch = max(1, _MOST_CELLS // (designs.shape[1] * self._losses.shape[1]))
        if len(designs) > batch:
            parts = [slice(start, start + batch) for start in range(0, len(designs), batch)]
            return np.concatenate([self.losses(designs[part], blocks[part]) for part in parts])
        if self._epoch != self._pool.epoch:
            self._keys[:], self._epoch = np.iinfo(np.int64).min, self._pool.epoch
        # The key's low bits choose the slot. They move on by a large odd step for each block.
        keys = np.add(designs.T, blocks * (2**32 + 50_021), order="C")
        slots = keys & (_ROWS - 1)
        rows = self._losses.take(slots, axis=0)
        missing = self._keys.take(slots) != keys
        if missing.any():
            rows[missing] = self._fill(keys[missing])
        total: Floats = self._pool.system.structure.by_module(rows).sum(axis=0)
        return total

    def _fill(self, wanted: Ints) -> Floats:
        keys, places = np.unique(wanted, return_inverse=True)
        block, genes = np.divmod(keys, 2**32 + 50_021)
        blocks, row = np.unique(block, return_inverse=True)
        losses = mix_losses(self._pool, genes, self._times_of(blocks), row)
        slots = keys & (_ROWS - 1)
        self._keys[slots] = keys
        stored = self._keys[slots] == keys  # two keys may want one slot
        self._losses[slots[stored]] = losses[stored]
        return losses[places]
