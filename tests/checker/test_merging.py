"""Merging states by their failing sets loses no filling of a module."""

import itertools
import random
from fractions import Fraction

import pytest
from block_certificates import failure, table, truth_table, wired, written
from wirings import bridge, ladder

from blife.model import Block
from blife.oracle.checker.blocks import merging
from blife.oracle.checker.blocks.bounds import Bound
from blife.oracle.checker.blocks.reader import read_modules
from blife.oracle.checker.blocks.staircases import Staircase
from blife.oracle.checker.blocks.states import search
from blife.oracle.checker.blocks.structure import structures_of
from blife.oracle.checker.limits import Work
from blife.oracle.checker.problem_reader import read_problem

WIRINGS = {
    "bridge": (bridge(), list("abcde")),
    "vote": (Block("vote", vote=list("abcdef"), k=3), list("abcdef")),
    "series": (Block("series", series=list("abcd")), list("abcd")),
    "parallel": (Block("parallel", parallel=list("abcd")), list("abcd")),
    "ladder": (ladder(2), ["u0", "d0", "r0", "u1", "d1", "r1", "u2", "d2"]),
}


def levels_of(block, names):
    problem = read_problem(wired(names, written(block)))
    layout = read_modules([table(*range(len(names)))], problem)
    (levels,) = structures_of(problem, layout, None)[0].levels.values()
    return levels


def choices_of(block, names, members, bits):
    """What the search keeps if no bound drops anything."""
    levels = levels_of(block, names)
    widths = [*map(len, levels[1:]), 1]
    bounds = [[Bound((0,), Staircase([0], [(0,) * n]), lambda _: 0, 0, bits)] for n in widths]
    return search(levels, members, bounds, (1000,), bits, Work("", 10**8))


@pytest.mark.parametrize("wiring", ["series", "parallel"])
def test_a_series_or_parallel_module_has_one_figure_that_varies(wiring):
    """In parallel, failure has no chance before the last member."""
    sets = [(0,)] if wiring == "series" else [(0,), (0, 1)]
    found = merging.compared_sets(levels_of(*WIRINGS[wiring]), Work("", 1000))
    assert found == [sets, sets, sets, [(0,)]]


def test_a_vote_compares_the_chance_that_at_most_so_many_work():
    """Of 3 out of 6, four members leave failure and the counts 1 and 2: three nested sets."""
    sets = merging.compared_sets(levels_of(*WIRINGS["vote"]), Work("", 1000))[3]
    small, middle, large = sorted(map(set, sets), key=len)
    assert {0} == small < middle < large == {0, 1, 2}


@pytest.mark.parametrize("most_sets", [1, 3, 32])
@pytest.mark.parametrize("wiring", WIRINGS)
def test_every_filling_has_a_choice_that_is_no_higher(monkeypatch, wiring, most_sets):
    """Chances are sixteenths. In 32 bits nothing is rounded, and in 4 nearly everything is."""
    monkeypatch.setattr(merging, "_MOST_SETS", most_sets)
    (block, names), rng = WIRINGS[wiring], random.Random(most_sets)
    for _ in range(1 if len(names) > 6 else 3):
        names = rng.sample(names, len(names))
        truth = truth_table([block], names)
        members = [[(rng.randint(0, 16), rng.randint(0, 2)) for _ in range(2)] for _ in names]
        members[6:] = [choices[:1] for choices in members[6:]]
        fillings = {
            (failure(truth, [Fraction(q, 16) for q, _ in row]), sum(use for _, use in row))
            for row in itertools.product(*members)
        }
        for bits in (4, 6, 32):
            scaled = [[(q << bits - 4, use) for q, use in choices] for choices in members]
            kept = {
                (Fraction(q, 2**bits), use) for q, use in choices_of(block, names, scaled, bits)
            }
            assert all(any(q <= p and use <= u for q, use in kept) for p, u in fillings)
            assert bits < 32 or kept <= fillings
