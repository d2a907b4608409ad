"""Correct digits of the fast evaluator, against the oracle, by region of its inputs."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from random import Random
from typing import Any, NamedTuple

from ...fast import metrics
from ...fast.system import System
from ...formatting import number
from ...model import (
    Counts,
    Exponential,
    Gamma,
    Law,
    Lognormal,
    Objective,
    Option,
    Problem,
    Subsystem,
    Weibull,
)
from ...oracle import values
from .. import plots
from ..checks import CheckGroup, Tolerance
from ..engines import ORACLE, SEED, places
from ..pages import Page, Picture, Section

SAMPLES = 50  # systems in each region
GUARANTEES = (10, 12)  # digits of a life, and of an unreliability
_ALL_DIGITS = 15  # all that a float is sure to hold

_WHOLE = {
    "α": (1e-15, 0.999999),
    "shape": (0.1, 50.0),
    "k": (1.0, 4.0),
    "n − k": (0.0, 5.0),
    "time scale": (1e-6, 1e12),
}
_EDGES = {
    "α": (1e-15, 1e-9, 1e-3, 0.5, 0.999999),
    "shape": (0.1, 0.5, 2, 10, 50),
    "k": (1, 2, 5, 20, 60),
    "n − k": (0, 2, 10, 100),
    "time scale": (1e-6, 1, 1e6, 1e12),
    "unreliability": (1e-300, 1e-100, 1e-15),
}
_MODELS = ("Weibull with location", "lognormal", "gamma", "common cause", "cold standby")


class Region(NamedTuple):
    """One input is held to a range, or one model is used. The rest range over `_WHOLE`."""

    of: str
    low: float = 0
    high: float = 0

    def __str__(self) -> str:
        return f"{self.of} from {number(self.low)} to {number(self.high)}" if self.high else self.of


class Digits(NamedTuple):
    life: list[float]
    unreliability: list[float]


def work(region: Region) -> Digits:
    rng, found = Random(f"{SEED}/{region}"), Digits([], [])
    for _ in range(SAMPLES):
        problem, counts = _system(region, rng)
        system, alpha = System(problem), problem.objective.alpha
        assert alpha is not None
        design, truth = system.flat(counts), values.life(problem, counts, alpha, 20)
        found.life.append(_digits(metrics.life(system, design, alpha), truth))
        t = Decimal(f"{float(truth) * (1 + 1e-9):.15g}")  # past any location, however near it is
        truth = values.unreliability(problem, counts, t, 20)
        found.unreliability.append(_digits(metrics.tails(system, design, t)[1], truth))
    return found


def _digits(found: float, truth: Any) -> float:
    error = float(abs(found / truth - 1))
    return -math.log10(max(error, 10.0**-_ALL_DIGITS)) if error < 1 else 0.0


def _system(region: Region, rng: Random) -> tuple[Problem, Counts]:
    ranges = _WHOLE | {"α" if region.of == "unreliability" else region.of: region[1:]}
    if region.of == "unreliability":  # or the time of so small a risk is below any float
        ranges["shape"] = (2.0, 50.0)

    def draw(name: str) -> Decimal:
        """Uniform in the logarithm: for α, that of its odds; for a count, that of one more."""
        low, high = ranges[name]
        if name in ("k", "n − k"):
            return Decimal(int(_between(rng, low + 1, high + 2)) - 1)
        if name != "α":
            return _between(rng, low, high)
        odds = _between(rng, low / (1 - low), high / (1 - high))
        return Decimal(f"{odds / (1 + odds):.10g}")

    scale, subsystems, counts = float(draw("time scale")), [], []
    cold = region.of == "cold standby"
    for i in range(rng.randint(1, 3)):
        k = int(draw("k"))
        options = [
            Option(
                str(j),
                _law(region.of, k, draw, _between(rng, scale / 3, scale * 3)),
                common_cause=_between(rng, 0.001, 0.5) if region.of == "common cause" else 0,
            )
            for j in range(1 if cold else rng.randint(1, 3))
        ]
        units = [rng.randrange(len(options)) for _ in range(k + int(draw("n − k")))]
        counts.append(tuple(map(units.count, range(len(options)))))
        if cold:
            switch = 1 - _between(rng, 1e-15, 0.5)
            subsystems.append(Subsystem(str(i), options, k=k, redundancy="cold", switch=switch))
        else:
            subsystems.append(Subsystem(str(i), options, k=k))
    return Problem(subsystems, Objective(alpha=draw("α"))), tuple(counts)


def _law(model: str, k: int, draw: Callable[[str], Decimal], scale: Decimal) -> Law:
    shape = draw("shape")
    if model == "cold standby" and k > 1:
        return Exponential(mtbf=scale)
    if model in ("gamma", "cold standby"):
        return Gamma(shape=shape, scale=scale)
    if model == "lognormal":
        return Lognormal(mu=f"{scale.ln():.4f}", sigma=f"{1 / shape:.4g}")
    if model == "Weibull with location":
        return Weibull(shape=shape, scale=scale, location=scale / 4)
    return Weibull(shape=shape, scale=scale)


def _between(rng: Random, low: float, high: float) -> Decimal:
    """To 6 digits, so that every platform draws the same number."""
    return Decimal(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.6g}")


def page(done: dict[Region, Digits]) -> Page:
    tables = []
    for i, (name, least) in enumerate(zip(Digits._fields, GUARANTEES, strict=True)):
        tolerance = Tolerance("at least", "the worst case must keep the guarantee")
        source = f"this project's guarantee, measured against {ORACLE}"
        tables.append(CheckGroup(name, f"Correct digits of the {name}", "", source, tolerance))
        for region, found in done.items():
            worst, mean = min(found[i]), statistics.mean(found[i])
            # Rounded down, so that 9.99 digits do not pass for 10.
            shown = places(math.floor(10 * worst) / 10, 1)
            tables[-1].add(str(region), least, shown, details={"Mean": places(mean, 1)}, noise=1.5)
    fewest = {str(region): (min(f.life), min(f.unreliability)) for region, f in done.items()}
    life, chance = (
        math.floor(10 * min(column)) / 10 for column in zip(*fewest.values(), strict=True)
    )
    whole = "; ".join(str(Region(name, *ends)) for name, ends in _WHOLE.items())
    return Page(
        f"Each region has {SAMPLES} random systems of 1 to 3 subsystems, each mixing 1 to 3 "
        f"options. Lives are Weibull unless the region names a model. Inputs that a region does "
        f"not name are drawn evenly in the logarithm: {whole}. The unreliability is taken just "
        "after the life, so it is about α. Its own regions set α so, with shapes from 2, since "
        "smaller shapes put such a life below any float. "
        f"Correct digits are −log₁₀ of the relative error, counted up to "
        f"{_ALL_DIGITS}. *Obtained* is the worst of the region.",
        [
            Picture(
                "accuracy",
                "The worst case of each region.",
                partial(plots.digits, fewest, GUARANTEES),
            ),
            *tables,
        ],
        f"Over {SAMPLES * len(done):,} random systems, a life has at least {life} correct "
        f"digits and an unreliability {chance}.",
    )


_JOBS = [
    *(
        Region(name, *edges[i : i + 2])
        for name, edges in _EDGES.items()
        for i in range(len(edges) - 1)
    ),
    *map(Region, _MODELS),
]
_QUICK = [Region("α", 1e-15, 1e-9), Region("shape", 10, 50), Region("common cause")]
SECTION = Section("accuracy", "Accuracy of the fast evaluator", _JOBS, _QUICK, work, page)
