"""Dominance among many vectors: what `undominated` does, by sets held as the bits of an integer."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from ..candidates import Vector
from ..limits import Work

BATCH = 4096


def pareto_front(vectors: Iterable[Vector], work: Work) -> list[Vector]:
    """Drop a vector only if another, which differs from it, is no higher in any place."""
    kept, rest = [], sorted(set(vectors))
    while rest:
        work.spend(4 * len(rest) * len(rest[0]))
        work.hold(len(rest[0]) * min(len(rest), BATCH) ** 2 // 8)
        batch = Batch(rest[:BATCH])
        kept += [vector for vector in rest[:BATCH] if batch.no_higher(vector) == 1]  # Itself.
        rest = [vector for vector in rest[BATCH:] if batch.no_higher(vector) == 0]
    return kept


class Batch:
    def __init__(self, vectors: list[Vector]) -> None:
        self.places = []  # For each place its values in order, and the sets of the lowest 0, 1...
        for column in zip(*vectors, strict=True):
            order = sorted(range(len(vectors)), key=column.__getitem__)
            self.places.append((sorted(column), [0, *accumulate(1 << index for index in order)]))

    def no_higher(self, vector: Vector) -> int:
        """How many of the batch are no higher than this vector in any place."""
        common = -1  # All of them.
        for (values, lowest), amount in zip(self.places, vector, strict=True):
            common &= lowest[bisect_right(values, amount)]
        return common.bit_count()
