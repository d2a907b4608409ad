"""Every mix whose value at given prices is under its subsystem's ceiling.

Mixes are built one option at a time, the most efficient first, for a whole group of subsystems at
once. A partial mix is dropped when no completion can be under the ceiling, or when another with the
same totals is no worse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model import limits
from ...model.errors import UnsupportedError, shown
from .. import mixes
from ..arrays import Array, Bools, Floats, Ints, every, positions, ragged, run_starts, taken
from ..laws import loss_from_tails
from ..system import Group
from .outlook import Outlook
from .question import LOSS, NOISE, Question
from .space import MOST_LISTED, Space
from .table import Table, joined, measured, packed, unmixed
from .watch import Watch

_MOST_CELLS = 1_000_000
_STRETCHES = 8


def too_many_units(space: Space, subsystem: int) -> UnsupportedError:
    return UnsupportedError(
        f"subsystem {shown(space.problem.subsystems[subsystem].name)} can use more than the limit "
        f"of {limits.MAX_UNITS} units; give it max_units"
    )


class _Partial(NamedTuple):
    """Partial mixes. `parent` and `added` say how each came from the level before."""

    member: Ints  # the subsystem's place in its group
    units: Ints
    uses: Floats
    key: Array
    spread: Floats  # a row each
    loss: Floats
    excess: Floats  # a lower bound on the value of any completion, less the floor
    parent: Ints
    added: Ints

    def take(self, which: Ints) -> _Partial:
        return _Partial(*taken(self, which))


class Listing:
    """`table` has every admissible mix within `reach` of its floor, or one that is no worse.

    If more than `width` partial mixes are live, `reach` is lowered, even below 0.
    """

    def __init__(
        self,
        question: Question,
        prices: Floats,
        floors: Floats,
        reach: float,
        width: int,
        watch: Watch,
    ) -> None:
        self.question, self.space, self.watch = question, question.space, watch
        self.prices, self.reach, self.width = prices, reach, width
        self.floors = floors * (1 + NOISE)
        space = self.space
        self.price: Floats = space.uses @ prices[1:]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            affordable = np.floor((self.floors[space.owner] + reach) / self.price)
        most = np.fmin(question.most, affordable)
        if most.max() > MOST_LISTED:
            raise too_many_units(space, int(space.owner[most.argmax()]))
        self.most: Ints = most.clip(0).astype(np.int64)
        tables = [self._single_options()] if space.single.any() else []
        for group in space.system.groups:
            if (members := positions(~space.single[group.subsystems])).size:
                tables.append(_Levels(self, group, members).table())
        table = joined(tables)
        self.table = table.take(table.points @ prices - self.floors[table.owner] <= self.reach)

    def _single_options(self) -> Table:
        space = self.space
        least = np.maximum(space.min_units[space.owner], space.least)
        sizes = np.where(space.single[space.owner], self.most - least + 1, 0).clip(0)
        self.watch.need(sizes.sum() * 40 * (3 + len(self.prices)))
        options, spare = ragged(sizes)
        table = measured(self.question, unmixed(space, options, least[options] + spare))
        return table.take(table.admissible(self.question))


class _Levels:
    """The mixes of one group's subsystems. Level j adds each subsystem's j-th option."""

    def __init__(self, listing: Listing, group: Group, members: Ints) -> None:
        self.listing, self.group = listing, group
        self.question, self.space = listing.question, listing.space
        space, weight = self.space, listing.prices[LOSS]
        self.subsystems = subsystems = group.subsystems[members]
        self.outlook = Outlook(
            self.question, group.options[:, members], weight, listing.price, listing.most
        )
        self.options = self.outlook.options
        self.min_units, self.max_units = space.min_units[subsystems], space.max_units[subsystems]
        self.floors, self.room = listing.floors[subsystems], self.question.room[subsystems]

    def table(self) -> Table:
        size, depth = len(self.subsystems), self.group.depth
        whole, real = np.zeros(size, np.int64), np.zeros(size)
        uses = np.zeros((size, self.space.uses.shape[1]))
        nodes = _Partial(
            np.arange(size),
            whole,
            uses,
            whole.astype(np.uint64),
            np.zeros((size, depth)),
            real + np.inf,
            real,
            whole,
            whole,
        )
        trail = []
        for level in range(len(self.options)):
            nodes = self._level(level, nodes)
            trail.append((nodes.parent, nodes.added))
            self.listing.watch.need(sum(4 * parent.nbytes for parent, _ in trail))
        counts, at = np.empty((len(nodes.member), len(trail)), np.int32), np.arange(len(nodes.key))
        for level, (parent, count) in reversed(list(enumerate(trail))):
            counts[:, level], at = count[at], parent[at]
        row, levels = np.nonzero(counts)
        slots = packed(
            len(counts),
            row,
            self.options[levels, nodes.member[row]],
            counts[row, levels].astype(int),
        )
        points = np.column_stack([nodes.loss, nodes.uses])
        return Table(self.subsystems[nodes.member], *slots, points)

    def _level(self, level: int, nodes: _Partial) -> _Partial:
        listing, member = self.listing, nodes.member
        option = self.options[level, member]
        short = self.min_units[member] - nodes.units
        least = np.maximum(self.space.least[option], short - self.outlook.units[level, member])
        most = np.minimum(listing.most[option], self.max_units[member] - nodes.units)
        left = self.floors[member] + listing.reach - nodes.uses @ listing.prices[1:]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            most = np.fmin(most, np.floor(left / listing.price[option]))
        most = np.where(self._enough(nodes.loss, short), np.minimum(most, least), most)
        if level == len(self.options) - 1:
            least, most = self._narrowed(level, nodes, least, most)
        sizes = (most - least + 1).clip(0).astype(np.int64)
        cells = self.group.depth + nodes.uses.shape[1] + 7
        ends = sizes.cumsum() * cells // _MOST_CELLS
        parts: list[_Partial] = []
        for rows in np.split(np.arange(len(sizes)), positions(np.diff(ends)) + 1):
            listing.watch.tick()
            listing.watch.need(30 * cells * sum(len(part.key) for part in (nodes, *parts)))
            parent, extra = ragged(sizes[rows])
            parent = rows[parent]
            parts.append(self._extend(level, nodes, parent, least[parent].astype(np.int64) + extra))
            if sum(len(part.key) for part in parts) > 2 * listing.width:
                parts = [self._thinned(parts)]
        return self._thinned(parts)

    def _narrowed(
        self, level: int, nodes: _Partial, least: Floats, most: Floats
    ) -> tuple[Floats, Floats]:
        """Long ranges of the last option's units, cut down by looking at a few of them.

        Within a stretch, no count is cheaper than the first or loses less than the last.
        """
        question, listing = self.question, self.listing
        price = listing.price[self.options[level, nodes.member]]
        left = self.floors[nodes.member] + listing.reach - nodes.uses @ listing.prices[1:]
        for _ in range(3):
            long = positions(most - least > 2 * _STRETCHES)
            if (most - least)[long].sum() * self.group.depth < _MOST_CELLS:
                break
            shares = np.arange(_STRETCHES + 1) / _STRETCHES
            for rows in np.array_split(
                long, 1 + len(long) * _STRETCHES * self.group.depth // _MOST_CELLS
            ):
                listing.watch.tick()
                edges = np.floor(least[rows, None] + (most - least + 1)[rows, None] * shares)
                first, last = edges[:, :-1], edges[:, 1:] - 1
                spread = self._spread(
                    level, nodes, rows.repeat(_STRETCHES), last.ravel().astype(int)
                )
                loss = question.scaled(loss_from_tails(*mixes.tails(spread))).reshape(last.shape)
                value = first * price[rows, None] + listing.prices[LOSS] * loss
                alive = (value <= left[rows, None]) & (loss <= question.limits[LOSS])
                least[rows] = np.where(alive, first, MOST_LISTED + 1).min(axis=1)
                most[rows] = np.where(alive, last, -1).max(axis=1)
        return least, most

    def _spread(self, level: int, nodes: _Partial, parent: Ints, count: Ints) -> Floats:
        """Of these partial mixes with more units. After the last level, only its two tails."""
        options, member = self.options[level], nodes.member[parent]
        with np.errstate(over="ignore"):
            spread = self.space.system.spread(
                self.group, options, self.question.when, member, count
            )
        if not level:
            return spread
        before = nodes.spread.take(parent, axis=0).T
        if level == len(self.options) - 1:
            return np.array(mixes.combined_tails(before, spread))
        return mixes.combine(before, spread)

    def _enough(self, loss: Floats, short: Ints) -> Bools:
        return (loss < self.question.enough) & (short <= 0)

    def _extend(self, level: int, nodes: _Partial, parent: Ints, count: Ints) -> _Partial:
        question, space, listing = self.question, self.space, self.listing
        member = nodes.member[parent]
        option = self.options[level, member]
        units = nodes.units[parent] + count
        uses = nodes.uses.take(parent, axis=0) + space.uses.take(option, axis=0) * count[:, None]
        spread = self._spread(level, nodes, parent, count)
        fails, works = mixes.tails(spread)
        loss = question.scaled(loss_from_tails(fails, works))
        short = self.min_units[member] - units
        places, last = self.max_units[member] - units, level == len(self.options) - 1
        if last:
            least_loss, value = loss, listing.prices[LOSS] * loss
        else:
            least_loss, value = self.outlook.least((level, member), short, places, fails, loss)
        spent = uses @ listing.prices[1:] - self.floors[member]
        excess = value + spent
        keep = (excess <= listing.reach) & (least_loss <= question.limits[LOSS])
        keep &= every(uses <= self.room.take(member, axis=0)[:, 1:])
        keep[1:] &= ~(self._enough(loss, short)[:-1] & (parent[1:] == parent[:-1]))
        rows = positions(keep)
        if not last and self.group.k > 1 and self._crowded(len(rows) * self.group.k // 2):
            at, left = (level, member[rows]), listing.reach - spent[rows]
            rows = rows[self.outlook.hopeful(at, places[rows], spread[:, rows], left)]
        key = nodes.key[parent] + space.keys[option] * count.astype(np.uint64)
        children = _Partial(member, units, uses, key, spread.T, loss, excess, parent, count)
        return children.take(rows)

    def _crowded(self, size: int) -> bool:
        """Whether so many partial mixes are worth the dearer rules."""
        return size > 30 * len(self.subsystems) + 200

    def _thinned(self, parts: list[_Partial]) -> _Partial:
        listing = self.listing
        nodes = (
            parts[0]
            if len(parts) == 1
            else _Partial(*map(np.concatenate, zip(*parts, strict=True)))
        )
        if self.question.keep == 1 and self._crowded(len(nodes.key)):
            nodes = self._merged(nodes)
        if len(nodes.key) > listing.width:
            order = np.argpartition(nodes.excess, listing.width)
            first_dropped = float(nodes.excess[order[listing.width]])
            listing.reach = min(listing.reach, first_dropped)
            nodes = nodes.take(np.sort(order[: listing.width]))
        return nodes

    def _merged(self, nodes: _Partial) -> _Partial:
        """Without the partial mixes that one with the same totals beats in every completion."""
        capped = self.max_units[nodes.member] < np.inf
        units = np.where(capped, nodes.units, np.minimum(nodes.units, self.min_units[nodes.member]))
        order = np.lexsort((nodes.loss, nodes.key, units, nodes.member))
        nodes, units = nodes.take(order), units[order]
        first = run_starts(nodes.member, units, nodes.key, *nodes.uses.T)
        leader = positions(first)[first.cumsum() - 1]
        # Both tails are compared, since each is precise only where it is small.
        tails = np.hstack(
            [nodes.spread[:, :-1].cumsum(axis=1), -nodes.spread[:, :0:-1].cumsum(axis=1)]
        )
        slack = tails + 4e-16 * np.abs(tails)
        beaten = (tails[leader] <= slack).all(axis=1)
        beaten[1:] |= (tails[:-1] <= slack[1:]).all(axis=1)
        return nodes.take(positions(first | ~beaten))
