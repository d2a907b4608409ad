"""Every option's life law as a cumulative hazard H = −ln r.

From H, both r = exp(−H) and q = −expm1(−H) keep their full relative precision.
"""

from __future__ import annotations

import math
from decimal import Context, Decimal
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np

from ..model import Custom, Exponential, Fixed, Gamma, Law, Lognormal, Problem, Weibull
from ..model.errors import UnsupportedError, assert_never, shown
from ..model.fields import EXACT
from ..model.laws import HOURS_PER_UNIT
from . import custom_law
from .arrays import Bools, Floats, Ints
from .losses import loss_from_tails, loss_of

Time = float | Decimal | Floats

# The parameters that set a part's time scale or rate: +1 if a larger one makes the part better.
SCALES = {
    **dict.fromkeys(("scale", "mean", "b10", "mtbf", "mu", "reliability"), 1),
    **dict.fromkeys(("pseudo_scale", "rate", "fit", "fpmh", "unreliability"), -1),
}

# Scales are derived in decimals: a shape of 50 would multiply a float's rounding fifty-fold.
_WIDE = Context(prec=22, traps=[])
_MOST_GAMMA_SHAPE = 150_000


class Family(IntEnum):
    """Laws whose hazards are computed by one formula."""

    POWER = 0  # H = ((t − location)/scale)^shape: the Weibull and exponential laws
    LOGNORMAL = 1
    GAMMA = 2
    FIXED = 3
    CUSTOM = 4


class Laws:
    """The laws of all options, numbered through all subsystems in order.

    One more option, numbered last, pads arrays; designs hold no units of it.
    """

    def __init__(self, problem: Problem) -> None:
        options = [option for s in problem.subsystems for option in s.options]
        hours = HOURS_PER_UNIT.get(problem.time_unit, 1)
        rows = [_parameters(option.law, hours) for option in options]
        columns = np.array([*rows, (Family.POWER, 1.0, 1.0, 0.0, 0.0)], np.float64).T.copy()
        self.family: Ints = columns[0].astype(np.int64)
        self.shape, self.scale, self.location, self._location_rest = columns[1:]
        self.common_cause: Floats = np.array([*(float(o.common_cause) for o in options), 0.0])
        self.families = {row[0] for row in rows}
        self.any_fixed = Family.FIXED in self.families
        self.any_custom = Family.CUSTOM in self.families
        self.fixed: Bools = self.family == Family.FIXED.value
        self._other_families = self.families - {Family.POWER}
        self._shifted = bool(self.location.any())
        shallow = np.where(self.family == Family.LOGNORMAL.value, self.shape > 10, self.shape < 1)
        self._shallow = bool((shallow & ~self.fixed).any())
        # Whether R(t) may be so flat around a life that floats cannot locate it.
        extreme = ((self.shape < 0.02) | (self.shape > 50)).any()
        self.may_plateau = bool(self.any_fixed or self.any_custom or extreme)
        self._custom = {
            i: option.law.distribution
            for i, option in enumerate(options)
            if isinstance(option.law, Custom)
        }
        for i, distribution in self._custom.items():
            custom_law.require_falling(options[i].name, distribution)
        self._horizons = {i: custom_law.horizon(law) for i, law in self._custom.items()}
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
            # Adding back what rounding took from each keeps t − location accurate near 0.
            t = np.maximum((t - self.location[options]) + (rest - self._location_rest[options]), 0)
        with np.errstate(all="ignore"):
            age = t / scale
            hazard: Floats = (
                age**shape
            )  # right for the commonest family, and overwritten for others
            for family in self._other_families:
                where = np.broadcast_to(self.family[options] == family.value, age.shape)
                which = np.broadcast_to(options, age.shape)[where]
                hazard[where] = self._family_hazard(family, which, age[where])
            if self._shallow:
                self._mend_far_ages(hazard, options, t, age)
        return hazard

    def _mend_far_ages(self, hazard: Floats, options: Ints, t: float | Floats, age: Floats) -> None:
        """Where t/scale is outside the range of floats, a slowly rising H may still be inside."""
        far = ((age < 1e-300) | (age > 1e300)) & (t > 0) & (t < np.inf)
        if not far.any():
            return
        from scipy import special

        which, times = np.broadcast_to(options, age.shape)[far], np.broadcast_to(t, age.shape)[far]
        family, shape, scale = self.family[which], self.shape[which], self.scale[which]
        power = times**shape / scale**shape
        young_gamma = -np.log1p(-power * special.rgamma(shape + 1))  # P(a, x) = x^a / Γ(a + 1)
        wide = 0.0 - special.log_ndtr((np.log(scale) - np.log(times)) / shape)
        mended = [
            (family == Family.POWER) & (shape < 1),
            (family == Family.GAMMA) & (shape < 1) & (times < scale),
        ]
        hazard[far] = np.select(
            [*mended, family == Family.LOGNORMAL], [power, young_gamma, wide], hazard[far]
        )

    def _family_hazard(self, family: Family, options: Ints, age: Floats) -> Any:
        """H of options of one family, at `age` = (t − location)/scale."""
        shape = self.shape[options]
        match family:
            case Family.POWER:
                return age**shape
            case Family.LOGNORMAL:
                from scipy import special

                return 0.0 - special.log_ndtr(-np.log(age) / shape)
            case Family.GAMMA:
                return loss_from_tails(*gamma_tails(shape, age))
            case Family.FIXED:
                return shape
            case Family.CUSTOM:
                hazard = np.empty(len(age))
                for option in np.unique(options):
                    where = options == option
                    law, horizon = self._custom[option], self._horizons[option]
                    hazard[where] = custom_law.hazard(law, age[where], horizon)
                return hazard
            case _:
                assert_never(family)

    def steepness(self) -> float:
        """Roughly the greatest d ln H / d ln t of any option, near its median life."""
        return max(_steepness(f, self.shape[:-1][self.family[:-1] == f]) for f in self.families)


def _steepness(family: Family, shapes: Floats) -> float:
    match family:
        case Family.POWER:
            return float(shapes.max())
        case Family.LOGNORMAL:
            return 1.5 / max(float(shapes.min()), 1e-3)
        case Family.GAMMA:
            return math.sqrt(shapes.max())
        case Family.FIXED:
            return 0.0
        case Family.CUSTOM:
            return 5.0  # unknown, so that of a fairly steep Weibull law
        case _:
            assert_never(family)


def _split(number: Decimal) -> tuple[float, float]:
    """The nearest float, and what it leaves over."""
    near = float(number)
    return near, float(_WIDE.subtract(number, Decimal(near))) if math.isfinite(near) else 0.0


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


def _parameters(law: Law, hours: int) -> tuple[Family, float, float, float, float]:
    """Family, shape, scale, and location as `_split` gives it.

    A fixed part's hazard stands in the place of the shape, and so does a lognormal sigma.
    """
    match law:
        case Weibull():
            location = _split(law.location) if law.location else (0.0, 0.0)
            scale = float(law.scale or _weibull_scale(law))
            return Family.POWER, float(law.shape), scale, *location
        case Exponential():
            per, count = (10**9, law.fit) if law.fit else (10**6, law.fpmh)
            mean = _WIDE.divide(per, _WIDE.multiply(count, hours)) if count else law.mtbf
            return Family.POWER, 1.0, float(mean or _WIDE.divide(1, law.rate or 1)), 0.0, 0.0
        case Lognormal():
            return Family.LOGNORMAL, float(law.sigma), float(_WIDE.exp(law.mu)), 0.0, 0.0
        case Gamma():
            return Family.GAMMA, float(law.shape), float(law.scale), 0.0, 0.0
        case Fixed():
            return Family.FIXED, loss_of(fixed_reliability(law)) + 0.0, 1.0, 0.0, 0.0
        case Custom():
            return Family.CUSTOM, 1.0, 1.0, 0.0, 0.0
        case _:
            assert_never(law)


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
