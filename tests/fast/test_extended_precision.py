from decimal import Decimal

import pytest
from hypothesis import given, settings
from one_design import system
from strategies import systems

from blife.fast import extended_precision, metrics
from blife.fast.system import System
from blife.model import Exponential, Fixed, Lognormal, Weibull
from blife.model.fields import EXACT
from blife.oracle import values


def reaches(design, t, reliability):
    built = System(design[0])
    return metrics.reaches(built, built.flat(design[1]), Decimal(t), Decimal(reliability))


@pytest.mark.parametrize(
    ("design", "t", "exactly"),
    [
        (system([(Fixed(reliability="0.9"), 2)]), 1, "0.99"),
        (system([(Fixed(unreliability="0.1"), 3)], k=2), 1, "0.972"),
        (system([(Fixed(reliability="0.7"), 1)], common_cause="0.3"), 1, "0.7"),
        (system([(Fixed(reliability="0.7"), 3)], common_cause=1), 1, "0.7"),
        (system([(Weibull(shape="2.5", b10=5000), 1)]), 5000, "0.9"),
        (system([(Weibull(shape="0.7", b10="0.3"), 2)]), "0.3", "0.99"),
        (system([(Lognormal(mu=0, sigma=2), 2)]), 1, "0.75"),
    ],
)
def test_an_exact_tie_reaches_and_a_hair_more_does_not(design, t, exactly):
    assert reaches(design, t, exactly)
    assert not reaches(design, t, EXACT.add(Decimal(exactly), Decimal("1e-59")))


def test_the_least_chance_of_failure_breaks_a_tie():
    pair = [(Fixed(reliability="0.9"), 2)]
    assert not reaches(system(pair, [(Exponential(rate="1e-300"), 3)]), 1, "0.99")
    assert not reaches(system(pair, [(Lognormal(mu=9, sigma="1e-200"), 1)]), 1, "0.99")


@settings(max_examples=25)
@given(systems(fixed=True))
def test_a_reliability_pasted_in_full_is_judged_as_the_oracle_does(design):
    t = Decimal(15)
    works, fails = values.reliability(*design, t), values.unreliability(*design, t)
    if 1e-30 < works < 1 - 1e-14:
        pasted = Decimal(repr(float(works)))
        assert reaches(design, t, pasted) == values.reaches(*design, t, pasted)
        found = extended_precision.tails(System(design[0]), design[1], t, float(fails))
        assert found == pytest.approx((float(works), float(fails)), rel=1e-15, abs=0)
