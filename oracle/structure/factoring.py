"""Factoring, or pivotal decomposition: for any member p that is independent of the rest,

    P(system works) = P(p works) · P(it works, given that) + P(p fails) · P(it works, given that)

and likewise for failing. Both are sums of products of probabilities, so nothing cancels. What is
left after a pivot is split into independent groups, and each is factored only once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ...model import Block, UnsupportedError, assert_never
from .logic import FAILED, WORKS, AtLeast, Leaf, Logic, Network, TooMuchWork

_MOST_WORK, _WORK_PER_SUBSYSTEM = 1_000_000, 200  # a million take a second or two

V = TypeVar("V")


class Pivot(NamedTuple):
    """The places of three earlier values. The first is independent of the other two."""

    on: int
    if_works: int
    if_failed: int


@dataclass(frozen=True)
class Factored:
    """A function of some subsystems. Its values are, in order: that of failure, that of working,
    each subsystem's, and each pivot's. The last is the function's own."""

    subsystems: tuple[int, ...]
    pivots: tuple[Pivot, ...]


def fold(pivots: Sequence[Pivot], given: Sequence[V], combine: Callable[[V, V, V], V]) -> V:
    """The last value, in any arithmetic. `given` has those that come before the pivots'."""
    values = list(given)
    for on, if_works, if_failed in pivots:
        values.append(combine(values[on], values[if_works], values[if_failed]))
    return values[-1]


def factor(blocks: tuple[Block, ...], subsystems: tuple[str, ...]) -> tuple[Factored, ...]:
    """The system, as independent functions in series. A subsystem is in one of them at most."""
    if (found := _attempt(blocks, subsystems)) is None:
        raise UnsupportedError("the blocks are too interwoven for the oracle to factor quickly")
    return found


@lru_cache(maxsize=8)  # a refusal is kept too, since an audit asks many times
def _attempt(blocks: tuple[Block, ...], subsystems: tuple[str, ...]) -> tuple[Factored, ...] | None:
    try:
        return _factor(blocks, subsystems)
    except TooMuchWork:
        return None


def _factor(blocks: tuple[Block, ...], subsystems: tuple[str, ...]) -> tuple[Factored, ...]:
    logic = Logic(blocks, subsystems, _MOST_WORK + _WORK_PER_SUBSYSTEM * len(subsystems))
    form = logic.forms[system := logic.system()]
    in_series = isinstance(form, AtLeast) and form.k == len(form.members)
    tops = form.members if isinstance(form, AtLeast) and in_series else [system]
    return tuple(_Factoring(logic).of(logic.all_of(group)) for group in _groups(logic, tops))


def _groups(logic: Logic, members: Sequence[int]) -> list[list[int]]:
    """The members, split as finely as can be with no subsystem in two groups."""
    holders: dict[int, list[int]] = {}
    for member in members:
        for leaf in logic.leaves[member]:
            holders.setdefault(leaf, []).append(member)
    groups, placed = [], set()
    for first in members:
        if first not in placed:
            placed.add(first)
            groups.append(group := [first])
            for member in group:
                for leaf in logic.leaves[member]:
                    group += (joined := set(holders.pop(leaf, ())) - placed)
                    placed |= joined
    return groups


class _Factoring:
    """Of one function. A value is the number of a constant or of a leaf, or ~i for pivot i."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self.pivots: dict[Pivot, int] = {}

    def of(self, function: int) -> Factored:
        """With a stack of its own, since a network may be deeper than Python's."""
        values = {FAILED: FAILED, WORKS: WORKS} | {f: f for f in self.logic.leaves[function]}
        splits: dict[int, tuple[int | None, Sequence[int]]] = {}
        stack = [function]
        while stack:
            if (top := stack[-1]) in values:
                stack.pop()
            elif top not in splits:
                splits[top] = self._split(top)
                stack += splits[top][1]
            else:
                k, pieces = splits.pop(top)
                known = [values[piece] for piece in pieces]
                values[top] = self._pivot(*known) if k is None else self._at_least(k, known)
        return self._needed_for(values[function])

    def _split(self, function: int) -> tuple[int | None, Sequence[int]]:
        """k and independent functions of which k must work; or None, a pivot and its two cases."""
        logic, form = self.logic, self.logic.forms[function]
        assert not isinstance(form, Leaf)
        mentions = Counter(leaf for member in form.members for leaf in logic.leaves[member])
        logic.spend(mentions.total())
        alone = [m for m in form.members if all(mentions[leaf] == 1 for leaf in logic.leaves[m])]
        match form:
            case AtLeast():
                if len(alone) == len(form.members):
                    return form.k, alone
                if form.k in (1, len(form.members)):
                    groups = _groups(logic, form.members)
                    if len(groups) > 1 and form.k == 1:
                        return 1, [logic.at_least(1, group) for group in groups]
                    if len(groups) > 1:
                        return len(groups), [logic.all_of(group) for group in groups]
                candidates = logic.leaves[function]
            case Network():  # always at the member that is nearest to `in`
                alone = [member for member in alone[:1] if member == form.members[0]]
                candidates = logic.leaves[form.members[0]]
            case _:
                assert_never(form)
        on = alone[0] if alone else min(candidates, key=lambda leaf: (-mentions[leaf], leaf))
        return None, (on, logic.given(function, on, WORKS), logic.given(function, on, FAILED))

    def _pivot(self, on: int, if_works: int, if_failed: int) -> int:
        self.logic.spend(5)
        if if_works == if_failed:
            return if_works
        if (if_works, if_failed) == (WORKS, FAILED):
            return on
        return self.pivots.setdefault(Pivot(on, if_works, if_failed), ~len(self.pivots))

    def _at_least(self, k: int, members: Sequence[int]) -> int:
        reaches = {0: WORKS}  # that at least so many of the members so far work
        for seen, member in enumerate(members, 1):
            reaches = {0: WORKS} | {
                j: self._pivot(member, reaches[j - 1], reaches.get(j, FAILED))
                for j in range(max(1, k - len(members) + seen), min(k, seen) + 1)
            }
        return reaches[k]

    def _needed_for(self, last: int) -> Factored:
        needed = {last}
        for pivot, value in reversed(self.pivots.items()):
            if value in needed:
                needed.update(pivot)
        forms = self.logic.forms
        leaves = {v: f.subsystem for v in sorted(needed) if isinstance(f := forms.get(v), Leaf)}
        kept = {value: pivot for pivot, value in self.pivots.items() if value in needed}
        place = {value: i for i, value in enumerate((FAILED, WORKS, *leaves, *kept))}
        pivots = tuple(Pivot(*(place[value] for value in pivot)) for pivot in kept.values())
        return Factored(tuple(leaves.values()), pivots)
