"""The adaptive bound: how unreliable a module must be, with only so much left to spend."""

from collections.abc import Sequence
from operator import mul

from ..candidates import Grid, Vector, value
from .diagram import FAILS, WORKS

Level = dict[int, tuple[int, int]]  # A member's nodes, with their children: failed, and working.


class Bound:
    """A choice's *weight* is its weighted resources, less the least of its member's choices.

    `least[node][b]` is at most the unreliability from that node on, for any choices that weigh at
    most b cells together. It lets each node pick its own choice, which a design cannot.
    """

    def __init__(
        self,
        levels: list[Level],
        choices: list[list[Vector]],
        weights: Vector,
        limit: int,
        cells: int,
        grid: Grid,
    ) -> None:
        """`limit` is the most that the module's resources may come to, at these `weights`."""
        self.weights, self.one, work = weights, grid.one, grid.work
        weighed = [sorted((value(weights, c[1:]), c[0]) for c in each) for each in choices]
        self.spare = [limit]  # With each number of members to come, each at its lightest.
        for each in reversed(weighed):
            self.spare.append(self.spare[-1] - each[0][0])
        self.cell = max(self.spare[-1], 0) // cells + 1  # So fewer than `cells` are ever spare.
        self.least = {FAILS: [grid.one] * cells, WORKS: [0] * cells}

        for level, each in zip(reversed(levels), reversed(weighed), strict=True):
            work.spend(5 * len(each))
            useful: dict[int, int] = {}  # For a weight in cells, the least chance of failure.
            lowest = grid.one + 1
            for weight, q in each:
                if q < lowest:
                    lowest = useful[(weight - each[0][0]) // self.cell] = q
            for node, (failed, working) in level.items():
                work.spend(cells * len(useful))
                pairs = zip(self.least[failed], self.least[working], strict=True)
                lines = [(w * grid.one, f - w) for f, w in pairs]  # q * f + (1 - q) * w, by q.
                row = [grid.one**2] * cells
                for cost, q in useful.items():
                    row[cost:] = map(min, row[cost:], [base + q * slope for base, slope in lines])
                self.least[node] = [chance // grid.one for chance in row]

    def failure(self, nodes: list[int], chances: Sequence[int], spare: int) -> int:
        """A lower bound, for a state with these chances of its nodes and a spare weight >= 0."""
        cells = spare // self.cell
        total: int = sum(map(mul, chances, [self.least[node][cells] for node in nodes]))
        return total // self.one
