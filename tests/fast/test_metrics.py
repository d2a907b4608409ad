"""`fast`'s guarantees, against the oracle."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from one_design import system

from blife.fast import metrics
from blife.fast.system import System
from blife.model import Exponential, Fixed, Gamma, Lognormal, UnsupportedError, Weibull
from blife.oracle import values

some = settings(max_examples=settings().max_examples // 2)


def flat(design):
    built = System(design[0])
    return built, built.flat(design[1])


def near(expected, digits):
    return pytest.approx(float(expected), rel=10.0**-digits, abs=0)


def spread(low, high):
    """Three digits, evenly in the logarithm, and the two ends."""
    inside = st.floats(math.log10(low), math.log10(high)).map(lambda x: f"{10**x:.3g}")
    return st.one_of(st.sampled_from([repr(low), repr(high)]), inside).map(Decimal)


@st.composite
def wide_designs(draw):
    """Every law, over the stated ranges: shapes 0.1 to 50 and time scales 1e-6 to 1e12."""
    unit, shapes = draw(spread(1e-6, 1e12)), spread(0.1, 50)
    times = spread(0.5, 2).map(lambda factor: factor * unit)
    memoryless = st.builds(Exponential, mtbf=times)
    gammas = st.builds(Gamma, shape=shapes, scale=times)
    k, spares = draw(st.sampled_from([1, 1, 2, 3, 12])), draw(st.sampled_from([0, 1, 2, 5, 9]))
    if draw(st.integers(0, 4)) == 4:
        law = draw(memoryless if k > 1 else gammas)
        switch = draw(st.sampled_from([1, 0, "0.9", "0.999999999"]))
        return system([(law, k + spares)], k=k, redundancy="cold", switch=switch)
    laws = st.one_of(
        st.builds(Weibull, shape=shapes, scale=times),
        st.builds(Weibull, shape=shapes, mean=times),
        st.builds(Weibull, shape=shapes, b10=times),
        st.builds(Weibull, shape=shapes, scale=times, location=times),
        st.builds(Weibull, shape=spread(0.5, 5), pseudo_scale=spread(1e-12, 1)),
        st.builds(Lognormal, mu=times.map(lambda t: round(t.ln(), 2)), sigma=spread(0.02, 10)),
        memoryless,
        gammas,
    )
    beta = draw(st.sampled_from([0, 0, "1e-9", "0.1", 1]))
    rows = [[(draw(laws), k), (draw(laws), spares)] for _ in range(draw(st.integers(1, 2)))]
    return system(*rows, k=k, common_cause=beta)


@some
@given(wide_designs(), st.sampled_from([1e-299, 1e-200, 1e-100, 1e-30, 1e-5, 0.5, 5]))
def test_unreliability_keeps_12_digits_down_to_1e_300(design, loss):
    t = float(metrics.times_at(*flat(design), np.array([loss]))[0]) or 1e-280
    for when in (t, Decimal(f"{t:.10g}")):
        failing = values.unreliability(*design, when, 15)
        if failing > 1e-300:
            works, fails = metrics.tails(*flat(design), when)
            assert fails == near(failing, 12)
            assert works == near(values.reliability(*design, when, 15), 12)


@some
@given(wide_designs(), spread(1e-15, 0.999999).map(lambda a: min(a, Decimal("0.999999"))))
def test_life_keeps_10_digits_by_either_method(design, alpha):
    expected = values.life(*design, alpha, 13)
    for method in ("newton", "bisection"):
        assert metrics.life(*flat(design), alpha, method=method) == near(expected, 10)


@pytest.mark.parametrize("shape", ["0.1", "50"])
@pytest.mark.parametrize("scale", ["1e-6", "1e12"])
@pytest.mark.parametrize("alpha", ["1e-15", "0.999999"])
def test_life_at_the_corners_of_the_stated_ranges_from_any_guess(shape, scale, alpha):
    design = system([(Weibull(shape=shape, scale=scale), 4)], k=2)
    expected = values.life(*design, alpha, 13)
    for guess in (0, 1e-250, 1e250):
        assert metrics.life(*flat(design), Decimal(alpha), guess) == near(expected, 10)


@pytest.mark.parametrize(
    ("design", "t"),
    [
        (system([(Exponential(mtbf=1), 3)], redundancy="cold", switch="0.999999999"), 1e-20),
        (
            system([(Exponential(mtbf=1), 1)], [(Exponential(mtbf="1e9"), 1)], redundancy="cold"),
            1e-299,
        ),
        (system([(Gamma(shape="0.1", scale="1e12"), 2)], redundancy="cold"), 1e-304),
        (system([(Gamma(shape=50, scale="0.3"), 1000)], redundancy="cold"), 14_000.0),
        (system([(Gamma(shape=900, scale="0.3"), 1)]), 120.0),
        (system([(Weibull(shape=50, scale="0.3"), 2000)]), 0.3013),
        (system([(Weibull(shape=2, scale="0.3"), 1000)], k=900), 0.05),
        (system([(Weibull(shape=3, scale=1, location="0.1"), 1)]), Decimal("0.1000000000001")),
        (system([(Lognormal(mu=1, sigma="1e-5"), 1)]), 2.718),
    ],
)
def test_unreliability_where_plain_floats_lose_digits(design, t):
    failing = values.unreliability(*design, t, 15)
    assert 1e-300 < failing < 1e-9
    assert metrics.tails(*flat(design), t)[1] == near(failing, 12)


PAIR, LONG = [(Fixed(reliability="0.9"), 2)], [(Weibull(shape=5, scale="1e9"), 1)]
BACKED = [(Fixed(reliability="0.9"), 1), (Exponential(mtbf=1), 1)]


@pytest.mark.parametrize(
    ("design", "alpha"),
    [
        (system(PAIR), "0.01"),  # unbounded, by an exact tie
        (system(PAIR), "0.0099"),
        (system(PAIR, LONG), "0.01"),  # zero, by an exact tie
        (system(PAIR, LONG), "0.010000000000001"),
        (system(PAIR, [(Weibull(shape=50, scale=9, location=25), 1)]), "0.01"),
        (system(BACKED), "0.0999999999999"),
        (system(BACKED, LONG), "0.1"),  # R is level at 0.9 from t = 30 to 1e6
        (system([(Lognormal(mu=1, sigma="1e9"), 1)]), "0.5"),
        (system([(Weibull(shape="0.01", scale="1e100"), 1)]), "0.0002"),
        (system([(Exponential(rate=1), 1)], k=2), "0.5"),
    ],
)
def test_life_where_reliability_is_level(design, alpha):
    assert metrics.life(*flat(design), Decimal(alpha)) == near(values.life(*design, alpha, 13), 10)


@pytest.mark.parametrize(
    "design",
    [
        system([(Weibull(shape="0.1", scale="1e-6"), 3)]),
        system([(Weibull(shape=50, scale="1e12"), 3)], k=2),
        system([(Weibull(shape="0.3", scale=2, location=5), 1), (Gamma(shape=3, scale=1), 1)]),
        system([(Lognormal(mu=1, sigma=8), 2)], common_cause="0.1"),
        system([(Gamma(shape="0.5", scale=4), 3)], redundancy="cold", switch="0.9"),
        system(BACKED, [(Exponential(mtbf="1e6"), 1)]),
        system(BACKED),
        system([(Fixed(reliability="0.5"), 1100)], k=1100),  # R(∞) is too small for a float
        system([(Exponential(rate=1), 1)], k=2),
    ],
)
def test_mean_life(design):
    assert metrics.mean_life(*flat(design)) == near(values.mean_life(*design, 11), 10)


@pytest.mark.parametrize(
    "law",
    [Lognormal(mu=1, sigma=25), Lognormal(mu=-600, sigma=36), Weibull(shape="0.002", scale=1)],
)
def test_a_mean_life_that_floats_would_cut_short_is_refused(law):
    with pytest.raises(UnsupportedError, match="mean life"):
        metrics.mean_life(*flat(system([(law, 1)])))


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (Weibull(shape="0.001", scale=1), "life lies outside"),
        (Gamma(shape="1e6", scale=1), "gamma law's shape"),
        (Lognormal(mu=1000, sigma=1), "time scale"),
    ],
)
def test_a_life_that_floats_cannot_give_is_refused(law, message):
    with pytest.raises(UnsupportedError, match=message):
        metrics.life(*flat(system([(law, 1)])), Decimal("1e-6"))
