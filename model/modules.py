"""A decision diagram split into modules: groups of members that act on the rest as one member."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from .diagrams import FAILED, WORKS, Builder, Diagram, part_of

_DEEPEST = 40  # modules within modules; what is left below is one network


@dataclass(frozen=True)
class Module:
    """Its members are independent: subsystems, by index, and smaller modules.

    `diagram` has a level for each member. A `network` is one that is neither series nor parallel.
    """

    form: Literal["series", "parallel", "network"]
    members: tuple[Module | int, ...]
    diagram: Diagram


def subsystems_of(module: Module | int) -> Iterator[int]:
    if isinstance(module, int):
        yield module
    else:
        for member in module.members:
            yield from subsystems_of(member)


def renumbered(module: Module | int, numbers: Sequence[int]) -> Module | int:
    if isinstance(module, int):
        return numbers[module]
    members = tuple(renumbered(member, numbers) for member in module.members)
    return Module(module.form, members, module.diagram)


def decompose(diagram: Diagram, members: Sequence[int], depth: int = 0) -> Module | int:
    """Finds the modules whose members are next to each other in the diagram's order."""
    if len(members) == 1:
        return members[0]
    if depth == _DEEPEST:
        return Module("network", tuple(members), diagram)
    for form, decisive in (("series", FAILED), ("parallel", WORKS)):
        if len(entries := _chain(diagram, decisive)) > 1:
            pieces = []
            for entry, onward in itertools.pairwise([*entries, 1 - decisive]):
                piece = part_of(diagram.nodes, entry, {decisive: decisive, onward: 1 - decisive})
                own = members[diagram.nodes[entry].level : diagram.nodes[onward].level]
                pieces.append(decompose(piece, own, depth + 1))
            builder = Builder()
            join = builder.all_of if form == "series" else builder.any_of
            chain = builder.diagram(join(map(builder.member, range(len(pieces)))))
            return Module("series" if form == "series" else "parallel", tuple(pieces), chain)
    return _network(diagram, members, depth)


def _chain(diagram: Diagram, decisive: int) -> list[int]:
    """The nodes that every path passes, unless it has already come to the decisive end."""
    entries, ahead = [], {diagram.root}
    for number in range(diagram.root, WORKS, -1):
        if ahead == {number}:
            entries.append(number)
        ahead |= {*diagram.nodes[number][1:]}
        ahead -= {number, decisive}
    # The last node of a level may be alone ahead, though others of its level came before it.
    levels = [node.level for node in diagram.nodes]
    return [n for n in entries if n == diagram.root or levels[n + 1] < levels[n]]


def _network(diagram: Diagram, members: Sequence[int], depth: int) -> Module:
    """Each longest run of levels that is a module becomes one member."""
    nodes = diagram.nodes
    at_level: list[list[int]] = [[] for _ in members]
    highest_parent = {diagram.root: -1}
    for number in range(diagram.root, WORKS, -1):
        at_level[nodes[number].level].append(number)
        for child in nodes[number][1:]:
            highest_parent.setdefault(child, nodes[number].level)

    def as_module(start: int, stop: int) -> tuple[Diagram, dict[int, tuple[int, int]]] | None:
        """The run's own function, and for each way into it the two ways out."""
        run = (number for level in range(start, stop) for number in at_level[level])
        entries = [number for number in run if highest_parent[number] < start]
        if any(nodes[entry].level != start for entry in entries):
            return None
        exits, functions = {}, set()
        for entry in entries:
            if len(ways := _frontier(diagram, entry, stop)) != 2:
                return None
            worst = entry
            while nodes[worst].level < stop:
                worst = nodes[worst].if_failed
            exits[entry] = worst, (ways - {worst}).pop()
            functions.add(part_of(nodes, entry, {worst: FAILED, exits[entry][1]: WORKS}))
        return (functions.pop(), exits) if len(functions) == 1 else None

    found: list[Module | int] = []
    asks: list[dict[int, tuple[int, int]]] = []  # for each member, from a node to its children
    start = 0
    while start < len(members):
        stops = _narrow_places(diagram, at_level[start][0], len(members) - (start == 0))
        runs = ((stop, as_module(start, stop)) for stop in reversed(stops))
        stop, run = next((pair for pair in runs if pair[1]), (start + 1, None))
        if run is None:
            found.append(members[start])
            asks.append({n: (nodes[n].if_failed, nodes[n].if_working) for n in at_level[start]})
        else:
            found.append(decompose(run[0], members[start:stop], depth + 1))
            asks.append(run[1])
        start = stop
    builder, made = Builder(), {FAILED: FAILED, WORKS: WORKS}
    for level, children in reversed(list(enumerate(asks))):
        for number, (if_failed, if_working) in children.items():
            made[number] = builder.node(level, made[if_failed], made[if_working])
    return Module("network", tuple(found), builder.diagram(made[diagram.root]))


def _frontier(diagram: Diagram, entry: int, level: int) -> set[int]:
    """The first nodes at or below a level that can be reached from `entry`."""
    found, seen = [entry], {entry}
    for number in found:
        if diagram.nodes[number].level < level:
            found += (new := {*diagram.nodes[number][1:]} - seen)
            seen |= new
    return {number for number in seen if diagram.nodes[number].level >= level}


def _narrow_places(diagram: Diagram, entry: int, last: int) -> list[int]:
    """The levels, two or more below `entry`, at which it has just two ways on."""
    nodes, ahead, places = diagram.nodes, {entry}, []
    start = nodes[entry].level
    for level in range(start, min(last, start + 200)):
        here = {number for number in ahead if nodes[number].level == level}
        if not here or len(ahead) > 64:
            break
        ahead = (ahead - here) | {child for number in here for child in nodes[number][1:]}
        if len(ahead) == 2 and level > start:
            places.append(level + 1)
    return places
