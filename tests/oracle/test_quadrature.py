import pytest
from digits import agree, mp
from one_design import system

from blife.model import (
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Weibull,
)
from blife.oracle import values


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
