"""The *choices* of a module's members: the ways to fill each, with no limit on its own loss."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, ragged, taken
from ..candidates import Candidates
from ..ceiling import Ceiling
from ..dominance import undominated
from ..enumeration import enumerate_candidates
from ..search_limits import SearchLimits
from ..subproblem import LOSS, Subproblem
from .weightings import even_weighting

UNLISTED = -1  # in place of a mix: an ideal that is no worse than any mix that was left out
_LIVE_MIXES = 400  # for each subsystem, beside what the width allows


class Choices(NamedTuple):
    """For one member of each of a batch of modules, sorted by `module`.

    `spent` has the resources and then each weighting's sum, above the least that the member needs.
    `mixes` has the row of `MemberMixes.found` for each of the member's subsystems.
    """

    module: Ints
    loss: Floats
    spent: Floats
    mixes: Ints

    def take(self, which: Ints) -> Choices:
        return Choices(*taken(self, which))


class Dominance(NamedTuple):
    """When one way to fill a part of a module makes another, no more reliable, needless.

    It always does if it uses no more of any resource. With a `reach`, no module can run out of
    room, and it is enough to be cheaper by that much, at the first weighting: the prices.
    """

    subproblem: Subproblem
    reach: float | None

    def undominated(self, module: Ints, failing: Floats, spent: Floats) -> Ints:
        """`failing` has figures that rise with the unreliability."""
        resources, exact = len(self.subproblem.budgets), np.zeros(failing.shape[1])
        rows = np.arange(len(module))
        if self.reach is not None:
            points = np.column_stack([failing, spent[:, resources]])
            rows = undominated(module, points, np.append(exact, 1e-12), lead=self.reach)
        points = np.hstack([failing[rows], spent[rows, :resources]])
        margins = np.append(exact, self.subproblem.margins[1:])
        return rows[undominated(module[rows], points, margins, self.subproblem.keep)]


class MemberMixes:
    """The undominated mixes of every subsystem that is in a module.

    If they are too many, the lightest are listed, and `unlisted` is the weight of any other at
    `weighting`.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        prices: Floats,
        ceilings: Floats,
        width: int,
        search_limits: SearchLimits,
    ) -> None:
        """`ceilings` limits the value of each stage."""
        self.subproblem = subproblem
        space, stages, members = subproblem.space, subproblem.stages, subproblem.for_members
        self.weighting = prices[1:] if prices[1:].any() else even_weighting(subproblem)
        heaviest = members.room[:, 1:] @ self.weighting * (1 + 1e-12)
        least = space.least_use @ self.weighting
        if prices[1:].any():
            spare = ceilings * (1 + 1e-12) - stages.totals(least)
            heaviest = np.minimum(heaviest, least + spare[stages.of])
        else:
            most = np.minimum(members.most, 1e100) * (space.uses @ self.weighting)
            usable = np.add.reduceat(most[:-1], space.system.starts[:-1]) * (1 + 1e-12)
            heaviest = np.minimum(heaviest, usable)
        width += _LIVE_MIXES * int(stages.in_module.sum())
        floors = np.where(stages.in_module, heaviest, -np.inf)
        ceiling = Ceiling(members, np.append(0, self.weighting), floors, 0.0, width, search_limits)
        found = enumerate_candidates(ceiling)
        rows = undominated(found.owner, found.points, subproblem.margins, subproblem.keep)
        self.found: Candidates = found.take(rows)
        self.unlisted: Floats | None = floors + ceiling.reach if ceiling.reach < 0 else None
        self._starts: Ints = np.searchsorted(self.found.owner, np.arange(space.size + 1))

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
            choices = choices.take(np.argsort(choices.module, kind="stable"))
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
