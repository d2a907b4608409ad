"""The life laws at one time, in 60 digits or more, and as rationals where they are rational."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..model import Custom, Exponential, Fixed, Gamma, Law, Lognormal, Weibull
from ..model.errors import UnsupportedError, assert_never
from ..model.laws import HOURS_PER_UNIT
from .laws import fixed_reliability

Arithmetic = Callable[[Fraction], Any]
"""Turns a rational into the numbers to calculate with: `PreciseLaws.real`, or `Fraction`."""

DIGITS = 60
_FAR_Z = 100  # standard deviations; the tail there is already below the least that is kept
_LEAST_TAIL = Fraction(1, 10**700)  # keeps rationals short, and a tail above 0 still above 0


class PreciseLaws:
    """`mp` is an mpmath context of its own, so that no other code's precision is changed."""

    def __init__(self, t: Decimal, time_unit: str) -> None:
        import mpmath

        self.mp = mpmath.mp.clone()
        self.mp.dps = DIGITS
        self.t, self._hours_per_unit = t, HOURS_PER_UNIT.get(time_unit, 1)

    def real(self, number: Decimal | Fraction | int) -> Any:
        above, below = number.as_integer_ratio()
        return self.mp.mpf(above) / below

    def rational(self, fails: Any, works: Any) -> Fraction:
        """A survival as a rational, from the smaller of its two tails."""
        tail = min(fails, works)
        if tail < self.real(_LEAST_TAIL):
            small = _LEAST_TAIL if tail else Fraction(0)
        else:
            small = int(tail.man) * Fraction(2) ** int(tail.exp)
        return 1 - small if fails < works else small

    def survival(self, law: Law) -> Fraction:
        """The probability that one unit works at t."""
        if not isinstance(law, Fixed) and (not self.t or self.t.is_infinite()):
            return Fraction(not self.t)
        match law:
            case Fixed():
                return Fraction(fixed_reliability(law))
            case Weibull():
                if law.b10 == self.t:
                    return Fraction(9, 10)
                return self._surviving(self._weibull_hazard(law))
            case Exponential():
                return self._surviving(self.exponential_hazard(law))
            case Gamma():
                age = self.real(self.t) / self.real(law.scale)
                return self.gamma_survival(self.real(law.shape), age)
            case Lognormal():
                z = (self.mp.log(self.real(self.t)) - self.real(law.mu)) / self.real(law.sigma)
                z = max(-_FAR_Z, min(z, _FAR_Z))
                return self.rational(self.mp.ncdf(z), self.mp.ncdf(-z))
            case Custom():
                raise UnsupportedError("a custom life law is known in floats only")
            case _:
                assert_never(law)

    def _surviving(self, hazard: Any) -> Fraction:
        hazard = min(hazard, 10_000)
        return self.rational(-self.mp.expm1(-hazard), self.mp.exp(-hazard))

    def gamma_survival(self, order: Any, age: Any) -> Fraction:
        """Q(order, age), the regularized upper incomplete gamma function."""
        mp = self.mp
        if not age:
            return Fraction(1)
        # Chernoff's bound on the chance of lasting so long, in digits: what 1 − P would cancel.
        cancelled = (age - order - order * mp.log(age / order)) / mp.ln10 if age > order else 0
        if cancelled > 700:
            return _LEAST_TAIL
        with mp.extradps(int(cancelled + abs(mp.log10(order))) + 10):
            series = mp.hyp1f1(1, order + 1, age, maxterms=10**6, force_series=True)  # DLMF 8.5.1
            fails = series * age**order * mp.exp(-age) * mp.rgamma(order + 1)
            return self.rational(fails, 1 - fails)

    def exponential_hazard(self, law: Exponential) -> Any:
        t = self.real(self.t)
        if law.mtbf:
            return t / self.real(law.mtbf)
        per_hour = self.real(law.fit or 0) / 10**9 + self.real(law.fpmh or 0) / 10**6
        return t * self.real(law.rate or 0) + t * self._hours_per_unit * per_hour

    def _weibull_hazard(self, law: Weibull) -> Any:
        t, shape = self.real(self.t), self.real(law.shape)
        if law.scale:
            age = max(Fraction(self.t) - Fraction(law.location or 0), Fraction(0))
            return self.real(age / Fraction(law.scale)) ** shape
        if law.mean:
            return (t * self.mp.gamma(1 + 1 / shape) / self.real(law.mean)) ** shape
        if law.b10:
            return self.mp.log(self.mp.mpf(10) / 9) * (t / self.real(law.b10)) ** shape
        return self.real(law.pseudo_scale or 0) * t**shape
