"""A design's reliability, for the cases too close or too steep for floats.

Two parts of 0.9 in parallel reach 0.99 exactly, and a required life may be a previous answer pasted
in full. Such calls are made in 60 digits, and where even those tie, in rationals.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

from ..model import (
    Counts,
    Exponential,
    Fixed,
    Gamma,
    Law,
    Lognormal,
    Option,
    Problem,
    Subsystem,
    Weibull,
)
from ..model.laws import HOURS_PER_UNIT
from .laws import fixed_reliability

_DIGITS = 60
_FAR_Z = 100  # standard deviations; the tail there is already below the least that is kept
_LEAST_TAIL = Fraction(1, 10**700)  # keeps rationals short, and a tail above 0 still above 0


def reaches(problem: Problem, counts: Counts, t: Decimal, reliability: Decimal) -> bool:
    """R(t) ≥ reliability."""
    judge = _Judge(problem, t)
    need = Fraction(reliability)
    judge.mp.dps -= min(0, (1 - reliability).adjusted())
    margin = judge.reliability(counts, judge.real) / judge.real(need) - 1
    if abs(margin) > (1 - judge.real(need)) * judge.mp.mpf(10) ** (10 - _DIGITS):
        return bool(margin > 0)
    return bool(judge.reliability(counts, Fraction) >= need)


def tails(problem: Problem, counts: Counts, t: Decimal, loss: float) -> tuple[float, float]:
    """Reliability and unreliability, where floats give only the rough `loss`."""
    judge = _Judge(problem, t)
    judge.mp.dps -= min(0, Decimal(loss or 1e-300).adjusted())
    reliability = judge.reliability(counts, judge.real)
    return float(reliability), float(1 - reliability)


class _Judge:
    def __init__(self, problem: Problem, t: Decimal) -> None:
        import mpmath

        self.mp = mpmath.mp.clone()
        self.mp.dps = _DIGITS
        self.problem, self.t = problem, t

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

    def reliability(self, counts: Counts, number: Callable[[Fraction], Any]) -> Any:
        total = number(Fraction(1))
        for subsystem, row in zip(self.problem.subsystems, counts, strict=True):
            total *= (self.cold if subsystem.cold else self.active)(subsystem, row, number)
        return total

    def active(self, s: Subsystem, row: tuple[int, ...], number: Callable[[Fraction], Any]) -> Any:
        used = [(option, units) for option, units in zip(s.options, row, strict=True) if units]
        *others, last = [self.working(*pair, number) for pair in used] or [[1]]
        spread: list[Any] = [1]  # by the number of units that work; k stands for k or more
        for chances in others:
            before, spread = spread, [0] * min(len(spread) + len(chances) - 1, s.k + 1)
            for (v, p), (w, q) in product(enumerate(before), enumerate(chances)):
                spread[min(v + w, s.k)] += p * q
        or_more = [*accumulate(reversed(last))][::-1]
        return sum(p * or_more[s.k - v] for v, p in enumerate(spread) if s.k - v < len(last))

    def working(self, option: Option, units: int, number: Callable[[Fraction], Any]) -> list[Any]:
        """The probability of each number of an option's units working."""
        survival = self.survival(option.law)
        if not survival:
            return [1]
        shock = Fraction(1) if option.common_cause < 1 else survival
        if 0 < option.common_cause < 1:
            high = survival > 0.5
            log = (
                self.mp.log1p(self.real(survival - 1)) if high else self.mp.log(self.real(survival))
            )
            exponent = self.real(option.common_cause) * log
            shock = self.rational(-self.mp.expm1(exponent), self.mp.exp(exponent))
        works, fails = number(survival / shock), number(1 - survival / shock)
        chances = [number(shock) * works**units]
        for failed in range(units):
            chances.append(chances[-1] * fails * (units - failed) / (works * (failed + 1)))
        chances[-1] += number(1 - shock)
        return chances[::-1]

    def cold(self, s: Subsystem, row: tuple[int, ...], number: Callable[[Fraction], Any]) -> Any:
        law, spares = s.options[row.index(max(row))].law, sum(row) - s.k
        switch, total = Fraction(s.switch), number(Fraction(0))
        for j in range(spares + 1 if self.t.is_finite() else 0):
            if weight := number(switch) ** j * number(1 - switch if j < spares else Fraction(1)):
                total += weight * number(self.renewals(law, j + 1, s.k))
        return total

    def renewals(self, law: Law, failures: int, running: int) -> Fraction:
        """The probability of fewer than so many failures by t, where failed units are replaced."""
        if isinstance(law, Gamma):
            shape, age = self.real(law.shape), self.real(self.t) / self.real(law.scale)
        else:
            shape, age = 1, self.hazard(law)
        mp, order, age = self.mp, failures * self.mp.mpf(shape), age * running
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

    def survival(self, law: Law) -> Fraction:
        if isinstance(law, Fixed):
            return Fraction(fixed_reliability(law))
        if not self.t or self.t.is_infinite():
            return Fraction(not self.t)
        if isinstance(law, Weibull) and law.b10 == self.t:
            return Fraction(9, 10)
        if isinstance(law, Gamma):
            return self.renewals(law, 1, 1)
        if isinstance(law, Lognormal):
            z = (self.mp.log(self.real(self.t)) - self.real(law.mu)) / self.real(law.sigma)
            z = max(-_FAR_Z, min(z, _FAR_Z))
            return self.rational(self.mp.ncdf(z), self.mp.ncdf(-z))
        hazard = min(self.hazard(law), 10_000)
        return self.rational(-self.mp.expm1(-hazard), self.mp.exp(-hazard))

    def hazard(self, law: Law) -> Any:
        t = self.real(self.t)
        if isinstance(law, Exponential):
            hours = t * HOURS_PER_UNIT.get(self.problem.time_unit, 1)
            per = self.real(law.fit or 0) / 10**9 + self.real(law.fpmh or 0) / 10**6
            return (
                t / self.real(law.mtbf) if law.mtbf else t * self.real(law.rate or 0) + hours * per
            )
        assert isinstance(law, Weibull)
        shape = self.real(law.shape)
        if law.scale:
            age = max(Fraction(self.t) - Fraction(law.location or 0), Fraction(0))
            return self.real(age / Fraction(law.scale)) ** shape
        if law.mean:
            return (t * self.mp.gamma(1 + 1 / shape) / self.real(law.mean)) ** shape
        if law.b10:
            return self.mp.log(self.mp.mpf(10) / 9) * (t / self.real(law.b10)) ** shape
        return self.real(law.pseudo_scale or 0) * t**shape
