"""What one weighting of the resources proves about an entry of `modules`, and each table in it.

A filling of the entry is *wanted* if it is admissible and within the ceiling. A module's
*tolerance* takes q to a weight that the module does not exceed in any wanted filling where its
unreliability is q or more. A negative one says that there is no such filling.
"""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ..vectors import Vector, dot
from .staircases import Grid, Staircase, Steps
from .structure import Structure, in_parallel, in_series

Choice = Vector  # an unreliability in fixed point, and then the resources
Tolerance = Callable[[int], int]
# For rising weights of the other members, the least unreliability of a module if one member works,
# and if it has failed.
_Others = list[tuple[int, int, int]]
_FEW_MEMBERS = 8  # in a larger diagram, a tolerance for each member costs more than it saves


class Bound(NamedTuple):
    """The adaptive bound at one level of one module."""

    weighting: Vector
    staircase: Staircase
    tolerance: Tolerance
    most: int  # the tolerance of no unreliability
    bits: int

    def tries(self, used: int, chances: list[int]) -> int:
        """The steps tried, negated if no completion of a state of this weight can be wanted."""
        _, (weights, rows), tolerance, most, bits = self
        tried = 1
        while step := bisect_right(weights, most - used):
            most = tolerance(sum(map(mul, chances, rows[step - 1])) >> bits)
            if most - used >= weights[step - 1]:
                return tried
            tried += 1
        return -tried


class Weighting:
    """Staircases are built from the subsystems up, and tolerances from the entry down."""

    def __init__(
        self,
        structure: Structure,
        modules: list[int],
        choices: dict[int, list[Choice]],
        weighting: Vector,
        grid: Grid,
        tolerance: Tolerance,
    ) -> None:
        """`modules` is the entry and all that it holds, and `choices` has those of subsystems."""
        self.structure, self.weighting, self.grid = structure, weighting, grid
        self.steps = {module: self._steps(rows) for module, rows in choices.items()}
        self.staircases: dict[int, list[Staircase]] = {}
        self.tolerances = {modules[0]: tolerance}
        tables = [module for module in modules if module in structure.levels]
        for table in reversed(tables):
            self.staircases[table] = self._staircases(table, {})
            self.steps[table] = self.staircases[table][0].steps()
        for table in tables:
            if any(member in structure.levels for member in self._members(table)):
                self._hand_down(table)

    def bounds(self, table: int, choices: dict[int, list[Choice]]) -> list[Bound]:
        """After each level, now that the choices of every member are known."""
        inner = {m: self._steps(choices[m]) for m in self._members(table) if m in self.tolerances}
        staircases = self._staircases(table, inner) if inner else self.staircases[table]
        tolerance = self.tolerances[table]
        most = tolerance(0)
        return [Bound(self.weighting, s, tolerance, most, self.grid.bits) for s in staircases[1:]]

    def _members(self, table: int) -> list[int]:
        return self.structure.layout.tables[table].members

    def _steps(self, choices: list[Choice]) -> Steps:
        self.grid.work.spend(len(choices) * (1 + len(self.weighting) // 8))
        return self.grid.steps((dot(self.weighting, row[1:]), row[0]) for row in choices)

    def _staircases(self, table: int, instead: dict[int, Steps]) -> list[Staircase]:
        members = [instead.get(member) or self.steps[member] for member in self._members(table)]
        return self.grid.staircases(self.structure.levels[table], members)

    def _hand_down(self, table: int) -> None:
        levels, members = self.structure.levels[table], self._members(table)
        tolerance, one = self.tolerances[table], 1 << self.grid.bits
        series = in_series(levels)
        if series or in_parallel(levels):
            # Such a module is its first member beside a like module of the rest.
            def beside(steps: Steps) -> _Others:
                return [(weight, q, one) if series else (weight, 0, q) for weight, q in steps]

            for member, staircase in zip(members[:-1], self.staircases[table][1:], strict=False):
                own, rest = self.steps[member], staircase.steps()
                if member in self.structure.levels:
                    self.tolerances[member] = self._narrowed(tolerance, own, beside(rest))
                tolerance = self._narrowed(tolerance, rest, beside(own))
            if members[-1] in self.structure.levels:
                self.tolerances[members[-1]] = tolerance
            return
        lightest = sum(self.steps[member][0][0] for member in members)
        for member in members:
            if member in self.structure.levels:
                own = self.steps[member]
                others = [(lightest - own[0][0], 0, 0)]
                if len(members) <= _FEW_MEMBERS:
                    others = self._others(table, member)
                self.tolerances[member] = self._narrowed(tolerance, own, others)

    def _others(self, table: int, member: int) -> _Others:
        working, failed = (
            dict(self._staircases(table, {member: [(0, q)]})[0].steps())
            for q in (0, 1 << self.grid.bits)
        )
        others = [(min(working), working[min(working)], failed[min(working)])]
        for weight in sorted(working | failed)[1:]:
            _, low, high = others[-1]
            others.append((weight, working.get(weight, low), failed.get(weight, high)))
        return others

    def _narrowed(self, outer: Tolerance, own: Steps, others: _Others) -> Tolerance:
        """A member's tolerance, from that of its module."""
        bits, weights = self.grid.bits, [other[0] for other in others]
        greatest, heaviest = outer(0), []
        for weight, q in own:
            # The member weighs at least `weight` if it is better than the step before.
            most, found, tried = greatest, -1, 1
            while step := bisect_right(weights, most - max(weight, found + 1)):
                spent, low, high = others[step - 1]
                most = outer(low + (q * (high - low) >> bits))
                if most - spent >= weight:
                    found = max(found, most - spent)
                tried += 1
            self.grid.work.spend(tried * (1 + bits // 400) ** 2)
            heaviest.append(found)
        limits = list(accumulate(heaviest, max))[::-1]
        starts = [q for _, q in own[-2::-1]]
        return lambda q: limits[bisect_right(starts, q)]
