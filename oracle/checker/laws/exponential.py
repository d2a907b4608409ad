"""The exponential law: −ln r = rate · t."""

from typing import Any

from flint import arb, fmpq

from ..balls import Balls
from ..limits import Malformed
from ..reading import positive
from .common import Failure, Parameters, ageing, from_hazard

FORMS = ["rate", "mtbf", "fit", "fpmh"]
ALIASES = {"lambda": "rate", "λ": "rate", "mttf": "mtbf"}
_PER_HOURS = {"fit": 10**9, "fpmh": 10**6}  # each counts the failures in so many hours
_HOURS = {"h": 1, "d": 24, "y": 8760}


def read(given: dict[str, Any], time_unit: str) -> Parameters:
    ((key, value),) = given.items()
    if key in _PER_HOURS:
        if time_unit not in _HOURS:
            raise Malformed(f'{key} needs a time_unit of "h", "d" or "y"')
        return {"rate": positive(value, key) * _HOURS[time_unit] / _PER_HOURS[key]}
    return {"rate": 1 / positive(value, key) if key == "mtbf" else positive(value, key)}


@ageing
def failure(given: Parameters, t: fmpq, balls: Balls) -> Failure:
    return from_hazard(arb(given["rate"] * t))
