"""A decision diagram split into modules: groups of members that act on the rest as one member."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .diagrams import FAILED, WORKS, Builder, Diagram, part_of

_DEEPEST = 40  # modules within modules; what is left below is one network
_LONGEST_RUN, _WIDEST_RUN = 200, 64  # levels and nodes; a larger module stays part of its network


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


def renumbered(module: Module | int, numbers: Sequence[int] | Mapping[int, int]) -> Module | int:
    if isinstance(module, int):
        return numbers[module]
    members = tuple(renumbered(member, numbers) for member in module.members)
    return Module(module.form, members, module.diagram)


def chain(form: Literal["series", "parallel"], members: Sequence[Module | int]) -> Module:
    builder = Builder()
    join = builder.all_of if form == "series" else builder.any_of
    diagram = builder.diagram(join(map(builder.member, range(len(members)))))
    return Module(form, tuple(members), diagram)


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
            return chain("series" if form == "series" else "parallel", pieces)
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
    for number in range(diagram.root, WORKS, -1):
        at_level[nodes[number].level].append(number)

    def as_module(start: int, stop: int) -> tuple[Diagram, dict[int, tuple[int, int]]] | None:
        """The run's own function, and for each way into it the two ways out."""
        exits, walks = {}, set()
        for entry in at_level[start]:
            ends, walk = [], []
            for side in (1, 2):  # with all of the run failed, and with all of it working
                number = entry
                while nodes[number].level < stop:
                    walk.append((side, nodes[number].level))
                    number = nodes[number][side]
                ends.append(number)
            exits[entry] = ends[0], ends[1]
            walks.add(tuple(walk))
            if len(walks) > 1:  # a quick way to see that the functions differ
                return None
        functions = {part_of(nodes, n, {a: FAILED, b: WORKS}) for n, (a, b) in exits.items()}
        return (functions.pop(), exits) if len(functions) == 1 else None

    found: list[Module | int] = []
    asks: list[dict[int, tuple[int, int]]] = []  # for each member, from a node to its children
    start, ahead = 0, {diagram.root}  # the nodes that arrows from above `start` lead to
    while start < len(members):
        # A module is entered at its first level only, and is not the whole.
        last = min(
            len(members) - (start == 0),
            *(nodes[n].level for n in {*ahead, WORKS} - {*at_level[start]}),
        )
        stops = list(range(start + 2, min(last, start + _LONGEST_RUN) + 1))
        for entry in at_level[start]:
            stops = stops and _with_two_ways_on(diagram, entry, stops)
        runs = ((stop, as_module(start, stop)) for stop in reversed(stops))
        stop, run = next((pair for pair in runs if pair[1]), (start + 1, None))
        if run is None:
            found.append(members[start])
            asks.append({n: (nodes[n].if_failed, nodes[n].if_working) for n in at_level[start]})
        else:
            found.append(decompose(run[0], members[start:stop], depth + 1))
            asks.append(run[1])
        ahead = (ahead - asks[-1].keys()) | {n for pair in asks[-1].values() for n in pair}
        start = stop
    builder, made = Builder(), {FAILED: FAILED, WORKS: WORKS}
    for level, children in reversed(list(enumerate(asks))):
        for number, (if_failed, if_working) in children.items():
            made[number] = builder.node(level, made[if_failed], made[if_working])
    return Module("network", tuple(found), builder.diagram(made[diagram.root]))


def _with_two_ways_on(diagram: Diagram, entry: int, stops: Sequence[int]) -> list[int]:
    """Those of the levels at which `entry` has led to just two nodes."""
    nodes, ahead, found = diagram.nodes, {entry}, set()
    for level in range(nodes[entry].level, stops[-1]):
        here = {number for number in ahead if nodes[number].level == level}
        if not here or len(ahead) > _WIDEST_RUN:
            break
        ahead = (ahead - here) | {child for number in here for child in nodes[number][1:]}
        if len(ahead) == 2:
            found.add(level + 1)
    return [stop for stop in stops if stop in found]
