"""Reduced ordered binary decision diagrams: for which states of its members a structure works.

This is logic alone. The fast engine puts probabilities on these diagrams; the oracle and the
checkers, which are witnesses against it, work from the blocks themselves.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

FAILED, WORKS = 0, 1  # the two ends, as numbers of nodes
_PAST_ALL = 1 << 60  # their level


class Node(NamedTuple):
    """Asks about the member at `level`, and leads to one of two earlier nodes."""

    level: int
    if_failed: int
    if_working: int


_ENDS = (Node(_PAST_ALL, FAILED, FAILED), Node(_PAST_ALL, WORKS, WORKS))


@dataclass(frozen=True)
class Diagram:
    """`nodes` begins with the two ends and then has the deepest level first, so the root is last.

    Equal functions of the same members in the same order have equal diagrams.
    """

    nodes: tuple[Node, ...]

    @property
    def root(self) -> int:
        return len(self.nodes) - 1

    def reordered(self, order: Sequence[int], most_steps: int = 10**6) -> Diagram:
        """The same function, with the member that is now at level `order[i]` at level i."""
        level = {old: new for new, old in enumerate(order)}
        builder, made = Builder(most_steps), [FAILED, WORKS]
        for node in self.nodes[2:]:
            # The structure is coherent: what works without a member works with it too.
            with_it = builder.both(builder.member(level[node.level]), made[node.if_working])
            made.append(builder.either(with_it, made[node.if_failed]))
        return builder.diagram(made[-1])


class TooLarge(Exception):
    """Building a diagram took more steps than it was allowed."""


class Builder:
    """Holds each function of the members once, as the number of a node."""

    def __init__(self, most_steps: float = float("inf")) -> None:
        self.nodes = list(_ENDS)
        self.steps, self._most_steps = 0, most_steps
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: tuple[dict[tuple[int, int], int], ...] = ({}, {})

    def node(self, level: int, if_failed: int, if_working: int) -> int:
        if if_failed == if_working:
            return if_failed
        key = level, if_failed, if_working
        if key not in self._numbers:
            self._numbers[key] = len(self.nodes)
            self.nodes.append(Node(*key))
        return self._numbers[key]

    def member(self, level: int) -> int:
        return self.node(level, FAILED, WORKS)

    def both(self, first: int, second: int) -> int:
        return self._join(FAILED, first, second)

    def either(self, first: int, second: int) -> int:
        return self._join(WORKS, first, second)

    def all_of(self, functions: Iterable[int]) -> int:
        return self._fold(FAILED, functions)

    def any_of(self, functions: Iterable[int]) -> int:
        return self._fold(WORKS, functions)

    def at_least(self, k: int, functions: Sequence[int]) -> int:
        """`enough[j]` says that j or more of the functions taken so far work."""
        enough = [WORKS] + [FAILED] * k
        for taken, function in enumerate(self._deepest_first(functions), 1):
            for j in range(min(taken, k), max(k - len(functions) + taken, 1) - 1, -1):
                enough[j] = self.either(self.both(function, enough[j - 1]), enough[j])
        return enough[k]

    def _deepest_first(self, functions: Iterable[int]) -> list[int]:
        """So that each join walks only the small diagram that it puts on top."""
        return sorted(functions, key=lambda function: -self.nodes[function].level)

    def _fold(self, decisive: int, functions: Iterable[int]) -> int:
        result = 1 - decisive
        for function in self._deepest_first(functions):
            result = self._join(decisive, function, result)
        return result

    def _join(self, decisive: int, first: int, second: int) -> int:
        """Bryant's apply, with a stack of its own. `decisive` is the end that settles it."""
        known, nodes = self._known[decisive], self.nodes

        def settled(a: int, b: int) -> int | None:
            if a > b:
                a, b = b, a
            if a <= WORKS or a == b:
                return decisive if decisive in (a, b) else b if b > WORKS else a
            return known.get((a, b))

        stack = [(first, second)]
        while (result := settled(first, second)) is None:
            self.steps += 1
            if self.steps > self._most_steps:
                raise TooLarge
            a, b = stack[-1]
            level = min(nodes[a].level, nodes[b].level)
            _, a_failed, a_working = nodes[a] if nodes[a].level == level else (0, a, a)
            _, b_failed, b_working = nodes[b] if nodes[b].level == level else (0, b, b)
            if (if_failed := settled(a_failed, b_failed)) is None:
                stack.append((a_failed, b_failed))
            elif (if_working := settled(a_working, b_working)) is None:
                stack.append((a_working, b_working))
            else:
                known[min(a, b), max(a, b)] = self.node(level, if_failed, if_working)
                stack.pop()
        return result

    def diagram(self, root: int) -> Diagram:
        return part_of(self.nodes, root, {FAILED: FAILED, WORKS: WORKS})


def part_of(nodes: Sequence[Node], root: int, ends: Mapping[int, int]) -> Diagram:
    """The nodes from `root` down to `ends`, which says what each end becomes.

    The levels that it asks about are numbered anew from 0.
    """
    found, seen = [root], {root, *ends}
    for number in found:
        for child in nodes[number][1:]:
            if child not in seen:
                seen.add(child)
                found.append(child)
    found.sort(key=lambda number: -nodes[number].level)  # stable, so the numbering is canonical
    level = {old: new for new, old in enumerate(sorted({nodes[n].level for n in found}))}
    renamed = {**ends, **{old: new for new, old in enumerate(found, 2)}}
    made = (Node(level[at], renamed[a], renamed[b]) for at, a, b in map(nodes.__getitem__, found))
    return Diagram((*_ENDS, *made))


def levels_of(nodes: Sequence[Node], root: int) -> list[int]:
    """The members that the function depends on."""
    found, seen = [root], {root, FAILED, WORKS}
    for number in found:
        for child in set(nodes[number][1:]) - seen:
            seen.add(child)
            found.append(child)
    return sorted({nodes[number].level for number in found})
