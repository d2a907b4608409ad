"""Pieces of a block diagram, measured, and put in series and in parallel."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from . import canvas
from .canvas import INK, MUTED
from .stacks import LINE, NAME, NOTE, Point, Stack, in_rows

BUS = 10.0  # from the edge of a piece to its bus bar, and from there to the branches
VOTER = 50.0  # the width that "k of n" adds
PAD = 5.0  # inside a frame
HEAD = 5.0  # the length of an arrowhead
_GAP = 4.0
_LONGEST_TAG = 110.0

Style = Literal["frame", "card", "shade", "named", "same", "gap", "voter", "terminal"]
Note = tuple[str, str]  # with its colour


@dataclass(frozen=True)
class Wire:
    """`heads` is 1 for an arrow to its last point, and 2 for an arrow both ways."""

    points: Sequence[Point]
    heads: int = 0


@dataclass(frozen=True)
class Outline:
    width: float
    height: float
    style: Style


@dataclass(frozen=True)
class Label:
    """One line of text, placed by the middle of its top, or by its top left corner."""

    text: str
    size: float
    colour: str
    bold: bool = False
    centred: bool = True


@dataclass(frozen=True)
class Units:
    """A subsystem's boxes, placed by the left end of the wire through them."""

    stack: Stack
    width: float


@dataclass(frozen=True)
class End:
    """A dot ends a diagram, and an arrowhead leads to or from another row."""

    final: bool


Mark = Wire | Outline | Label | Units | End


@dataclass(frozen=True)
class Piece:
    """Its wire comes in on the left and goes out on the right, both at the height `axis`.

    `name` is that of the subsystem or block that it stands for.
    """

    width: float
    height: float
    axis: float
    parts: Sequence[Part]
    name: str | None = None

    def flattened(self, x: float = 0, y: float = 0) -> Iterator[Part]:
        """Itself and all within it, each at its place."""
        yield x, y, self
        for dx, dy, part in self.parts:
            if isinstance(part, Piece):
                yield from part.flattened(x + dx, y + dy)
            else:
                yield x + dx, y + dy, part


Part = tuple[float, float, Mark | Piece]


def wire(*points: Point) -> Part:
    return 0, 0, Wire(points)


def _names(lines: Sequence[str]) -> list[Label]:
    return [Label(line, NAME, INK, bold=True) for line in lines]


def _notes(notes: Sequence[Note]) -> list[Label]:
    return [Label(text, NOTE, colour) for text, colour in notes]


def _column(labels: Sequence[Label], x: float, top: float) -> list[Part]:
    return [(x, top + LINE * n, label) for n, label in enumerate(labels)]


def _widest(labels: Sequence[Label]) -> float:
    return max(canvas.measure(each.text, each.size) * (1.14 if each.bold else 1) for each in labels)


def subsystem(name: str, stack: Stack, notes: Sequence[Note], card: bool) -> Piece:
    """A `card` has an outline, at which arrows can end."""
    above, below = _names(stack.title), _notes([*((n, MUTED) for n in stack.notes), *notes])
    width = max(stack.width, _widest(below) + 8)
    head, body = LINE * len(above) + 5, max(stack.height, LINE)
    height, axis = head + body + LINE * len(below) + 4, head + body / 2
    parts = [*_column(above, width / 2, 2), *_column(below, width / 2, head + body + 2)]
    wired = stack.bus_width if card else width
    parts.append(((width - wired) / 2, axis, Units(stack, wired)))
    parts += [(0, 0, Outline(width, height, "card"))] * card
    parts += [(0, 0, Outline(width, height, "shade"))] * stack.marked
    return Piece(width, height, axis, parts, name)


def tag(name: str | None, notes: Sequence[Note], style: Style, card: bool) -> Piece:
    """A box with words alone, for what is drawn in another place or not at all."""
    labels = _names(canvas.wrap(name, _LONGEST_TAG, NAME) if name else ()) + _notes(notes)
    lead, inner = 0 if card else _GAP, max(_widest(labels) + 10, 24)
    width, height = inner + 2 * lead, LINE * len(labels) + 6
    parts = [(lead, 0, Outline(inner, height, style)), *_column(labels, width / 2, 3)]
    if lead:
        parts += [wire((x, height / 2), (x + lead, height / 2)) for x in (0, width - lead)]
    return Piece(width, height, height / 2, parts, name)


def terminal(text: str) -> Piece:
    """Where the arrows of a network begin or end."""
    width, height = 18.0, LINE + 3
    outline, label = Outline(width, height, "terminal"), Label(text, NOTE, INK)
    return Piece(width, height, height / 2, [(0, 0, outline), (width / 2, 1.5, label)])


def framed(name: str, body: Piece, notes: Sequence[Note], card: bool) -> Piece:
    """A block: its name over its members."""
    labels = _names(canvas.wrap(name, max(body.width / 1.14, _LONGEST_TAG), NAME)) + _notes(notes)
    lead, inner = 0 if card else _GAP, max(body.width, _widest(labels)) + 2 * PAD
    width, top = inner + 2 * lead, LINE * len(labels) + 6
    height = top + body.height + PAD
    parts: list[Part] = [(lead, 0, Outline(inner, height, "frame"))]
    parts += _column([replace(label, centred=False) for label in labels], lead + PAD, 3)
    parts.append((0, top, in_line([body], width)))
    return Piece(width, height, top + body.axis, parts, name)


def in_line(pieces: Sequence[Piece], width: float = 0, wired: bool = True) -> Piece:
    """In series, spread over at least this width."""
    own, axis = sum(p.width for p in pieces), max(p.axis for p in pieces)
    lead = max(width - own, 0) / len(pieces) / 2
    parts: list[Part] = []
    x = 0.0
    for piece in pieces:
        parts.append((x + lead, axis - piece.axis, piece))
        if lead and wired:
            parts += [wire((at, axis), (at + lead, axis)) for at in (x, x + lead + piece.width)]
        x += piece.width + 2 * lead
    return Piece(x, axis + max(p.height - p.axis for p in pieces), axis, parts)


def in_series(pieces: Sequence[Piece], room: float) -> Piece:
    """What is too long for the room is folded: a wire leads back to the start of the next line."""
    if len(pieces) == 1 or sum(p.width for p in pieces) <= room:
        return in_line(pieces)
    groups = [pieces[row] for row in in_rows([p.width for p in pieces], room - 3 * BUS)]
    inner = max(sum(p.width for p in group) for group in groups)
    lines = [in_line(group, inner) for group in groups]
    tops = [0.0, *itertools.accumulate(line.height + 3 * _GAP for line in lines)]
    axes = [top + line.axis for top, line in zip(tops, lines, strict=False)]
    left, right, width = BUS, BUS + inner, inner + 3 * BUS
    parts: list[Part] = [(left, top, line) for top, line in zip(tops, lines, strict=False)]
    for (above, below), top in zip(itertools.pairwise(axes), tops[1:], strict=False):
        back, out, start = top - 1.5 * _GAP, right + _GAP, left - _GAP
        corners = [(right, above), (out, above), (out, back), (start, back), (start, below)]
        parts.append(wire(*corners, (left, below)))
    rise = width - BUS / 2
    parts.append(wire((0, axes[0]), (left, axes[0])))
    parts.append(wire((right, axes[-1]), (rise, axes[-1]), (rise, axes[0]), (width, axes[0])))
    return Piece(width, tops[-1] - 3 * _GAP, axes[0], parts)


def in_parallel(branches: Sequence[Piece], vote: str = "") -> Piece:
    """Between two bus bars. A `vote`, such as "2 of 3", stands where the branches join."""
    if len(branches) == 1 and not vote:
        return branches[0]
    inner = max(branch.width for branch in branches) + BUS
    tops = [0.0, *itertools.accumulate(branch.height + _GAP for branch in branches)]
    taps = [top + branch.axis for top, branch in zip(tops, branches, strict=False)]
    axis = (taps[0] + taps[-1]) / 2
    axis = next((tap for tap in taps if abs(tap - axis) < 12), axis)  # no small step in the wire
    left, right = BUS / 2, BUS / 2 + inner
    parts: list[Part] = [
        (left, top, in_line([branch], inner)) for top, branch in zip(tops, branches, strict=False)
    ]
    parts += [wire((x, taps[0]), (x, taps[-1])) for x in (left, right)]
    width = right + BUS / 2 + VOTER * bool(vote)
    parts += [wire((0, axis), (left, axis)), *outlet(right, width, axis, vote)]
    return Piece(width, tops[-1] - _GAP, axis, parts)


def outlet(start: float, end: float, axis: float, vote: str) -> list[Part]:
    """The wire from where branches join, through their vote if they have one."""
    parts = [wire((start, axis), (end, axis))]
    if vote:
        middle, size = (start + end) / 2, min(NAME, (VOTER - 12) / 1.14 / canvas.measure(vote, 1))
        parts.append((middle - VOTER / 2 + 3, axis - 8, Outline(VOTER - 6, 16, "voter")))
        parts.append((middle, axis - LINE / 2, Label(vote, size, INK, bold=True)))
    return parts
