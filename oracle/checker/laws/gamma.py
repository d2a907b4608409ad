"""The gamma law: r = Γ(shape, t / scale) / Γ(shape)."""

from typing import Any

from flint import fmpq

from .. import limits
from ..balls import Balls
from ..limits import Malformed
from ..reading import positive
from .common import THETA, Failure, Parameters, ageing

FORMS = ["scale shape"]
ALIASES = THETA


def read(given: dict[str, Any], time_unit: str) -> Parameters:
    found = {key: positive(value, key) for key, value in given.items()}
    if found["shape"] > limits.MAX_GAMMA_SHAPE:
        raise Malformed(f"shape is past the limit of {limits.MAX_GAMMA_SHAPE:,} for a gamma law")
    return found


@ageing
def failure(given: Parameters, t: fmpq, balls: Balls) -> Failure:
    r = balls.gamma_survival(given["shape"], t / given["scale"])
    return 1 - r, -r.log()
