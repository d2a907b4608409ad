"""The *choices* of a module's members: the ways to fill each, with no limit on its own loss."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, places_in_runs, positions, ragged, taken
from ..candidates import Candidates, Mixes, evaluated, joined, of_design
from ..ceiling import Ceiling
from ..dominance import Dominance
from ..enumeration import enumerate_candidates
from ..search_limits import SearchLimits
from ..subproblem import LOSS, Subproblem
from .weightings import even_weighting, most_use

UNLISTED = -1  # in place of a mix: an ideal that is no worse than any mix that was left out
_LIVE_MIXES = 400  # for each subsystem, beside what the width allows


class Choices(NamedTuple):
    """For one member of each of a batch of modules, sorted by `module` and then by `loss`.

    `spent` has the resources and then each weighting's sum, above the least that the member needs.
    `mixes` has the row of `MemberMixes.found` for each of the member's subsystems.
    """

    module: Ints
    loss: Floats
    spent: Floats
    mixes: Ints

    def take(self, which: Ints) -> Choices:
        return Choices(*taken(self, which))

    def grouped(self, size: int) -> tuple[Choices, Ints]:
        """For each run of so many choices of a module, an ideal that is no higher in anything; and
        where the runs start."""
        starts = positions(places_in_runs(self.module) % size == 0)
        loss, spent = (np.minimum.reduceat(values, starts) for values in (self.loss, self.spent))
        return Choices(self.module[starts], loss, spent, self.mixes[starts]), starts


class MemberMixes:
    """The undominated mixes of every subsystem that is in a module.

    If they are too many, the lightest are listed, and `unlisted` is the weight of any other at
    `weighting`.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        prices: Floats,
        floors: Floats,
        reach: float,
        width: int,
        search_limits: SearchLimits,
    ) -> None:
        """`floors` has the least value known for each stage."""
        self.subproblem = subproblem
        space, stages, members = subproblem.space, subproblem.stages, subproblem.for_members
        self.weighting = prices[1:] if prices[1:].any() else even_weighting(subproblem)
        held = _held(members)
        heaviest = self._heaviest(held, floors + reach if prices[1:].any() else None)
        ample = prices[1:].any() and _room_is_ample(subproblem, prices[1:], floors + reach)
        lead = reach + 1e-12 * float(floors.max()) if ample else None
        self.dominance = Dominance(subproblem, lead)
        width += _LIVE_MIXES * int(stages.in_module.sum())
        weights = np.append(0, self.weighting)
        ceiling = Ceiling(members, weights, heaviest, 0.0, width, search_limits, lead)
        found = joined([enumerate_candidates(ceiling), held])
        loss, uses = found.points[:, :1], found.points[:, 1:]
        rows = self.dominance.undominated(found.owner, loss, uses, uses @ self.weighting)
        self.found: Candidates = found.take(rows)
        cut_short = ceiling.reach < 0 and not subproblem.held
        self.unlisted: Floats | None = heaviest + ceiling.reach if cut_short else None
        self._starts: Ints = np.searchsorted(self.found.owner, np.arange(space.size + 1))

    def _heaviest(self, held: Candidates, ceilings: Floats | None) -> Floats:
        """The greatest weight of each subsystem's mixes, or −∞ if they are not to be enumerated.

        With `ceilings` for the stages, the weighting is the prices.
        """
        members = self.subproblem.for_members
        space, stages = members.space, members.stages
        least, extra = space.least_use @ self.weighting, np.zeros(space.size)
        extra[held.owner] = held.points[:, 1:] @ self.weighting - least[held.owner]
        heaviest: Floats = members.room[:, 1:] @ self.weighting * (1 + 1e-12) - extra.sum()
        if ceilings is None:
            heaviest = np.minimum(heaviest, most_use(members) @ self.weighting * (1 + 1e-12))
        else:
            spare = ceilings * (1 + 1e-12) - stages.totals(least + extra)
            heaviest = np.minimum(heaviest, least + spare[stages.of])
        heaviest[~stages.in_module] = heaviest[held.owner] = -np.inf
        return heaviest

    def choices(self, subsystems: Ints, measures: Floats) -> tuple[Choices, Floats]:
        """For one subsystem of each module, and the least that each needs of every measure.

        `measures[resource, measure]` are the resources themselves, and then the weightings.
        """
        space, starts = self.subproblem.space, self._starts[subsystems]
        module, place = ragged(self._starts[subsystems + 1] - starts)
        rows = starts[module] + place
        points = self.found.points.take(rows, axis=0)
        loss, used = points[:, LOSS] * self.subproblem.unit, points[:, 1:] @ measures
        choices = Choices(module, loss, used, rows[:, None])
        if self.unlisted is not None:
            both = [choices, self._ideals(subsystems, measures, self.unlisted)]
            choices = Choices(*map(np.concatenate, zip(*both, strict=True)))
            choices = choices.take(np.lexsort((choices.loss, choices.module)))
        least = np.full((len(subsystems), measures.shape[1]), np.inf)
        np.minimum.at(least, choices.module, choices.spent)
        least[least == np.inf] = 0
        least[:, : len(measures)] = space.least_use[subsystems]
        return choices._replace(spent=choices.spent - least[choices.module]), least

    def _ideals(self, subsystems: Ints, measures: Floats, unlisted: Floats) -> Choices:
        """Each never fails, and has the least of every measure that goes with its weight."""
        space = self.subproblem.space
        weights = (space.uses @ self.weighting)[:-1, None]
        ratios = np.full((len(weights), measures.shape[1]), 1e100)
        np.divide(space.uses[:-1] @ measures, weights, out=ratios, where=weights > 0)
        least_ratios = np.minimum.reduceat(ratios, space.system.starts[:-1])[subsystems]
        used = np.maximum(unlisted[subsystems, None], 0) * least_ratios * (1 - 1e-12)
        used = np.maximum(used, space.least_use[subsystems] @ measures)
        size = len(subsystems)
        return Choices(np.arange(size), np.zeros(size), used, np.full((size, 1), UNLISTED))


def _held(subproblem: Subproblem) -> Candidates:
    if not subproblem.held:
        slots = np.zeros((0, 1), np.int64)
        return Candidates(slots[:, 0], slots, slots, np.zeros((0, len(subproblem.limits))))
    mixes = of_design(subproblem.space, np.array(subproblem.held))
    parts = mixes.owner, mixes.options, mixes.units
    return evaluated(subproblem, Mixes(*taken(parts, positions(mixes.units[:, 0]))))


def _room_is_ample(subproblem: Subproblem, prices: Floats, ceilings: Floats) -> bool:
    """Whether every mix of a module that is under its ceiling is within its room too."""
    space, stages = subproblem.space, subproblem.stages
    uses = space.uses[:-1]
    for_a_price = uses / np.maximum(uses @ prices, 1e-200)[:, None]  # of each resource
    by_subsystem = np.maximum.reduceat(for_a_price, space.system.starts[:-1])
    by_stage = np.maximum.reduceat(by_subsystem[stages.order], stages.starts)
    with np.errstate(over="ignore"):
        bought = by_stage * ceilings[:, None] * (1 + 1e-9)
    most = np.minimum(bought, stages.totals(most_use(subproblem)))
    return bool((most <= subproblem.stage_room[:, 1:])[stages.sizes > 1].all())
