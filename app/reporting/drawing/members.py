"""The piece of the diagram for each subsystem and block of a problem."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from ...model import Counts, assert_never
from ...model.blocks import SINK, SOURCE, Cuts, Links, Names, Parallel, Paths, Series, Vote
from .. import words
from . import pieces
from .canvas import MUTED, ORANGE
from .networks import TooLarge, network
from .painting import SHARED
from .pieces import BUS, PAD, VOTER, Note, Outline, Piece
from .scope import Scope
from .stacks import stack_of

TALLEST = 520.0  # points: with a heading and a caption, what a page of A4 or Letter holds
NAMES_ONLY = -1  # the depth at which even a subsystem is drawn apart
_MOST_LINKED, _MOST_ARROWS = 42, 120


@dataclass
class Sketch:
    """What has been drawn so far. `depth` counts the levels of blocks to draw in place.

    A member is drawn at the first place that names it, or else waits in `apart`. Every other
    place refers to it.
    """

    scope: Scope
    counts: Counts
    marked: Collection[int]
    placed: set[str] = field(default_factory=set)
    apart: list[str] = field(default_factory=list)
    symbols: set[str] = field(default_factory=set)  # those that need a key

    def copy(self) -> Sketch:
        return replace(self, placed={*self.placed}, apart=[*self.apart], symbols={*self.symbols})

    def member(self, name: str, room: float, depth: int, card: bool = False) -> Piece:
        """A `card` has no leads, since arrows end at its outline."""
        is_block = name in self.scope.blocks
        if name in self.placed:
            self.symbols.add("same")
            return pieces.tag(name, [("the same one", SHARED)], "same", card)
        if not self.scope.shows(name):
            self.symbols.add("gap")
            return pieces.tag(name, [("not drawn", MUTED)], "gap", card)
        self.placed.add(name)
        if depth <= (0 if is_block else NAMES_ONLY):
            return self._drawn_apart(name, card)
        if not is_block:
            return self.subsystem(name, card)
        body = self.body(name, room - 4 * PAD, depth - 1)
        return pieces.framed(name, body, self.notes(name), card)

    def _drawn_apart(self, name: str, card: bool) -> Piece:
        self.apart.append(name)
        notes = [("block, drawn apart", MUTED)] * (name in self.scope.blocks)
        piece = pieces.tag(name, notes + self._flags(name), "named", card)
        if not any(i in self.marked for i in self.scope.within(name)):
            return piece
        shade = 0, 0, Outline(piece.width, piece.height, "shade")
        return replace(piece, parts=[*piece.parts, shade])

    def subsystem(self, name: str, card: bool) -> Piece:
        i = self.scope.index[name]
        stack = stack_of(self.scope.problem.subsystems[i], self.counts[i], i in self.marked)
        return pieces.subsystem(name, stack, self._flags(name), card)

    def _flags(self, name: str) -> list[Note]:
        flags = [("shared", SHARED)] * (self.scope.places[name] > 1)
        return flags + [("never matters", ORANGE)] * (name in self.scope.irrelevant)

    def notes(self, name: str) -> list[Note]:
        """Below the name of a block."""
        block = self.scope.blocks[name]
        sets, noun = block.paths or block.cuts, "path set" if block.paths else "cut set"
        return ([(words.plural(len(sets), noun), MUTED)] if sets else []) + self._flags(name)

    def body(self, name: str, room: float, depth: int) -> Piece:
        match wiring := self.scope.blocks[name].wiring:
            case Series():
                return self.string(wiring.members, room, depth)
            case Parallel():
                return self.branches(wiring.members, room, depth)
            case Vote():
                return self.branches(wiring.members, room - VOTER, depth, vote_of(wiring))
            case Paths():
                sets, rest = self.sets(wiring)
                paths = [self.string(path, room - 2 * BUS, depth) for path in sets]
                return pieces.in_parallel(paths + rest)
            case Cuts():
                sets, rest = self.sets(wiring)
                cuts = [self.branches(cut, room - 3 * BUS, depth) for cut in sets]
                return pieces.in_series(cuts + rest, room)
            case Links():
                return self.network(wiring, self.scope.linked(name), room, depth)
            case _:
                assert_never(wiring)

    def string(self, names: Names, room: float, depth: int) -> Piece:
        inner = room - 3 * BUS * (len(names) > 1)
        return pieces.in_series([self.run(run, inner, depth) for run in self.runs(names)], room)

    def branches(self, names: Names, room: float, depth: int, vote: str = "") -> Piece:
        each = [self.run(run, room - 2 * BUS, depth) for run in self.runs(names)]
        return pieces.in_parallel(each, vote)

    def runs(self, names: Sequence[str]) -> list[Names]:
        """Each member that is shown by itself, and neighbours that are not shown together."""
        found: list[Names] = []
        for shown, group in itertools.groupby(names, self.scope.shows):
            run = tuple(group)
            found += [(name,) for name in run] if shown else [run]
        return found

    def run(self, names: Names, room: float, depth: int) -> Piece:
        if len(names) == 1:
            return self.member(names[0], room, depth)
        return self._gap(self.scope.counted(names))

    def sets(self, wiring: Paths | Cuts) -> tuple[Sequence[Names], list[Piece]]:
        """Those to draw, and a piece for the rest if there are any."""
        chosen = self.scope.chosen(wiring.sets)
        if len(chosen) == len(wiring.sets):
            return chosen, []
        self.symbols.add("sets")
        noun = "more path set" if isinstance(wiring, Paths) else "more cut set"
        return chosen, [self._gap([words.plural(len(wiring.sets) - len(chosen), noun)])]

    def _gap(self, lines: Sequence[str], card: bool = False) -> Piece:
        self.symbols.add("gap")
        return pieces.tag(None, [(line, MUTED) for line in (*lines, "not drawn")], "gap", card)

    def network(
        self, links: Links, names: Names, room: float, depth: int, window: slice | None = None
    ) -> Piece:
        """With a `window` on the members' `names`, those on either side of it share one box."""
        members, arrows = self.linked(links, names, room / 2, depth, window)
        across = network(members, arrows, downward=False)
        return across if across.width <= room else network(members, arrows, downward=True)

    def linked(
        self, links: Links, names: Names, room: float, depth: int, window: slice | None = None
    ) -> tuple[list[Piece], list[tuple[int, int]]]:
        """The members and the arrows, as `networks.network` takes them."""
        window = window or slice(0, len(names))
        shown, hidden = names[window], [names[: window.start], names[window.stop :]]
        groups = [(SOURCE,), (SINK,), *((name,) for name in shown), *filter(None, hidden)]
        node = {name: n for n, group in enumerate(groups) for name in group}
        ends = ((node[start], node[end]) for start, end in links.arrows)
        arrows = list(dict.fromkeys((a, b) for a, b in ends if a != b))
        if len(shown) > _MOST_LINKED or len(arrows) > _MOST_ARROWS:
            raise TooLarge
        self.symbols.add("links")
        members = [self.member(name, room, depth, card=True) for name in shown]
        members += [self._gap(self.scope.counted(group), card=True) for group in hidden if group]
        return members, arrows


def vote_of(vote: Vote) -> str:
    return f"{vote.k} of {len(vote.members)}"
