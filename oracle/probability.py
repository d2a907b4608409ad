"""Conversions between a reliability R and its loss −ln R, with full relative precision.

The loss of one unit is its cumulative hazard H. Losses add in series.
"""

from __future__ import annotations

from .precision import Context, Real

Probabilities = tuple[Real, Real]
"""Of working and of having failed. Each keeps its relative precision, however small it is."""

_CERTAIN_FAILURE = 10**20  # a loss past this counts as R = 0


def from_loss(ctx: Context, loss: Real) -> Probabilities:
    """exp(−loss) and 1 − exp(−loss)."""
    if loss > _CERTAIN_FAILURE:
        return ctx.zero, ctx.one
    if ctx.mag(loss) < -ctx.prec:
        return ctx.one, +loss
    works = ctx.exp(-loss, prec=2 * ctx.prec)  # with bits enough to subtract from 1
    return +works, ctx.one - works


def to_loss(ctx: Context, probabilities: Probabilities) -> Real:
    """−ln R, from whichever of R and 1 − R is the smaller."""
    works, failed = probabilities
    if works < failed:
        return -ctx.log(works)
    if ctx.mag(failed) < -ctx.prec:
        return failed
    return -ctx.log(ctx.fsub(1, failed, exact=True))
