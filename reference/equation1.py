"""System reliability by eq. (1), term by term."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from blife.model import Counts, Problem

from .components import Component, component
from .scope import require_model


def reliability(problem: Problem, counts: Counts, t: float) -> float:
    """R(t, x : k). It is right to about 1e-15 in absolute terms, so a tiny R keeps few digits."""
    return math.exp(System(problem).log_reliability(counts, t))


class System:
    """A problem's k_i, λ_ij and β_ij."""

    def __init__(self, problem: Problem) -> None:
        require_model(problem)
        self.subsystems = [
            (s.k, [component(option.law, problem.time_unit) for option in s.options])
            for s in problem.subsystems
        ]

    def log_reliability(self, x: Counts, t: float) -> float:
        """Eq. (1). Its product is taken as a sum of logarithms, so that a small α is not lost."""
        total = 0.0
        for (k, components), x_i in zip(self.subsystems, x, strict=True):
            failed = fewer_than_k_work(k, components, x_i, t)
            if failed >= 1:
                return -math.inf
            total += math.log1p(-failed)
        return total


def fewer_than_k_work(
    k: int, components: Sequence[Component], x_i: tuple[int, ...], t: float
) -> float:
    """Σ_l Σ_{v in S_l} Π_j binom(v_j; r_ij(t), x_ij), for l from 0 to k − 1."""
    if sum(x_i) < k:
        return 1.0  # the sum would be 1 only to within rounding
    # An option with no units has v_j = 0 and a factor of 1, whatever its r.
    r_and_q = [
        c.probabilities(t) if n else (1.0, 0.0) for c, n in zip(components, x_i, strict=True)
    ]
    total = 0.0
    for v in _failed_states(k, x_i):
        term = 1.0
        for v_j, x_ij, (r, q) in zip(v, x_i, r_and_q, strict=True):
            term *= math.comb(x_ij, v_j) * r**v_j * q ** (x_ij - v_j)
        total += term
    return total


@lru_cache(maxsize=256)
def _failed_states(k: int, x_i: tuple[int, ...]) -> list[tuple[int, ...]]:
    return [v for working in range(k) for v in states(working, x_i)]


def states(working: int, x_i: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The set S_l for l = `working`: every v with Σ v_j = l and 0 ≤ v_j ≤ x_ij."""
    if working == 0:
        yield (0,) * len(x_i)
        return
    for j, x_ij in enumerate(x_i):  # j is the first option with a unit that works
        for v_j in range(max(1, working - sum(x_i[j + 1 :])), min(x_ij, working) + 1):
            for rest in states(working - v_j, x_i[j + 1 :]):
                yield (0,) * j + (v_j, *rest)
