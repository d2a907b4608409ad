"""Reduced ordered binary decision diagrams, in which equal functions are the same node."""

from collections.abc import Iterable
from itertools import groupby

from ..limits import Work

FAILS, WORKS = 0, 1  # the two ends
_ENTRY_BYTES = 250  # of a node, or of a remembered result


class Diagrams:
    """A node is a number. It asks about the subsystem at its level, and the ends lie below all."""

    def __init__(self, levels: int, work: Work) -> None:
        self.work = work
        # Each node's level, its child if that subsystem has failed, and its child if it works.
        self.nodes = [(levels, FAILS, FAILS), (levels, WORKS, WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._joined: tuple[dict[tuple[int, int], int], ...] = {}, {}

    def level(self, node: int) -> int:
        return self.nodes[node][0]

    def node(self, level: int, failed: int, working: int) -> int:
        if failed == working:
            return failed
        key = level, failed, working
        number = self._numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def spend(self, steps: int) -> None:
        self.work.spend(steps)
        self.work.hold((len(self.nodes) + sum(map(len, self._joined))) * _ENTRY_BYTES)

    def both(self, one: int, other: int) -> int:
        return self._join(FAILS, one, other)

    def either(self, one: int, other: int) -> int:
        return self._join(WORKS, one, other)

    def all_of(self, nodes: Iterable[int]) -> int:
        return self._join_many(FAILS, nodes)

    def any_of(self, nodes: Iterable[int]) -> int:
        return self._join_many(WORKS, nodes)

    def _join_many(self, decisive: int, nodes: Iterable[int]) -> int:
        """The deepest first, since a join copies what lies above; those of one level in pairs."""
        total = 1 - decisive
        for _, alike in groupby(sorted(nodes, key=self.level, reverse=True), self.level):
            queue = list(alike)
            for i in range(0, 2 * len(queue) - 2, 2):
                queue.append(self._join(decisive, queue[i], queue[i + 1]))
            total = self._join(decisive, queue[-1], total)
        return total

    def _join(self, decisive: int, one: int, other: int) -> int:
        """AND if one that `FAILS` decides the result, and OR if one that `WORKS` does."""
        nodes, known = self.nodes, self._joined[decisive]
        results: list[int] = []
        # A pair with a level has the results of its children on top of `results`.
        pending: list[tuple[int, int, int | None]] = [(one, other, None)]
        steps = 1
        while pending:
            a, b, level = pending.pop()
            if a > b:
                a, b = b, a
            if level is not None:
                working = results.pop()
                results[-1] = known[a, b] = self.node(level, results[-1], working)
                steps += 3
                if steps > 2**12:
                    self.spend(steps)
                    steps = 0
            elif a <= WORKS or a == b:
                results.append(a if a == decisive else b)
            elif (a, b) in known:
                results.append(known[a, b])
            else:
                (level_a, failed_a, working_a), (level_b, failed_b, working_b) = nodes[a], nodes[b]
                if level_a < level_b:
                    failed_b = working_b = b
                elif level_b < level_a:
                    failed_a = working_a = a
                pending += [
                    (a, b, min(level_a, level_b)),
                    (working_a, working_b, None),
                    (failed_a, failed_b, None),
                ]
        self.spend(steps)
        return results[0]
