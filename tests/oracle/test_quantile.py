import pytest
from digits import agree, mp
from one_design import system

from blife.model import (
    Exponential,
    Fixed,
    Weibull,
)
from blife.oracle import values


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


def test_200_subsystems_add_their_rates():
    many = system(*([(Exponential(rate=i), 1)] for i in range(1, 201)))
    assert agree(values.life(*many, "0.5"), mp.log(2) / 20100)
