"""A problem's blocks as a diagram needs them, and which part of a large system it shows."""

from __future__ import annotations

import heapq
import itertools
from collections import Counter
from collections.abc import Sequence

from ...model import Problem
from ...model.blocks import SOURCE, Names, reached
from ...model.structure import roots
from .. import words

_SMALL = 12  # subsystems; a block of no more is shown whole or not at all
_MOST_SETS = 24  # paths or cuts of one block


class Scope:
    """It shows about `most` subsystems: the first of `ranking`, each with its small block."""

    def __init__(self, problem: Problem, ranking: Sequence[int], most: int) -> None:
        self.problem = problem
        self.blocks = {block.name: block for block in problem.blocks}
        self.index = {subsystem.name: i for i, subsystem in enumerate(problem.subsystems)}
        self.irrelevant = {problem.subsystems[i].name for i in problem.structure.irrelevant}
        self.places: Counter[str] = Counter()
        for block in problem.blocks:
            self.places.update(itertools.chain(*(block.paths or block.cuts or [block.members])))
        self._within = {name: frozenset([i]) for name, i in self.index.items()}
        self._ranks = {problem.subsystems[i].name: rank for rank, i in enumerate(ranking)}
        self._shown = set(ranking) if most >= len(ranking) else self._around(ranking, most)

    def within(self, name: str) -> frozenset[int]:
        """The subsystems of a block, or the one of this name."""
        if name not in self._within:
            self._within[name] = frozenset().union(*map(self.within, self.blocks[name].members))
        return self._within[name]

    def rank(self, name: str) -> int:
        if name not in self._ranks:
            self._ranks[name] = min(map(self.rank, self.blocks[name].members))
        return self._ranks[name]

    def shows(self, name: str) -> bool:
        return not self._shown.isdisjoint(self.within(name))

    def _around(self, ranking: Sequence[int], most: int) -> set[int]:
        holder = {name: block for block in self.problem.blocks for name in block.members}
        shown: set[int] = set()
        for i in ranking:
            if most > 0 and i not in shown:
                name = self.problem.subsystems[i].name
                # A large network is cut down later, to what fits around its first member.
                while (block := holder.get(name)) and (
                    len(self.within(block.name)) <= _SMALL
                    or (block.links and len(self.within(name)) == 1)
                ):
                    name = block.name
                shown |= self.within(name)
                most -= min(len(self.within(name)), _SMALL)
        return shown

    def roots(self) -> list[str]:
        """What is in series at the top, in the order of the problem's subsystems."""
        found = roots(self.problem.blocks, list(self.index))
        return sorted(found, key=lambda name: min(self.within(name)))

    def linked(self, name: str) -> Names:
        """The members of a block of links, those nearest to its start first."""
        block = self.blocks[name]
        onward: dict[str, list[str]] = {}
        for start, end in block.links or ():
            onward.setdefault(start, []).append(end)
        place = {member: n for n, member in enumerate(reached(onward, SOURCE))}
        return tuple(sorted(block.members, key=lambda member: place.get(member, len(place))))

    def chosen(self, sets: Sequence[Names]) -> list[Names]:
        """The paths or cuts to draw, in their own order: the shortest, which matter most."""
        kept = heapq.nsmallest(_MOST_SETS, range(len(sets)), key=lambda n: len(sets[n]))
        return [sets[n] for n in sorted(kept)]

    def counted(self, names: Sequence[str]) -> list[str]:
        """["3 blocks", "1 subsystem"]."""
        kinds = Counter("block" if name in self.blocks else "subsystem" for name in names)
        return [words.plural(count, kind) for kind, count in kinds.items()]
