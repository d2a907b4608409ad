from fractions import Fraction

import mpmath
import pytest
from one_design import system

from blife.model import (
    Custom,
    Exponential,
    Fixed,
    Gamma,
    InputError,
    Lognormal,
    UnsupportedError,
    Weibull,
)
from blife.oracle import values

mp = mpmath.MPContext()
mp.dps = 400


def agree(found, expected, digits=30):
    return abs(mp.mpf(found) / mp.mpf(expected) - 1) < mp.mpf(10) ** -digits


@pytest.mark.parametrize(
    ("law", "t", "failed"),
    [
        (Weibull(shape=2, scale=10), 5, -mp.expm1(-0.25)),
        (Weibull(shape=50, scale=1), "1e-6", "1e-300"),
        (Weibull(shape=2, scale=10, location="0.1"), "0.1" + "0" * 98 + "1", "1e-202"),
        (Weibull(shape=3, pseudo_scale="0.125"), 2, -mp.expm1(-1)),
        (Weibull(shape="1.7", b10=70), 70, "0.1"),
        (Weibull(shape=2, mean=3), 3, -mp.expm1(-mp.pi / 4)),  # Γ(3/2)² = π/4
        (Exponential(mtbf=4), 1, -mp.expm1(-0.25)),
        (Exponential(fit=1), 10**9, -mp.expm1(-1)),
        (Exponential(fpmh=1), 10**6, -mp.expm1(-1)),
        (Lognormal(mu=0, sigma=3), 1, 0.5),
        (Lognormal(mu=30, sigma=1), 1, mp.ncdf(-30)),
        (Lognormal(mu=2000, sigma=1), 1, mp.ncdf(-2000)),
        (Lognormal(mu=-2, sigma=1), 1, mp.ncdf(2)),
        (Gamma(shape=2, scale=1), "1e-100", "0.5e-200"),  # 1 − (1 + x)e^−x = x²/2 − ...
        (Gamma(shape="0.5", scale=2), 8, mp.erf(2)),
        (Fixed(unreliability="1e-300"), 7, "1e-300"),
        (Fixed(reliability="0.3"), 0, "0.7"),
    ],
)
@pytest.mark.parametrize("digits", [30, 80])
def test_each_law_against_its_closed_form(law, t, failed, digits):
    one = system([(law, 1)])
    assert agree(values.unreliability(*one, t, digits), failed, digits)
    if mp.mpf(failed) > 1e-301:
        assert agree(1 - values.reliability(*one, t, digits), failed, digits)


@pytest.mark.parametrize(("a", "x"), [(3, 900), (1500, 1400), (1500, 1502), (1500, 2500)])
def test_a_gamma_law_of_whole_shape_is_a_poisson_sum(a, x):
    expected = mp.exp(-x) * mp.fsum(mp.mpf(x) ** j / mp.factorial(j) for j in range(a))
    assert agree(values.reliability(*system([(Gamma(shape=a, scale=1), 1)]), x), expected)


def test_fit_is_in_hours_whatever_the_time_unit():
    one = system([(Exponential(fit=1000), 1)], time_unit="y")
    assert agree(values.loss(*one, 1), "0.00876")


@pytest.mark.parametrize(
    ("k", "failed"), [(3, "5.9999200003e-10"), (2, "3.99997e-15"), (1, "1e-20")]
)
def test_k_counts_the_units_that_must_work(k, failed):
    """With q = 1e-5: 6q² − 8q³ + 3q⁴, 4q³ − 3q⁴ and q⁴."""
    four = system([(Fixed(unreliability="1e-5"), 4)], k=k)
    assert agree(values.unreliability(*four, 1), failed)


@pytest.mark.parametrize("k", [10, 90])
def test_100_units_of_two_options_are_a_double_binomial_sum(k):
    mixed = system([(Fixed(reliability="0.99"), 60), (Fixed(reliability="0.9"), 40)], k=k)
    a, b = (
        [mp.binomial(n, w) * r**w * (1 - r) ** (n - w) for w in range(n + 1)]
        for n, r in ((60, mp.mpf("0.99")), (40, mp.mpf("0.9")))
    )
    failed = mp.fsum(p * q for v, p in enumerate(a) for w, q in enumerate(b) if v + w < k)
    assert agree(values.unreliability(*mixed, 1), failed)


def test_common_cause_is_shared_within_an_option_only():
    """r = 0.81 and β = 1/2 give 0.9 for the shock and 0.9 alone."""
    law = Fixed(reliability="0.81")
    assert agree(values.reliability(*system([(law, 2)], common_cause="0.5"), 1), "0.891")
    diverse = system([(law, 2), (law, 2)], common_cause="0.5")
    assert agree(values.unreliability(*diverse, 1), mp.mpf("0.109") ** 2)


def test_cold_standby_against_the_sum_over_failures():
    """R = Σ p^j P(j failures). Failures are Poisson, and with shape 2 take two events each."""
    poisson = [mp.exp(-3) * 3**j / mp.factorial(j) for j in range(6)]
    cold = {"redundancy": "cold", "switch": "0.5"}
    two_run = system([(Exponential(rate="1.5"), 4)], k=2, **cold)
    assert agree(values.reliability(*two_run, 1), sum(poisson[j] / 2**j for j in range(3)))
    staged = system([(Gamma(shape=2, scale=1), 3)], **cold)
    assert agree(values.reliability(*staged, 3), sum(poisson[j] / 2 ** (j // 2) for j in range(6)))


@pytest.mark.parametrize("digits", [15, 100])
@pytest.mark.parametrize("alpha", ["1e-300", "0.1", "0.999999"])
@pytest.mark.parametrize("shape", ["0.1", "50"])
def test_life_of_a_parallel_pair(shape, alpha, digits):
    """q² = α."""
    expected = 7 * (-mp.log1p(-mp.sqrt(mp.mpf(alpha)))) ** (1 / mp.mpf(shape))
    pair = system([(Weibull(shape=shape, scale=7), 2)])
    assert agree(values.life(*pair, alpha, digits), expected, digits)


def test_fixed_parts_give_lives_of_zero_and_without_end():
    pair = [(Fixed(reliability="0.9"), 2)]
    late = [(Weibull(shape=50, scale="1e9", location=25), 1)]
    assert values.life(*system(pair), "0.01") == mp.inf
    assert values.life(*system(pair), "0.00" + "9" * 58) == 0
    assert values.life(*system(pair, [(Exponential(rate="1e-300"), 3)]), "0.01") == 0
    assert values.life(*system(pair, late), "0.01") == 25
    assert values.mean_life(*system(pair)) == mp.inf
    assert values.life(*system([(Exponential(rate=1), 1)], k=2), "0.5") == 0


def test_life_just_above_and_just_below_a_fixed_floor():
    """0.9·e^−t = 1 − α, and 0.1·(1 − e^−t) = α."""
    fixed, ageing = (Fixed(reliability="0.9"), 1), (Exponential(rate=1), 1)
    alpha = "0.1" + "0" * 55 + "1"
    expected = mp.log(mp.mpf("0.9") / (1 - mp.mpf(alpha)))
    assert agree(values.life(*system([fixed], [ageing]), alpha), expected)
    assert agree(values.life(*system([fixed, ageing]), "0.0" + "9" * 56), 56 * mp.log(10))


def test_exact_ties_reach_the_target():
    pair = [(Fixed(reliability="0.9"), 2)]
    assert values.reaches(*system(pair), 1, "0.99")
    assert not values.reaches(*system(pair), 1, Fraction(99, 100) + Fraction(1, 10**900))
    assert not values.reaches(*system(pair, [(Exponential(rate="1e-300"), 3)]), 1, "0.99")
    rated = system([(Weibull(shape="2.5", b10=40), 2)])
    assert values.reaches(*rated, 40, "0.99")
    assert not values.reaches(*rated, "40." + "0" * 50 + "1", "0.99")


@pytest.mark.parametrize(
    ("design", "expected"),
    [
        (system([(Exponential(mtbf=6), 3)]), 6 + 3 + 2),
        (system([(Exponential(mtbf=6), 3)], redundancy="cold", switch="0.5"), 6 + 3 + 1.5),
        (system([(Weibull(shape="0.1", scale="1e-6"), 1)]), mp.factorial(10) / 10**6),
        (system([(Weibull(shape=50, mean="1e12"), 1)]), 10**12),
        (system([(Weibull(shape="0.5", scale=3, location=5), 1)]), 5 + 3 * 2),
        (system([(Lognormal(mu=1, sigma=6), 1)]), mp.exp(19)),
        (system([(Fixed(reliability="0.5"), 1)], [(Gamma(shape=3, scale=2), 1)]), 3),
    ],
)
def test_mean_life_against_known_means(design, expected):
    assert agree(values.mean_life(*design, 14), expected, 14)


def test_mean_life_to_40_digits():
    assert agree(values.mean_life(*system([(Exponential(rate=3), 2)]), 40), 0.5, 40)


def test_200_subsystems_add_their_rates():
    many = system(*([(Exponential(rate=i), 1)] for i in range(1, 201)))
    assert agree(values.life(*many, "0.5"), mp.log(2) / 20100)


def test_the_callers_precision_is_left_alone():
    with mpmath.workdps(5):
        assert agree(values.life(*system([(Exponential(rate=1), 1)]), "0.5"), mp.log(2))
        assert mpmath.mp.dps == 5


def test_bad_input_is_refused():
    class Flat:
        def sf(self, t):
            return 1.0

    one = system([(Exponential(rate=1), 1)])
    with pytest.raises(UnsupportedError, match="custom"):
        values.reliability(*system([(Custom(Flat()), 1)]), 1)
    for t in (-1, float("nan")):
        with pytest.raises(InputError, match="time"):
            values.reliability(*one, t)
    with pytest.raises(InputError, match="probability"):
        values.life(*one, 1)
