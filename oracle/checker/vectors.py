"""Vectors of integers, for the enumeration and the search."""

from collections.abc import Iterable, Sequence
from operator import mul

from flint import fmpq

from .limits import Work

Vector = tuple[int, ...]
_BLOCK = 4096


def dot(one: Iterable[int], other: Iterable[int]) -> int:
    return sum(map(mul, one, other))


def whole_prices(prices: Sequence[fmpq], most: Vector, bits: int) -> tuple[Vector, fmpq]:
    """Integers near `prices` · scale, at which `most` is worth at most 2^bits; and the scale.

    Any prices ≥ 0 are sound, so this rounding has no safe side.
    """
    worth = sum(
        (price * max(amount, 1) for price, amount in zip(prices, most, strict=True)), fmpq()
    )
    scale = worth if worth == 0 else fmpq(1 << bits) / worth
    return tuple(int((price * scale).floor()) for price in prices), scale


def undominated(vectors: Iterable[Vector], work: Work) -> list[Vector]:
    """Drops a vector only if another, which is kept, is nowhere higher."""
    ordered = sorted(set(vectors))  # so only an earlier vector can beat a later one
    if len(ordered) < 2:
        return ordered
    kept: list[Vector] = []
    for start in range(0, len(ordered), _BLOCK):
        rows = kept[-_BLOCK:] + ordered[start : start + _BLOCK]
        work.spend(len(rows) * len(rows[0]))
        rivals = [(1 << i) - 1 for i in range(len(rows))]  # sets of indices, as bits
        for column in list(zip(*rows, strict=True))[1:]:
            no_higher = 0
            for i in sorted(range(len(rows)), key=column.__getitem__):
                rivals[i] &= no_higher
                no_higher |= 1 << i
        kept[-_BLOCK:] = [row for row, rival in zip(rows, rivals, strict=True) if not rival]
    return kept
