import pytest
from digits import agree, mp
from one_design import system

from blife.model import (
    Fixed,
)
from blife.oracle import values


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
