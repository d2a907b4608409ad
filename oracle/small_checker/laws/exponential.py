"""The exponential law: r = exp(-rate * t)."""

from flint import arb, fmpq

from ..balls import Real
from ..limits import Work, require
from .common import Numbers, new_or_dead

FORMS = ["rate", "mtbf", "fit", "fpmh"]
PARAMETERS = dict.fromkeys(FORMS, "number > 0")
ALIASES: dict[str, str] = {}
HOURS_IN = {"h": 1, "d": 24, "y": 8760}


def parameters(form: Numbers, time_unit: str, place: str) -> Numbers:
    if "rate" in form:
        return form
    if "mtbf" in form:
        return {"rate": 1 / form["mtbf"]}
    require(time_unit in HOURS_IN, f"{place} needs a time_unit of h, d or y")
    per_hour = form["fit"] / 10**9 if "fit" in form else form["fpmh"] / 10**6
    return {"rate": per_hour * HOURS_IN[time_unit]}


def survival(given: Numbers, time: fmpq | None, work: Work) -> Real:
    if time is None or time == 0:
        return new_or_dead(time)
    return arb(-given["rate"] * time).exp()
