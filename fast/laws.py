"""Every option's life law as a cumulative hazard H = −ln r.

From H, both r = exp(−H) and q = −expm1(−H) keep their full relative precision.
"""

from __future__ import annotations

import math
from decimal import Context, Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from ..model import Custom, Exponential, Fixed, Gamma, Law, Lognormal, Problem, Weibull
from ..model.errors import UnsupportedError, shown
from ..model.fields import EXACT
from ..model.laws import HOURS_PER_UNIT, survival_function
from .arrays import Floats, Ints

Time = float | Decimal | Floats

POWER, LOGNORMAL, GAMMA, FIXED, CUSTOM = range(5)

# Scales are derived in decimals: a shape of 50 would multiply a float's rounding fifty-fold.
_WIDE = Context(prec=22, traps=[])
_MOST_GAMMA_SHAPE = 150_000


class Laws:
    """The laws of all options, numbered through all subsystems in order.

    One more option, numbered last, pads arrays; designs hold no units of it.
    """

    def __init__(self, problem: Problem) -> None:
        options = [option for s in problem.subsystems for option in s.options]
        hours = HOURS_PER_UNIT.get(problem.time_unit, 1)
        rows = [_parameters(option.law, hours) for option in options]
        table = np.array([*rows, (POWER, 1.0, 1.0, 0.0, 0.0)]).T.copy()
        self.kind: Ints = table[0].astype(np.int64)
        self.shape, self.scale, self.location, self._location_rest = table[1:]
        self.common_cause: Floats = np.array([*(float(o.common_cause) for o in options), 0.0])
        self.kinds = {int(row[0]) for row in rows}
        self._shifted = bool(self.location.any())
        gentle = np.where(self.kind == LOGNORMAL, self.shape > 10, self.shape < 1)
        self._gentle = bool((gentle & (self.kind != FIXED)).any())
        # Whether R may be all but level around a life, so that floats cannot locate it.
        extreme = ((self.shape < 0.02) | (self.shape > 50)).any()
        self.level = bool(self.kinds & {FIXED, CUSTOM} or extreme)
        self._custom = {
            i: option.law.distribution
            for i, option in enumerate(options)
            if isinstance(option.law, Custom)
        }
        for i, distribution in self._custom.items():
            if _rises(survival_function(distribution)):
                raise UnsupportedError(
                    f"option {shown(options[i].name)}: its sf rises with time; give the "
                    "probability of surviving, not of having failed"
                )
        for i in np.flatnonzero(~((self.scale > 1e-305) & (self.scale < 1e305))).tolist():
            raise UnsupportedError(
                f"option {shown(options[i].name)}: its time scale lies outside 1e-305 to 1e305; "
                "check its parameters, or choose another time unit"
            )

    def hazard(self, options: Ints, t: Time) -> Floats:
        """H of these options at times that broadcast against them."""
        t, rest = _split(t) if isinstance(t, Decimal) else (t, 0.0)
        shape, scale = self.shape[options], self.scale[options]
        if self._shifted:
            # The rests keep t − location accurate when the two are close.
            t = np.maximum((t - self.location[options]) + (rest - self._location_rest[options]), 0)
        with np.errstate(all="ignore"):
            age = t / scale
            hazard: Floats = age**shape
            for kind in self.kinds - {POWER}:
                where = np.broadcast_to(self.kind[options] == kind, age.shape)
                which = np.broadcast_to(options, age.shape)[where]
                hazard[where] = self._other(kind, which, age[where])
            if self._gentle:
                self._mend_far_ages(hazard, options, t, age)
        return hazard

    def _mend_far_ages(self, hazard: Floats, options: Ints, t: float | Floats, age: Floats) -> None:
        """A gentle law's hazard can be in the range of floats when t/scale is not."""
        far = ((age < 1e-300) | (age > 1e300)) & (t > 0) & (t < np.inf)
        if not far.any():
            return
        from scipy import special

        which, times = np.broadcast_to(options, age.shape)[far], np.broadcast_to(t, age.shape)[far]
        kind, shape, scale = self.kind[which], self.shape[which], self.scale[which]
        power = times**shape / scale**shape
        young_gamma = -np.log1p(-power * special.rgamma(shape + 1))  # P(a, x) = x^a / Γ(a + 1)
        wide = 0.0 - special.log_ndtr((np.log(scale) - np.log(times)) / shape)
        mended = [(kind == POWER) & (shape < 1), (kind == GAMMA) & (shape < 1) & (times < scale)]
        hazard[far] = np.select(
            [*mended, kind == LOGNORMAL], [power, young_gamma, wide], hazard[far]
        )

    def _other(self, kind: int, options: Ints, age: Floats) -> Any:
        shape = self.shape[options]
        if kind == FIXED:
            return shape
        if kind == CUSTOM:
            hazard = np.empty(len(age))
            for option in np.unique(options):
                where = options == option
                hazard[where] = _custom_hazard(self._custom[option], age[where])
            return hazard
        from scipy import special

        if kind == LOGNORMAL:
            return 0.0 - special.log_ndtr(-np.log(age) / shape)
        return loss_from_tails(*gamma_tails(shape, age))


def gamma_tails(shape: Floats, age: Floats) -> Floats:
    """P(shape, age) and Q(shape, age), along the first axis."""
    from scipy import special

    # scipy cuts its series off at 2,000 terms, and here it would need more.
    if shape.max(initial=0) > _MOST_GAMMA_SHAPE and np.any(
        (shape > _MOST_GAMMA_SHAPE) & (age > 0.98 * shape) & (age < shape)
    ):
        raise UnsupportedError(
            f"a gamma law's shape (times its units, in cold standby) is over "
            f"{_MOST_GAMMA_SHAPE:,}; check that shape and scale are not swapped"
        )
    return np.array([special.gammainc(shape, age), special.gammaincc(shape, age)])


def loss_from_tails(unreliability: Floats, reliability: Floats) -> Floats:
    """−ln R, from whichever tail is the smaller and so the more precise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        loss: Floats = -np.log1p(-unreliability)
        likely = unreliability > 0.5
        if likely.any():
            loss[likely] = -np.log(reliability[likely])
    return loss


def loss_of(reliability: Decimal) -> float:
    """−ln of a typed reliability."""
    failing = EXACT.subtract(1, reliability)
    return -math.log1p(-float(failing)) if failing < 0.5 else -math.log(float(reliability))


def _split(number: Decimal) -> tuple[float, float]:
    """The nearest float, and what it leaves over."""
    near = float(number)
    return near, float(_WIDE.subtract(number, Decimal(near))) if math.isfinite(near) else 0.0


def _parameters(law: Law, hours: int) -> tuple[int, float, float, float, float]:
    """Kind, shape, scale and location. A fixed part's hazard stands in the place of the shape."""
    if isinstance(law, Weibull):
        location = _split(law.location) if law.location else (0.0, 0.0)
        return POWER, float(law.shape), float(law.scale or _weibull_scale(law)), *location
    if isinstance(law, Exponential):
        per, count = (10**9, law.fit) if law.fit else (10**6, law.fpmh)
        mean = _WIDE.divide(per, _WIDE.multiply(count, hours)) if count else law.mtbf
        return POWER, 1.0, float(mean or _WIDE.divide(1, law.rate or 1)), 0.0, 0.0
    if isinstance(law, Lognormal):
        return LOGNORMAL, float(law.sigma), float(_WIDE.exp(law.mu)), 0.0, 0.0
    if isinstance(law, Gamma):
        return GAMMA, float(law.shape), float(law.scale), 0.0, 0.0
    if isinstance(law, Fixed):
        return FIXED, loss_of(fixed_reliability(law)) + 0.0, 1.0, 0.0, 0.0
    return CUSTOM, 1.0, 1.0, 0.0, 0.0


def fixed_reliability(law: Fixed) -> Decimal:
    return law.reliability or EXACT.subtract(1, law.unreliability or 0)


@lru_cache(maxsize=4096)
def _weibull_scale(law: Weibull) -> Decimal:
    power = _WIDE.divide(-1, law.shape)
    if law.pseudo_scale:
        if power == power.to_integral_value():
            return _WIDE.power(law.pseudo_scale, power)
        return _WIDE.exp(_WIDE.multiply(_WIDE.ln(law.pseudo_scale), power))  # twice as fast
    if law.b10:
        return _WIDE.multiply(law.b10, _WIDE.power(_WIDE.ln(_WIDE.divide(10, 9)), power))
    if law.shape < Decimal("0.006") or not law.mean:  # Γ would overflow
        return Decimal(0)
    return _WIDE.divide(law.mean, Decimal(math.gamma(float(_WIDE.subtract(1, power)))))


def _custom_hazard(distribution: Any, t: Floats) -> Floats:
    survival = _probabilities(survival_function(distribution), t)
    cdf = getattr(distribution, "cdf", None)
    return loss_from_tails(_probabilities(cdf, t) if callable(cdf) else 1 - survival, survival)


def _rises(survival: Any) -> bool:
    try:
        with np.errstate(all="ignore"):
            early, late = _probabilities(survival, np.array([1e-6, 1e6]))
    except ArithmeticError:  # a law need not be written for times far past its own
        return False
    return bool(late > early)


def _probabilities(function: Any, t: Floats) -> Floats:
    try:
        values = np.asarray(function(t), dtype=np.float64).reshape(t.shape)
    except (TypeError, ValueError):  # written for one time at a call
        try:
            values = np.array([float(function(time)) for time in t])
        except (TypeError, ValueError) as error:
            raise UnsupportedError(
                f"a custom life law gave no probability for one time ({error}); give one "
                "distribution with its parameters, such as scipy.stats.weibull_min(2, scale=100)"
            ) from error
    wrong = ~((values >= 0) & (values <= 1))
    if wrong.any():
        raise UnsupportedError(
            f"a custom life law gave {values[wrong][0]} at t = {t[wrong][0]:g}; "
            "sf and cdf must give a probability at every t from 0 to infinity"
        )
    return values
