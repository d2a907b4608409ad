"""The lognormal law: the logarithm of a life is normal, with mean mu and deviation sigma."""

from flint import arb, fmpq

from ..balls import Real
from ..limits import Work
from .common import Numbers, new_or_dead

PARAMETERS = {"mu": "number", "sigma": "number > 0"}
FORMS = ["mu sigma"]
ALIASES: dict[str, str] = {}


def parameters(form: Numbers, time_unit: str, place: str) -> Numbers:
    return form


def survival(given: Numbers, time: fmpq | None, work: Work) -> Real:
    if time is None or time == 0:
        return new_or_dead(time)
    score = (arb(time).log() - arb(given["mu"])) / arb(given["sigma"])
    return fmpq(1, 2) if score == 0 else (score / arb(2).sqrt()).erfc() / 2
