"""A problem with blocks, in rows that each fit a page.

The first panel is the system. A block that is too large for its place gets a panel of its own.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ...model import Counts, Problem, assert_never
from ...model.blocks import Cuts, Links, Names, Parallel, Paths, Series, Vote
from . import canvas, long_networks, pieces
from .canvas import INK, MUTED
from .members import NAMES_ONLY, TALLEST, Sketch, vote_of
from .networks import TooLarge
from .pieces import BUS, VOTER, End, Label, Part, Piece, wire
from .scope import Scope
from .stacks import LINE, MARGIN, NAME, PART, WIDTH, in_rows

_ROOM = WIDTH - 2 * MARGIN
_DEPTHS = (4, 3, 2, 1, 0, NAMES_ONLY)
_WINDOWS = (21, 17, 14, 11, 8, 5, 3, 1)  # members of a network that is too large
_MOST_PANELS = 24
_SPACE = 6.0  # above and below a row
_KEY = {
    "links": "Arrows lead through working members; lines that cross do not join.",
    "rows": "A long network runs on from row to row, and a purple box names a member that is drawn "
    "in another row.",
    "same": "A shared member is drawn once, and a purple box is that same one: it is bought once "
    "and fails once.",
    "gap": "A dotted box stands for what is not drawn.",
}

Attempt = Callable[[Sketch], Piece]


class Drawing(NamedTuple):
    rows: list[Piece]
    drawn: int  # subsystems
    left_out: list[str]
    key: list[str]


def drawing(
    problem: Problem, counts: Counts, ranking: Sequence[int], marked: Collection[int], most: int
) -> Drawing:
    panels = _Panels(Sketch(Scope(problem, ranking, most), counts, marked))
    rows = panels.all()
    sketch, left_out = panels.sketch, []
    drawn = len(sketch.placed & sketch.scope.index.keys())
    if drawn < len(counts):
        left_out.append(f"The block diagram shows {drawn} of {len(counts):,} subsystems.")
    if "sets" in sketch.symbols:
        left_out.append("Of a block with many paths or cuts, the diagram shows the shortest.")
    if sketch.apart:
        left_out.append(f"The block diagram opens only {_MOST_PANELS} of the blocks drawn apart.")
    key = [sentence for symbol, sentence in _KEY.items() if symbol in sketch.symbols]
    return Drawing(rows, drawn, left_out, key)


def footnote(sentences: Sequence[str]) -> list[Piece]:
    lines = canvas.wrap(" ".join(sentences), _ROOM, PART) if sentences else []
    labels = [Label(line, PART, MUTED, centred=False) for line in lines]
    return [Piece(WIDTH, LINE + 2, 0, [(MARGIN, 0, label)]) for label in labels]


class _Panels:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch, self.scope = sketch, sketch.scope

    def all(self) -> list[Piece]:
        tops = self.scope.roots()
        rows = _series(self._members(tops))
        if self.sketch.apart == tops and len(tops) == 1:  # its own panel says it all
            rows = []
        rows += self._units()
        for _ in range(_MOST_PANELS):
            if self.sketch.apart:
                name = self.sketch.apart.pop(0)
                notes = "".join(f", {text}" for text, _ in self.sketch.notes(name))
                rows += _headed(f"Block {name}{notes}", self._block(name)) + self._units()
        return rows

    def _fitted(self, attempts: Iterable[Attempt], room: float) -> Piece:
        """The first that fits a page, or else the last."""
        for attempt in attempts:
            with contextlib.suppress(TooLarge):
                trial = self.sketch.copy()
                piece, kept = attempt(trial), trial
                if piece.width <= room and piece.height <= TALLEST:
                    break
        self.sketch = kept
        return piece

    def _deepest(self, draw: Callable[..., Piece], names: Sequence[str], room: float) -> Piece:
        return self._fitted((partial(draw, names=names, room=room, depth=d) for d in _DEPTHS), room)

    def _members(self, names: Sequence[str], room: float = _ROOM) -> list[Piece]:
        return [self._deepest(Sketch.run, run, room) for run in self.sketch.runs(names)]

    def _block(self, name: str) -> list[Piece]:
        room = _ROOM - 2 * BUS
        match wiring := self.scope.blocks[name].wiring:
            case Series():
                return _series(self._members(wiring.members))
            case Parallel():
                return _parallel(self._members(wiring.members, room))
            case Vote():
                return _parallel(self._members(wiring.members, room - VOTER), vote_of(wiring))
            case Paths():
                sets, rest = self.sketch.sets(wiring)
                return _parallel([self._deepest(Sketch.string, path, room) for path in sets] + rest)
            case Cuts():
                sets, rest = self.sketch.sets(wiring)
                return _series([self._deepest(Sketch.branches, cut, _ROOM) for cut in sets] + rest)
            case Links():
                return self._network(name, wiring)
            case _:
                assert_never(wiring)

    def _network(self, name: str, links: Links) -> list[Piece]:
        """In one piece or in rows, with as much detail as fits; or else a part of it."""
        names = self.scope.linked(name)
        for depth, draw in itertools.product(_DEPTHS, (_in_one_piece, _folded)):
            with contextlib.suppress(TooLarge):
                trial = self.sketch.copy()
                rows = draw(trial, links, names, depth)
                self.sketch = trial
                return rows
        part = partial(Sketch.network, links=links, names=names, room=_ROOM, depth=NAMES_ONLY)
        centre, attempts = names.index(min(names, key=self.scope.rank)), []
        for size in (size for size in _WINDOWS if size <= len(names)):
            start = max(0, min(centre - size // 2, len(names) - size))
            attempts.append(partial(part, window=slice(start, start + size)))
        return _series([self._fitted(attempts, _ROOM)])

    def _units(self) -> list[Piece]:
        """Of the subsystems for which the last panel had room for the name alone."""
        sketch = self.sketch
        cards = [sketch.subsystem(name, True) for name in sketch.apart if name in self.scope.index]
        sketch.apart = [name for name in sketch.apart if name in self.scope.blocks]
        if not cards:
            return []
        rows = []
        for row in in_rows([card.width + _SPACE for card in cards], _ROOM):
            line = pieces.in_line(cards[row], _ROOM, wired=False)
            rows.append(Piece(WIDTH, line.height + 2 * _SPACE, 0, [(MARGIN, _SPACE, line)]))
        return _headed("The units of the subsystems named above", rows)


def _in_one_piece(sketch: Sketch, links: Links, names: Names, depth: int) -> list[Piece]:
    piece = sketch.network(links, names, _ROOM, depth)
    if piece.width > _ROOM or piece.height > TALLEST:
        raise TooLarge
    return _series([piece])


def _folded(sketch: Sketch, links: Links, names: Names, depth: int) -> list[Piece]:
    sketch.symbols.add("rows")
    rows = long_networks.in_rows(*sketch.linked(links, names, _ROOM / 2, depth), _ROOM, TALLEST)
    return [Piece(WIDTH, row.height + 4 * _SPACE, 0, [(MARGIN, 2 * _SPACE, row)]) for row in rows]


def _series(members: Sequence[Piece]) -> list[Piece]:
    rows, groups = [], in_rows([member.width for member in members], _ROOM)
    for group in groups:
        line = pieces.in_line(members[group], _ROOM)
        axis, end = _SPACE + line.axis, line.width + 2 * MARGIN - 5
        parts: list[Part] = [(MARGIN, _SPACE, line), wire((5, axis), (MARGIN, axis))]
        parts.append(wire((MARGIN + line.width, axis), (end, axis)))
        parts += [(5, axis, End(group is groups[0])), (end, axis, End(group is groups[-1]))]
        rows.append(Piece(end + 5, line.height + 2 * _SPACE, axis, parts))
    return rows


def _parallel(branches: Sequence[Piece], vote: str = "") -> list[Piece]:
    """A row for each branch. The bus bars run on from one row to the next."""
    left, right = MARGIN + BUS / 2, WIDTH - MARGIN - BUS / 2 - VOTER * bool(vote)
    rows = []
    for n, branch in enumerate(branches):
        axis, height = _SPACE / 2 + branch.axis, branch.height + _SPACE
        top, bottom = 0 if n else axis, height if n < len(branches) - 1 else axis
        parts: list[Part] = [(left, _SPACE / 2, pieces.in_line([branch], right - left))]
        parts += [wire((x, top), (x, bottom)) for x in (left, right)]
        if n == 0:
            parts += [wire((5, axis), (left, axis)), *pieces.outlet(right, WIDTH - 5, axis, vote)]
            parts += [(x, axis, End(True)) for x in (5, WIDTH - 5)]
        rows.append(Piece(WIDTH, height, axis, parts))
    return rows


def _headed(heading: str, rows: Sequence[Piece]) -> list[Piece]:
    """The heading is part of the first row, so that no page ends with it."""
    lines, first = canvas.wrap(heading, _ROOM / 1.14, NAME), rows[0]
    labels = [Label(line, NAME, INK, bold=True, centred=False) for line in lines]
    parts: list[Part] = [(2, _SPACE + LINE * n, label) for n, label in enumerate(labels)]
    top = _SPACE + LINE * len(lines)
    parts.append((0, top, first))
    return [Piece(first.width, top + first.height, top + first.axis, parts), *rows[1:]]
