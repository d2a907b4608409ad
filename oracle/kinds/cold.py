"""Cold standby: k units of one option run, and spares do not age while they wait.

Each takeover succeeds with probability `switch`. The first that does not fails the subsystem.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from ...model import (
    Custom,
    Exponential,
    Fixed,
    Gamma,
    InputError,
    Lognormal,
    UnsupportedError,
    Weibull,
    assert_never,
)
from ..laws.exponential import ExponentialDistribution
from ..laws.gamma import GammaDistribution, incomplete_gamma
from ..laws.interface import Expr, Floats, Symbols
from ..precision import Context, Time, real
from ..probability import Probabilities
from .active import ActiveModel
from .interface import Hazards, Mix, SimulationCost, SubsystemModel, Units

if TYPE_CHECKING:
    from numpy.random import Generator

# The lives for which the time from one failure to the next has a gamma law, as do sums of them.
_Life = ExponentialDistribution | GammaDistribution


@dataclass(frozen=True)
class ColdStandbyModel(SubsystemModel):
    k: int
    switch: Decimal
    cheap_units = 0  # each spare costs an incomplete gamma function

    def mix(self, units: Sequence[Units]) -> Mix:
        if len(units) > 1:
            raise InputError("cold standby has no model for mixed options; use one option")
        if not units or units[0].n <= self.k:  # with no spare, it ties exactly with active units
            return ActiveModel(self.k).mix(units)
        return ColdStandbyMix(self.k, self.switch, self._life(units[0]), units[0].n - self.k)

    def formula(self, units: Sequence[Units], symbols: Sequence[Symbols], t: Expr) -> Expr:
        """Σ switchʲ · P(exactly j failures by t), for j up to the number of spares."""
        import sympy

        if not units or units[0].n < self.k:
            return sympy.S.Zero
        p, failures = symbols[0], range(units[0].n - self.k + 1)
        match life := self._life(units[0]):
            case ExponentialDistribution():  # failures are a Poisson process
                x = self.k * life.rate_formula(p) * t
                exactly = [sympy.exp(-x) * x**j / sympy.factorial(j) for j in failures]
            case GammaDistribution():  # at most j fail if the sum of j + 1 lives exceeds t
                at_most = [life.formula({**p, "shape": (j + 1) * p["shape"]}, t) for j in failures]
                exactly = [at_most[j] - (at_most[j - 1] if j else 0) for j in failures]
            case _:
                assert_never(life)
        switch = sympy.Rational(*self.switch.as_integer_ratio())
        return sympy.Add(*(switch**j * probability for j, probability in enumerate(exactly)))

    def _life(self, units: Units) -> _Life:
        """The units' distribution, if the formulas in this file cover it."""
        if units.option.common_cause:
            raise UnsupportedError("the oracle does not take common cause in cold standby")
        match law := units.option.law:
            case Exponential():
                return cast(ExponentialDistribution, units.distribution)
            case Gamma() if self.k == 1:
                return cast(GammaDistribution, units.distribution)
            case Gamma() | Weibull() | Lognormal() | Fixed() | Custom():
                raise UnsupportedError(
                    f"the oracle does not take the {law.name} law in cold standby at k = {self.k}"
                )
            case _:
                assert_never(law)


@dataclass(frozen=True)
class ColdStandbyMix(Mix):
    k: int
    switch: Decimal
    life: _Life
    spares: int  # 1 or more

    def probabilities(self, hazards: Hazards) -> Probabilities:
        """If j takeovers succeed before one fails or the spares run out, the subsystem lasts for
        j + 1 times between failures. Their sum has a gamma law, so R is a mixture of those."""
        ctx, t = hazards.ctx, real(hazards.ctx, hazards.t)
        match life := self.life:
            case ExponentialDistribution():  # the first failure among k running units
                shape, x = ctx.one, t * real(ctx, self.k * life.rate)
            case GammaDistribution():
                shape, x = real(ctx, life.law.shape), t / real(ctx, life.law.scale)
            case _:
                assert_never(life)
        succeeds, fails = real(ctx, self.switch), real(ctx, 1 - Fraction(self.switch))
        works = failed = ctx.zero
        for j in range(self.spares + 1):
            if weight := succeeds**j * (fails if j < self.spares else 1):
                longer, shorter = incomplete_gamma(ctx, (j + 1) * shape, x)
                works, failed = works + weight * longer, failed + weight * shorter
        return works, failed

    def exact_reliability(self, ctx: Context, t: Time) -> Fraction | None:
        """1 before any unit can fail, and 0 at t = ∞."""
        r = self.life.exact_survival(ctx, t)
        return r if r in (0, 1) else None

    def breakpoints(self) -> Iterable[Decimal]:
        return ()  # neither law has a location

    def failure_times(self, rng: Generator, size: int) -> Floats:
        import numpy as np

        alive = np.arange(size)
        running = self.life.sample(rng, 1, (size, self.k))  # when each position's unit will fail
        for _ in range(self.spares):
            # Where the takeover fails, the position stays failed and no later spare is called.
            alive = alive[rng.random(len(alive)) < float(self.switch)]
            running[alive, running.argmin(axis=1)[alive]] += self.life.sample(rng, 1, (len(alive),))
        return np.asarray(running.min(axis=1))

    def simulation_cost(self) -> SimulationCost:
        units = self.k + self.spares
        # A takeover draws a number, and searches the k positions for the next failure.
        return SimulationCost(units, units + self.spares * (2 + self.k // 16))
