import pytest
from digits import agree, mp
from one_design import system

from blife.model import (
    Gamma,
)
from blife.oracle import values


@pytest.mark.parametrize(("a", "x"), [(3, 900), (1500, 1400), (1500, 1502), (1500, 2500)])
def test_a_gamma_law_of_whole_shape_is_a_poisson_sum(a, x):
    expected = mp.exp(-x) * mp.fsum(mp.mpf(x) ** j / mp.factorial(j) for j in range(a))
    assert agree(values.reliability(*system([(Gamma(shape=a, scale=1), 1)]), x), expected)
