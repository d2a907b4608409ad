"""The distribution of the number of working units, among units that all run.

A *distribution* is an array whose first axis has k + 1 entries: the probabilities that exactly 0,
..., k − 1 units work, and then that k or more do. All terms are positive and both tails are
carried, so nothing cancels, however small either tail is.
"""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints
from .laws import Laws, Time
from .losses import loss_from_tails

_MOST_CELLS = 8_000_000


def of_options(laws: Laws, options: Ints, t: Time, k: int, which: Ints, units: Ints) -> Floats:
    """The distribution for `units` of the option at `options.flat[which]`.

    If `t` is an array that broadcasts against `options`, `which` indexes their common shape.
    """
    hazard, beta = laws.hazard(options, t), laws.common_cause[options]
    if beta.any():
        beta = np.broadcast_to(beta, hazard.shape)
    with np.errstate(over="ignore"):
        return of_units(hazard.ravel(), beta.ravel(), k, which, units)


def of_units(hazard: Floats, beta: Floats, k: int, option: Ints, units: Ints) -> Floats:
    """The distribution for `units[i]` units whose cumulative hazard is `hazard[option[i]]`.

    A share `beta` of each hazard is a common cause, which fails all those units at once.
    """
    if not beta.any():
        return _independent(hazard, k, option, units)
    with np.errstate(invalid="ignore"):  # 0 · ∞: a share of 0 stays 0
        shock = np.where(beta > 0, beta * hazard, 0.0)[option]
        distribution = _independent(own_hazard(hazard, beta), k, option, units)
    distribution *= np.exp(-shock)
    distribution[0] -= np.expm1(-shock)
    return distribution


def own_hazard(hazard: Floats, beta: Floats) -> Floats:
    """The part of a unit's hazard that is not a common cause."""
    return np.where(beta < 1, (1 - beta) * hazard, 0.0)


def _independent(hazard: Floats, k: int, option: Ints, units: Ints) -> Floats:
    if k == 1:
        # Clipped so that no units at all give 0 · ln q = 0, even where q is 0.
        exponent = units * np.maximum(log_unreliability(hazard), -1e300)[option]
        return np.array([np.exp(exponent), 0.0 - np.expm1(exponent)])
    most = int(units.max(initial=0))
    if 8 * units.size < k * len(hazard) and most * units.size < _MOST_CELLS // 4:
        return _binomial(hazard[option], k, units, max(most, k))
    if (most + 1) * (k + 1) * len(hazard) > _MOST_CELLS and len(hazard) > 1:
        half = len(hazard) // 2
        low = option < half
        distribution = np.empty((k + 1, *option.shape))
        distribution[:, low] = _independent(hazard[:half], k, option[low], units[low])
        distribution[:, ~low] = _independent(hazard[half:], k, option[~low] - half, units[~low])
        return distribution
    works, fails = np.exp(-hazard), -np.expm1(-hazard)
    by_units = np.zeros((k + 1, most + 1, len(hazard)))
    by_units[0, 0] = 1
    for n in range(most):
        np.multiply(by_units[:k, n], works, out=by_units[1:, n + 1])
        by_units[:k, n + 1] += by_units[:k, n] * fails
        by_units[k, n + 1] += by_units[k, n]
    return by_units.reshape(k + 1, -1).take(units * len(hazard) + option, axis=1)


def _binomial(hazard: Floats, k: int, units: Ints, most: int) -> Floats:
    """For a large k and few numbers of units, where a table of all of them would be wasted.

    Each term is got from its neighbour, outward from the likeliest, so nothing overflows.
    """
    working = np.arange(most).reshape(-1, *[1] * units.ndim)
    with np.errstate(all="ignore"):
        rise = np.where(units > working, (units - working) / ((working + 1) * np.expm1(hazard)), 0)
        terms = np.ones((most + 1, *rise.shape[1:]))
        terms[1:] = np.minimum(rise, 1).cumprod(axis=0)
        terms[:-1] *= np.minimum(1 / rise[::-1], 1).cumprod(axis=0)[::-1]
    terms[k] = terms[k:].sum(axis=0)
    distribution: Floats = terms[: k + 1] / terms[: k + 1].sum(axis=0)
    return distribution


def log_unreliability(hazard: Floats) -> Floats:
    """ln q, precise whether q is near 0 or near 1."""
    with np.errstate(divide="ignore"):
        logs: Floats = np.log(-np.expm1(-hazard))
        worn = hazard > 2
        if worn.any():
            logs[worn] = np.log1p(-np.exp(-hazard[worn]))
    return logs


def combine(first: Floats, second: Floats) -> Floats:
    """The distribution for two independent sets of units together: their convolution."""
    k = len(first) - 1
    distribution: Floats = first[0] * second
    distribution[k] += first[k]
    at_least = second[k]
    for n in range(1, k):
        distribution[n:k] += first[n] * second[: k - n]
        at_least = at_least + second[k - n]
        distribution[k] += first[n] * at_least
    return distribution


def tails(distribution: Floats) -> tuple[Floats, Floats]:
    """Unreliability and reliability."""
    return (
        distribution[0] if len(distribution) == 2 else distribution[:-1].sum(axis=0)
    ), distribution[-1]


def combined_tails(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """`tails(combine(first, second))` in k steps and not k²."""
    k = len(first) - 1
    if k <= 3:
        return tails(combine(first, second))
    at_most, at_least = second[:k].cumsum(axis=0), second[:0:-1].cumsum(axis=0)
    return (first[:k] * at_most[::-1]).sum(axis=0), first[k] + (first[:k] * at_least).sum(axis=0)


def loss_of_slots(distributions: Floats) -> Floats:
    """The loss of independent sets of units together. The second axis runs over the sets."""
    total, slots = distributions[:, 0], distributions.shape[1]
    if slots == 1:
        return loss_from_tails(*tails(total))
    for slot in range(1, slots - 1):
        total = combine(total, distributions[:, slot])
    return loss_from_tails(*combined_tails(total, distributions[:, -1]))
