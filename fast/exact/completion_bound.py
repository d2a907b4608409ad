"""Bounds on what the options still to come can do for a partial mix.

An option's *strength* is −ln q, and its *efficiency* is its strength for its price. Added units all
fail with a probability of at least exp(−their strength), with common cause too (Jensen's
inequality), so they lower an unreliability by no more than that factor.
"""

from __future__ import annotations

import numpy as np

from .. import working_units
from ..arrays import Array, Bools, Floats, Ints
from ..losses import loss_from_tails
from .subproblem import Subproblem

_FREE = 1e-200  # stands for a price of 0


class CompletionBound:
    """`options[j, i]` is the j-th most efficient option of the i-th of some subsystems."""

    def __init__(
        self, subproblem: Subproblem, options: Ints, weight: float, price: Floats, most: Ints
    ) -> None:
        """`weight` is the price of loss. `price` and `most` units are given for every option."""
        self.subproblem, self.weight = subproblem, weight
        self._price, self._in_play = price, (most > 0) | (subproblem.space.least > 0)
        strength = _strength(subproblem.hazard)
        efficiency = np.where(self._in_play, strength / np.maximum(price, _FREE), -1)
        order = np.argsort(-efficiency[options], axis=0, kind="stable")
        options = np.take_along_axis(options, order, axis=0)
        self.options: Ints = options[: max(1, self._in_play[options].sum(axis=0).max())]
        self.efficiency = self._later(np.maximum, efficiency, _FREE)
        self.strength = self._later(np.maximum, strength, 0.0)
        self.total = self._later(np.add, strength * most, 0.0)
        self.units = self._later(np.add, most, 0.0)
        self.price = self._later(np.minimum, price, 1 / _FREE)

    def _later(self, reduce: np.ufunc, values: Array, nothing: float) -> Floats:
        """Row j: `reduce` over the options after the j-th."""
        rows = np.where(self._in_play, values, nothing)[self.options[:0:-1]]
        rows = np.vstack([np.full(self.options.shape[1], nothing), rows])
        return reduce.accumulate(rows)[::-1]

    def least(
        self, at: tuple[int, Ints], short: Ints, places: Floats, fails: Floats, loss: Floats
    ) -> tuple[Floats, Floats]:
        """The least loss of any completion, and its least priced loss plus added price.

        `at` is the level and the subsystems. The mixes are `short` of their least number of units,
        and have `places` left. Since a loss is at least Q, spending p gives a value of at least
        p + weight · Q · exp(−efficiency · p), which is minimized here.
        """
        subproblem, efficiency = self.subproblem, self.efficiency[at]
        most = np.minimum(self.total[at], np.minimum(places, 1e200) * self.strength[at])
        owed = short.clip(0) * self.price[at]
        with np.errstate(divide="ignore", over="ignore"):
            worthwhile = np.log(efficiency) + np.log(self.weight * (fails / subproblem.unit))
            spent = np.maximum(owed, np.minimum(worthwhile, most) / efficiency)
            final = subproblem.scaled(fails * np.exp(-np.minimum(most, spent * efficiency)))
            value = np.where(most > 0, spent + self.weight * final, owed + self.weight * loss)
        return np.where(most > 0, subproblem.scaled(fails * np.exp(-most)), loss), value

    def may_fit(
        self, at: tuple[int, Ints], places: Floats, distribution: Floats, left: Floats
    ) -> Bools:
        """Whether a completion might add no more than `left` to the value: slower than `least`,
        but far sharper where several units must work.

        Of units with a given total strength, equal ones are best, and more of them are better: for
        a pair, P(none works) is fixed, and P(both work) is highest when they are alike. So the
        funds bound the loss, the loss bounds the funds, and so on.
        """
        subproblem = self.subproblem
        beta = subproblem.space.system.laws.common_cause
        with np.errstate(invalid="ignore"):  # units are counted as if no shock could strike
            alone = _strength(working_units.own_hazard(subproblem.hazard, beta))
        efficiency = self._later(np.maximum, alone / np.maximum(self._price, _FREE), _FREE)[at]
        strongest, price = self._later(np.maximum, alone, 0.0)[at], self.price[at]
        places = np.minimum(places, self.units[at])
        funds, alive = np.maximum(left, 0), np.arange(len(left))
        for _ in range(5):
            with np.errstate(over="ignore"):
                fit = np.floor(funds[alive] * (1 + 1e-12) / np.maximum(price[alive], _FREE))
                count = np.minimum(places[alive], fit).astype(np.int64)
                each = efficiency[alive] * funds[alive] / np.maximum(count, 1)
            hazard = np.abs(working_units.log_unreliability(np.minimum(each, strongest[alive])))
            ideal = working_units.of_units(
                hazard, np.zeros(len(alive)), len(distribution) - 1, np.arange(len(alive)), count
            )
            loss = loss_from_tails(*working_units.combined_tails(distribution[:, alive], ideal))
            loss = subproblem.scaled(loss * (1 - 1e-9))
            with np.errstate(over="ignore"):
                funds[alive] = left[alive] - self.weight * loss
            alive = alive[(funds[alive] >= 0) & (loss <= subproblem.limits[0])]
        return np.bincount(alive, minlength=len(left)) > 0


def _strength(hazard: Floats) -> Floats:
    strength: Floats = np.minimum(np.abs(working_units.log_unreliability(hazard)), 800)
    return strength
