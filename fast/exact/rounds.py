"""One round of work on a question: prices, candidates and a search."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints
from .core import Core
from .listing import Listing
from .pricing import Pricing, bound_at, price
from .question import NOISE, Question
from .search import Search
from .space import Space
from .table import Mixes, Table, joined, measured, of_design, seeds
from .watch import Watch

FIRST_WIDTH = 256
_ROUGH = 0.03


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
    """What prices say of the mixes at hand. Others may be better, so it proves nothing."""

    question: Question
    table: Table
    pricing: Pricing

    @property
    def within(self) -> Ints | None:
        """A better design that seems to be within the limits."""
        rows = self.pricing.within
        return None if rows is None else self.table.design(self.question.space, rows)

    def relaxed(self) -> tuple[Ints, float]:
        """The design of least value, which may be over the limits, and its goal over the bound."""
        question, prices = self.question, self.pricing.prices
        rows, floors = self.table.cheapest(prices)
        goal = float(self.table.points[rows, question.goal].sum())
        bound = bound_at(question, prices, floors)
        ratio = goal / bound if min(goal, bound) > 0 else 1.0
        return self.table.design(question.space, rows), min(max(ratio, 0.1), 10)


class Rounds:
    """Every round starts from a design that keeps all of the question's limits but the goal's.

    The mixes that mattered in one round help to price the next.
    """

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self._known: list[Mixes] = []
        self._prices: dict[tuple[int, float], Floats] = {}  # the last, under their goal and unit

    def widest(self, space: Space) -> int:
        """The most live states that fit in memory, with their copies while they are sorted."""
        return max(FIRST_WIDTH, self.watch.memory // (64 * (len(space.resources) + 6)))

    def guess(self, question: Question, design: Ints, accuracy: float = _ROUGH) -> Guess:
        table, start = self._table(question, design)
        return Guess(question, table, self._price(question, table, start, accuracy))

    def explore(self, guess: Guess) -> Guess:
        """The guess with the mixes that look best at its prices."""
        question, prices = guess.question, guess.pricing.prices
        floors = guess.table.cheapest(prices)[1]
        reach = max(_reach(guess.table, prices, floors, _steps(FIRST_WIDTH)), 0.03 * floors.mean())
        found = self._listing(question, prices, floors, min(reach, floors.mean()), 0).table
        self._known = [_leading(found, prices)]
        return Guess(question, joined([guess.table, found]).sorted(), guess.pricing)

    def dive(self, question: Question, design: Ints) -> Ints:
        """A good design from a narrow search of the mixes at hand."""
        guess = self.guess(question, design, _fine(question))
        table, prices = guess.table, guess.pricing.prices
        floors = table.cheapest(prices)[1]
        reach = _reach(table, prices, floors, min(_steps(FIRST_WIDTH), len(floors)))
        table = _within(table, prices, floors, reach)
        core = Core(question, table, prices, _steps(FIRST_WIDTH))
        return next(iter(Search(core, FIRST_WIDTH, self.watch).designs), design)

    def run(self, question: Question, design: Ints, width: int) -> Round:
        """With a `width` of 0, only the bound from prices."""
        limit = question.limits[question.goal]
        table, prices, floors, reach = self._candidates(question, design, width)
        bound = bound_at(question, prices, floors) - NOISE * float(floors.sum())
        if bound > limit or not width:
            return Round(question, [], min(bound, limit), bound > limit, prices, floors)
        core = Core(question, _within(table, prices, floors, limit - bound), prices, _steps(width))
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

    def _price(self, question: Question, table: Table, start: Floats, accuracy: float) -> Pricing:
        scale = question.goal, question.unit
        near = self._prices.get(scale) if accuracy < _ROUGH else None
        pricing = price(question, table, start, accuracy, self.watch, near)
        self._prices = {scale: pricing.prices}
        return pricing

    def _table(self, question: Question, design: Ints) -> tuple[Table, Floats]:
        """The design's mixes, seeds and known mixes; and the design's coordinates."""
        space = question.space
        table = measured(question, of_design(space, design), seeds(question, design), *self._known)
        keep = table.admissible(question)
        keep[: space.size] = True
        return table.sorted(keep), table.points[: space.size].sum(axis=0)

    def _listing(
        self, question: Question, prices: Floats, floors: Floats, reach: float, width: int
    ) -> Listing:
        most = 8 * max(width, FIRST_WIDTH) + 30 * len(floors)
        return Listing(question, prices, floors, reach, most, self.watch)

    def _candidates(
        self, question: Question, design: Ints, width: int
    ) -> tuple[Table, Floats, Floats, float]:
        """Mixes, prices, true floors, and how far above its floor every mix was listed."""
        limit = question.limits[question.goal]
        table, start = self._table(question, design)
        for _ in range(12 + 3 * len(start)):
            pricing = self._price(question, table, start, _fine(question))
            prices = pricing.prices
            floors = table.cheapest(prices)[1]
            noise = NOISE * float(floors.sum())
            # A little beyond the gap, since the listing may lower the floors.
            reach = 1.05 * max(limit - bound_at(question, prices, floors), 0) + 4 * noise
            reach = min(reach, _reach(table, prices, floors, _steps(width)))
            listing = self._listing(question, prices, floors, reach, width)
            found, lowest = listing.table, floors.copy()
            np.minimum.at(lowest, found.owner, found.points @ prices)
            fall = float((floors - lowest).sum())
            if fall <= 0.04 * reach + noise or pricing.bound - fall > limit:
                break
            table = joined([table, _leading(found, prices)]).sorted()
        self._known = [_leading(found, prices), *self._known[-1:]]
        missing = np.bincount(found.owner, minlength=len(floors)) == 0
        if missing.any():
            found = joined([found, table.take(table.cheapest(prices)[0][missing])])
        floors = np.minimum(lowest, np.maximum(floors + min(listing.reach, 0), 0))
        return found, prices, floors, listing.reach


def _steps(width: int) -> int:
    """The most subsystems that a search of this width opens."""
    return 32 + width // 2


def _fine(question: Question) -> float:
    """An accuracy for prices well below the gap that so many subsystems leave."""
    return 1e-2 / question.space.size**2


def _reach(table: Table, prices: Floats, floors: Floats, steps: int) -> float:
    """An excess within which there are about as many mixes as a search of so many steps can use."""
    excess = table.points @ prices - floors[table.owner]
    excess, wanted = excess[excess > 4 * NOISE * floors.sum()], 4 * steps
    return float(np.partition(excess, wanted)[wanted]) if len(excess) > wanted else np.inf


def _within(table: Table, prices: Floats, floors: Floats, reach: float) -> Table:
    """The mixes within reach of their floors, or all if that leaves a subsystem none."""
    near = table.points @ prices - floors[table.owner] <= reach
    return (
        table.take(near) if np.bincount(table.owner[near], minlength=len(floors)).all() else table
    )


def _leading(table: Table, prices: Floats) -> Table:
    """The mixes of least value in each subsystem."""
    order = np.lexsort((table.points @ prices, table.owner))
    owner = table.owner[order]
    return table.take(order[np.arange(len(order)) - np.searchsorted(owner, owner) < 24])
