"""A fixed reliability, which is the same at every time."""

from typing import Any

from flint import arb

from ..balls import Balls, Time
from ..reading import probability
from .common import Failure, Parameters, hazard_of

FORMS = ["reliability", "unreliability"]
ALIASES: dict[str, str] = {}


def read(given: dict[str, Any], time_unit: str) -> Parameters:
    if "reliability" in given:
        return {"unreliability": 1 - probability(given["reliability"], "reliability", (0,))}
    return {"unreliability": probability(given["unreliability"], "unreliability", (1,))}


def failure(given: Parameters, t: Time, balls: Balls) -> Failure:
    q = given["unreliability"]
    return q, None if q == 0 else hazard_of(arb(q), arb(1 - q))
