"""Tables of mixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import limits
from ..arrays import Array, Bools, Floats, Ints, every, positions, ragged, run_starts, taken
from .question import Question
from .space import Space

_MOST_CELLS = 2_000_000
# Spare units worth a first look: every small number, then ever longer strides.
_LADDER = np.unique(np.append(np.arange(9), np.geomspace(8, limits.MAX_UNITS, 25).astype(int)))


@dataclass(frozen=True)
class Mixes:
    """Mix i gives subsystem `owner[i]` `units[i, s]` units of `options[i, s]`, for each slot s.

    Slots are filled from the first, and empty ones have no units.
    """

    owner: Ints
    options: Ints
    units: Ints

    def __len__(self) -> int:
        return len(self.owner)


@dataclass(frozen=True)
class Table(Mixes):
    """Mixes with their coordinates for one question."""

    points: Floats

    def take(self, which: Ints | Bools) -> Table:
        rows: Array = positions(which) if which.dtype == np.bool_ else which
        return Table(*taken((self.owner, self.options, self.units, self.points), rows))

    def admissible(self, question: Question) -> Bools:
        return every(self.points <= question.room.take(self.owner, axis=0))

    def sorted(self, keep: Bools | None = None) -> Table:
        rows = np.arange(len(self)) if keep is None else positions(keep)
        return self.take(rows[np.argsort(self.owner[rows], kind="stable")])

    @cached_property
    def starts(self) -> Ints:
        """Where each subsystem's mixes begin, in a sorted table that has some for each."""
        return positions(run_starts(self.owner))

    def cheapest(self, prices: Floats) -> tuple[Ints, Floats]:
        """For each subsystem, its mix of least value and that value."""
        values = self.points @ prices
        floors = np.minimum.reduceat(values, self.starts)
        chosen = positions(values == floors[self.owner])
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
    return Table(*_stacked(tables), np.concatenate([table.points for table in tables]))


def _stacked(parts: Sequence[Mixes]) -> tuple[Ints, Ints, Ints]:
    size, slots = sum(map(len, parts)), max(part.units.shape[1] for part in parts)
    options, units = np.zeros((2, size, slots), np.int64)
    at = 0
    for part in parts:
        rows, used = part.units.shape
        options[at : at + rows, :used], units[at : at + rows, :used] = part.options, part.units
        at += rows
    return np.concatenate([part.owner for part in parts]), options, units


def packed(size: int, row: Ints, option: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Slots for `size` mixes, from entries sorted by `row`."""
    _, slot = ragged(np.bincount(row, minlength=size))
    options, units = np.zeros((2, size, int(slot.max(initial=0)) + 1), np.int64)
    options[row, slot], units[row, slot] = option, count
    return options, units


def measured(question: Question, *parts: Mixes) -> Table:
    """One table of these mixes, in their order."""
    space, (owner, options, units) = question.space, _stacked(parts)
    uses = space.uses.take(options[:, 0], axis=0) * units[:, :1]
    for s in range(1, units.shape[1]):
        rows = positions(units[:, s])
        uses[rows] += space.uses.take(options[rows, s], axis=0) * units[rows, s, None]
    points = np.column_stack([np.zeros(len(owner)), uses])
    # Most mixes have one option. Among many, those are not carried through the others' slots.
    mixed = units[:, 1:2].any(axis=1) | (len(owner) < 1500 and units.shape[1] > 1)
    kinds = 2 * space.group[owner] + mixed
    for kind in positions(np.bincount(kinds)) if question.time is not None else ():
        group, members = space.system.groups[kind // 2], positions(kinds == kind)
        slots = units.shape[1] if kind % 2 and not group.cold else 1
        batch = _MOST_CELLS // (group.depth * slots) + 1
        for start in range(0, len(members), batch):
            rows = members[start : start + batch]
            counts = np.ascontiguousarray(units.take(rows, axis=0).T[:slots])
            which = space.place.take(options.take(rows, axis=0).T[:slots]) * (counts > 0)
            losses = space.system.mix_losses(group, group.options, question.when, which, counts)
            points[rows, 0] = question.scaled(losses)
    return Table(owner, options, units, points)


def of_design(space: Space, design: Ints) -> Mixes:
    """The design's own mixes, one for each subsystem."""
    used = positions(design)
    return Mixes(np.arange(space.size), *packed(space.size, space.owner[used], used, design[used]))


def unmixed(space: Space, options: Ints, counts: Ints) -> Mixes:
    """The mixes that have `counts[i]` units of `options[i]` alone."""
    return Mixes(space.owner[options], options[:, None], counts[:, None])


def seeds(question: Question, design: Ints) -> Mixes:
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
    return unmixed(space, options, counts)
