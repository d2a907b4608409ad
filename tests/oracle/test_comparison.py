from fractions import Fraction

from one_design import system

from blife.model import (
    Exponential,
    Fixed,
    Weibull,
)
from blife.oracle import values


def test_exact_ties_reach_the_target():
    pair = [(Fixed(reliability="0.9"), 2)]
    assert values.reaches(*system(pair), 1, "0.99")
    assert not values.reaches(*system(pair), 1, Fraction(99, 100) + Fraction(1, 10**900))
    assert not values.reaches(*system(pair, [(Exponential(rate="1e-300"), 3)]), 1, "0.99")
    rated = system([(Weibull(shape="2.5", b10=40), 2)])
    assert values.reaches(*rated, 40, "0.99")
    assert not values.reaches(*rated, "40." + "0" * 50 + "1", "0.99")
