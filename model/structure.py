"""A problem's blocks as a series of independent modules."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from . import limits
from .blocks import SINK, SOURCE, Block, Cuts, Links, Parallel, Paths, Series, Vote, same_members
from .diagrams import FAILED, WORKS, Builder, Diagram, TooLarge, levels_of
from .errors import Fault, InputError, assert_never, shown
from .modules import Module, decompose, renumbered, subsystems_of
from .orders import MOST_SEARCHED, likely_orders, narrow_order


@dataclass(frozen=True)
class Structure:
    """The system works while every one of `modules` does; a number is a subsystem by itself.

    `irrelevant` subsystems are in no module: whether they work never matters. They are still
    bought, and keep their rules.
    """

    modules: tuple[Module | int, ...]
    irrelevant: tuple[int, ...] = ()

    @property
    def is_series(self) -> bool:
        return not self.irrelevant and all(isinstance(module, int) for module in self.modules)


def roots(blocks: Sequence[Block], subsystems: Sequence[str]) -> list[str]:
    """The subsystems and blocks that no block names. The system is their series."""
    named = {name for block in blocks for name in block.members}
    return [name for name in (*subsystems, *(block.name for block in blocks)) if name not in named]


@lru_cache(maxsize=8)  # a study poses the same structure with many budgets
def structure_of(blocks: tuple[Block, ...], subsystems: tuple[str, ...]) -> Structure:
    """Of blocks whose references have been checked."""
    by_name = {block.name: block for block in blocks}
    index = {name: i for i, name in enumerate(subsystems)}
    modules: list[Module | int] = []
    for tops in _independent_groups(roots(blocks, subsystems), by_name):
        if len(tops) == 1 and tops[0] in index:
            modules.append(index[tops[0]])
            continue
        try:
            diagram, names = _smallest_diagram(tops, by_name)
        except _Refusal as refusal:
            name, message = refusal.args
            raise InputError([Fault(message, ("block", list(by_name).index(name)))]) from None
        whole = renumbered(_modules_of(diagram, len(names)), [index[name] for name in names])
        modules += (
            whole.members if isinstance(whole, Module) and whole.form == "series" else [whole]
        )
    modules.sort(key=lambda module: min(subsystems_of(module)))
    relevant = {i for module in modules for i in subsystems_of(module)}
    return Structure(tuple(modules), tuple(i for i in index.values() if i not in relevant))


class _Refusal(Exception):
    """With the name of the block at fault, and the message."""


def _independent_groups(tops: Sequence[str], blocks: Mapping[str, Block]) -> list[list[str]]:
    """What is in series at the top, grouped so that no two groups share a subsystem."""
    in_series: dict[str, bool] = {}  # False for a series block, which its members replace
    stack = list(reversed(tops))
    while stack:
        if (name := stack.pop()) not in in_series:
            opened = blocks[name].series if name in blocks else None
            in_series[name] = opened is None
            stack += reversed(opened or ())
    leader: dict[str, str] = {}  # union-find

    def find(name: str) -> str:
        while leader[name] != name:
            leader[name] = leader[leader[name]]
            name = leader[name]
        return name

    tops = [name for name, kept in in_series.items() if kept]
    leader |= {name: name for name in tops}
    stack = list(tops)
    while stack:
        name = stack.pop()
        for member in blocks[name].members if name in blocks else ():
            if member not in leader:
                leader[member] = member
                stack.append(member)
            leader[find(member)] = find(name)
    groups: dict[str, list[str]] = {}
    for name in tops:
        groups.setdefault(find(name), []).append(name)
    return list(groups.values())


def _smallest_diagram(
    tops: Sequence[str], blocks: Mapping[str, Block]
) -> tuple[Diagram, list[str]]:
    """With the subsystems that it asks about. Each order gets a little work, and then the most."""
    orders, found = likely_orders(tops, blocks), []
    little = min(20_000 + 100 * len(orders[0]), limits.MAX_DIAGRAM_STEPS // 2)
    for most_steps in (little, limits.MAX_DIAGRAM_STEPS):
        for order in orders:
            builder = Builder(most_steps)
            try:
                root = builder.all_of(map(_Functions(builder, order, blocks).of, tops))
            except TooLarge:
                continue
            names = [order[level] for level in levels_of(builder.nodes, root)]
            found.append((builder.diagram(root), names))
            if len(found[-1][0].nodes) - 2 == len(names):  # no diagram is smaller
                break
        if found:
            return min(found, key=lambda pair: len(pair[0].nodes))
    raise _Refusal(
        next(name for name in tops if name in blocks),
        f"its decision diagram is past the limit of {limits.MAX_DIAGRAM_STEPS} steps; state its "
        "independent groups as blocks of their own, or give its links in place of its paths",
    )


@lru_cache(maxsize=256)  # real systems repeat a few small shapes
def _modules_of(diagram: Diagram, members: int) -> Module | int:
    order = list(range(members))
    if members < len(diagram.nodes) - 2 and members <= MOST_SEARCHED:
        other = diagram.reordered(narrow := narrow_order(diagram, members))
        if len(other.nodes) < len(diagram.nodes):
            diagram, order = other, narrow
    return decompose(diagram, order)


class _Functions:
    """The function of each subsystem and block, as a node of the builder."""

    def __init__(self, builder: Builder, order: Sequence[str], blocks: Mapping[str, Block]) -> None:
        self.builder, self.blocks = builder, blocks
        self.known = {name: builder.member(level) for level, name in enumerate(order)}

    def of(self, name: str) -> int:
        if name not in self.known:
            self.known[name] = self._of_block(self.blocks[name])
        return self.known[name]

    def _of_block(self, block: Block) -> int:
        builder, of = self.builder, {name: self.of(name) for name in block.members}
        match wiring := block.wiring:
            case Series():
                return builder.all_of(of.values())
            case Parallel():
                return builder.any_of(_distinct(block, of))
            case Vote():
                return builder.at_least(wiring.k, _distinct(block, of))
            case Paths():
                return builder.any_of([builder.all_of(of[n] for n in path) for path in wiring.sets])
            case Cuts():
                return builder.all_of([builder.any_of(of[n] for n in cut) for cut in wiring.sets])
            case Links():
                return self._connects(wiring, of)
            case _:
                assert_never(wiring)

    def _connects(self, links: Links, of: Mapping[str, int]) -> int:
        """`leads_out` grows until nothing changes, which takes cycles of arrows into account."""
        builder = self.builder
        onward: dict[str, list[str]] = {name: [] for name in (SOURCE, *of)}
        back: dict[str, list[str]] = {name: [] for name in (SINK, *of)}
        for start, end in links.arrows:
            onward[start].append(end)
            back[end].append(start)
        leads_out = dict.fromkeys(of, FAILED) | {SINK: WORKS}
        # The deepest in the diagram first, so that each change is settled before those above it.
        depth = {name: -builder.nodes[function].level for name, function in of.items()}
        waiting = sorted((depth[name], name) for name in back[SINK])
        while waiting:
            _, name = heapq.heappop(waiting)
            beyond = builder.any_of(leads_out[target] for target in onward[name])
            if (function := builder.both(of[name], beyond)) != leads_out[name]:
                leads_out[name] = function
                for before in set(back[name]) - {SOURCE}:
                    heapq.heappush(waiting, (depth[before], before))
        return builder.any_of(leads_out[target] for target in onward[SOURCE])


def _distinct(block: Block, of: Mapping[str, int]) -> list[int]:
    first: dict[int, str] = {}
    for name, function in of.items():
        if first.setdefault(function, name) != name:
            raise _Refusal(block.name, same_members(f"{shown(first[function])} and {shown(name)}"))
    return list(first)
