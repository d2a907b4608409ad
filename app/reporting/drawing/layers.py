"""A directed graph in layers, after Gansner, Koutsofios, North and Vo (1993).

networkx's network simplex chooses each node's layer, and its place across that layer. It is given
whole numbers and no text, so that a layout is the same on every machine.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import networkx

Arrow = tuple[int, int]
_MOST_SLOTS = 300  # nodes, and passes of a line through a layer
_SWEEPS = 6
_BETWEEN_NODES, _BESIDE_LINE = 18, 9  # points


class Line(NamedTuple):
    """The `slots` that it passes, layer by layer, and whether it has a head at either end."""

    slots: tuple[int, ...]
    forward: bool
    backward: bool


class Layering(NamedTuple):
    """Each layer's slots in order. The nodes are the first slots; lines pass through the others."""

    layers: tuple[tuple[int, ...], ...]
    lines: tuple[Line, ...]


class _Apart(NamedTuple):
    """`high` is at least `least` past `low`, and each unit between the two costs `weight`."""

    low: int
    high: int
    least: int
    weight: int


@lru_cache(maxsize=64)  # a block is tried in several forms, and real systems repeat their shapes
def layering(nodes: int, arrows: tuple[Arrow, ...], first: int, last: int) -> Layering | None:
    """Nodes below `first` make up the first layer, and the next `last` nodes the last one.

    A link both ways is one line, which may join neighbours in a layer, as a rung does. None stands
    for a graph that is too tangled to be worth drawing.
    """
    graph = networkx.DiGraph(arrows)
    graph.add_nodes_from(range(nodes))
    steps = networkx.multi_source_dijkstra_path_length(graph, range(first))
    pairs = _acyclic(graph, [steps.get(node, nodes) for node in range(nodes)], first, last)
    rungs = {
        (a, b)
        for a, b in pairs
        if graph.has_edge(a, b) and graph.has_edge(b, a) and steps.get(a) == steps.get(b)
    }
    while True:
        layer_of = _layer_numbers(nodes, pairs, rungs, first, last)
        lines = []
        for a, b in pairs:
            passed = range(layer_of[a] + 1, layer_of[b])
            slots = (a, *range(len(layer_of), len(layer_of) + len(passed)), b)
            lines.append(Line(slots, graph.has_edge(a, b), graph.has_edge(b, a)))
            layer_of += passed
        if len(layer_of) > _MOST_SLOTS:
            return None
        layers = _untangled(layer_of, lines)
        boxes = [[slot for slot in layer if slot < nodes] for layer in layers]
        neighbours = {frozenset(pair) for row in boxes for pair in itertools.pairwise(row)}
        level = [(a, b) for a, b in pairs if layer_of[a] == layer_of[b]]
        if not (blocked := [pair for pair in level if frozenset(pair) not in neighbours]):
            return Layering(tuple(map(tuple, layers)), tuple(lines))
        rungs.remove(blocked[0])


def _acyclic(graph: networkx.DiGraph, steps: Sequence[int], first: int, last: int) -> list[Arrow]:
    """Each linked pair once. Within a cycle, the node that is fewer steps in comes first."""
    inner = graph.subgraph(range(first + last, len(steps)))
    cycles = networkx.condensation(inner)
    order = list(range(first))
    for cycle in networkx.topological_sort(cycles):
        order += sorted(cycles.nodes[cycle]["members"], key=lambda node: (steps[node], node))
    place = {node: n for n, node in enumerate([*order, *range(first, first + last)])}
    return sorted({(a, b) if place[a] < place[b] else (b, a) for a, b in graph.edges})


def _layer_numbers(
    nodes: int, pairs: Sequence[Arrow], rungs: set[Arrow], first: int, last: int
) -> list[int]:
    """Those that make the lines shortest in all."""
    merged = [0] * first + [first] * last + list(range(first + last, nodes))
    rules = [_Apart(merged[a], merged[b], int((a, b) not in rungs), 1) for a, b in pairs]
    for node in range(first + last, nodes):
        rules += [_Apart(0, node, 1, 0), _Apart(node, first, 1, 0)]
    earliest, _ = _cheapest([*rules, _Apart(0, first, 1, 1)], anchor=0)
    return [earliest[node] for node in merged]


def _untangled(layer_of: Sequence[int], lines: Sequence[Line]) -> list[list[int]]:
    """Few lines cross: sweeps sort each layer by barycentres, and then swap neighbours."""
    layers: list[list[int]] = [[] for _ in range(max(layer_of) + 1)]
    for slot, number in enumerate(layer_of):
        layers[number].append(slot)
    place = {slot: n for layer in layers for n, slot in enumerate(layer)}
    linked: dict[tuple[int, int], list[int]] = defaultdict(list)  # by slot, and side: -1, 0 or 1
    for a, b in _segments(lines):
        linked[a, layer_of[b] - layer_of[a]].append(b)
        linked[b, layer_of[a] - layer_of[b]].append(a)

    def barycentre(slot: int, side: int) -> float:
        places = [place[other] for other in linked[slot, side]] or [place[slot]]
        return sum(places) / len(places)

    def tangle(upper: int, lower: int) -> int:
        """Crossings between the lines of two slots, and rungs that pass either of them."""
        ends = (itertools.product(linked[upper, side], linked[lower, side]) for side in (-1, 1))
        crossings = sum(place[a] > place[b] for a, b in itertools.chain(*ends))
        passing = sum(place[end] > place[lower] for end in linked[upper, 0] if end != lower)
        passing += sum(place[end] < place[upper] for end in linked[lower, 0] if end != upper)
        return crossings + passing

    def swap(layer: list[int], n: int) -> None:
        layer[n], layer[n + 1] = layer[n + 1], layer[n]
        place[layer[n]], place[layer[n + 1]] = n, n + 1

    tried = []
    for side in (-1, 1) * (_SWEEPS // 2):
        for layer in layers[::-side]:
            layer[:] = sorted(layer, key=lambda slot: barycentre(slot, side))
            place.update((slot, n) for n, slot in enumerate(layer))
        for layer in layers * 2:
            for n in range(len(layer) - 1):
                before = tangle(layer[n], layer[n + 1])
                swap(layer, n)
                if tangle(layer[n], layer[n + 1]) >= before:
                    swap(layer, n)
        total = sum(tangle(a, b) for layer in layers for a, b in itertools.combinations(layer, 2))
        tried.append((total, [list(layer) for layer in layers]))
    return min(tried, key=lambda each: each[0])[1]


@lru_cache(maxsize=64)
def places_across(layout: Layering, breadths: tuple[float, ...]) -> list[float]:
    """The middle of each slot, such that lines run as straight as the nodes' `breadths` allow."""
    nodes, slots = len(breadths), sum(map(len, layout.layers))
    rules = []
    for a, b in itertools.chain(*map(itertools.pairwise, layout.layers)):
        space = _BETWEEN_NODES if max(a, b) < nodes else _BESIDE_LINE
        halves = sum(breadths[slot] / 2 for slot in (a, b) if slot < nodes)
        rules.append(_Apart(a, b, math.ceil(halves + space), 0))
    # Long lines pull hardest. A faint pull to the centre holds what no line does.
    centre = slots
    pulls = [(a, b, 8 << ((a >= nodes) + (b >= nodes))) for a, b in _segments(layout.lines)]
    pulls += [(node, centre, 1) for node in range(nodes)]
    for below, (a, b, weight) in enumerate(pulls, centre + 1):  # its cost is weight · |a − b|
        rules += [_Apart(below, a, 0, weight), _Apart(below, b, 0, weight)]
    least, greatest = _cheapest(rules, anchor=centre)
    return [(least[slot] + greatest[slot]) / 2 for slot in range(slots)]


def _segments(lines: Iterable[Line]) -> list[Arrow]:
    return [pair for line in lines for pair in itertools.pairwise(line.slots)]


def _cheapest(rules: Sequence[_Apart], anchor: int) -> tuple[dict[int, int], dict[int, int]]:
    """The least and the greatest of the cheapest positions that keep the rules, with `anchor` at 0.

    The dual problem is a flow of least cost, and a rule that carries flow holds with equality.
    """
    graph = networkx.MultiDiGraph()
    graph.add_nodes_from((end for rule in rules for end in rule[:2]), demand=0)
    for low, high, least, weight in rules:
        graph.add_edge(low, high, weight=-least)
        graph.nodes[low]["demand"] -= weight
        graph.nodes[high]["demand"] += weight
    _, flow = networkx.network_simplex(graph)
    for low, high, key, cost in list(graph.edges(keys=True, data="weight")):
        if flow[low][high][key]:
            graph.add_edge(high, low, weight=-cost)
    distances = networkx.single_source_bellman_ford_path_length
    least_positions = {node: -distance for node, distance in distances(graph, anchor).items()}
    return least_positions, distances(graph.reverse(), anchor)
