"""A block of links: its members in layers, and arrows that run between the layers."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...model.blocks import SINK, SOURCE
from .pieces import HEAD, Part, Piece, Wire, terminal, wire
from .stacks import Point

if TYPE_CHECKING:
    from .layers import Arrow, Layering

_LEAD = 6.0  # beside the network
_BETWEEN_LAYERS, _WIDEST_GAP = 18.0, 60.0
_BETWEEN_PORTS = 8.0


class TooLarge(Exception):
    """A network is not worth laying out, since no page would hold it."""


def layering_of(nodes: int, arrows: Sequence[Arrow], first: int = 1, last: int = 1) -> Layering:
    from .layers import layering  # which imports networkx

    if (found := layering(nodes, tuple(arrows), first, last)) is None:
        raise TooLarge
    return found


def network(members: Sequence[Piece], arrows: Sequence[Arrow], downward: bool) -> Piece:
    """In `arrows`, 0 is "in", 1 is "out", and the members follow."""
    nodes = [terminal(SOURCE), terminal(SINK), *members]
    body = laid_out(nodes, layering_of(len(nodes), arrows), downward)
    above = _LEAD if downward else 2.0
    source, sink = (
        (_LEAD + x + node.width / 2, above + y + node.height / 2)
        for (x, y, _), node in zip(body.parts, nodes[:2], strict=False)
    )
    width, height = body.width + 2.5 * _LEAD, body.height + 2 * above
    rise = width - _LEAD / 2
    if downward:  # round the outside, where there is nothing to cross
        axis, under = 1.0, height - 1
        inlet = wire((0, axis), (source[0], axis), source)
        outlet = wire(sink, (sink[0], under), (rise, under), (rise, axis), (width, axis))
    else:
        axis = source[1]
        inlet = wire((0, axis), source)
        outlet = wire(sink, (rise, sink[1]), (rise, axis), (width, axis))
    return Piece(width, height, axis, [(_LEAD, above, body), inlet, outlet])


def laid_out(nodes: Sequence[Piece], layout: Layering, downward: bool = False) -> Piece:
    """Its first parts are the nodes. A line slants only between layers, so it meets no node."""
    from .layers import places_across

    def turned(along: float, across: float) -> Point:
        return (across, along) if downward else (along, across)

    passes = [(0.0, 0.0)] * (sum(map(len, layout.layers)) - len(nodes))
    lengths, breadths = zip(*(turned(n.width, n.height) for n in nodes), *passes, strict=True)
    across = places_across(layout, breadths[: len(nodes)])
    edge = min(middle - breadth / 2 for middle, breadth in zip(across, breadths, strict=True)) - 1
    across = [middle - edge for middle in across]
    layer_of = {slot: n for n, layer in enumerate(layout.layers) for slot in layer}
    segments = [pair for line in layout.lines for pair in itertools.pairwise(line.slots)]
    slanting = [(a, b) for a, b in segments if layer_of[a] != layer_of[b]]
    port = _ports(slanting, across, breadths)
    starts, ends, at = [], [], 0.0
    for n, layer in enumerate(layout.layers):
        starts.append(at)
        ends.append(at + max((lengths[slot] for slot in layer), default=0))
        rises = [abs(port[a, b] - port[b, a]) for a, b in slanting if layer_of[a] == n]
        at = ends[-1] + min(_BETWEEN_LAYERS + sum(rises) / 25, _WIDEST_GAP)
    along = [(starts[layer_of[s]] + ends[layer_of[s]]) / 2 for s in range(len(across))]

    def route(a: int, b: int) -> list[Point]:
        if layer_of[a] == layer_of[b]:
            half = 0.5 if across[a] < across[b] else -0.5
            near, far = across[a] + half * breadths[a], across[b] - half * breadths[b]
            return [(along[a], near), (along[b], far)]
        return [
            (along[a] + lengths[a] / 2, port[a, b]),
            (ends[layer_of[a]] + HEAD + 1, port[a, b]),
            (starts[layer_of[b]] - HEAD - 1, port[b, a]),
            (along[b] - lengths[b] / 2, port[b, a]),
        ]

    parts: list[Part] = [
        (*turned(along[n] - lengths[n] / 2, across[n] - breadths[n] / 2), node)
        for n, node in enumerate(nodes)
    ]
    for slots, forward, backward in layout.lines:
        points = [turned(*point) for a, b in itertools.pairwise(slots) for point in route(a, b)]
        parts.append((0, 0, Wire(points if forward else points[::-1], heads=forward + backward)))
    breadth = max(middle + each / 2 for middle, each in zip(across, breadths, strict=True)) + 1
    return Piece(*turned(ends[-1], breadth), 0, parts)


def _ports(
    segments: Sequence[Arrow], across: Sequence[float], breadths: Sequence[float]
) -> dict[Arrow, float]:
    """Where the line from one slot to another leaves it. Each has a port of its own."""
    sides: dict[tuple[int, bool], list[int]] = defaultdict(list)
    for a, b in segments:
        sides[a, True].append(b)
        sides[b, False].append(a)
    port = {}
    for (slot, _), others in sides.items():
        others.sort(key=lambda other: across[other])
        step = min(_BETWEEN_PORTS, breadths[slot] / len(others))
        for n, other in enumerate(others):
            port[slot, other] = across[slot] + step * (n - (len(others) - 1) / 2)
    return port
