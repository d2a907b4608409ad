"""Reads a block diagram from its geometry alone, as a reviewer would."""

import itertools

import networkx

from blife import Exponential, Objective, Option, Problem, Subsystem
from blife.reporting.drawing.pieces import End, Label, Outline, Piece, Units, Wire

NEAR = 1e-6


def wired(blocks, loose=(), objective=None):
    """A problem with one kind of part for each subsystem that the blocks name."""
    inner = {block.name for block in blocks}
    names = dict.fromkeys([*loose, *(m for b in blocks for m in b.members if m not in inner)])
    rows = [
        Subsystem(
            name, [Option("part", Exponential(mtbf=1000 + 100 * i), {"cost": 1})], max_units=2
        )
        for i, name in enumerate(names)
    ]
    goal = objective or Objective(mission_time=100)
    return Problem(rows, goal, {"cost": len(rows) + 1}, blocks=blocks)


def marks(row, kind):
    return [(x, y, mark) for x, y, mark in row.flattened() if isinstance(mark, kind)]


def labels(rows):
    return [label.text for row in rows for _, _, label in marks(row, Label)]


def boxes(row):
    """The name and the sides of each box that holds no other: members, "in" and "out"."""
    found = []
    for x, y, piece in marks(row, Piece):
        own = [part for _, _, part in piece.parts]
        if any(isinstance(part, Outline) and part.style not in ("frame", "voter") for part in own):
            name = piece.name or next(part.text for part in own if isinstance(part, Label))
            found.append((name, (x, y, x + piece.width, y + piece.height)))
    return found


def within(point, sides, margin):
    left, top, right, bottom = sides
    return left - margin < point[0] < right + margin and top - margin < point[1] < bottom + margin


def arrows(row):
    """By the boxes that each arrow's ends touch. No arrow enters a box, and no boxes overlap."""
    drawn, found = boxes(row), set()
    for (_, a), (_, b) in itertools.combinations(drawn, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    for x, y, wire in marks(row, Wire):
        if not wire.heads:
            continue
        points = [(x + dx, y + dy) for dx, dy in wire.points]
        for (x0, y0), (x1, y1) in itertools.pairwise(points):
            for t in (0.1, 0.3, 0.5, 0.7, 0.9):
                point = x0 + t * (x1 - x0), y0 + t * (y1 - y0)
                assert not any(within(point, sides, -NEAR) for _, sides in drawn)
        (start,), (end,) = (
            [name for name, sides in drawn if within(point, sides, NEAR)]
            for point in (points[0], points[-1])
        )
        found |= {(start, end), (end, start)} if wire.heads == 2 else {(start, end)}
    return found


def conducts(row, working):
    """Whether wires and working subsystems join the ends of a row that has no vote or arrow."""
    segments = [
        ((x + x0, y + y0), (x + x1, y + y1))
        for x, y, wire in marks(row, Wire)
        for (x0, y0), (x1, y1) in itertools.pairwise(wire.points)
    ]
    for x, y, piece in marks(row, Piece):
        for dx, _, part in piece.parts:
            is_member = isinstance(part, Units) or getattr(part, "style", "") == "same"
            if is_member and working(piece.name):
                segments.append(((x + dx, y + piece.axis), (x + dx + part.width, y + piece.axis)))
    segments += [((x, y), (x, y)) for x, y, _ in marks(row, End)]
    spans = [(*map(min, *ends), *map(max, *ends)) for ends in segments]
    joined = networkx.empty_graph(len(segments))
    for a, b in itertools.permutations(range(len(segments)), 2):
        if any(within(end, spans[b], NEAR) for end in segments[a]):
            joined.add_edge(a, b)
    return networkx.has_path(joined, len(segments) - 2, len(segments) - 1)
