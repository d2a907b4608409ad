"""The life laws in mpmath, each as its cumulative hazard H = −ln r.

From H, both r = exp(−H) and 1 − r = −expm1(−H) follow with full relative precision.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from mpmath.libmp import NoConvergence

from ..model import Exponential, Fixed, Gamma, Law, Lognormal, UnsupportedError, Weibull
from ..model.laws import HOURS_PER_UNIT
from .precision import Context, Real, Time, minus_log, real, since

Chances = tuple[Real, Real]
"""The probabilities of working and of having failed. Neither is got by subtracting from 1."""

_CERTAIN = 10**20  # a hazard past this counts as certain failure
_MOST_TERMS = 3 * 10**5


def in_own_unit(law: Law, time_unit: str) -> Law:
    """The law with `fit` and `fpmh` turned into a rate in the problem's time unit."""
    if isinstance(law, Exponential) and (count := law.fit or law.fpmh):
        _, digits, exponent = count.as_tuple()
        whole = int("".join(map(str, digits))) * HOURS_PER_UNIT[time_unit]
        # Not through the constructor: the product may be past the limits on input.
        rate = Decimal(f"{whole}e{int(exponent) - (9 if law.fit else 6)}")
        converted = object.__new__(Exponential)
        vars(converted).update(rate=rate, mtbf=None, fit=None, fpmh=None)
        return converted
    if not isinstance(law, Weibull | Exponential | Lognormal | Gamma | Fixed):
        raise UnsupportedError("the oracle does not take a custom life law")
    return law


def onset(law: Law) -> Decimal:
    """The time before which a part cannot fail by ageing."""
    return (law.location if isinstance(law, Weibull) else None) or Decimal(0)


def fixed_chance(law: Fixed) -> Fraction:
    if law.reliability is not None:
        return Fraction(law.reliability)
    return 1 - Fraction(law.unreliability or 0)


def rate(law: Exponential) -> Fraction:
    """Of a law that has been through `in_own_unit`."""
    return 1 / Fraction(law.mtbf) if law.mtbf else Fraction(law.rate or 0)


def rational_survival(ctx: Context, law: Law, t: Time) -> Fraction | None:
    """r for a fixed part, a part that has not begun to age or is at its `b10`, and any at ∞."""
    if isinstance(law, Fixed):
        return fixed_chance(law)
    if isinstance(law, Weibull) and law.b10 and not since(ctx, t, law.b10):
        return Fraction(9, 10)
    age = since(ctx, t, onset(law))
    return Fraction(1) if age <= 0 else Fraction(0) if age == ctx.inf else None


def hazard(ctx: Context, law: Law, t: Time) -> Real:
    if isinstance(law, Fixed):
        return minus_log(ctx, fixed_chance(law))
    # An extreme shape magnifies the rounding of the age by about its own size.
    steep = (getattr(law, name, None) for name in ("shape", "mu", "sigma"))
    with ctx.extradps(sum(abs(value.adjusted()) for value in steep if value)):
        age = since(ctx, t, onset(law))
        if age <= 0 or age == ctx.inf:
            return max(age, ctx.zero)
        if isinstance(law, Exponential):
            return age * real(ctx, rate(law))
        if isinstance(law, Weibull):
            return _weibull(ctx, law, age)
        if isinstance(law, Lognormal):
            z = (ctx.log(age) - real(ctx, law.mu)) / real(ctx, law.sigma)
            return _normal(ctx, z)
        assert isinstance(law, Gamma)
        x = age / real(ctx, law.scale)
        return loss_of(ctx, gamma_chances(ctx, real(ctx, law.shape), x))


def _weibull(ctx: Context, law: Weibull, age: Real) -> Real:
    shape = real(ctx, law.shape)
    if law.pseudo_scale:
        return real(ctx, law.pseudo_scale) * age**shape
    if law.b10:  # a tenth has failed at b10
        return minus_log(ctx, Fraction(9, 10)) * (age / real(ctx, law.b10)) ** shape
    if law.mean:  # mean = scale · Γ(1 + 1/shape)
        return ctx.exp(shape * (ctx.log(age / real(ctx, law.mean)) + ctx.loggamma(1 + 1 / shape)))
    return (age / real(ctx, law.scale)) ** shape


def _normal(ctx: Context, z: Real) -> Real:
    """−ln(1 − Φ(z))."""
    if abs(z) > 1000:  # 1 − Φ(z) = φ(z)/z · 2F0(1, 1/2; ; −2/z²), where erfc would overflow
        series = ctx.hyp2f0(1, 0.5, -2 / z**2)
        tail = z**2 / 2 + ctx.log(abs(z) * ctx.sqrt(2 * ctx.pi) / series)
        return tail if z > 0 else chances_of(ctx, tail)[0]
    small = ctx.erfc(abs(z) / ctx.sqrt(2)) / 2
    return -ctx.log(small) if z > 0 else -ctx.log1p(-small)


def gamma_chances(ctx: Context, a: Real, x: Real) -> Chances:
    """Q(a, x) and P(a, x): that a gamma life of shape a and scale 1 exceeds x, and that not."""
    if x == 0 or x == ctx.inf:
        return chances_of(ctx, x)
    try:
        with ctx.extraprec(abs(ctx.mag(a)) + 10):
            if x < a + 1:  # DLMF 8.5.1. Q is then about min(a, 1)/5 or more, so 1 − P is safe
                series = ctx.hyp1f1(1, a + 1, x, maxterms=_MOST_TERMS, force_series=True)
                failed = ctx.exp(a * ctx.log(x) - x - ctx.loggamma(a + 1)) * series
                return 1 - failed, failed
            if max(a, x) > 2 * ctx.prec:  # DLMF 8.11.2, whose terms then fall far enough
                series = ctx.hyp2f0(1, 1 - a, -1 / x, maxterms=_MOST_TERMS, force_series=True)
                works = ctx.exp((a - 1) * ctx.log(x) - x - ctx.loggamma(a)) * series
            else:
                works = ctx.gammainc(a, x, regularized=True)
            return works, 1 - works
    except NoConvergence:
        raise UnsupportedError(
            f"the oracle cannot sum a gamma law of shape {ctx.nstr(a, 3)}"
        ) from None


def chances_of(ctx: Context, loss: Real) -> Chances:
    """exp(−loss) and 1 − exp(−loss)."""
    if loss > _CERTAIN:
        return ctx.zero, ctx.one
    if ctx.mag(loss) < -ctx.prec:
        return ctx.one, +loss
    works = ctx.exp(-loss, prec=2 * ctx.prec)  # wide enough to subtract from 1
    return +works, ctx.one - works


def loss_of(ctx: Context, chances: Chances) -> Real:
    """−ln R, from whichever of R and 1 − R is the smaller."""
    works, failed = chances
    if works < failed:
        return -ctx.log(works)
    if ctx.mag(failed) < -ctx.prec:
        return failed
    return -ctx.log(ctx.fsub(1, failed, exact=True))
