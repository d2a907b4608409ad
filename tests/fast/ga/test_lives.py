"""The tabulated lives that rank designs, against root finding on the laws themselves."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import problems

from blife.fast import metrics
from blife.fast.ga import loss_cache
from blife.fast.ga.genes import GenePool
from blife.fast.ga.lives import TOLERANCE, Lives
from blife.fast.ga.operators import first_population
from blife.fast.system import System
from blife.model import Objective, Option, Problem, Subsystem, Weibull
from blife.reference.data import example2


def both_ways(problem, method="newton", floor=-math.inf):
    pool, alpha = GenePool(System(problem)), problem.objective.alpha
    designs = np.unique(first_population(pool, np.random.default_rng(0), 6), axis=0)
    exact = np.array([metrics.life(pool.system, pool.flat(pool.decode(d)), alpha) for d in designs])
    guess = np.full(len(designs), math.log(np.median(exact.clip(1e-9, 1e9))))
    floors = np.full(len(designs), floor)
    with np.errstate(all="ignore"):
        found = Lives(pool, alpha, method)(designs, pool.totals(designs)[1], guess, floors)
    return found, exact.clip(max=1e305)


@settings(max_examples=20)
@given(problems(fixed=True), st.sampled_from(["newton", "newton", "bisection"]))
def test_lives_are_within_the_tolerance(problem, method):
    found, exact = both_ways(problem, method)
    assert found.clip(0) == pytest.approx(exact, rel=TOLERANCE, abs=0)


@pytest.mark.parametrize(
    ("law", "alpha"),
    [
        (Weibull(shape=50, scale=1e12), "1e-15"),
        (Weibull(shape="0.1", scale="1e-6"), "1e-15"),
        (Weibull(shape="0.1", scale=1), "0.999999"),
        (Weibull(shape="0.5", scale=10, location=100), "0.0001"),
    ],
)
def test_lives_at_the_edges_of_the_range(law, alpha):
    parts = [Subsystem(name, [Option("x", law, {"cost": 1})]) for name in "ab"]
    found, exact = both_ways(Problem(parts, Objective(alpha=alpha), {"cost": 8}))
    assert found == pytest.approx(exact, rel=TOLERANCE, abs=0)


def test_only_designs_below_the_floor_are_set_aside():
    problem = example2("8-decimals")
    floor = both_ways(problem)[1].max() * 0.999
    found, exact = both_ways(problem, floor=floor)
    assert np.isneginf(found).any()
    assert (exact[np.isneginf(found)] < floor).all()


def test_a_crowded_table_gives_the_same_lives(monkeypatch):
    monkeypatch.setattr(loss_cache, "_ROWS", 4)
    monkeypatch.setattr(loss_cache, "_MOST_CELLS", 500)
    found, exact = both_ways(example2("8-decimals"))
    assert found == pytest.approx(exact, rel=TOLERANCE)
