"""The lognormal law: 1 − r = Φ((ln t − mu) / sigma), where Φ(x) = erfc(−x / √2) / 2."""

from typing import Any

from flint import arb, fmpq

from ..balls import Balls
from ..reading import number, positive
from .common import Failure, Parameters, ageing, hazard_of

FORMS = ["mu sigma"]
ALIASES = {"μ": "mu", "σ": "sigma"}


def read(given: dict[str, Any], time_unit: str) -> Parameters:
    return {
        "mu": number(given["mu"], "mu", signed=True),
        "sigma": positive(given["sigma"], "sigma"),
    }


@ageing
def failure(given: Parameters, t: fmpq, balls: Balls) -> Failure:
    balls.spend_on_special_function()
    z = (arb(t).log() - given["mu"]) / given["sigma"] / arb(2).sqrt()
    q = (-z).erfc() / 2
    at_median = t == 1 and given["mu"] == 0
    return fmpq(1, 2) if at_median else q, hazard_of(q, z.erfc() / 2)
