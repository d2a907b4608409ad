"""The adaptive penalty, P = (V_all − V_feas) · Σ (Δb / NFT)²."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blife.fast.ga.constraints import Constraint
from blife.fast.ga.fitness import Fitness
from blife.fast.ga.genes import GenePool
from blife.fast.ga.penalty import penalty, threshold, tightening
from blife.fast.system import System
from blife.model import Exponential, Objective, Option, Problem, Subsystem

values = st.integers(-1000, 1000).map(lambda n: n / 7)
gaps = st.sampled_from([0, 1e-9, 0.5, 300, math.inf])
shares = st.floats(1e-9, 10)
generations = st.integers(0, 10_000)


def cost(share, best, gap, generation):
    arrays = map(np.array, (share**2, best, best - gap))
    return float(penalty(*arrays, threshold(generation, tightening(1200, None))))


def test_worked_example():
    """At g = 50, NFT = 0.4/(1 + 0.02 · 50) = 0.2. A tenth over, with a gap of 8: 8 · 0.5² = 2."""
    assert cost(0.1, 20.0, 8, 50) == pytest.approx(2)


@given(values, gaps, generations)
def test_is_zero_when_feasible(best, gap, generation):
    assert cost(0.0, best, gap, generation) == 0


@given(shares, values, gaps, generations)
def test_is_quadratic_in_the_violation(share, best, gap, generation):
    once = cost(share, best, gap, generation)
    assert cost(3 * share, best, gap, generation) == pytest.approx(9 * once, rel=1e-12, abs=0)


@given(shares, values, gaps, generations)
def test_grows_with_the_generation(share, best, gap, generation):
    assert cost(share, best, gap, generation + 1) > cost(share, best, gap, generation)


@given(shares, values, st.sampled_from([0, math.inf]), generations)
def test_is_defined_with_no_feasible_design_and_with_no_gap(share, best, gap, generation):
    assert 0 < cost(share, best, gap, generation) < math.inf


def test_a_short_run_ends_as_tight_as_one_of_600_generations():
    assert threshold(60, tightening(60, None)) == pytest.approx(0.4 / 13)
    assert threshold(60, tightening(10**6, 30)) == pytest.approx(0.4 / 13)


def test_violations_add_as_squares_of_shares():
    """Three units use 12 of 8 and 15 of 10, and a function is 1 over on a scale of 4."""
    part = Option("x", Exponential(mtbf=1), {"cost": 4, "weight": 5, "power": 1})
    budget = {"cost": 8, "weight": 10, "power": 3}
    pool = GenePool(System(Problem([Subsystem("s", [part])], Objective(alpha=0.5), budget)))
    fitness = Fitness(pool, [Constraint(lambda d: d["s"]["x"] - 2, scale=4)], "newton")
    designs = np.array(pool.encode(0, [[2], [3]]))[:, None]
    scores = fitness.score(designs, *pool.totals(designs), np.ones(2), np.zeros(2))
    assert scores.violation.tolist() == [0, 0.5**2 + 0.5**2 + 0.25**2]
