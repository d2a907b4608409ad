"""Tables of mixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import limits
from ..arrays import Array, Bools, Floats, Ints, every, ragged, run_starts, taken
from .question import Question
from .space import Space

_MOST_CELLS = 2_000_000
# Spare units worth a first look: every small number, then ever longer strides.
_LADDER = np.unique(np.append(np.arange(9), np.geomspace(8, limits.MAX_UNITS, 25).astype(int)))


@dataclass(frozen=True)
class Table:
    """Mix i gives subsystem `owner[i]` `units[i, s]` units of `options[i, s]`, for each slot s.

    Empty slots have no units. `points` holds the mixes' coordinates for one question.
    """

    owner: Ints
    options: Ints
    units: Ints
    points: Floats

    def __len__(self) -> int:
        return len(self.owner)

    def take(self, which: Ints | Bools) -> Table:
        which = np.flatnonzero(which) if which.dtype == np.bool_ else which
        return Table(*taken((self.owner, self.options, self.units, self.points), which))

    def admissible(self, question: Question) -> Table:
        return self.take(np.flatnonzero(every(self.points <= question.room.take(self.owner, 0))))

    def sorted(self) -> Table:
        return self.take(np.argsort(self.owner, kind="stable"))

    @cached_property
    def starts(self) -> Ints:
        """Where each subsystem's mixes begin, in a sorted table that has some for each."""
        return np.flatnonzero(run_starts(self.owner))

    def cheapest(self, prices: Floats) -> tuple[Ints, Floats]:
        """For each subsystem, its mix of least value and that value."""
        values = self.points @ prices
        floors = np.minimum.reduceat(values, self.starts)
        chosen = np.flatnonzero(values == floors[self.owner])
        if len(chosen) > len(floors):
            chosen = chosen[run_starts(self.owner[chosen])]
        return chosen, floors

    def keys(self, space: Space) -> Array:
        keys: Array = (space.keys[self.options] * self.units.astype(np.uint64)).sum(axis=1)
        return keys

    def design(self, space: Space, chosen: Ints) -> Ints:
        """The flat design made of these mixes."""
        units, flat = self.units[chosen], np.zeros(space.system.padding + 1, np.int64)
        flat[self.options[chosen][units > 0]] = units[units > 0]
        return flat


def joined(tables: Sequence[Table]) -> Table:
    size, slots = sum(map(len, tables)), max(table.units.shape[1] for table in tables)
    options, units = np.zeros((2, size, slots), np.int64)
    at = 0
    for table in tables:
        rows, used = table.units.shape
        options[at : at + rows, :used], units[at : at + rows, :used] = table.options, table.units
        at += rows
    owner = np.concatenate([table.owner for table in tables])
    return Table(owner, options, units, np.concatenate([table.points for table in tables]))


def packed(size: int, row: Ints, option: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Slots for `size` mixes, from entries sorted by `row`."""
    _, slot = ragged(np.bincount(row, minlength=size))
    options, units = np.zeros((2, size, int(slot.max(initial=0)) + 1), np.int64)
    options[row, slot], units[row, slot] = option, count
    return options, units


def measured(question: Question, owner: Ints, options: Ints, units: Ints) -> Table:
    """A table of these mixes, with their coordinates for this question."""
    space = question.space
    points = np.zeros((len(owner), 1 + space.uses.shape[1]))
    for s in range(units.shape[1]):
        points[:, 1:] += space.uses.take(options[:, s], axis=0) * units[:, s, None]
    groups = space.group[owner]
    for g, group in enumerate(space.system.groups if question.time is not None else ()):
        members = np.flatnonzero(groups == g)
        slots = 1 if group.cold else units.shape[1]
        batch = _MOST_CELLS // (group.depth * slots) + 1
        for start in range(0, len(members), batch):
            rows = members[start : start + batch]
            counts = units[rows, :slots].T
            which = np.where(counts > 0, space.place[options[rows, :slots].T], 0)
            losses = space.system.mix_losses(group, group.options, question.when, which, counts)
            points[rows, 0] = question.scaled(losses)
    return Table(owner, options, units, points)


def of_design(question: Question, design: Ints) -> Table:
    """The design's own mixes, one for each subsystem."""
    space, used = question.space, np.flatnonzero(design)
    slots = packed(space.size, space.owner[used], used, design[used])
    return measured(question, np.arange(space.size), *slots)


def unmixed(question: Question, options: Ints, counts: Ints) -> Table:
    """The admissible ones of the mixes that have `counts[i]` units of `options[i]` alone."""
    owner = question.space.owner[options]
    return measured(question, owner, options[:, None], counts[:, None]).admissible(question)


def seeds(question: Question, design: Ints) -> Table:
    """Mixes of one option, up to a few times this design's size: enough for rough prices."""
    space = question.space
    starts = space.system.starts[:-1]
    required = np.add.reduceat(space.least, starts)[space.owner]
    least = np.maximum(space.min_units[space.owner], space.least)
    reach = np.minimum(4 * np.add.reduceat(design, starts) + 8, limits.MAX_UNITS)
    spare = np.minimum(question.most, reach[space.owner]) - least
    usable = (required == space.least) & (spare >= 0)
    options, rung = ragged(np.where(usable, np.searchsorted(_LADDER, spare) + 1, 0))
    counts = least[options] + np.minimum(_LADDER[rung], spare[options].astype(np.int64))
    return unmixed(question, options, counts)
