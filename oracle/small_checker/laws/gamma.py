"""The gamma law: r is the regularized upper incomplete gamma function of t / scale."""

from flint import fmpq

from ..balls import Real, upper_gamma
from ..limits import Work
from .common import Numbers, new_or_dead

PARAMETERS = {"shape": "number > 0", "scale": "number > 0"}
FORMS = ["scale shape"]
ALIASES: dict[str, str] = {}


def parameters(form: Numbers, time_unit: str, place: str) -> Numbers:
    return form


def survival(given: Numbers, time: fmpq | None, work: Work) -> Real:
    if time is None or time == 0:
        return new_or_dead(time)
    return upper_gamma(given["shape"], time / given["scale"], work)
