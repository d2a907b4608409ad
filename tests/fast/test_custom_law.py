"""A custom law's probabilities may be off by rounding, and by no more."""

from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from one_design import system
from scipy import special, stats

import blife
from blife.fast import metrics
from blife.fast.system import System
from blife.model import UnsupportedError


def life(**functions):
    problem, counts = system([(SimpleNamespace(**functions), 1)])
    built = System(problem)
    assert metrics.tails(built, built.flat(counts), 0.0) == (1, 0)
    assert metrics.tails(built, built.flat(counts), 1e9) == (0, 1)
    return metrics.life(built, built.flat(counts), Decimal("0.1"))


def stretched(error):
    """A life uniform from 1 to 11, whose tails overshoot both 0 and 1. Its B10 life is 2."""
    return {
        "sf": lambda t: np.clip((11 - t) / 10, -error, 1 + error),
        "cdf": lambda t: np.clip((t - 1) / 10, -error, 1 + error),
    }


@pytest.mark.parametrize("given", [("sf",), ("sf", "cdf")])
@pytest.mark.parametrize("error", [2.3e-16, 1e-13])
def test_tails_that_round_past_0_or_1_count_as_0_or_1(given, error):
    assert life(**{name: stretched(error)[name] for name in given}) == pytest.approx(2, rel=1e-12)


@pytest.mark.parametrize("error", [1e-9, np.nan])
def test_more_than_rounding_is_refused(error):
    with pytest.raises(UnsupportedError, match="must give a probability"):
        life(**stretched(error))


def test_a_scipy_law_whose_sf_is_one_minus_a_rounded_cdf():
    """In floats 0.34 + 0.56 + 0.1 is 1 + 2e-16. The three parts of this mixture are alike."""

    class Mixture(stats.rv_continuous):
        def _cdf(self, t):
            return sum(share * -np.expm1(-t) for share in (0.34, 0.56, 0.1))

    law = Mixture(a=0)()
    assert law.sf(100) < 0
    assert life(sf=law.sf, cdf=law.cdf) == pytest.approx(-np.log(0.9), rel=1e-12)


def test_a_survival_that_rises_by_rounding_alone_is_taken():
    """The life is uniform from 1e7 to 2e7."""

    def sf(t):
        return np.clip(2 - t / 1e7, 0, 1) - 2e-16 * ((t > 0) & (t < 1))

    assert life(sf=sf) == pytest.approx(1.1e7, rel=1e-12)
    with pytest.raises(UnsupportedError, match="rises with time"):
        life(sf=stretched(0)["cdf"])


def test_a_law_is_not_asked_about_times_long_past_its_end():
    """Mielke's cdf, t^k / (1 + t^s)^(k/s), rounds above 1 in the tail and later becomes ∞/∞."""
    k, s = 10.4, 4.6
    found = blife.evaluate(*system([(stats.mielke(k, s), 1)]), alpha="0.1")
    assert found.life == pytest.approx((0.1 ** (-s / k) - 1) ** (-1 / s), rel=1e-12)
    assert found.mean_life == pytest.approx(k / s * special.beta((k + 1) / s, 1 - 1 / s), rel=1e-9)


@pytest.mark.parametrize(("power", "mean"), [(4, 1 / 3), (1.2, None), (1, None)])
def test_a_mean_life_is_withheld_if_it_lies_where_the_survival_has_rounded_to_0(power, mean):
    """r = (1 + t)^−power has the mean 1/(power − 1). At 1.2, 0.2 % of it lies past r = 1e-16."""
    law = SimpleNamespace(sf=lambda t: 1 - (1 - (1 + t) ** -float(power)))
    found = blife.evaluate(*system([(law, 1)]), alpha="0.1")
    assert found.mean_life == (mean and pytest.approx(mean, rel=1e-9))
