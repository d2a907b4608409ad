"""Reliabilities at one time, and comparisons between them at whatever precision they take."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from .laws import chances_of, hazard, loss_of, rational_survival
from .mixes import Group, Mix, at_least, standby_chances, working_units
from .precision import Real, Time, context, minus_log, real

# Comparisons rise through these numbers of digits. What is irrational and still agrees is a tie.
TIERS = (30, 120, 480)
_MOST_RATIONAL_BITS = 20_000  # in one subsystem's reliability


class Instant:
    """The state of any mix at time `t`. Remembers what it has worked out."""

    def __init__(self, t: Time) -> None:
        self.t = t
        self._hazards: dict[object, Real] = {}
        self._states: dict[object, list[Real]] = {}
        self._losses: dict[object, Real] = {}
        self._rationals: dict[Mix, Fraction | None] = {}

    def loss(self, mixes: Iterable[Mix], digits: int) -> Real:
        """−ln R of these mixes in series."""
        return context(digits).fsum(self.mix_loss(mix, digits) for mix in mixes)

    def mix_loss(self, mix: Mix, digits: int) -> Real:
        if (loss := self._losses.get((mix, digits))) is None:
            ctx = context(digits)
            if mix.spares < 0:
                works, failed = 0, 1
            elif mix.switch is not None:
                works, failed = standby_chances(ctx, mix, self.t)
            else:
                works, failed = at_least(mix.k, [self._group(g, digits) for g in mix.groups])
            loss = self._losses[mix, digits] = loss_of(ctx, (ctx.mpf(works), ctx.mpf(failed)))
        return loss

    def _group(self, group: Group, digits: int) -> list[Real]:
        if (states := self._states.get((group, digits))) is None:
            ctx = context(digits)
            if (total := self._hazards.get((group.law, digits))) is None:
                total = self._hazards[group.law, digits] = hazard(ctx, group.law, self.t)
            shock, alone = (
                chances_of(ctx, total * real(ctx, share)) if share else (1, 0)
                for share in (group.common_cause, 1 - Fraction(group.common_cause))
            )
            states = self._states[group, digits] = working_units(group.units, shock, alone)
        return states

    def rational(self, mix: Mix) -> Fraction | None:
        """The mix's reliability, if every probability in it is plainly rational."""
        if mix not in self._rationals:
            self._rationals[mix] = self._rational(mix)
        return self._rationals[mix]

    def _rational(self, mix: Mix) -> Fraction | None:
        if mix.spares < 0:
            return Fraction(0)
        groups, bits = [], 0
        for law, beta, n in mix.groups:
            r = rational_survival(context(TIERS[0]), law, self.t)
            if r is None or (0 < r < 1 and 0 < beta < 1):
                return None
            if (bits := bits + n * r.denominator.bit_length()) > _MOST_RATIONAL_BITS:
                return None
            part, sure = (r, 1 - r), (1, 0)
            groups.append(working_units(n, part, sure) if beta else working_units(n, sure, part))
        # Standby comes this far only at t = 0 and t = ∞, where it is the same as active.
        return Fraction(at_least(mix.k, groups)[0])

    def compare(
        self, first: Sequence[Mix], second: Sequence[Mix] = (), factor: Fraction = Fraction(1)
    ) -> int:
        """The sign of R(first) − factor · R(second)."""
        if sign := self._sign(first, second, factor, TIERS[0]):
            return sign
        # What the two share, and what is rational, is taken out exactly, so that it cannot hide
        # a far smaller difference in the rest.
        left, right = Counter(first), Counter(second)
        rests: tuple[list[Mix], list[Mix]] = [], []
        products = [Fraction(1), factor]
        for side, mixes in enumerate((left - right, right - left)):
            for mix in mixes.elements():
                if (exact := self.rational(mix)) is None:
                    rests[side].append(mix)
                else:
                    products[side] *= exact
        if not all(products) or not any(rests):
            return (products[0] > products[1]) - (products[0] < products[1])
        for digits in TIERS:
            if sign := self._sign(*rests, products[1] / products[0], digits):
                return sign
        return 0

    def _sign(
        self, first: Sequence[Mix], second: Sequence[Mix], factor: Fraction, digits: int
    ) -> int:
        """As `compare`, or 0 if this many digits do not tell."""
        ctx = context(digits)
        ours, theirs = self.loss(first, digits), self.loss(second, digits)
        if factor < 1:
            theirs += minus_log(ctx, factor)
        elif factor > 1:
            ours += minus_log(ctx, 1 / factor)
        return clear_sign(theirs, ours, digits)


def clear_sign(a: Real, b: Real, digits: int) -> int:
    """The sign of a − b for two numbers ≥ 0, or 0 if they agree to `digits`."""
    if a == b or abs(a - b) * 10**digits < min(a, b):
        return 0
    return 1 if a > b else -1
