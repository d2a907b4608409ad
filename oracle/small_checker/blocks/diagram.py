"""Whether the system works, as a reduced ordered binary decision diagram (Bryant, 1986).

A *node* is a number that stands for a function of which subsystems work. It asks about the
subsystem of its *level*, and leads to one later node if that has failed and to another if it works.
No two nodes stand for the same function.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import assert_never

from ..limits import Work
from ..problem import Block, Problem
from .reader import SINK, SOURCE

FAILS, WORKS = 0, 1  # The two ends.
BYTES_PER_ENTRY = 250  # Of a node, or of a remembered answer.


class Diagram:
    def __init__(self, levels: int, work: Work) -> None:
        self.work = work
        self.level = [levels, levels]  # Of each node. The ends come after every subsystem.
        self.children = [(FAILS, FAILS), (WORKS, WORKS)]  # If it has failed, and if it works.
        self.nodes: dict[tuple[int, int, int], int] = {}

    def count_step(self, remembered: int) -> None:
        self.work.spend(20)
        self.work.hold(BYTES_PER_ENTRY * (len(self.nodes) + remembered))

    def node(self, level: int, failed: int, working: int) -> int:
        """Both children must be of later levels."""
        if failed == working:
            return failed
        if (level, failed, working) not in self.nodes:
            self.nodes[level, failed, working] = len(self.level)
            self.level.append(level)
            self.children.append((failed, working))
        return self.nodes[level, failed, working]

    def choose(self, test: int, failed: int, working: int) -> int:
        """The function that is `working` where `test` works, and `failed` elsewhere."""
        known: dict[tuple[int, ...], int] = {}
        pending: list[tuple[int, ...]] = [(test, failed, working)]  # In place of recursion.
        while pending:
            self.count_step(len(known))
            case = pending[-1]
            asked, if_failed, if_working = case
            if asked == FAILS or if_failed == if_working:
                known[case] = if_failed
            elif asked == WORKS:
                known[case] = if_working
            elif if_failed in (FAILS, asked) and if_working in (WORKS, asked):
                known[case] = asked
            else:
                first = min(self.level[node] for node in case)
                pairs = [self.children[n] if self.level[n] == first else (n, n) for n in case]
                halves = list(zip(*pairs, strict=True))
                if unknown := [half for half in halves if half not in known]:
                    pending += unknown
                    continue
                known[case] = self.node(first, known[halves[0]], known[halves[1]])
            pending.pop()
        return known[test, failed, working]

    def last_first(self, nodes: Iterable[int]) -> list[int]:
        """Any order gives the same function. This one makes the fewest nodes on the way."""
        return sorted(nodes, key=lambda node: (self.level[node], node), reverse=True)

    def all_of(self, nodes: Iterable[int]) -> int:
        result = WORKS
        for node in self.last_first(nodes):
            result = self.choose(node, FAILS, result)
        return result

    def any_of(self, nodes: Iterable[int]) -> int:
        result = FAILS
        for node in self.last_first(nodes):
            result = self.choose(node, result, WORKS)
        return result

    def at_least(self, k: int, nodes: Iterable[int]) -> int:
        enough = [WORKS] + [FAILS] * k  # That at least 0, 1, ..., k of the nodes so far work.
        for node in self.last_first(nodes):
            enough[1:] = [self.choose(node, enough[j + 1], enough[j]) for j in range(k)]
        return enough[k]

    def connected(self, links: Iterable[tuple[str, ...]], members: dict[str, int]) -> int:
        """Take the members out one by one, each time joining what led to it to what it led to.

        `leads[a][b]` is that arrows lead from a to b through working members already taken out.
        """
        leads: dict[str, dict[str, int]] = defaultdict(dict)
        led_from: dict[str, list[str]] = defaultdict(list)
        for start, end in links:
            leads[start][end] = WORKS
            led_from[end].append(start)
        made = 0
        for name in sorted(members, key=lambda name: -self.level[members[name]]):
            onward = leads.pop(name, {})
            inward = {a: leads[a].pop(name) for a in led_from.pop(name, []) if a in leads}
            for a, b in product(inward, onward):
                self.count_step(made)
                if a != b:  # A route gains nothing by a loop.
                    if b not in leads[a]:
                        led_from[b].append(a)
                        made += 1
                    through = self.all_of([inward[a], members[name], onward[b]])
                    leads[a][b] = self.any_of([leads[a].get(b, FAILS), through])
        return leads[SOURCE].get(SINK, FAILS)

    def of_block(self, block: Block, works: dict[str, int]) -> int:
        members, rows = {name: works[name] for name in sorted(block.members)}, sorted(block.rows)
        match block.wiring:
            case "series":
                return self.all_of(members.values())
            case "parallel":
                return self.any_of(members.values())
            case "vote":
                return self.at_least(block.k, members.values())
            case "paths":
                return self.any_of(self.all_of(members[name] for name in row) for row in rows)
            case "cuts":
                return self.all_of(self.any_of(members[name] for name in row) for row in rows)
            case "links":
                return self.connected(rows, members)
            case unknown:
                assert_never(unknown)

    def of_system(self, problem: Problem, order: list[str]) -> int:
        """The series of all that no block names, with the subsystems as levels in this order."""
        works = {name: self.node(level, FAILS, WORKS) for level, name in enumerate(order)}
        for name, block in problem.blocks.items():
            works[name] = self.of_block(block, works)
        named = {name for block in problem.blocks.values() for name in block.members}
        return self.all_of(node for name, node in works.items() if name not in named)

    def of_cut_sets(self, cut_sets: list[frozenset[str]], order: list[str]) -> int:
        """The system that fails just when all of some cut set have failed, with those levels."""
        works = {name: self.node(level, FAILS, WORKS) for level, name in enumerate(order)}
        return self.all_of(self.any_of(works[name] for name in cut_set) for cut_set in cut_sets)
