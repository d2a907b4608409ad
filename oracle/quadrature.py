"""Mean life, the integral of R(t) from 0 to ∞, to any number of digits."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from functools import cache, partial
from itertools import pairwise

from ..model import UnsupportedError
from .instant import Instant
from .laws import chances_of
from .mixes import Mix
from .precision import Context, Real, context, real
from .quantile import onsets

_FARTHEST = 2**60  # in ln t


def area(mixes: Sequence[Mix], digits: int) -> Real:
    ctx = context(digits)
    if Instant(ctx.inf).loss(mixes, digits) < ctx.inf:
        return ctx.inf
    if any(mix.spares < 0 for mix in mixes):
        return ctx.zero
    total = ctx.zero
    rule = _Rule(ctx, 4 * (digits // 2 + 2))
    for start, end in pairwise([*(real(ctx, t) for t in onsets(mixes)), ctx.inf]):
        total += _stretch(mixes, digits, rule, start, end, total)
    return total


def _survival(mixes: Sequence[Mix], digits: int, start: Real, u: Real) -> Real:
    ctx = context(digits)
    return chances_of(ctx, Instant(start + ctx.exp(u)).loss(mixes, digits))[0]


def _stretch(
    mixes: Sequence[Mix], digits: int, rule: _Rule, start: Real, end: Real, earlier: Real
) -> Real:
    """The area between two onsets, in u = ln(t − start), which smooths R's kink at `start`."""
    ctx = context(digits)
    tolerance = ctx.mpf(10) ** -(digits + 2)
    survival = cache(partial(_survival, mixes, digits, start))
    edges = [ctx.log(end - start) if end < ctx.inf else ctx.zero]
    # R never rises, so t·R(t) is a lower bound on the area at any t.
    least = earlier + survival(edges[0]) * ctx.exp(edges[0])
    while end == ctx.inf and survival(edges[-1]) * ctx.exp(edges[-1] + 5000) > least * tolerance:
        edges.append(_within_reach(2 * edges[-1] + 1))
        least = max(least, survival(edges[-1]) * ctx.exp(edges[-1]))
    step = 1
    while ctx.exp(edges[0]) > least * tolerance:
        edges.insert(0, _within_reach(edges[0] - step))
        least, step = max(least, survival(edges[0]) * ctx.exp(edges[0])), 2 * step

    def panel(a: Real, b: Real) -> tuple[Real, Real, Real]:
        return -survival(a) * (ctx.exp(b) - ctx.exp(a)), a, b

    panels = sorted(panel(a, b) for a, b in pairwise(edges))  # a heap: the largest bound first
    total = ctx.zero
    while panels:
        _, a, b = heapq.heappop(panels)
        width = ctx.exp(b) - ctx.exp(a)
        least = max(least, survival(b) * ctx.exp(b))
        value, error = survival(b) * width, (survival(a) - survival(b)) * width
        # The rule is not tried where R plunges or t spans many decades: it would only fail.
        if error > least * tolerance and b - a <= 16 and survival(b) > survival(a) * tolerance**2:
            value, error = rule.apply(
                [survival(u) * ctx.exp(u) for u in rule.nodes(a, b)], (b - a) / 2
            )
        if error <= least * tolerance:
            total += value
        else:
            heapq.heappush(panels, panel(a, (a + b) / 2))
            heapq.heappush(panels, panel((a + b) / 2, b))
    return total


def _within_reach(u: Real) -> Real:
    if abs(u) > _FARTHEST:
        raise UnsupportedError("this mean life is too far from 1 for the oracle to integrate")
    return u


class _Rule:
    """Clenshaw-Curtis. Its nodes include both ends, so no fall in R can pass between panels."""

    def __init__(self, ctx: Context, n: int) -> None:
        self.ctx = ctx
        self.cosines = [ctx.cospi(ctx.mpf(j) / n) for j in range(2 * n)]
        self.fine, self.coarse = self._weights(n, 1), self._weights(n // 2, 2)

    def _weights(self, n: int, stride: int) -> list[Real]:
        moments = [
            self.ctx.fdiv(1 if m in (0, n) else 2, 1 - m * m) for m in range(0, n + 1, 2)
        ]  # of the even Chebyshev polynomials
        return [
            self.ctx.fdot(
                (moment, self.cosines[2 * m * j % (2 * n) * stride])
                for m, moment in enumerate(moments)
            )
            * (1 if j in (0, n) else 2)
            / n
            for j in range(n + 1)
        ]

    def nodes(self, a: Real, b: Real) -> list[Real]:
        return [(a + b + (b - a) * x) / 2 for x in self.cosines[: len(self.fine)]]

    def apply(self, values: list[Real], half_width: Real) -> tuple[Real, Real]:
        """The integral, and how far from it the rule on every other node is."""
        fine = self.ctx.fdot(self.fine, values) * half_width
        return fine, abs(fine - self.ctx.fdot(self.coarse, values[::2]) * half_width)
