"""Monte Carlo: draws each unit's life, each shock and each takeover, until the system fails.

No formula for a subsystem's reliability is used, so this also checks the formulas themselves.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..model import Counts, Exponential, Fixed, Gamma, InputError, Law, Lognormal, Problem, Weibull
from .laws import fixed_chance, rate
from .mixes import Group, Mix, mixes_of
from .precision import context, minus_log

Times = NDArray[np.float64]

MAX_SAMPLES = 20_000_000
_BLOCK = 2**19  # unit lives held at once


@dataclass(frozen=True, eq=False)
class Simulation:
    """The systems' failure times, in rising order. A system has failed at t if its time is ≤ t.

    Each interval misses the true value with a probability of at most `risk`, whatever the
    distribution is, even one with atoms at 0 and ∞.
    """

    times: Times

    def life_interval(self, alpha: Decimal | float, risk: float = 0.05) -> tuple[float, float]:
        """Two order statistics around the life. An end that the sample is too small to give is
        0 or ∞."""
        n, p = len(self.times), float(alpha)
        _require_probability(alpha=alpha, risk=risk)
        # The number of failures before the life is at most Binomial(n, α), and the number up to
        # it at least that. betainc(j, n − j + 1, α) is P(Binomial(n, α) ≥ j).
        ranks = range(1, n + 1)
        low = bisect_left(ranks, True, key=lambda j: special.betaincc(j, n - j + 1, p) > risk / 2)
        high = bisect_left(ranks, True, key=lambda j: special.betainc(j, n - j + 1, p) <= risk / 2)
        return (
            float(self.times[low - 1]) if low else 0.0,
            float(self.times[high]) if high < n else math.inf,
        )

    def failures(self, t: Decimal | float) -> int:
        """How many of the systems have failed at time t."""
        return int(np.searchsorted(self.times, float(t), side="right"))

    def unreliability_interval(self, t: Decimal | float, risk: float = 0.05) -> tuple[float, float]:
        """Clopper and Pearson's interval for 1 − R(t)."""
        return _clopper_pearson(self.failures(t), len(self.times), risk)

    def reliability_interval(self, t: Decimal | float, risk: float = 0.05) -> tuple[float, float]:
        """Clopper and Pearson's interval for R(t)."""
        return _clopper_pearson(len(self.times) - self.failures(t), len(self.times), risk)


def _clopper_pearson(events: int, n: int, risk: float) -> tuple[float, float]:
    _require_probability(risk=risk)
    return (
        float(special.betaincinv(events, n - events + 1, risk / 2)) if events else 0.0,
        float(special.betainccinv(events + 1, n - events, risk / 2)) if events < n else 1.0,
    )


def _require_probability(**given: Decimal | float) -> None:
    for name, value in given.items():
        if not 0 < value < 1:
            raise InputError(f"{name} must be above 0 and below 1, not {value}")


def simulate(problem: Problem, counts: Counts, *, samples: int, seed: int) -> Simulation:
    """The failure times of `samples` systems. The same seed gives the same times."""
    if not 1 <= samples <= MAX_SAMPLES:
        raise InputError(f"samples must be from 1 to {MAX_SAMPLES:,}, not {samples}")
    rng = np.random.default_rng(seed)
    times = np.full(samples, np.inf)
    with np.errstate(over="ignore", divide="ignore"):
        for mix in mixes_of(problem, counts):
            draw = _active if mix.switch is None else _standby
            step = max(1, _BLOCK // (mix.k + max(0, mix.spares)))
            for first in range(0, samples, step):
                block = times[first : first + step]
                np.minimum(block, draw(rng, mix, len(block)), out=block)
    times.sort()
    times.flags.writeable = False
    return Simulation(times)


def draws_per_sample(problem: Problem, counts: Counts) -> int:
    """Roughly what one sample costs, in draws of a random number."""
    total = 0
    for mix in mixes_of(problem, counts):
        for law, beta, n in mix.groups:
            total += (n + 1) * 40 if beta and isinstance(law, Gamma) else n
        total += 0 if mix.switch is None else mix.spares * (2 + mix.k // 16)
    return max(1, total)


def _active(rng: np.random.Generator, mix: Mix, size: int) -> Times:
    """The subsystem fails with the first unit that it cannot spare."""
    if mix.spares < 0:
        return np.zeros(size)
    lives = np.hstack([_group_lives(rng, group, size) for group in mix.groups])
    return np.partition(lives, mix.spares, axis=1)[:, mix.spares]


def _group_lives(rng: np.random.Generator, group: Group, size: int) -> Times:
    law, beta, n = group
    alone = _lives(rng, law, float(1 - beta), (size, n))
    return np.minimum(alone, _lives(rng, law, float(beta), (size, 1))) if beta else alone


def _standby(rng: np.random.Generator, mix: Mix, size: int) -> Times:
    law, alive = mix.groups[0].law, np.arange(size)
    running = _lives(rng, law, 1, (size, mix.k))  # when the unit in each position will fail
    for _ in range(mix.spares):
        # Where the takeover fails, the position stays failed and no later spare is called.
        alive = alive[rng.random(len(alive)) < float(mix.switch or 0)]
        running[alive, running.argmin(axis=1)[alive]] += _lives(rng, law, 1, (len(alive),))
    return np.asarray(running.min(axis=1))


def _lives(rng: np.random.Generator, law: Law, share: float, shape: tuple[int, ...]) -> Times:
    """Times to an event that is survived with probability r(t)^share."""
    if share == 0:
        return np.full(shape, np.inf)
    if share == 1 and isinstance(law, Gamma):
        return rng.gamma(float(law.shape), float(law.scale), shape)
    if share == 1 and isinstance(law, Lognormal):
        return rng.lognormal(float(law.mu), float(law.sigma), shape)
    return np.asarray(_time_of_hazard(law, rng.standard_exponential(shape) / share))


def _time_of_hazard(law: Law, hazard: Times) -> Times:
    """When the law's cumulative hazard −ln r reaches `hazard`."""
    ctx = context(1)
    if isinstance(law, Fixed):
        return np.where(hazard < float(minus_log(ctx, fixed_chance(law))), 0.0, np.inf)
    if isinstance(law, Exponential):
        return hazard * float(ctx.fdiv(*rate(law).as_integer_ratio()[::-1]))
    if isinstance(law, Lognormal):
        return np.asarray(np.exp(float(law.mu) - float(law.sigma) * special.ndtri_exp(-hazard)))
    if isinstance(law, Gamma):
        # ∞ past a hazard of 745, for an event that comes long after the units have failed.
        return np.asarray(
            float(law.scale) * special.gammainccinv(float(law.shape), np.exp(-hazard))
        )
    assert isinstance(law, Weibull)
    power = 1 / float(law.shape)
    if law.pseudo_scale:
        log_scale = -power * math.log(law.pseudo_scale)
    elif law.b10:
        log_scale = math.log(law.b10) - power * math.log(-math.log(0.9))
    elif law.mean:
        log_scale = math.log(law.mean) - math.lgamma(1 + power)
    else:
        log_scale = math.log(law.scale or 0)
    return np.asarray(float(law.location or 0) + np.exp(log_scale + power * np.log(hazard)))
