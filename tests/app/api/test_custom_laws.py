"""Life laws given as objects."""

import math
from types import SimpleNamespace

import pytest
from scipy import stats

import blife


def evaluate(law):
    part = blife.Subsystem("s", [blife.Option("x", law)], max_units=1)
    return blife.evaluate(blife.Problem([part], blife.Objective(alpha="0.1")), "1")


def test_a_heavy_tail_costs_only_the_mean_life():
    """Pareto: t^−0.4 = 0.9 at the B10 life, and the mean is infinite."""
    result = evaluate(stats.pareto(0.4))
    assert result.life == pytest.approx(0.9**-2.5, rel=1e-12)
    assert result.to_dict()["mean_life"] is None
    assert "mean life is not known" in result.notes[0]


def test_ccdf_is_taken_for_sf():
    law = SimpleNamespace(ccdf=lambda t: math.exp(-t / 50))
    assert evaluate(law).life == pytest.approx(-50 * math.log(0.9), rel=1e-10)


@pytest.mark.parametrize(
    ("law", "cure"),
    [
        (stats.weibull_min, "with its parameters"),
        (stats.expon(scale=[1, 2, 3]), "one distribution"),
        (SimpleNamespace(sf=stats.expon().cdf), "rises with time"),
    ],
)
def test_mistakes_are_named(law, cure):
    with pytest.raises(blife.InputError, match=cure):
        evaluate(law)
