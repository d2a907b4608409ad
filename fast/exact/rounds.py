"""One round of work on a question: prices, candidates and a search."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints
from .core import Core
from .listing import Listing
from .pricing import bound_at, price
from .question import NOISE, Question
from .search import Search
from .space import Space
from .table import Table, joined, measured, of_design, seeds
from .watch import Watch

FIRST_WIDTH = 256


@dataclass(frozen=True)
class Round:
    """What a round found, and the hints with which a checker can repeat its proof."""

    question: Question
    designs: list[Ints]
    bound: float  # no design within the question's limits has a lower goal
    complete: bool  # nothing was left out: `designs` are the best, or there are none
    prices: Floats
    floors: Floats
    order: list[int] = field(default_factory=list)
    cuts: list[Floats] = field(default_factory=list)
    refused: int = 0


@dataclass(frozen=True)
class Guess:
    """What prices alone suggest."""

    within: Ints | None  # a better design that seems to be within the limits
    priced: Ints  # the design of least value, which may be over them
    scale: float  # its goal over the relaxation's


class Rounds:
    """Every round starts from a design that keeps all of the question's limits but the goal's.

    The mixes that mattered in one round help to price the next.
    """

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self._known: Table | None = None

    def widest(self, space: Space) -> int:
        """The most live states that fit in memory, with their copies while they are sorted."""
        return max(FIRST_WIDTH, self.watch.memory // (64 * (len(space.resources) + 6)))

    def _table(self, question: Question, design: Ints) -> tuple[Table, Floats]:
        own = of_design(question, design)
        tables = [own, seeds(question, design)]
        if (known := self._known) is not None:
            known = measured(question, known.owner, known.options, known.units)
            tables.append(known.admissible(question))
        return joined(tables).sorted(), own.points.sum(axis=0)

    def guess(self, question: Question, design: Ints) -> Guess:
        space, (table, start) = question.space, self._table(question, design)
        pricing = price(question, table, start, 0.1 / space.size + 1e-4, self.watch)
        within = None if pricing.within is None else table.design(space, pricing.within)
        goal = float(table.points[pricing.chosen, question.goal].sum())
        scale = goal / pricing.bound if min(goal, pricing.bound) > 0 else 1.0
        return Guess(within, table.design(space, pricing.chosen), min(max(scale, 0.1), 10))

    def run(self, question: Question, design: Ints, width: int) -> Round:
        """With a `width` of 0, only the bound from prices."""
        limit, steps = question.limits[question.goal], 32 + width // 2
        table, prices, floors, reach = self._candidates(question, design, width, 4 * steps)
        bound = bound_at(question, prices, floors) - NOISE * float(floors.sum())
        if bound > limit or not width:
            return Round(question, [], min(bound, limit), bound > limit, prices, floors)
        values = table.points @ prices - floors[table.owner]
        near = values <= limit - bound
        if not np.bincount(table.owner[near], minlength=len(floors)).all():
            near[:] = True
        core = Core(question, table.take(near), prices, steps)
        search = Search(core, width, self.watch)
        unlisted = bound + max(reach, 0)
        final = float(core.origin[question.goal] + search.slack[question.goal])
        return Round(
            question,
            search.designs,
            min(unlisted, search.unseen, search.least, limit),
            search.complete and reach >= 0 and unlisted >= final,
            prices,
            floors,
            core.order.tolist(),
            search.cuts,
            search.refused,
        )

    def _candidates(
        self, question: Question, design: Ints, width: int, wanted: int
    ) -> tuple[Table, Floats, Floats, float]:
        """Mixes, prices, true floors, and how far above its floor every mix was listed."""
        size, limit = question.space.size, question.limits[question.goal]
        table, start = self._table(question, design)
        for _ in range(12 + 3 * len(start)):
            pricing = price(question, table, start, 1e-3 / size**2, self.watch)
            prices = pricing.prices
            floors = table.cheapest(prices)[1]
            noise = 4 * NOISE * float(floors.sum())
            # A little extra, since the listing may lower the floors.
            reach = 1.05 * max(limit - bound_at(question, prices, floors), 0) + noise
            excess = table.points @ prices - floors[table.owner]
            if len(excess := excess[excess > noise]) > wanted:
                reach = min(reach, float(np.partition(excess, wanted)[wanted]))
            most = 8 * max(width, FIRST_WIDTH) + 30 * size
            listing = Listing(question, prices, floors, reach, most, self.watch)
            found = listing.table
            lowest = floors.copy()
            np.minimum.at(lowest, found.owner, values := found.points @ prices)
            fall = float((floors - lowest).sum())
            if fall <= 0.04 * reach + noise / 4 or pricing.bound - fall > limit:
                break
            table = joined([table, _leading(found, values)]).sorted()
        self._known = _leading(found, values)
        missing = np.bincount(found.owner, minlength=size) == 0
        if missing.any():
            found = joined([found, table.take(table.cheapest(prices)[0][missing])])
        floors = np.minimum(lowest, np.maximum(floors + min(listing.reach, 0), 0))
        return found, prices, floors, listing.reach


def _leading(table: Table, values: Floats) -> Table:
    """The mixes of least value in each subsystem."""
    order = np.lexsort((values, table.owner))
    owner = table.owner[order]
    return table.take(order[np.arange(len(order)) - np.searchsorted(owner, owner) < 40])
