"""The mixes that one subsystem may hold: drawing them at random, and changing them by a move."""

from __future__ import annotations

import numpy as np

from ...model import Subsystem
from ...model.limits import MAX_UNITS
from ..arrays import Ints

Mix = tuple[tuple[int, int], ...]
"""(option, units) for each option in use, in order. Options are numbered as in `System`."""

# A refill gives all of a subsystem's units to one option, with one unit fewer, as many or one more.
ADD, REMOVE, SWAP, REFILL_FEWER, REFILL, REFILL_MORE = range(6)


class MixRules:
    """A subsystem's limits on units. Its options are numbered from `start`."""

    def __init__(self, subsystem: Subsystem, start: int) -> None:
        ranges = dict(enumerate(map(subsystem.unit_range, range(len(subsystem.options))), start))
        self.start = start
        self.single = subsystem.single_option
        self.required = {j: least for j, (least, _) in ranges.items() if least}
        self.caps = {j: MAX_UNITS if cap is None else cap for j, (_, cap) in ranges.items()}
        self.least = max(subsystem.min_units, sum(self.required.values()))
        self.most = min(subsystem.max_units or MAX_UNITS, sum(self.caps.values()))

    def draw(self, rng: np.random.Generator, size: int, spares: float) -> Ints:
        """Step 1: rows of counts, with up to so many spares and options chosen uniformly."""
        caps = np.array(list(self.caps.values()))
        base = np.array([self.required.get(j, 0) for j in self.caps])
        reach = min(spares, self.most - self.least) + 1
        units = self.least + (rng.random(size) * reach).astype(np.int64)
        if self.single:
            chosen = rng.choice(np.flatnonzero(caps), size)
            rows: Ints = np.minimum(
                np.eye(len(caps), dtype=np.int64)[chosen] * units[:, None], caps
            )
            return rows
        chances = (caps > 0) / np.count_nonzero(caps)
        rows = np.minimum(base + rng.multinomial(units - base.sum(), chances), caps)
        # Units that a cap turned away go to the first options with room.
        room, short = caps - rows, units - rows.sum(axis=1)
        filled: Ints = rows + np.clip(short[:, None] - room.cumsum(axis=1) + room, 0, room)
        return filled

    def moved(self, mix: Mix, move: int, leaving: int, entering: int) -> Mix:
        """The mix after a move, or the same mix if the move would break a limit.

        `leaving` is a place in the mix, and `entering` one in the subsystem's list of options.
        """
        units = dict(mix)
        total = sum(units.values())
        old, new = mix[leaving][0], self.start + entering
        if self.single and move == ADD:
            new = old
        elif self.single and move == SWAP:
            move = REFILL
        if move >= REFILL_FEWER:
            units = dict(self.required)
            free = total + move - REFILL - sum(units.values())
            units[new] = min(units.get(new, 0) + free, self.caps[new])
        else:
            units[old] -= move != ADD
            units[new] = units.get(new, 0) + (move != REMOVE)
        valid = (
            self.least <= sum(units.values()) <= self.most
            and units[new] <= self.caps[new]
            and all(units[j] >= least for j, least in self.required.items())
        )
        return tuple(sorted(item for item in units.items() if item[1])) if valid else mix
