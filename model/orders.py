"""Orders of subsystems in which a decision diagram is likely to be small.

Each follows from the wiring alone, and never from the order in which subsystems are listed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from .blocks import SINK, SOURCE, Block, Cuts, Links, Parallel, Paths, Series, Vote, reached
from .diagrams import Diagram
from .errors import assert_never

MOST_SEARCHED = 16  # members, for a search on the truth table
_BEAM = 4


def likely_orders(tops: Sequence[str], blocks: Mapping[str, Block]) -> list[list[str]]:
    """Along each branch in turn; across the branches; and with shared subsystems first."""
    along, across = (_leaves(tops, blocks, way) for way in (_along, _across))
    named = Counter(name for block in _below(tops, blocks) for name in block.members)
    shared_first = sorted(along, key=lambda name: named[name] < 2)
    return [list(order) for order in dict.fromkeys(map(tuple, (along, across, shared_first)))]


def _below(tops: Sequence[str], blocks: Mapping[str, Block]) -> list[Block]:
    found = {name: blocks[name] for name in tops if name in blocks}
    stack = list(found.values())
    while stack:
        new = {
            name: blocks[name]
            for name in stack.pop().members
            if name in blocks and name not in found
        }
        found |= new
        stack += new.values()
    return list(found.values())


def _leaves(
    tops: Sequence[str], blocks: Mapping[str, Block], way: Callable[[Block], Sequence[str]]
) -> list[str]:
    seen: dict[str, None] = {}
    stack = list(reversed(tops))
    while stack:
        if (name := stack.pop()) not in seen:
            seen[name] = None
            stack += reversed(way(blocks[name])) if name in blocks else ()
    return [name for name in seen if name not in blocks]


def _onward(links: Links) -> dict[str, list[str]]:
    onward: dict[str, list[str]] = {}
    for start, end in links.arrows:
        onward.setdefault(start, []).append(end)
    return onward


def _with_the_rest(block: Block, first: Sequence[str]) -> list[str]:
    return [name for name in dict.fromkeys((*first, *block.members)) if name not in (SOURCE, SINK)]


def _along(block: Block) -> Sequence[str]:
    """For links, the reverse of the order in which a depth-first walk finishes with each."""
    if not isinstance(wiring := block.wiring, Links):
        return block.members
    onward, finished, seen = _onward(wiring), [], {SOURCE}
    trail = [(SOURCE, reversed(onward[SOURCE]))]
    while trail:
        name = next((name for name in trail[-1][1] if name not in seen), None)
        if name is None:
            finished.append(trail.pop()[0])
        else:
            seen.add(name)
            trail.append((name, reversed(onward.get(name, []))))
    return _with_the_rest(block, finished[::-1])


def _across(block: Block) -> Sequence[str]:
    match wiring := block.wiring:
        case Series() | Parallel() | Vote():
            return wiring.members
        case Links():
            return _with_the_rest(block, reached(_onward(wiring), SOURCE))
        case Paths():  # by how far along its paths a member stands
            places: dict[str, list[float]] = {}
            for path in wiring.sets:
                for place, name in enumerate(path):
                    places.setdefault(name, []).append((place + 0.5) / len(path))
            return sorted(places, key=lambda name: sum(places[name]) / len(places[name]))
        case Cuts():  # those that share a cut set stay together
            together: dict[str, list[str]] = {}
            for cut in wiring.sets:
                for name in cut:
                    together.setdefault(name, []).extend(cut[:50])
            start = reached(together, block.members[0])[-1]
            return list(dict.fromkeys((*reached(together, start), *block.members)))
        case _:
            assert_never(wiring)


def narrow_order(diagram: Diagram, members: int) -> list[int]:
    """A beam search for the order with the fewest nodes, on truth tables held as integers.

    The functions that are left after some members depend on which those are, not on their order.
    """
    everything = (1 << (1 << members)) - 1
    # Bit s of a table is its value in state s. `failed[i]` marks the states with member i failed.
    failed = [everything // ((1 << (1 << i)) + 1) for i in range(members)]
    tables = [0, everything]
    for level, if_failed, if_working in diagram.nodes[2:]:
        tables.append(tables[if_failed] & failed[level] | tables[if_working] & ~failed[level])
    beam: list[tuple[int, list[int], set[int]]] = [(0, [], {tables[-1]})]
    for _ in range(members):
        longer: dict[frozenset[int], tuple[int, list[int], set[int]]] = {}
        for size, order, left in beam:
            for i in (
                i for i in range(members) if frozenset((*order, i)) not in longer and i not in order
            ):
                halves = (h for f in left for h in (f & failed[i], f >> (1 << i) & failed[i]))
                after = {half | half << (1 << i) for half in halves} - {0, everything}
                longer[frozenset((*order, i))] = size + len(after), [*order, i], after
        beam = sorted(longer.values(), key=lambda entry: entry[0])[:_BEAM]
    return beam[0][1]
