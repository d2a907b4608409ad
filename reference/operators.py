"""Steps 1 to 3 of TGA: random designs, parents, crossover and mutation.

The paper only cites these operators, so their details are this project's choices. A subsystem is
encoded as slots, each holding an option's number, in order and with the empty slots last. There
are as many slots as are needed, so the encoding sets no cap of its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from random import Random
from statistics import fmean
from typing import TypeVar

from blife.model import Counts, Problem, Subsystem, limits
from blife.model.resources import least_uses

MUTATION_RATE = 0.05  # for each slot

Mix = tuple[int, ...]
T = TypeVar("T")


def spare_units(problem: Problem) -> int:
    """About how many more average units the budgets could add to every subsystem at once."""
    least, spare = least_uses(problem), limits.MAX_UNITS
    for name, budget in problem.budget.items():
        one_each = sum(fmean(o.uses[name] for o in s.options) for s in problem.subsystems)
        if one_each:
            spare = int(min(spare, max(0, float(budget - least[name]) / one_each)))
    return spare


def random_design(problem: Problem, spare: int, rng: Random) -> Counts:
    """Step 1: n_i at random, then n_i units uniformly from the m_i choices.

    n_i is drawn so that designs fall on both sides of the budgets.
    """
    design = []
    for s in problem.subsystems:
        n = rng.randint(s.min_units, min(s.min_units + 2 * spare + 1, _cap(s)))
        design.append(decode(s, [rng.randrange(len(s.options)) for _ in range(n)], rng))
    return tuple(design)


def parent(ranked: Sequence[T], rng: Random) -> T:
    """At random, biased by rank: half of all parents come from the best quarter."""
    return ranked[int(len(ranked) * rng.random() ** 2)]


def crossover(problem: Problem, first: Counts, second: Counts, rng: Random) -> Counts:
    """Step 2: each slot from either parent with equal chance, so what they share is kept."""
    child = []
    for s, a, b in zip(problem.subsystems, first, second, strict=True):
        if a == b:
            child.append(a)
        else:
            child.append(decode(s, map(rng.choice, zip_longest(encode(a), encode(b))), rng))
    return tuple(child)


def mutate(problem: Problem, design: Counts, rng: Random) -> Counts:
    """Step 3: a mutated slot empties or takes a random option, with equal chance.

    One empty slot takes part in each subsystem, so that a unit can be added.
    """
    mutant = []
    for s, mix in zip(problem.subsystems, design, strict=True):
        hits = [i for i in range(sum(mix) + 1) if rng.random() < MUTATION_RATE]
        if hits:
            slots: list[int | None] = [*encode(mix), None]
            for i in hits:
                slots[i] = None if rng.random() < 0.5 else rng.randrange(len(mix))
            mix = decode(s, slots, rng)
        mutant.append(mix)
    return tuple(mutant)


def encode(mix: Mix) -> list[int]:
    return [j for j, n in enumerate(mix) for _ in range(n)]


def decode(subsystem: Subsystem, slots: Iterable[int | None], rng: Random) -> Mix:
    """The slots as x_i, mended at random where they break a rule on numbers of units."""
    units = [j for j in slots if j is not None]
    ranges = [subsystem.unit_range(j) for j in range(len(subsystem.options))]
    least = [low for low, _ in ranges]
    most = [limits.MAX_UNITS if high is None else high for _, high in ranges]
    if subsystem.single_option:
        allowed = [j for j, high in enumerate(most) if high]
        chosen = rng.choice([j for j in units if most[j]] or allowed)
        units = [chosen] * len(units)
        most = [high if j == chosen else 0 for j, high in enumerate(most)]
    mix = [min(max(units.count(j), least[j]), most[j]) for j in range(len(ranges))]
    while sum(mix) < subsystem.min_units:
        mix[rng.choice([j for j, n in enumerate(mix) if n < most[j]])] += 1
    while sum(mix) > _cap(subsystem):
        mix[rng.choice([j for j, n in enumerate(mix) if n > least[j]])] -= 1
    return tuple(mix)


def _cap(subsystem: Subsystem) -> int:
    return subsystem.max_units or limits.MAX_UNITS
