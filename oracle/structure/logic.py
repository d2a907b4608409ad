"""Structure functions, and what is left of one when a member is known to work or to have failed.

A function is a number: `FAILED`, `WORKS`, or an index into `Logic.forms`. Equal forms get the same
number. Unequal ones may still be the same function, which costs time and never accuracy.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from ...model import assert_never
from ...model.blocks import SINK, SOURCE, Block, Cuts, Links, Parallel, Paths, Series, Vote

FAILED, WORKS = 0, 1
_IN, _OUT = -1, -2  # the ends of a network

Arrow = tuple[int, int]


@dataclass(frozen=True)
class Leaf:
    subsystem: int


@dataclass(frozen=True)
class AtLeast:
    k: int
    members: tuple[int, ...]


@dataclass(frozen=True)
class Network:
    """`members[i]` stands at `places[i]`. Arrows join places, as two may hold equal functions."""

    members: tuple[int, ...]
    places: tuple[int, ...]
    arrows: frozenset[Arrow]


Form = Leaf | AtLeast | Network


class TooMuchWork(Exception):
    """The work on one problem passed its limit."""


class Logic:
    """The functions of one problem. Raises `TooMuchWork` once it has done `most_work`."""

    def __init__(self, blocks: Sequence[Block], subsystems: Sequence[str], most_work: int) -> None:
        self.forms: dict[int, Form] = {}
        self.leaves: list[frozenset[int]] = [frozenset(), frozenset()]  # of each function
        self._numbers: dict[Form, int] = {}
        self._work_left = most_work
        self._blocks = {block.name: block for block in blocks}
        self._subsystems = {name: i for i, name in enumerate(subsystems)}
        self._named: dict[str, int] = {}

    def system(self) -> int:
        members = {name for block in self._blocks.values() for name in block.members}
        tops = [name for name in (*self._subsystems, *self._blocks) if name not in members]
        return self.all_of(map(self._function_named, tops))

    def spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise TooMuchWork

    def all_of(self, members: Iterable[int]) -> int:
        listed = list(members)
        return self.at_least(len(listed), listed)

    def at_least(self, k: int, members: Sequence[int]) -> int:
        self.spend(len(members))
        k -= members.count(WORKS)
        members = [member for member in members if member not in (FAILED, WORKS)]
        if not 0 < k <= len(members):
            return WORKS if k <= 0 else FAILED
        if len(members) > 1 and k in (1, len(members)):
            members = list({each for member in members for each in self._opened(member, k > 1)})
            k = len(members) if k > 1 else 1
        return members[0] if len(members) == 1 else self._number(AtLeast(k, tuple(sorted(members))))

    def given(self, function: int, pivot: int, state: int) -> int:
        """`function` with `state` in the place of `pivot`, whose leaves stand nowhere else in it
        unless it is itself a leaf."""
        known, leaf = {pivot: state}, min(self.leaves[pivot])

        def rest_of(each: int) -> int:
            if leaf in self.leaves[each] and each not in known:
                match form := self.forms[each]:
                    case AtLeast():
                        known[each] = self.at_least(form.k, list(map(rest_of, form.members)))
                    case Network():
                        held = dict(zip(form.places, map(rest_of, form.members), strict=True))
                        known[each] = self._network(held, set(form.arrows))
                    case Leaf():
                        pass
                    case _:
                        assert_never(form)
            return known.get(each, each)

        return rest_of(function)

    def _opened(self, member: int, in_series: bool) -> Sequence[int]:
        """A series within a series is its members, and likewise in parallel."""
        form = self.forms[member]
        if isinstance(form, AtLeast) and form.k == (len(form.members) if in_series else 1):
            return form.members
        return [member]

    def _number(self, form: Form) -> int:
        if form not in self._numbers:
            number = self._numbers[form] = len(self.leaves)
            self.forms[number] = form
            held = [{number}] if isinstance(form, Leaf) else [self.leaves[m] for m in form.members]
            self.spend(10 + sum(map(len, held)) // 2)
            self.leaves.append(frozenset().union(*held))
        return self._numbers[form]

    def _function_named(self, name: str) -> int:
        if name not in self._named:
            self._named[name] = (
                self._of_block(self._blocks[name])
                if name in self._blocks
                else self._number(Leaf(self._subsystems[name]))
            )
        return self._named[name]

    def _of_block(self, block: Block) -> int:
        of = {name: self._function_named(name) for name in block.members}
        match wiring := block.wiring:
            case Series():
                return self.all_of(of.values())
            case Parallel():
                return self.at_least(1, list(of.values()))
            case Vote():
                return self.at_least(wiring.k, list(of.values()))
            case Paths():
                return self.at_least(1, [self.all_of(of[n] for n in path) for path in wiring.sets])
            case Cuts():
                return self.all_of(self.at_least(1, [of[n] for n in cut]) for cut in wiring.sets)
            case Links():
                typed = {name: i for i, name in enumerate(of)} | {SOURCE: _IN, SINK: _OUT}
                arrows = {(typed[start], typed[end]) for start, end in wiring.arrows}
                # Numbered outward from `in`, so that pivoting sweeps across the network once.
                place = {old: new for new, old in enumerate(_reached(sorted(arrows), _IN))}
                place |= {_IN: _IN, _OUT: _OUT}
                return self._network(
                    {place[typed[name]]: of[name] for name in of if typed[name] in place},
                    {(place[a], place[b]) for a, b in arrows if a in place},
                )
            case _:
                assert_never(wiring)

    def _network(self, held: Mapping[int, int], arrows: set[Arrow]) -> int:
        """A failed member is cut out, a working one is bridged over, and dead ends are dropped."""
        for place, member in held.items():
            if member in (FAILED, WORKS):
                before = [a for a, b in arrows if b == place]
                after = [b for a, b in arrows if a == place and member == WORKS]
                self.spend(len(arrows) // 4 + len(before) * len(after))
                arrows = {arrow for arrow in arrows if place not in arrow}
                arrows |= {(a, b) for a, b in product(before, after) if a != b}
        if (_IN, _OUT) in arrows:
            return WORKS
        self.spend(len(arrows))
        # A shortest path takes no detour to a place next to `in`, or from one next to `out`.
        direct = [
            (a, b)
            for a, b in arrows
            if (a == _IN or (_IN, b) not in arrows) and (b == _OUT or (a, _OUT) not in arrows)
        ]
        live = {*_reached(direct, _IN)} & {*_reached([(b, a) for a, b in direct], _OUT)}
        places = tuple(sorted(live - {_IN, _OUT}))
        if len(places) < 2:
            return held[places[0]] if places else FAILED
        kept = frozenset((a, b) for a, b in direct if a in live and b in live)
        return self._number(Network(tuple(held[place] for place in places), places, kept))


def _reached(arrows: Iterable[Arrow], start: int) -> list[int]:
    """The nearest first."""
    onward: dict[int, list[int]] = {}
    for a, b in arrows:
        onward.setdefault(a, []).append(b)
    queue = [start]
    for place in queue:
        queue += onward.pop(place, ())
    return list(dict.fromkeys(queue))
