"""The candidates of stages that are modules, for a batch of one shape at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....model.modules import Module
from ...arrays import Bools, Floats, Ints, every, positions
from ...structure import NEAR_UNDERFLOW
from ..candidates import Candidates, joined
from ..columns import side_by_side
from ..search_limits import SearchLimits
from ..stages import Shape
from ..subproblem import LOSS, NOISE, Subproblem
from .bounds import ModuleBounds
from .choices import Choices, MemberMixes
from .layers import layers_of
from .search import ModuleSearch
from .staircases import Grid
from .weightings import cells_for, room_weightings

_NARROWEST, _WIDER = 24, 8  # live states of the first search, and the factor to the next
_MOST_CEILINGS = 10
_LIVE_STATES, _MOST_MODULES = 2**19, 256  # in a batch
_MOST_BOUNDS = 2**25  # floats in the adaptive bounds of a batch


@dataclass(frozen=True)
class ModuleCandidates:
    """Any admissible mix of one of `stages` that is within the reach of the least value found, but
    has no candidate as good, has at least the value in `missed`."""

    stages: Ints
    found: Candidates
    missed: Floats


def module_candidates(
    subproblem: Subproblem,
    prices: Floats,
    floors: Floats,
    reach: float,
    width: int,
    search_limits: SearchLimits,
) -> Iterator[ModuleCandidates]:
    """`floors` has the least value known for each stage, and `width` is for each module."""
    floors = floors * (1 + NOISE)
    mixes = MemberMixes(subproblem, prices, floors, reach, 8 * width, search_limits)
    weightings = room_weightings(subproblem)
    for shape in subproblem.stages.shapes:
        size = min(max(1, _LIVE_STATES // width), _MOST_MODULES)
        for start in range(0, len(shape.stages), size):
            part = shape.part(slice(start, start + size))
            own = floors[part.stages]
            yield _Batch(mixes, part, prices, weightings, own, reach, search_limits).search(width)


class _Batch:
    """Modules of one shape. If resources have prices, those are the first weighting."""

    def __init__(
        self,
        mixes: MemberMixes,
        shape: Shape,
        prices: Floats,
        weightings: Floats,
        floors: Floats,
        reach: float,
        search_limits: SearchLimits,
    ) -> None:
        self.subproblem = subproblem = mixes.subproblem
        self.mixes, self.shape, self.prices = mixes, shape, prices
        self.floors, self.reach = floors, reach
        self.room = subproblem.stage_room[shape.stages]
        resources = len(prices) - 1
        measures = np.hstack([np.eye(resources), prices[1:, None], weightings.T])
        listed = [mixes.choices(member, measures) for member in shape.subsystems.T]
        least = np.sum([need for _, need in listed], axis=0)
        self.least_use, self.least_price = least[:, :resources], least[:, resources]
        spare, in_use = self._spare([choices for choices, _ in listed], measures, least)
        count = int(in_use.sum()) - resources  # of weightings
        floats = _places(shape.module) * count * len(spare)  # in the bounds, for each cell
        cells = max(4, min(cells_for(len(listed)), _MOST_BOUNDS // floats))
        search_limits.check_memory(3 * 8 * floats * (cells + 1))
        self.grid = Grid(spare[:, in_use], count, cells, search_limits)
        subsystems = [choices._replace(spent=choices.spent[:, in_use]) for choices, _ in listed]
        self.bounds = ModuleBounds(shape.module, subsystems, self.grid)
        # [module, weighting, cell] the least price of a filling with so many cells
        self.cell_prices = np.tile(self.least_price[:, None, None], (count, cells + 1))
        if in_use[resources]:
            self.cell_prices[:, 0] += self.grid.cell[:, :1] * np.arange(cells + 1)

    def _spare(
        self, subsystems: list[Choices], measures: Floats, least: Floats
    ) -> tuple[Floats, Bools]:
        """[module, measure] what can be spent above the `least`; and which measures are of use.

        The measures are the resources, then their price, and then the other weightings.
        """
        price = len(measures)
        weighed, most = slice(price, None), np.zeros((len(subsystems), *least.shape))
        for own, choices in zip(most, subsystems, strict=True):
            np.maximum.at(own, choices.module, choices.spent)
        most = most.sum(axis=0)
        spare = self.room[:, 1:] @ measures - least
        in_use = (spare < most).any(axis=0) & (self.mixes.dominance.lead is None)
        in_use[:price] = True
        in_use[price] = self.prices[1:].any() or not in_use[price + 1 :].any()
        spare[:, price] = np.minimum(spare[:, price], self.floors + self.reach - self.least_price)
        spare[:, weighed] = np.minimum(spare, most)[:, weighed]
        spare[:, weighed] += 1e-12 * (least + np.abs(spare))[:, weighed]
        return spare, in_use

    def search(self, width: int) -> ModuleCandidates:
        """Narrow searches lower the floors first, since the work grows fast with the ceiling."""
        floors, reach, beam = self.floors, self.reach, width
        parts: list[Candidates] = []
        # Where room is ample, the first rounds have already brought the floors close.
        if self.subproblem.keep == 1 and self.mixes.dominance.lead is None:
            beam = min(_NARROWEST, width)
            if self.bounds.inner or self.prices[1:].any():
                floors = self._deepened(floors, max(beam, width // 256), parts)
        while True:
            tolerance = self._tolerance(floors + reach)
            found, shares = self._search(floors + reach, tolerance, beam)
            parts.append(found)
            if beam == width or (shares == np.inf).all():
                missed = self._least(tolerance, shares)
                return ModuleCandidates(self.shape.stages, joined(parts), missed)
            before, floors = floors, np.minimum(self._lowest(found), floors)
            if (floors >= before / 2).all():
                beam = width if beam * _WIDER**1.5 > width else beam * _WIDER

    def _deepened(self, floors: Floats, width: int, parts: list[Candidates]) -> Floats:
        """Lower floors, from ceilings that rise from the bound (iterative deepening).

        A search heads for the least share of the tolerance. In a smaller module, or if resources
        have prices, that is the way to the least value only if the ceiling is low.
        """
        low = np.minimum(self._least(self._tolerance(floors), np.zeros(len(floors))), floors)
        step, first = np.maximum(0.1 * low, 1e-4 * floors), floors
        for _ in range(_MOST_CEILINGS):
            settled = floors - low <= (0.1 if self.prices[LOSS] else 0.01) * floors
            if (settled | (floors < first) & bool(self.prices[LOSS])).all():
                break
            ceilings, step = np.minimum(low + step, (low + floors) / 2), 3 * step
            parts.append(self._search(ceilings, self._tolerance(ceilings), width)[0])
            floors = np.minimum(self._lowest(parts[-1]), floors)
            low = np.where(floors > ceilings, ceilings, np.minimum(low, floors))
        return floors

    def _lowest(self, found: Candidates) -> Floats:
        """The least value in each module, of the mixes that floats can tell to be admissible."""
        module = np.searchsorted(self.shape.stages, found.owner)
        sure = every(self.room[module] - found.points > self.subproblem.rounding_margin)
        lowest = np.full(len(self.room), np.inf)
        np.minimum.at(lowest, module[sure], found.points[sure] @ self.prices * (1 + NOISE))
        return lowest

    def _tolerance(self, ceilings: Floats) -> Floats:
        """The stage's own, a little higher so that rounding rules nothing out."""
        subproblem = self.subproblem
        left = ceilings[:, None, None] * (1 + 1e-12) - self.cell_prices
        loss = np.full(left.shape, subproblem.limits[LOSS])
        if self.prices[LOSS]:
            with np.errstate(over="ignore"):
                loss = np.clip(left / self.prices[LOSS], 0, loss)
        fails = -np.expm1(-(loss + subproblem.negligible) * subproblem.unit) * (1 + 1e-9)
        return np.where(left < 0, -1.0, fails).reshape(self.grid.rows, -1)

    def _search(self, ceilings: Floats, tolerance: Floats, width: int) -> tuple[Candidates, Floats]:
        search = ModuleSearch(self.grid, self.mixes.dominance, width)
        module, loss, spent, mixes = search.choices(self.bounds, tolerance)
        if loss.max(initial=0) > NEAR_UNDERFLOW:
            members = self.mixes.found.points[mixes.T, LOSS] * self.subproblem.unit
            loss = self.shape.function.by_module(members)[0]
        uses = spent[:, : self.grid.resources] + self.least_use[module]
        points = np.column_stack([self.subproblem.scaled(loss), uses])
        wanted = every(points <= self.room[module]) & (points @ self.prices <= ceilings[module])
        rows = positions(wanted)
        sizes = np.full(len(rows), mixes.shape[1])
        slots = side_by_side(self.mixes.found, mixes[rows].ravel(), sizes)
        return Candidates(self.shape.stages[module[rows]], *slots, points[rows]), search.missed

    def _least(self, tolerance: Floats, shares: Floats) -> Floats:
        """The least value of a wanted filling that takes at least this share of the tolerance."""
        least = self.bounds.least.reshape(self.cell_prices.shape)
        most = tolerance.reshape(least.shape)[:, 0]
        fails = np.maximum(least[:, 0], least[:, :, -1].max(axis=1, keepdims=True))
        fails = np.maximum(fails, np.minimum(shares, 2)[:, None] * most)
        loss = self.subproblem.scaled(-np.log1p(-np.minimum(fails, 1) * (1 - 1e-8)))
        values = self.cell_prices[:, 0] * (1 - 1e-12) + self.prices[LOSS] * loss
        possible = (fails <= most) & (shares[:, None] < np.inf)
        lowest: Floats = np.where(possible, values, np.inf).min(axis=1)
        return lowest


def _places(module: Module | int) -> int:
    """In all the layers of a module, and of the modules in it."""
    if isinstance(module, int):
        return 1
    own = sum(layer.size for layer in layers_of(module.diagram))
    return own + sum(map(_places, module.members))
