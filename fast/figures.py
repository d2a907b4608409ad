"""The figures of one design: reliability, life and mean life."""

from __future__ import annotations

import math
from decimal import Decimal

import numpy as np

from ..model import Objective
from ..model.errors import UnsupportedError
from ..model.fields import EXACT
from . import close_calls
from .arrays import Floats, Ints
from .laws import CUSTOM, FIXED, Time, loss_of
from .quantile import EARLIEST, LATEST, Method, crossing
from .system import System

CLOSE = 2e-12  # losses nearer than this, relatively, are not told apart in floats
FOREVER = Decimal("Infinity")


def loss(system: System, design: Ints, t: Time) -> float:
    """−ln R(t) of a flat design."""
    return float(system.losses(design[None], t)[0]) + 0.0


def tails(system: System, design: Ints, t: Time) -> tuple[float, float]:
    """Reliability and unreliability, each with full relative precision."""
    total = loss(system, design, t)
    return math.exp(-total), 0.0 - math.expm1(-total)


def reaches(system: System, design: Ints, t: Decimal, reliability: Decimal) -> bool:
    """R(t) ≥ reliability, exact ties included."""
    found, limit = loss(system, design, t), loss_of(reliability)
    if abs(found - limit) > CLOSE * limit or CUSTOM in system.laws.kinds:
        return found <= limit
    return close_calls.reaches(system.problem, system.counts(design), t, reliability)


def requirement(objective: Objective) -> tuple[Decimal, Decimal]:
    """The time and the reliability that a design must reach when a resource is minimized."""
    if objective.alpha and objective.min_life:
        return objective.min_life, EXACT.subtract(1, objective.alpha)
    assert objective.mission_time and objective.min_reliability
    return objective.mission_time, objective.min_reliability


def times_at(
    system: System, design: Ints, limits: Floats, guess: float = 0.0, method: Method = "newton"
) -> Floats:
    """The last time at which the design's loss is within each limit, in floats alone."""
    if not 0 < guess < math.inf:
        guess = float(system.laws.scale[design > 0].min(initial=LATEST))
    start = np.full(len(limits), guess)
    return crossing(lambda _, t: system.curve(design, t), limits, start, method)


def life(
    system: System, design: Ints, alpha: Decimal, guess: float = 0.0, method: Method = "newton"
) -> float:
    """sup{t : R(t) ≥ 1 − α}: 0 if no time qualifies, and ∞ if all do."""
    need = EXACT.subtract(1, alpha)
    limit = loss_of(need)
    if FIXED not in system.laws.kinds:
        found = float(times_at(system, design, np.array([limit]), guess, method)[0])
    elif reaches(system, design, FOREVER, need):
        return math.inf
    elif not reaches(system, design, Decimal(0), need):
        return 0.0
    elif loss(system, design, 0.0) > limit * (1 - 1e-3):
        return _life_by_close_calls(system, design, need)
    else:
        found = float(times_at(system, design, np.array([limit]), guess, method)[0])
        if loss(system, design, math.inf) < limit * (1 + 1e-3):
            return _life_by_close_calls(system, design, need)
    in_range = found < math.inf and (found > 0 or loss(system, design, 0.0) > limit)
    if not in_range and CUSTOM not in system.laws.kinds:
        raise UnsupportedError(
            f"the life lies outside {EARLIEST:g} to {LATEST:g}; check the shapes and alpha"
        )
    return found


def _life_by_close_calls(system: System, design: Ints, need: Decimal) -> float:
    """Where fixed parts hold R all but level near 1 − α, floats would lose digits of the life."""

    def verdicts(_: Ints, times: Floats) -> Floats:
        return np.array([float(not reaches(system, design, Decimal(t), need)) for t in times])

    return float(crossing(verdicts, 0.5, np.ones(1), "bisection")[0])


def mean_life(system: System, design: Ints) -> float:
    """∫R dt, by Gauss-Legendre panels in ln t that are halved until they agree."""
    first, last = loss(system, design, 0.0), loss(system, design, math.inf)
    if last < math.inf or first == math.inf:
        return math.inf if last < math.inf else 0.0
    rises = np.array([1e-9, 1e-6, 1e-3, 0.1, 1, 4, 16, 64, 256, max(257, 690 - first)])
    marks = np.clip(times_at(system, design, first + rises), EARLIEST, LATEST)
    kinks = system.laws.location[design > 0]
    kinks = kinks[(kinks > 0) & (kinks < marks[-1])]
    edges = np.log(np.unique([max(marks[3] * 1e-14, EARLIEST), *marks, *kinks]))
    nodes, weights = np.polynomial.legendre.leggauss(12)

    def panels(left: Floats, right: Floats) -> Floats:
        half = (right - left) / 2
        u = (left + half)[:, None] + half[:, None] * nodes
        areas: Floats = (
            np.exp(u - system.curve(design, np.exp(u).ravel()).reshape(u.shape)) @ weights
        )
        return areas * half

    left, right = edges[:-1], edges[1:]
    whole, total = panels(left, right), math.exp(edges[0] - first)
    tolerance = 1e-13 * whole.sum()
    while len(left):
        middle = (left + right) / 2
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
        halves = panels(left, right)
        refined = halves.reshape(2, -1).sum(axis=0)
        settled = (np.abs(refined - whole) <= tolerance) | (len(left) > 10_000)
        total += float(refined[settled].sum())
        again = ~np.tile(settled, 2)
        left, right, whole = left[again], right[again], halves[again]
    return total
