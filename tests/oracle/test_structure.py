"""The oracle on block diagrams, against sums over every state and against closed forms."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
import wirings
from hypothesis import given, settings
from hypothesis import strategies as st

from blife import (
    Block,
    Exponential,
    Fixed,
    Objective,
    Option,
    Problem,
    Subsystem,
    UnsupportedError,
    Weibull,
    reference,
)
from blife.oracle import monte_carlo, symbolic, values
from blife.oracle.enumeration import enumerate_designs
from blife.oracle.structure.lifetimes import first_failure

NAMES = list("abcdefg")


def system(blocks, laws, objective=None, budget=None, most=1):
    """`laws` has a law for each name, or is one law for every member. A unit costs 1."""
    if not isinstance(laws, dict):
        own = {block.name for block in blocks}
        laws = {name: laws for block in blocks for name in block.members if name not in own}
    subsystems = [
        Subsystem(name, [Option("unit", law, uses={"cost": 1})], max_units=most)
        for name, law in laws.items()
    ]
    problem = Problem(subsystems, objective or Objective(alpha="0.1"), budget, blocks=blocks)
    return problem, ((1,),) * len(laws)


def bridge_polynomial(p):
    """Of five equal members. Failing has the same polynomial, as the bridge is its own dual."""
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def exact(value):
    return Fraction(str(value))


@settings(max_examples=30)
@given(wirings.blocks(NAMES), st.lists(st.integers(1, 99), min_size=7, max_size=7))
def test_values_and_formula_are_the_sum_over_states(blocks, percents):
    laws = {
        name: Fixed(reliability=Decimal(p) / 100) for name, p in zip(NAMES, percents, strict=True)
    }
    problem, counts = system(blocks, laws)
    failing = wirings.unreliability(blocks, {n: 1 - exact(v.reliability) for n, v in laws.items()})
    assert abs(exact(values.unreliability(problem, counts, 1)) / failing - 1) < 1e-30
    assert values.reaches(problem, counts, 1, 1 - failing)
    assert not values.reaches(problem, counts, 1, 1 - failing + Fraction(1, 10**600))
    assert symbolic.reliability(problem, counts) == 1 - failing


@settings(max_examples=30)
@given(wirings.blocks(NAMES))
def test_a_simulated_system_works_until_its_failure_time(blocks):
    named = [name for name in NAMES if any(name in block.members for block in blocks)]
    times = dict(zip(named, np.random.default_rng(0).random((len(named), 10)), strict=True))
    for sample, end in enumerate(first_failure(blocks, times)):
        assert wirings.works(blocks, {name: t[sample] >= end for name, t in times.items()})
        assert not wirings.works(blocks, {name: t[sample] > end for name, t in times.items()})


def test_a_bridge_has_its_closed_forms():
    problem, counts = system([wirings.bridge()], Exponential(rate=1))
    assert abs(exact(values.mean_life(problem, counts, 15)) - Fraction(49, 60)) < 1e-15
    assert float(values.life(problem, counts, "0.5")) == pytest.approx(math.log(2), rel=1e-15)
    tiny = bridge_polynomial(-math.expm1(-1e-100))
    assert float(values.unreliability(problem, counts, "1e-100")) / tiny == pytest.approx(1, 1e-14)
    faint = bridge_polynomial(math.exp(-200))
    assert float(values.reliability(problem, counts, 200)) / faint == pytest.approx(1, 1e-14)
    formula = symbolic.reliability(problem, counts)
    assert sympy.expand(formula - bridge_polynomial(sympy.exp(-symbolic.T))) == 0
    low, high = monte_carlo.simulate(problem, counts, samples=10**5, seed=1).life_interval(
        0.5, 1e-6
    )
    assert 0.68 < low < math.log(2) < high < 0.71


def test_a_branch_that_never_fails_in_time_gives_an_unbounded_life_at_an_exact_tie():
    laws = {"a": Fixed(reliability="0.9"), "b": Exponential(rate=1)}
    problem, counts = system([Block("either", parallel=["a", "b"])], laws)
    assert values.life(problem, counts, "0.1") == values.mean_life(problem, counts) == math.inf
    assert float(values.life(problem, counts, "0.05")) == pytest.approx(math.log(2), rel=1e-15)


def test_a_series_of_100_bridges():
    blocks = [wirings.bridge(*(f"{x}{i}" for x in "abcde"), name=f"b {i}") for i in range(100)]
    problem, counts = system(blocks, Fixed(reliability="0.99"))
    expected = bridge_polynomial(Fraction(99, 100)) ** 100
    assert abs(exact(values.reliability(problem, counts, 1)) / expected - 1) < 1e-30


@pytest.mark.parametrize("rungs", [4, 30])
def test_a_ladder_against_its_transfer_matrix(rungs):
    problem, counts = system([wirings.ladder(rungs)], Fixed(reliability="0.9"))
    p, q = Fraction(9, 10), Fraction(1, 10)
    both, one = p * p, 2 * p * q  # that so many rails are fed
    for _ in range(rungs):
        open_to_both = both + one * p
        both, one = open_to_both * p * p, open_to_both * 2 * p * q + one * q * p
    assert abs(exact(values.reliability(problem, counts, 1)) - both - one) < 1e-30
    if rungs < 30:
        assert symbolic.reliability(problem, counts) == both + one


def test_what_is_too_large_is_declined():
    problem, counts = system([wirings.ladder(30)], Fixed(reliability="0.9"))
    with pytest.raises(UnsupportedError, match="too long to write out"):
        symbolic.build(problem, counts)
    problem, _ = system([wirings.ladder(8)], Fixed(reliability="0.9"), most=3)
    with pytest.raises(UnsupportedError, match="too many to enumerate"):
        enumerate_designs(problem)


def test_the_reference_refuses_blocks_by_name():
    problem, counts = system([wirings.bridge()], Exponential(rate=1))
    for call in (reference.life, reference.reliability):
        with pytest.raises(UnsupportedError, match="does not take blocks"):
            call(problem, counts, 0.1)


def designs_within(problem):
    every = itertools.product([(1,), (2,), (3,)], repeat=len(problem.subsystems))
    return [counts for counts in every if sum(map(sum, counts)) <= problem.budget["cost"]]


@settings(max_examples=15)
@given(wirings.blocks(NAMES[:5]), st.sampled_from(["0.3", "0.01", "1e-40"]), st.booleans())
def test_enumeration_ranks_as_exact_sums_over_states_do(blocks, q, cheapest):
    laws = {n: Fixed(unreliability=Decimal(q) * (1 + i % 3)) for i, n in enumerate(NAMES[:5])}
    failing = {name: Fraction(law.unreliability) for name, law in laws.items()}
    goal = {"minimize": "cost", "min_reliability": "0.7"} if cheapest else {}
    problem, _ = system(blocks, laws, Objective(mission_time=1, **goal), {"cost": 8}, most=3)

    def rank(counts):
        chances = {name: f**n for (name, f), (n,) in zip(failing.items(), counts, strict=True)}
        keys = wirings.unreliability(blocks, chances), sum(map(sum, counts))
        return keys[::-1] if cheapest else keys

    ranks = sorted(map(rank, designs_within(problem)))
    expected = [r for r in ranks if not cheapest or r[1] <= Fraction(3, 10)][:3]
    assert [rank(counts) for counts, _ in enumerate_designs(problem, keep=3).best] == expected


def test_enumeration_finds_the_longest_lives():
    laws = {name: Weibull(shape=1 + i / 2, scale=10 + i) for i, name in enumerate("abcde")}
    problem, _ = system([wirings.bridge()], laws, budget={"cost": 8}, most=3)
    ranked = sorted(designs_within(problem), key=lambda c: -values.life(problem, c, "0.1", 10))
    assert [counts for counts, _ in enumerate_designs(problem).best] == ranked[:5]


@pytest.mark.parametrize("shape", [500, 10**9])
def test_enumeration_ranks_unreliabilities_that_no_float_holds(shape):
    """Q = qᵃ · (q/2^shape)ᵇ nearly, so every spare belongs in b."""
    laws = {"a": Weibull(shape=shape, scale=10), "b": Weibull(shape=shape, scale=20)}
    blocks = [Block("either", parallel=["a", "b"])]
    problem, _ = system(blocks, laws, Objective(mission_time=1), {"cost": 6}, most=5)
    best = [counts for counts, _ in enumerate_designs(problem, keep=2).best]
    assert best == [((1,), (5,)), ((2,), (4,))]


def test_designs_that_cannot_fail_are_not_screened_one_at_a_time():
    """Until time 50 a cannot fail, so all 3¹⁰ designs tie, and the leanest is the best."""
    laws = {name: Weibull(shape=2, scale=9, location=50 * (name == "a")) for name in "abcdefghij"}
    blocks = [Block("any", parallel=list(laws))]
    problem, leanest = system(blocks, laws, Objective(mission_time=10), {"cost": 30}, most=3)

    def watch(label, *_):
        screenings.append(label)
        assert len(screenings) < 10

    screenings = []
    found = enumerate_designs(problem, keep=1, progress=watch)
    assert (found.count, found.best) == (3**10, ((leanest, 1),))
