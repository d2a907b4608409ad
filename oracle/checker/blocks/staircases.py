"""The least unreliability that a weight can buy: the adaptive bound V, as staircases.

A step has an exact weight. Only where a cell of the grid would hold several steps are they replaced
by one, with the least weight and the least unreliabilities, which can only lower a bound.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..limits import Work
from ..vectors import Vector
from .structure import Level

Steps = list[tuple[int, int]]  # rising weights, each with a lower unreliability


class Staircase(NamedTuple):
    """Nothing weighs less than the first weight. Below the next, nothing beats a weight's row."""

    weights: list[int]
    rows: list[Vector]  # a chance of failure for each node of a level

    def steps(self) -> Steps:
        """Of a level with one node beside failure."""
        return [(weight, row[1]) for weight, row in zip(self.weights, self.rows, strict=True)]


class Grid(NamedTuple):
    spare: int  # the most weight that members can have above their least, together
    cell: int
    bits: int  # of the fixed point
    work: Work

    def steps(self, points: Iterable[tuple[int, int]]) -> Steps:
        """Each point, a weight and an unreliability, is no better than some step."""
        steps: Steps = []
        for weight, q in sorted(points):
            if not steps or (q < steps[-1][1] and weight - steps[-1][0] >= self.cell):
                steps.append((weight, q))
            elif q < steps[-1][1]:
                steps[-1] = steps[-1][0], q
        return steps

    def staircases(self, levels: list[Level], members: list[Steps]) -> list[Staircase]:
        """For each level and for the end, what the members from there on can reach."""
        found, held = [Staircase([0], [(1 << self.bits,)])], 0
        for level, steps in zip(levels[::-1], members[::-1], strict=True):
            found.append(self._before(level, steps, found[-1]))
            held += len(found[-1].rows) * (2 + len(level)) * (40 + self.bits // 7)
            self.work.hold(held * 8)  # those of several weightings are alive at once
        return found[::-1]

    def _before(self, level: Level, steps: Steps, after: Staircase) -> Staircase:
        bits = self.bits
        most = steps[0][0] + after.weights[0] + self.spare
        counts = [bisect_right(after.weights, most - weight) for weight, _ in steps]
        self.work.spend(10 + sum(counts) * (2 + len(level)) * (1 + bits // 400) ** 2 // 6)
        self.work.hold(sum(counts) * (250 + bits // 3))
        pairs = sorted(
            (weight + after.weights[i], i, q)
            for (weight, q), count in zip(steps, counts, strict=True)
            for i in range(count)
        )
        weights, starts = [pair[0] for pair in pairs], [0]
        while starts[-1] < len(pairs):
            starts.append(bisect_left(weights, weights[starts[-1]] + self.cell))
        cells = [slice(*ends) for ends in pairwise(starts)]
        later = [*zip(*after.rows, strict=True), (0,) * len(after.rows)]  # success comes last
        columns: list[Iterable[int]] = [[1 << bits] * len(cells)]
        for failed, working in level[1:]:
            base = later[working]
            rise = [a - b for a, b in zip(later[failed], base, strict=True)]
            chances = [base[i] + (q * rise[i] >> bits) for _, i, q in pairs]
            columns.append(list(accumulate([min(chances[cell]) for cell in cells], min)))
        found = Staircase([], [])
        for cell, row in zip(cells, zip(*columns, strict=True), strict=True):
            if not found.rows or row != found.rows[-1]:
                found.weights.append(weights[cell.start])
                found.rows.append(row)
        return found
