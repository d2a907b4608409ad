import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import blife
from blife import formatting


def value_of(text):
    """The exact number that a printed probability stands for."""
    first, _, rest = text.partition(" − ")
    return Fraction(first) - Fraction(rest or 0)


@given(st.floats(-300, -0.01).map(lambda exponent: 10**exponent))
@example(1e-3)
@example(9.99996e-4)
@example(5e-324)
def test_a_probability_below_one_prints_below_one_and_rounds_as_asked(q):
    printed = {way: value_of(formatting.probability(1 - q, q, way)) for way in ("up", "down")}
    assert 0 < printed["down"] <= value_of(formatting.probability(1 - q, q)) <= printed["up"] < 1
    exact, slack = Fraction(str(q)), 1 + Fraction(1, 10**12)  # the slack is that of 1 − q
    assert exact * Fraction(999, 1000) <= 1 - printed["up"] <= exact * slack
    assert exact / slack <= 1 - printed["down"] <= exact * Fraction(1001, 1000)


@pytest.mark.parametrize(
    ("r", "q", "text"),
    [
        (0.9, 0.1, "0.9"),
        (1 - 1.2344e-7, 1.2344e-7, "0.9999998766"),
        (1.0, 3e-20, "1 − 3e-20"),
        (3e-20, 1.0, "3e-20"),
        (1.0, 0.0, "1 (to within 1e-300)"),
        (0.0, 1.0, "0 (to within 1e-300)"),
    ],
)
def test_probability(r, q, text):
    assert formatting.probability(r, q) == text


@pytest.mark.parametrize(
    ("value", "rounding", "text"),
    [
        (3302.6742021, "nearest", "3302.674 h"),
        (3302.6742021, "up", "3302.675 h"),
        (12345678.9, "down", "12345670 h"),
        (1.5e20, "nearest", "1.5e20 h"),
        (0.0, "nearest", "0 h"),
        (math.inf, "up", "unbounded"),
        (Decimal("8760.123456"), "nearest", "8760.123456 h"),
    ],
)
def test_time(value, rounding, text):
    assert formatting.time(value, "h", rounding) == text


def stopped(objective, **fields):
    option = blife.Option("a", blife.Exponential(mtbf=1), {"cost": 5})
    problem = blife.Problem([blife.Subsystem("s", [option])], blife.Objective(**objective))
    figures = {"counts": ((2,),), "reliability": 0.9, "unreliability": 0.1} | fields
    return blife.Solution(
        problem=problem, status="feasible", method="exact", stopped="time", **figures
    )


@pytest.mark.parametrize(
    ("objective", "fields", "words"),
    [
        (
            {"alpha": 0.1},
            {"life": 100.0, "bound": 101.11111},
            "no design has a B10 life above 101.1112 h, a gap of at most 1.2 %.",
        ),
        (
            {"mission_time": 1},
            {"bound": 0.90111111, "unreliability_bound": 0.098888889},
            "no design has an unreliability below 0.09888888, a gap of at most 1.2 %.",
        ),
        (
            {"alpha": 0.1, "minimize": "cost", "min_life": 9},
            {"life": 10.0, "bound": 9.0},
            "no design needs less cost than 9, a gap of at most 12 %.",
        ),
        ({"alpha": 0.1}, {"life": 0.0, "bound": 2.0}, "no design has a B10 life above 2 h."),
        ({"alpha": 0.1}, {"life": 1.0, "bound": math.inf}, "no bound on the best design is known."),
    ],
)
def test_a_stopped_search_states_its_bound_rounded_the_safe_way(objective, fields, words):
    text = formatting.conclusion(stopped(objective, **fields))
    assert text.endswith(f"The search was stopped at the time limit. Not proved best: {words}")
