"""The Weibull law: −ln r = ((t − location) / scale)^shape, however the scale is given."""

from typing import Any

from flint import arb, fmpq

from ..balls import ZERO, Balls
from ..reading import number, positive
from .common import THETA, Failure, Parameters, ageing, from_hazard

FORMS = ["scale shape", "location scale shape", "pseudo_scale shape", "mean shape", "b10 shape"]
ALIASES = {"eta": "scale", "η": "scale", "beta": "shape", "β": "shape", **THETA}


def read(given: dict[str, Any], time_unit: str) -> Parameters:
    found = {
        key: number(value, key) if key == "location" else positive(value, key)
        for key, value in given.items()
    }
    return {"location": ZERO} | found


@ageing
def failure(given: Parameters, t: fmpq, balls: Balls) -> Failure:
    age, shape = t - given["location"], given["shape"]
    if age <= ZERO:
        return ZERO, None
    if "scale" in given:
        return from_hazard(arb(age / given["scale"]) ** shape)
    if "pseudo_scale" in given:
        return from_hazard(arb(age) ** shape * given["pseudo_scale"])
    if "mean" in given:  # mean = scale · Γ(1 + 1/shape)
        balls.spend_on_special_function()
        return from_hazard((arb(1 + 1 / shape).gamma() * (age / given["mean"])) ** shape)
    q, hazard = from_hazard(arb(age / given["b10"]) ** shape * arb(fmpq(10, 9)).log())
    return fmpq(1, 10) if age == given["b10"] else q, hazard
