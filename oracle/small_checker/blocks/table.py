"""A module with members: its unreliability in a design, and its choices.

A *choice* is a chance of failure, rounded down, and then each resource. Every way to fill a member
that fits has a choice that is no higher in any place, and by coherence that choice is no worse.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import add, le, sub

from flint import fmpq

from ..balls import Real, precisely, short
from ..candidates import Grid, Vector, value
from ..entries import Single
from ..limits import Work, bytes_of
from ..problem import Design
from .bound import Level
from .diagram import FAILS, WORKS
from .dominance import pareto_front

MERGE_EVERY = 100_000  # New states. Merging them early only saves memory.

# Given the members to come, the nodes, their chances and the resources used: may a state be kept?
Test = Callable[[int, list[int], list[int], Vector], bool]


@dataclass
class Table:
    members: list[Single | Table]
    root: int
    levels: list[Level]  # One for each member.
    weightings: list[dict[str, fmpq]]  # Hints for its bounds, as are the cells.
    cells: int | None

    def failure(self, design: Design, time: fmpq | None, work: Work) -> Real:
        def either(q: Real, failed: Real, working: Real) -> Real:
            """The special cases keep a rational exact beside a ball that plays no part."""
            if q == 0 or failed == working:
                return working
            return failed if q == 1 else short(q * failed + (1 - q) * working, work)

        onward: dict[int, Real] = {FAILS: fmpq(1), WORKS: fmpq(0)}  # From each node.
        for member, level in zip(reversed(self.members), reversed(self.levels), strict=True):
            q = member.failure(design, time, work)
            work.spend(30 * len(level))
            for node, (failed, working) in level.items():
                onward[node] = precisely(work, either, q, onward[failed], onward[working])
        return onward[self.root]

    def choices(self, grid: Grid, prices: Vector, ceiling: int, room: Vector) -> list[Vector]:
        """As a member of another table it may be all but sure to fail."""
        choices = self.choices_of_members(grid, prices, ceiling, room)
        if not all(choices):
            return []
        left = [ceiling]  # With each number of members to come.
        for each in reversed(choices):
            left.append(left[-1] - min(value(prices[1:], choice[1:]) for choice in each))

        def affordable(to_come: int, nodes: list[int], chances: list[int], used: Vector) -> bool:
            return value(prices[1:], used) <= left[to_come]

        return self.search(choices, grid, room, affordable)

    def choices_of_members(
        self, grid: Grid, prices: Vector, ceiling: int, room: Vector
    ) -> list[list[Vector]]:
        """Each member must leave the others the least that they use."""
        whole, choices, held = least_use(self, grid), [], 0
        for member in self.members:
            others = tuple(map(sub, whole, least_use(member, grid)))
            left = ceiling - value(prices[1:], others), tuple(map(sub, room, others))
            choices.append(pareto_front(member.choices(grid, prices, *left), grid.work))
            held += len(choices[-1])
            grid.work.hold(held * bytes_of((grid.one, *room)))
        return choices

    def search(
        self, choices: list[list[Vector]], grid: Grid, room: Vector, keep: Test
    ) -> list[Vector]:
        """Take the members in order, and return the module's own choices.

        A *state* is the chance of each of `nodes`, and then the resources used. The remaining
        chance is that of `best`, which is reached if every member so far works. No node is more
        reliable than that one, so a state that is no higher in any place is no worse.
        """
        work, one = grid.work, grid.one
        rooms = [room]  # With each number of members to come.
        for each in reversed(choices):
            least = [min(column) for column in zip(*each, strict=True)][1:]
            rooms.append(tuple(map(sub, rooms[-1], least)))

        nodes: list[int] = []
        best, states, to_come = self.root, [(0,) * len(room)], len(choices)
        for level, each in zip(self.levels, choices, strict=True):
            to_come -= 1
            moves = [level.get(node, (node, node)) for node in (*nodes, best)]
            width, best = len(nodes), moves[-1][1]
            nodes = sorted({child for move in moves for child in move} - {best})
            reached, size = [*nodes, best], bytes_of((*[one] * len(nodes), *room))
            place = {node: index for index, node in enumerate(reached)}
            extended: list[Vector] = []
            merge_at = MERGE_EVERY
            for state in states:
                before, used = (*state[:width], one - sum(state[:width])), state[width:]
                left = (one, *map(sub, rooms[to_come], used))
                fitting = [choice for choice in each if all(map(le, choice, left))]
                work.spend(2 * len(each) + len(fitting) * (10 + 2 * len(moves)))
                for q, *uses in fitting:
                    chances = [0] * len(reached)
                    for chance, (failed, working) in zip(before, moves, strict=True):
                        share = chance * q // one  # Rounding favours the working child.
                        chances[place[failed]] += share
                        chances[place[working]] += chance - share
                    total = tuple(map(add, used, uses))
                    if keep(to_come, reached, chances, total):
                        extended.append((*chances[:-1], *total))
                if len(extended) > merge_at:
                    extended = pareto_front(extended, work)
                    merge_at = 2 * len(extended) + MERGE_EVERY
                work.hold(len(extended) * size)
            states = pareto_front(extended, work)
        assert (nodes, best) == ([FAILS], WORKS)  # So a state is now a choice.
        return states


def least_use(member: Single | Table, grid: Grid) -> Vector:
    if isinstance(member, Single):
        return grid.least_use[member.name]
    grid.work.spend(5 * len(member.members) * len(grid.limits))
    uses = [least_use(each, grid) for each in member.members]
    return tuple(map(sum, zip(*uses, strict=True)))
