"""The decision diagram of whether the system works, straight from the blocks or cut sets."""

from collections import defaultdict
from heapq import heapify, heappop, heappush
from typing import assert_never

from ..problem import Block, Problem
from .diagrams import FAILS, WORKS, Diagrams
from .reader import SINK, SOURCE

_FEW_BYPASSES = 64
_ARROW_BYTES = 100


def system_of(problem: Problem, order: list[int], diagrams: Diagrams) -> int:
    """`order` holds the index of the subsystem at each level."""
    names = list(problem.subsystems)
    works = {names[i]: diagrams.node(level, FAILS, WORKS) for level, i in enumerate(order)}
    for name, block in problem.blocks.items():
        works[name] = _block(block, works, diagrams)
    named = {member for block in problem.blocks.values() for member in block.members}
    return diagrams.all_of(node for name, node in works.items() if name not in named)


def relaxed_system_of(cut_sets: list[list[int]], order: list[int], diagrams: Diagrams) -> int:
    """It works just when some subsystem of every cut set does."""
    works = {i: diagrams.node(level, FAILS, WORKS) for level, i in enumerate(order)}
    lists = sorted(sorted(works[i] for i in cut_set) for cut_set in cut_sets)
    return diagrams.all_of(map(diagrams.any_of, lists))


def is_cut_set(failed: set[int], system: int, order: list[int], diagrams: Diagrams) -> bool:
    """Whether the system fails when these subsystems have failed and all others work."""
    node, passed = system, 0
    while node not in (FAILS, WORKS):
        level, if_failed, if_working = diagrams.nodes[node]
        node = if_failed if order[level] in failed else if_working
        passed += 1
    diagrams.work.spend(1 + (len(failed) + passed) // 4)
    return node == FAILS


def _block(block: Block, works: dict[str, int], diagrams: Diagrams) -> int:
    members = [works[name] for name in block.members]
    # In the order of the levels, so that neighbours have much in common.
    lists = (sorted(works[name] for name in names) for names in block.lists)
    match block.wiring:
        case "series":
            return diagrams.all_of(members)
        case "parallel":
            return diagrams.any_of(members)
        case "vote":
            assert block.k is not None
            return _vote(members, block.k, diagrams)
        case "paths":
            return diagrams.any_of(map(diagrams.all_of, sorted(lists)))
        case "cuts":
            return diagrams.all_of(map(diagrams.any_of, sorted(lists)))
        case "links":
            return _links(block, works, diagrams)
        case _:
            assert_never(block.wiring)


def _vote(members: list[int], k: int, diagrams: Diagrams) -> int:
    diagrams.work.require(5 * k * (len(members) - k + 1))
    at_least = [WORKS] + [FAILS] * k  # so many of the members taken so far work
    for taken, member in enumerate(sorted(members, key=diagrams.level, reverse=True), 1):
        fewest = max(1, k - (len(members) - taken))  # from fewer, the rest cannot reach k
        for j in range(min(k, taken), fewest - 1, -1):
            at_least[j] = diagrams.either(at_least[j], diagrams.both(member, at_least[j - 1]))
    return at_least[k]


def _links(block: Block, works: dict[str, int], diagrams: Diagrams) -> int:
    """Takes the members out one by one, and bypasses each with arrows that need it to work.

    An arrow holds the condition on which it conducts. Any order is right: the deepest member goes
    first, since a join copies what lies above, but a hub waits until its neighbours have gone.
    """
    onward: dict[str, dict[str, int]] = defaultdict(dict)
    back: dict[str, dict[str, None]] = defaultdict(dict)
    for start, end in block.lists:
        onward[start][end], back[end][start] = WORKS, None

    def turn(name: str) -> tuple[int, int, str]:
        bypasses = len(back[name]) * len(onward[name])
        return max(bypasses, _FEW_BYPASSES), -diagrams.level(works[name]), name

    queue = list(map(turn, block.members))
    heapify(queue)
    made = 0
    while queue:
        planned = heappop(queue)
        name = planned[-1]
        diagrams.work.spend(3)
        if turn(name) > planned:
            heappush(queue, turn(name))
            continue
        starts, ends = back.pop(name), onward.pop(name)
        made += len(starts) * len(ends)
        diagrams.work.hold(made * _ARROW_BYTES)
        for end in ends:
            del back[end][name]
        for start in starts:
            arrows = onward[start]
            reaches = diagrams.both(arrows.pop(name), works[name])
            for end, leaves in ends.items():
                if end != start:
                    bypass = diagrams.both(reaches, leaves)
                    arrows[end] = diagrams.either(arrows.get(end, FAILS), bypass)
                    back[end][start] = None
    return onward[SOURCE].get(SINK, FAILS)
