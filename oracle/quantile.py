"""Life, sup{t : R(t) ≥ ρ}, to any number of digits."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction

from ..model import UnsupportedError
from .instant import Instant, clear_sign
from .laws import onset
from .mixes import Mix
from .precision import Context, Real, context, minus_log, real


def onsets(mixes: Sequence[Mix]) -> list[Fraction]:
    """0 and the locations, in order. Between them R is analytic: constant, or strictly falling."""
    return sorted({Fraction(0), *(Fraction(onset(g.law)) for mix in mixes for g in mix.groups)})


def last_time(mixes: Sequence[Mix], target: Fraction, digits: int, near: Real = None) -> Real:
    """The last time at which R ≥ `target`, or 0 if there is none. `near` is a guess."""
    ctx = context(digits)
    if Instant(ctx.inf).compare(mixes, factor=target) >= 0:
        return ctx.inf
    starts = onsets(mixes)
    signs: dict[Fraction, int] = {}

    def fallen(t: Fraction) -> bool:
        signs[t] = Instant(t).compare(mixes, factor=target)
        return signs[t] < 0

    start = starts[max(0, bisect_left(starts, True, key=fallen) - 1)]
    if signs[start] <= 0:
        return real(ctx, start)
    # Where R is nearly flat, as just above a fixed part's floor, the root takes more digits
    # than it gives. So it counts only once R is seen to pass the target on either side of it.
    for working in (digits + 5, 2 * digits + 40, 4 * digits + 320, 8 * digits + 1000):
        if (near := _root(mixes, target, start, working, near)) is None:
            continue
        allowed = minus_log(context(working), target)
        sides = [
            clear_sign(Instant(near + step).loss(mixes, working), allowed, working + 10)
            for step in (-near / 10 ** (digits + 1), near / 10 ** (digits + 1))
        ]
        if sides == [-1, 1]:
            return ctx.mpf(near)
    raise UnsupportedError("reliability is too flat around this life for the oracle to locate it")


def _root(mixes: Sequence[Mix], target: Fraction, start: Fraction, digits: int, near: Real) -> Real:
    """Solves in u = ln(t − start), where the logarithm of the loss is nearly straight.

    Returns None if, at this precision, the loss never passes its limit.
    """
    ctx = context(digits)
    origin, allowed = real(ctx, start), minus_log(ctx, target)
    tolerance = ctx.mpf(10) ** -digits

    def excess(u: Real) -> Real:
        return ctx.log(Instant(origin + ctx.exp(u)).loss(mixes, digits) / allowed)

    guessed = near is not None and origin < near < ctx.inf
    u = ctx.log(ctx.mpf(near) - origin) if guessed else ctx.mpf(4)
    step = ctx.mpf(0.02 if guessed else 2)
    f = excess(u)
    while True:
        if f > 0 and ctx.exp(u) < origin * tolerance:
            return origin
        v = u - step if f > 0 else u + step
        g = excess(v)
        if (g > 0) != (f > 0):
            return origin + ctx.exp(_secant(ctx, excess, (u, f), (v, g), tolerance))
        if ctx.mag(step) > 60:
            return None
        u, f, step = v, g, step * 3


def _secant(
    ctx: Context,
    rising: Callable[[Real], Real],
    one: tuple[Real, Real],
    other: tuple[Real, Real],
    tolerance: Real,
) -> Real:
    """The root between two points. Bisects whenever the secant's steps fail to shrink."""
    (u, f), (v, g) = one, other
    low, high = min(u, v), max(u, v)
    before = last = 2 * (high - low)
    while g and high - low > tolerance:
        w = (low + high) / 2
        if f != g and ctx.isfinite(f - g):
            guess = v - g * (v - u) / (g - f)
            if abs(guess - v) < tolerance and abs(g) < ctx.sqrt(tolerance):
                return guess
            if low < guess < high and abs(guess - v) < before / 2:
                w = guess
        before, last = last, abs(w - v)
        u, f, v, g = v, g, w, rising(w)
        low, high = (low, w) if g > 0 else (w, high)
    return v
