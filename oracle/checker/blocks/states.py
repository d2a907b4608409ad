"""The search through a module's diagram, which turns its members' choices into its own."""

from collections.abc import Iterator
from operator import add, gt, sub
from typing import NamedTuple

from ..limits import Work
from ..vectors import Vector, dot, undominated
from .bounds import Bound, Choice
from .merging import compared_sets
from .structure import Level

_State = tuple[Vector, list[int]]  # the resources used, and the chance of each node of a level
_GROUP = 4


class _Branch(NamedTuple):
    """A choice, or an ideal that is no higher in anything than those on the branches below it."""

    q: int
    uses: Vector
    weights: Vector
    below: list["_Branch"]


def search(
    levels: list[Level],
    members: list[list[Choice]],
    bounds: list[list[Bound]],
    room: Vector,
    bits: int,
    work: Work,
) -> list[Choice]:
    """For each wanted filling of the module, a choice that is no higher in anything."""
    needs = [tuple(map(min, zip(*choices, strict=True)))[1:] for choices in members]
    left = tuple(b - sum(need[d] for need in needs) for d, b in enumerate(room))
    compared = compared_sets(levels, work)
    states: list[_State] = [((0,) * len(room), [0, 1 << bits])]
    for level, choices, need, after, sets in zip(
        levels, members, needs, bounds, compared, strict=True
    ):
        left = tuple(map(add, left, need))
        size = 400 + (2 * len(level) + len(sets) + len(room)) * (
            56 + max(bits, *map(int.bit_length, room), 0) // 7
        )
        cost = sum(2 + len(places) for places in sets) // 12
        grown: dict[Vector, _State] = {}
        for state in _advance(states, level, _tree(choices, after, work), after, left, bits, work):
            used, chances = state
            grown[(*used, *[sum([chances[i] for i in places]) for places in sets])] = state
            work.spend(cost)
            work.hold(len(grown) * size)
        states = [grown[key] for key in undominated(grown, work)]
    return [(chances[0], *used) for used, chances in states]


def _tree(choices: list[Choice], bounds: list[Bound], work: Work) -> list[_Branch]:
    """Choices of like unreliability in groups, so that one try of its ideal can drop a group."""
    work.spend(len(choices) * (2 + len(bounds)) * (1 + len(choices[0]) // 8))
    branches = [
        _Branch(row[0], row[1:], tuple(dot(bound.weighting, row[1:]) for bound in bounds), [])
        for row in sorted(choices)
    ]
    while len(branches) > _GROUP:
        groups = [branches[i : i + _GROUP] for i in range(0, len(branches), _GROUP)]
        branches = [_ideal(group) if len(group) > 1 else group[0] for group in groups]
    return branches


def _ideal(group: list[_Branch]) -> _Branch:
    qs, uses, weights, _ = zip(*group, strict=True)
    return _Branch(min(qs), tuple(map(min, *uses)), tuple(map(min, *weights)), group)


def _advance(
    states: list[_State],
    level: Level,
    tree: list[_Branch],
    bounds: list[Bound],
    room: Vector,
    bits: int,
    work: Work,
) -> Iterator[_State]:
    """Each state with each choice, but for those that the room or a bound rules out."""
    width = len(bounds[0].staircase.rows[0])
    cost = (8 + width + len(room) // 2) * (1 + bits // 400) ** 2  # of a try, in tenths of a step
    order = list(enumerate(bounds))
    for used, chances in states:
        # Where the chances go if the member works, and how that changes if it has failed.
        base, shift = [0] * (width + 1), [0] * (width + 1)
        for chance, (failed, working) in zip(chances, level, strict=True):
            base[working] += chance
            shift[working] -= chance
            shift[failed] += chance
        moves = list(zip(base[:width], shift, strict=False))  # success, the last, is not kept
        left = tuple(map(sub, room, used))
        spent = [dot(bound.weighting, used) for bound in bounds]
        pending, tried = tree.copy(), 3 + len(bounds)
        while pending:
            q, uses, weights, below = pending.pop()
            tried += 1
            if any(map(gt, uses, left)):
                continue
            moved = [chance + (q * change >> bits) for chance, change in moves]
            for place, (i, bound) in enumerate(order):
                tries = bound.tries(spent[i] + weights[i], moved)
                tried += abs(tries)
                if tries < 0:
                    if place:  # it is likely to drop the next as well
                        order.insert(0, order.pop(place))
                    break
            else:
                if below:
                    pending += below
                else:
                    yield tuple(map(add, used, uses)), moved
        work.spend(tried * cost // 10)
