import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blife import reference
from blife.model import Objective, Option, Problem, Subsystem, UnsupportedError, Weibull
from blife.reference.bisection import bisect, bracket


def parallel(shape, scale, k=1):
    part = Option("o", Weibull(shape=shape, scale=scale))
    return Problem([Subsystem("s", [part], k=k)], Objective(alpha="0.1"))


@given(
    st.sampled_from([0.1, 0.5, 1, 5, 50]),
    st.sampled_from([1e-6, 1, 730, 1e12]),
    st.sampled_from([1e-15, 1e-6, 0.1, 0.5, 0.999999]),
    st.integers(1, 5),
)
def test_life_is_just_below_the_closed_form(shape, scale, alpha, n):
    """n units in parallel: α = (1 − exp(−(t/θ)^β))^n."""
    exact = scale * (-math.log1p(-(alpha ** (1 / n)))) ** (1 / shape)
    found = reference.life(parallel(shape, scale), ((n,),), alpha)
    assert -1e-8 <= 1 - found / exact <= 1e-5


@given(st.floats(1e-200, 1e200))
def test_the_bracket_is_a_decade_and_twenty_steps_close_it(life):
    """§3: t_H = 10·t_L, then at most 20 evaluations."""
    t_low, t_high = bracket(lambda t: t <= life)
    assert t_high == 10 * t_low
    assert t_low <= life <= t_high * (1 + 1e-15)
    tried = []
    found = bisect(lambda t: tried.append(t) or t <= life, t_low, t_high)
    assert len(tried) <= 20
    assert found <= life <= found * (1 + 1e-5)


def test_too_few_units_have_no_life():
    assert reference.life(parallel(1, 1, k=2), ((1,),), 0.1) == 0


def test_what_a_float_cannot_hold_is_refused():
    with pytest.raises(UnsupportedError, match="lives from"):
        reference.life(parallel("0.001", 1), ((1,),), 0.1)
    with pytest.raises(UnsupportedError, match="alpha"):
        reference.life(parallel(1, 1), ((1,),), 1 - 1e-12)
