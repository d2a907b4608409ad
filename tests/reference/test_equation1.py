import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blife import reference
from blife.model import Exponential, Objective, Option, Problem, Subsystem, Weibull
from blife.reference.equation1 import states


def system(*laws, k=1, time_unit="h"):
    options = [Option(f"o{j}", law) for j, law in enumerate(laws)]
    return Problem([Subsystem("s", options, k=k)], Objective(alpha="0.1"), time_unit=time_unit)


@pytest.mark.parametrize(
    ("law", "time_unit", "t", "expected"),
    [
        (Weibull(shape=2, scale=100), "h", 50, math.exp(-0.25)),
        (Weibull(shape=2, pseudo_scale="0.01"), "h", 5, math.exp(-0.25)),
        (Weibull(shape=2, mean=100), "h", 100, math.exp(-math.pi / 4)),  # Γ(3/2)² = π/4
        (Weibull(shape=3, b10=7), "h", 14, 0.9**8),
        (Weibull(shape=50, scale="1e12"), "h", 1e12, math.exp(-1)),  # λ = 1e-600
        (Weibull(shape=50, scale="1e-6"), "h", 1e12, 0),
        (Exponential(rate="0.5"), "h", 4, math.exp(-2)),
        (Exponential(mtbf=8), "h", 4, math.exp(-0.5)),
        (Exponential(fit=1000), "y", 10, math.exp(-0.0876)),
        (Exponential(fpmh=1000), "d", 10, math.exp(-0.24)),
    ],
)
def test_one_unit_follows_its_law(law, time_unit, t, expected):
    problem = system(law, time_unit=time_unit)
    assert reference.reliability(problem, ((1,),), t) == pytest.approx(expected, rel=1e-12)


def test_two_of_three_mixed():
    """Two units of r and one of s: both r work, or exactly one of them and s."""
    problem = system(Exponential(rate=1), Exponential(rate=2), k=2)
    r, s = math.exp(-0.3), math.exp(-0.6)
    expected = r * r + 2 * r * (1 - r) * s
    assert reference.reliability(problem, ((2, 1),), 0.3) == pytest.approx(expected, rel=1e-14)


def test_subsystems_multiply():
    part = [Option("o", Exponential(rate=1))]
    problem = Problem([Subsystem("a", part), Subsystem("b", part)], Objective(mission_time=1))
    r = math.exp(-1)
    assert reference.reliability(problem, ((1,), (2,)), 1) == pytest.approx(r * (2 * r - r * r))


def test_the_ends():
    problem = system(Exponential(rate=1), k=2)
    assert reference.reliability(problem, ((2,),), 0) == 1
    assert reference.reliability(problem, ((1,),), 0.1) == 0


@given(st.lists(st.integers(0, 3), min_size=1, max_size=4), st.integers(0, 6))
def test_states_lists_each_member_of_s_l_once(x, working):
    every = itertools.product(*(range(n + 1) for n in x))
    assert sorted(states(working, x)) == [v for v in every if sum(v) == working]
