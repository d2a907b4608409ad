"""How many of a subsystem's units work.

A *spread* is an array whose first axis has k + 1 entries: the probabilities that exactly 0, ...,
k − 1 units work, and then that k or more do. All terms are positive and both tails are carried, so
nothing cancels, however small either tail is.
"""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints
from .laws import gamma_tails

_MOST_CELLS = 8_000_000


def active_spread(hazard: Floats, beta: Floats, k: int, option: Ints, units: Ints) -> Floats:
    """The spread of `units[i]` running units of the option at `hazard[option[i]]`."""
    if not beta.any():
        return _independent(hazard, k, option, units)
    with np.errstate(invalid="ignore"):  # 0 · ∞: a share of 0 stays 0
        shock = np.where(beta > 0, beta * hazard, 0.0)[option]
        spread = _independent(np.where(beta < 1, (1 - beta) * hazard, 0.0), k, option, units)
    spread *= np.exp(-shock)
    spread[0] -= np.expm1(-shock)
    return spread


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
        spread = np.empty((k + 1, *option.shape))
        spread[:, low] = _independent(hazard[:half], k, option[low], units[low])
        spread[:, ~low] = _independent(hazard[half:], k, option[~low] - half, units[~low])
        return spread
    works, fails = np.exp(-hazard), -np.expm1(-hazard)
    table = np.zeros((k + 1, most + 1, len(hazard)))
    table[0, 0] = 1
    for n in range(most):
        np.multiply(table[:k, n], works, out=table[1:, n + 1])
        table[:k, n + 1] += table[:k, n] * fails
        table[k, n + 1] += table[k, n]
    return table.reshape(k + 1, -1).take(units * len(hazard) + option, axis=1)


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
    spread: Floats = terms[: k + 1] / terms[: k + 1].sum(axis=0)
    return spread


def log_unreliability(hazard: Floats) -> Floats:
    """ln q, precise whether q is near 0 or near 1."""
    with np.errstate(divide="ignore"):
        logs: Floats = np.log(-np.expm1(-hazard))
        worn = hazard > 2
        if worn.any():
            logs[worn] = np.log1p(-np.exp(-hazard[worn]))
    return logs


def cold_spread(
    age: Floats, shape: Floats, switch: Floats, miss: Floats, option: Ints, spares: Ints
) -> Floats:
    """Unreliability and reliability in cold standby, laid out as a spread with k = 1.

    The j-th failure comes after a gamma(j · shape) time. It ends the subsystem if its takeover is
    the first to fail, or if no spare is left. Negative `spares` mean too few units to start.
    `miss` is 1 − `switch`, which floats cannot get by subtracting when the switch is very good.
    """
    most = int(spares.max(initial=0))
    before = np.arange(most + 1)[:, None]
    reached = gamma_tails((before + 1) * shape, age)
    reached *= switch**before
    table = np.empty((2, most + 2, len(age)))
    table[0, 0], table[1, 0] = 1, 0
    table[:, 1:] = reached
    table[:, 2:] += miss * reached[:, :-1].cumsum(axis=1)
    return table[:, np.maximum(spares + 1, 0), option]


def combine(first: Floats, second: Floats) -> Floats:
    """The spread of two independent sets of units together."""
    k = len(first) - 1
    spread: Floats = first[0] * second
    spread[k] += first[k]
    at_least = second[k]
    for n in range(1, k):
        spread[n:k] += first[n] * second[: k - n]
        at_least = at_least + second[k - n]
        spread[k] += first[n] * at_least
    return spread


def tails(spread: Floats) -> tuple[Floats, Floats]:
    """Unreliability and reliability."""
    return (spread[0] if len(spread) == 2 else spread[:-1].sum(axis=0)), spread[-1]


def combined_tails(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """`tails(combine(first, second))` in k steps and not k²."""
    k = len(first) - 1
    if k <= 3:
        return tails(combine(first, second))
    at_most, at_least = second[:k].cumsum(axis=0), second[:0:-1].cumsum(axis=0)
    return (first[:k] * at_most[::-1]).sum(axis=0), first[k] + (first[:k] * at_least).sum(axis=0)
