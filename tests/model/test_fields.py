import pickle
from decimal import Decimal, localcontext

import numpy as np
import pytest

from blife import Fixed, InputError, Objective
from blife.model.fields import FrozenDict, plain, to_decimal


@pytest.mark.parametrize(
    ("value", "typed"),
    [
        (0.1, "0.1"),
        (np.float32(0.1), "0.1"),
        (np.int64(300), "300"),
        (" 1.50e3 ", "1.50E+3"),
        ("-0.0", "0"),
        ("0e99999", "0"),
        ("1." + "0" * 500, "1"),
        ("0." + "9" * 60, "0." + "9" * 60),
    ],
)
def test_a_number_is_the_decimal_typed_under_any_context(value, typed):
    with localcontext(prec=2):
        assert str(to_decimal(value)) == typed


@pytest.mark.parametrize(
    "value",
    [
        True,
        None,
        [1],
        1j,
        "",
        "1,5",
        "1_0",
        "١",
        "0x10",
        "nan",
        float("inf"),
        Decimal("sNaN"),
        "1e301",
        "1e-301",
        "1e" + "9" * 30,
        "0." + "9" * 61,
    ],
)
def test_what_is_no_finite_number_within_the_limits(value):
    with pytest.raises(InputError):
        to_decimal(value)


def test_an_integer_too_long_to_print():
    with pytest.raises(InputError, match="too large"):
        to_decimal(10**5000)


@pytest.mark.parametrize(
    ("typed", "written"),
    [("1.500", "1.5"), ("6e3", "6000"), ("1e-7", "0.0000001"), ("25e-31", "2.5e-30")],
)
def test_plain(typed, written):
    assert plain(Decimal(typed)) == written


def test_percentages_work_and_are_suggested():
    assert Objective(alpha="10%") == Objective(alpha="0.1")
    with pytest.raises(InputError, match=r"write 0\.10 "):
        Objective(alpha=10)
    with pytest.raises(InputError, match=r"write 0\.995 "):
        Fixed(reliability=99.5)
    for alpha in (0, 1, "100%", "-5%", "%"):
        with pytest.raises(InputError):
            Objective(alpha=alpha)


def test_a_frozen_dict_cannot_change_and_pickles():
    frozen = FrozenDict(a=1)
    with pytest.raises(TypeError):
        frozen.update(a=2)
    with pytest.raises(TypeError):
        frozen["a"] = 2
    assert {pickle.loads(pickle.dumps(frozen))} == {frozen}
