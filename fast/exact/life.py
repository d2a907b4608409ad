"""The longest life.

A design outlives T if its loss at T is at most L = −ln(1 − α). So ask for the least loss just after
the present design's life: either that design lives longer, or none does.
"""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, Context, Decimal

import numpy as np

from ...model.fields import EXACT
from .. import figures
from ..arrays import Ints
from ..figures import CLOSE
from ..laws import FIXED, loss_of
from .aims import Aim
from .pricing import bound_at
from .question import LOSS, TIE, Question
from .rounds import FIRST_WIDTH, Round, Rounds
from .space import Space

FINISHED = 9e-10  # a bound this near the life leaves a certificate its margin within 1e-9
_NUDGE = 3e-11
_BAND = 100 * _NUDGE  # designs of equal life part by this much in loss over the nudge
_COSTLY_WIDTH = 2**14  # from here on a stop is likely, so each round is followed by a bound
_MOST_GUESSES = 12
_STRIDES = np.exp([-3, -0.3, -0.06, 0, 0.02, 0.08, 0.2, 0.4, 0.7, 1.1, 1.7, 3, 6, 20])
_UPWARD = Context(prec=14, rounding=ROUND_CEILING)


class LongestLife(Aim):
    def __init__(self, space: Space, rounds: Rounds, design: Ints, alpha: Decimal) -> None:
        super().__init__(space, rounds, design, space.budgets)
        self.alpha, self.limit = alpha, loss_of(EXACT.subtract(1, alpha))
        self.life, self.bound = figures.life(space.system, design, alpha), math.inf
        self.hint: Ints | None = None  # a design that may be over the budgets
        self._nudge = _NUDGE

    def satisfied(self) -> bool:
        return self.life == math.inf

    def question(self) -> Question:
        return self._around(self.design, self.life * (1 + self._nudge))

    def at(self, time: Decimal, loss: float) -> Question:
        return Question(self.space, LOSS, self.budgets, time, loss, self.limit, band=_BAND)

    def approach(self) -> None:
        """Finds the time at which prices put the least loss at L, and searches there.

        That is the life of the relaxation, and the best design at that time is often the optimum.
        """
        system, start = self.space.system, self.design
        if FIXED in system.laws.kinds:  # lives may be zero or unbounded, which gives no such time
            self.consider(self.hint)
            return super().approach()
        time = self.life
        if self.hint is not None:
            time = max(time, self._crossing(self.hint, self.limit, time))
            start = self.hint if self.space.within(self.hint, self.budgets) else start
        try:
            for _ in range(_MOST_GUESSES):
                guess = self.rounds.guess(self._around(start, time), start)
                if guess.within is not None and self.space.within(guess.within, self.budgets):
                    start = guess.within
                last, time = time, self._crossing(guess.priced, self.limit * guess.scale, time)
                if abs(math.log(time / last)) < 0.08:
                    break
            done = self.rounds.run(self._around(start, time), start, FIRST_WIDTH)
            start = next(iter(done.designs), start)
            self._note(done)
        finally:
            self.consider(start)

    def _around(self, design: Ints, time: float) -> Question:
        """Which designs have no more loss than this one then, or are within L."""
        when = _UPWARD.create_decimal_from_float(time)
        return self.at(when, max(self.loss_at(design, when), self.limit) * (1 + _BAND))

    def _crossing(self, design: Ints, loss: float, near: float) -> float:
        """Roughly when the design's loss reaches this."""
        times = near * _STRIDES
        with np.errstate(divide="ignore", over="ignore"):
            logs = np.log(self.space.system.curve(design, times)).clip(-800, 800)
        return float(np.exp(np.interp(math.log(loss), logs, np.log(times))).clip(1e-290, 1e290))

    def offer(self, design: Ints) -> float | None:
        life = figures.life(self.space.system, design, self.alpha, self.life)
        if life == self.life == 0:  # the way out is through a lower loss at the start
            gain = 1 - self.loss_at(design, Decimal(0)) / self.loss_at(self.design, Decimal(0))
        else:
            gain = life / self.life - 1 if self.life else math.inf
        if not gain >= -TIE or (gain <= TIE and not self.leaner(design)):
            return None
        self.design, self.life = design, life
        return gain

    def learn(self, done: Round, improved: bool, width: int) -> bool:
        self._note(done)
        if self.proved or self.satisfied():
            return done.complete or not improved
        if done.complete and not improved:
            # Fixed parts can hold the loss so level that floats see no rise.
            if self._nudge == _NUDGE:
                self._nudge = 0.9 * FINISHED
                return False
            life = self.life
            self._press(done, FIRST_WIDTH, tries=40)
            return self.life <= life * (1 + TIE)
        if not done.complete and (width == 0 or width >= _COSTLY_WIDTH):
            self._press(done, width, tries=2 if width else 40)
        return False

    def _note(self, done: Round) -> bool:
        """Whether the round shows that no design lives to its time."""
        time = float(done.question.when)
        excluded = done.bound > 1 + CLOSE
        if excluded and time < self.bound:
            self.bound, self.proof = time, done
        self.proved = self.bound <= self.life * (1 + FINISHED) and self.proof is not None
        return excluded

    def _press(self, done: Round, width: int, tries: int) -> None:
        """Turns a bound on the loss at one time into a bound on the life.

        The least loss is taken to grow with time as the present design's does. A round at the time
        when it would pass L then proves the bound, or corrects the guess.
        """
        for attempt in range(tries):
            question = done.question
            own = self.loss_at(self.design, question.when) / self.limit
            priced = bound_at(question, done.prices, done.floors)
            least = done.bound - 0.04 * max(done.bound - priced, 0)
            ratio = own / max(least, 1e-3)
            ratio *= 1 + (1e-11 + 0.002 * abs(1 - least)) * 3.0**attempt
            limits = np.array([self.limit * max(ratio, 1 + 1e-11 * 3.0**attempt)])
            time = float(figures.times_at(self.space.system, self.design, limits, self.life)[0])
            if not time < self.bound:
                return
            later = self.at(_UPWARD.create_decimal_from_float(time), self.limit * (1 + _BAND))
            done = self.rounds.run(later, self.design, width)
            gains = [self.consider(design) for design in done.designs]
            if self._note(done) or any(gains) or self.satisfied():
                return
