"""One subsystem's units, and the chance that k of them work, from the states they can be in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from ..model import Counts, Exponential, Gamma, InputError, Law, Problem, Subsystem
from .laws import Chances, gamma_chances, in_own_unit, rate
from .precision import Context, Real, Time, real


class Group(NamedTuple):
    """Units of one law that share a shock, unless `common_cause` is 0."""

    law: Law
    common_cause: Decimal
    units: int


class Mix(NamedTuple):
    """All that a subsystem's reliability depends on, so that equal mixes are an exact tie."""

    k: int
    switch: Decimal | None  # None for active redundancy
    groups: tuple[Group, ...]

    @property
    def spares(self) -> int:
        return sum(group.units for group in self.groups) - self.k


def mix_of(subsystem: Subsystem, row: Sequence[int], time_unit: str) -> Mix:
    independent: Counter[Law] = Counter()
    groups = []
    for option, n in zip(subsystem.options, row, strict=True):
        if n:
            law = in_own_unit(option.law, time_unit)
            if option.common_cause and n > 1:
                groups.append(Group(law, option.common_cause, int(n)))
            else:  # a lone unit survives with r^β · r^(1−β) = r
                independent[law] += int(n)
    if subsystem.cold and sum(map(bool, row)) > 1:
        raise InputError("cold standby has no model for mixed options; use one option")
    groups += [Group(law, Decimal(0), n) for law, n in independent.items()]
    groups.sort(key=lambda group: (_text(group.law), group[1:]))
    standby = subsystem.cold and sum(row) > subsystem.k
    return Mix(subsystem.k, subsystem.switch if standby else None, tuple(groups))


def mixes_of(problem: Problem, counts: Counts) -> tuple[Mix, ...]:
    return tuple(
        mix_of(subsystem, row, problem.time_unit)
        for subsystem, row in zip(problem.subsystems, counts, strict=True)
    )


@lru_cache(maxsize=4096)
def _text(law: Law) -> str:
    return repr(law)


def working_units(n: int, shock: Chances, alone: Chances) -> list[Real]:
    """P(exactly w of a group's n units work), for w = 0 to n. Takes rationals or mpfs."""
    up = accumulate(repeat(alone[0], n), mul, initial=shock[0])
    down = list(accumulate(repeat(alone[1], n), mul, initial=1))
    ways = accumulate(range(n), lambda ways, w: ways * (n - w) // (w + 1), initial=1)
    states = [a * b * c for a, b, c in zip(up, reversed(down), ways, strict=True)]
    states[0] += shock[1]
    return states


def at_least(k: int, groups: Sequence[Sequence[Real]]) -> Chances:
    """P(k or more units work) and P(fewer do), from each group's `working_units`.

    Only sums of products of probabilities occur, so nothing cancels. Takes rationals or mpfs.
    """
    fatal = sum(len(states) - 1 for states in groups) - k + 1
    if fatal < k:  # fewer states if failures are counted
        failed, works = at_least(fatal, [states[::-1] for states in groups])
        return works, failed
    reached: Real = 0
    below: list[Real] = [1]  # P(exactly w units work so far), for w < k
    for g, states in enumerate(groups, 1):
        or_more = list(accumulate(reversed(states)))[::-1]
        reached += sum(p * or_more[k - w] for w, p in enumerate(below) if k - w < len(states))
        if g == len(groups):  # only the sum of the states below k is needed
            or_fewer = list(accumulate(states[:k]))
            return reached, sum(
                p * or_fewer[min(k - w, len(states)) - 1] for w, p in enumerate(below)
            )
        below = [
            sum(
                below[w] * states[total - w]
                for w in range(max(0, total - len(states) + 1), min(total + 1, len(below)))
            )
            for total in range(min(k, len(below) + len(states) - 1))
        ]
    return 0, 1


def standby_chances(ctx: Context, mix: Mix, t: Time) -> Chances:
    """If j takeovers succeed before one fails or the spares run out, the subsystem lives for
    j + 1 waits for a failure, and their sum has a gamma law."""
    law = mix.groups[0].law
    if isinstance(law, Exponential):  # the first failure among k running units
        shape, x = ctx.one, real(ctx, t) * real(ctx, mix.k * rate(law))
    else:
        assert isinstance(law, Gamma)
        shape, x = real(ctx, law.shape), real(ctx, t) / real(ctx, law.scale)
    assert mix.switch is not None
    above, below = mix.switch.as_integer_ratio()
    succeeds, fails = ctx.fdiv(above, below), ctx.fdiv(below - above, below)
    works = failed = ctx.zero
    for j in range(mix.spares + 1):
        if weight := succeeds**j * (fails if j < mix.spares else 1):
            longer, shorter = gamma_chances(ctx, (j + 1) * shape, x)
            works, failed = works + weight * longer, failed + weight * shorter
    return works, failed
