from fractions import Fraction

import pytest
from digits import agree, mp
from one_design import system

from blife.model import (
    Exponential,
    Gamma,
    InputError,
    UnsupportedError,
    Weibull,
)
from blife.oracle import values


def test_cold_standby_against_the_sum_over_failures():
    """R = Σ p^j P(j failures). Failures are Poisson, and with shape 2 take two events each."""
    poisson = [mp.exp(-3) * 3**j / mp.factorial(j) for j in range(6)]
    cold = {"redundancy": "cold", "switch": "0.5"}
    two_run = system([(Exponential(rate="1.5"), 4)], k=2, **cold)
    assert agree(values.reliability(*two_run, 1), sum(poisson[j] / 2**j for j in range(3)))
    staged = system([(Gamma(shape=2, scale=1), 3)], **cold)
    assert agree(values.reliability(*staged, 3), sum(poisson[j] / 2 ** (j // 2) for j in range(6)))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("law", Weibull(shape=2, b10=1), "weibull law in cold standby"),
        ("law", Gamma(shape=2, scale=1), "gamma law in cold standby at k = 2"),
        ("common_cause", Fraction(1, 10), "common cause in cold standby"),
    ],
)
def test_what_the_formulas_do_not_cover_is_refused_even_if_the_model_takes_it(key, value, words):
    problem, counts = system([(Exponential(rate=1), 3)], k=2, redundancy="cold")
    object.__setattr__(problem.subsystems[0].options[0], key, value)
    with pytest.raises(UnsupportedError, match=words):
        values.reliability(problem, counts, 1)


def test_mixed_options_are_refused():
    mixed = system([(Exponential(rate=1), 1), (Exponential(rate=2), 1)], redundancy="cold")
    with pytest.raises(InputError, match="mixed options"):
        values.reliability(*mixed, 1)
