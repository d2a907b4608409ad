import pytest

from blife import Exponential, Fixed, Gamma, InputError, Lognormal, Option, Weibull
from blife.model import Custom


@pytest.mark.parametrize(
    ("law", "given", "blamed"),
    [
        (Weibull, {"shape": 0, "scale": -1}, ["shape", "scale"]),
        (Weibull, {"shape": 1}, [""]),
        (Weibull, {"shape": 1, "scale": 1, "b10": 1}, ["b10"]),
        (Weibull, {"shape": 1, "mean": 1, "location": 1}, ["location"]),
        (Weibull, {"shape": 1, "scale": 1, "location": -1}, ["location"]),
        (Exponential, {"mtbf": 1, "fit": 1}, ["fit"]),
        (Exponential, {"rate": -1}, ["rate"]),
        (Exponential, {"mtbf": 0}, ["mtbf"]),
        (Lognormal, {"mu": "nan", "sigma": 0}, ["mu", "sigma"]),
        (Gamma, {"shape": "inf", "scale": 0}, ["shape", "scale"]),
        (Fixed, {"reliability": 0}, ["reliability"]),
        (Fixed, {"unreliability": 1}, ["unreliability"]),
        (Fixed, {"reliability": 0.9, "unreliability": 0.1}, ["unreliability"]),
    ],
)
def test_each_bad_parameter_is_blamed(law, given, blamed):
    with pytest.raises(InputError) as caught:
        law(**given)
    assert ["".join(fault.path) for fault in caught.value.faults] == blamed


def test_the_edges_that_have_a_meaning_are_allowed():
    assert Lognormal(mu=-2, sigma=1).mu == -2
    assert Weibull(shape=1, scale=1, location=0).location == 0
    assert Fixed(reliability=1).reliability == 1


def test_any_object_with_a_survival_function_is_a_law():
    class Uniform:
        def sf(self, t):
            return max(0, 1 - t)

    assert isinstance(Option("a", Uniform()).law, Custom)
    with pytest.raises(InputError, match="no life law"):
        Option("a", "weibull")
