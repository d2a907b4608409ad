"""A fixed reliability: r is the same at every time, infinity included."""

from flint import fmpq

from ..balls import Real
from ..limits import Work, require
from .common import Numbers

FORMS = ["reliability", "unreliability"]
PARAMETERS = dict.fromkeys(FORMS, "probability")
ALIASES: dict[str, str] = {}


def parameters(form: Numbers, time_unit: str, place: str) -> Numbers:
    reliability = form["reliability"] if "reliability" in form else 1 - form["unreliability"]
    require(reliability > 0, f"{place} needs a reliability above 0")
    return {"reliability": reliability}


def survival(given: Numbers, time: fmpq | None, work: Work) -> Real:
    return given["reliability"]
