"""A design's unreliability, summed over the paths of each module's diagram to failure."""

from collections.abc import Callable, Iterator

from ..balls import ONE, ZERO, Balls, Real
from .structure import Level, Structure


def failures(structure: Structure, of: Callable[[int], Real], balls: Balls) -> Iterator[Real]:
    """The unreliability of each entry that matters. `of` gives that of a subsystem."""
    for entry in structure.layout.entries:
        if entry in structure.irrelevant:
            continue
        found: dict[int, Real] = {}
        for module in reversed(structure.within(entry)):
            if module not in structure.levels:
                found[module] = of(module)
                continue
            members, chances = structure.layout.tables[module].members, [ONE]
            for member, level in zip(members[::-1], structure.levels[module][::-1], strict=True):
                q = found.pop(member)
                balls.work.spend(2 * len(level) * max(map(balls.cost, (q, *chances))))
                chances = balls.compute(_before, level, q, [*chances, ZERO])
            found[module] = chances[1]
        yield found[entry]


def _before(level: Level, q: Real, after: list[Real]) -> list[Real]:
    """The chance of failing from each node. `after` has the next level's, and that of success."""
    r = 1 - q
    return [
        after[failed]
        if failed == working
        else _product(q, after[failed]) + _product(r, after[working])
        for failed, working in level
    ]


def _product(one: Real, other: Real) -> Real:
    """What cannot happen stays rational, even beside a ball."""
    return ZERO if one == 0 or other == 0 else one * other
