"""The checker's own reading of a problem. Two problems that mean the same compare equal."""

from typing import Any, NamedTuple

from flint import fmpq

from . import limits
from .limits import Malformed
from .reading import items, number, positive, probability, shown, table, text, whole

# Each way to give a law, as its parameters' names in alphabetical order.
_FORMS = {
    "weibull": (
        "scale shape",
        "location scale shape",
        "pseudo_scale shape",
        "mean shape",
        "b10 shape",
    ),
    "exponential": ("rate", "mtbf", "fit", "fpmh"),
    "lognormal": ("mu sigma",),
    "gamma": ("scale shape",),
    "fixed": ("reliability", "unreliability"),
}
_THETA = {"theta": "scale", "θ": "scale"}
_ALIASES = {
    "weibull": {"eta": "scale", "η": "scale", "beta": "shape", "β": "shape", **_THETA},
    "exponential": {"lambda": "rate", "λ": "rate", "mttf": "mtbf"},
    "lognormal": {"μ": "mu", "σ": "sigma"},
    "gamma": _THETA,
    "fixed": {},
}
_HOURS = {"h": 1, "d": 24, "y": 8760}
_OBJECTIVES = (
    {"alpha"},
    {"mission_time"},
    {"minimize", "alpha", "min_life"},
    {"minimize", "mission_time", "min_reliability"},
)
_PROBLEM = {"format", "name", "time_unit", "objective", "budget", "subsystem", "expect"}
_SUBSYSTEM = {"name", "k", "min_units", "max_units", "mixing", "redundancy", "switch", "option"}
_OPTION = {"name", "law", "uses", "min_units", "max_units", "common_cause"}


class Option(NamedTuple):
    law: str
    parameters: dict[str, fmpq]  # an exponential law has `rate`, a fixed one `unreliability`
    uses: dict[str, fmpq]
    min_units: int
    max_units: int | None
    common_cause: fmpq


class Subsystem(NamedTuple):
    options: dict[str, Option]
    k: int
    min_units: int
    max_units: int | None
    mixing: bool
    switch: fmpq | None  # None for active redundancy


class Objective(NamedTuple):
    time: fmpq | None  # None for the longest life
    unreliability: fmpq | None  # the most that is allowed; None for the highest reliability
    minimize: str | None


class Problem(NamedTuple):
    time_unit: str
    objective: Objective
    budget: dict[str, fmpq]
    subsystems: dict[str, Subsystem]

    @property
    def resources(self) -> set[str]:
        """Those with a budget, and the minimized one."""
        minimize = self.objective.minimize
        return set(self.budget) if minimize is None else {*self.budget, minimize}


def read_problem(value: object) -> Problem:
    require_format(table(value, "the problem").get("format", 1), "the problem")
    given = table(value, "the problem", _PROBLEM)
    text(given.get("name", ""), "the problem's name")
    expect = table(
        given.get("expect", {}), "expect", ("life", "reliability", "tolerance", "source")
    )
    if not all(isinstance(entry, str | int) for entry in expect.values()):
        raise Malformed("expect must hold numbers and text only")
    unit = text(given.get("time_unit", "h"), "time_unit")
    objective, budget = (
        _objective(given.get("objective")),
        _amounts(given.get("budget", {}), "budget"),
    )
    problem = Problem(unit, objective, budget, {})
    resources = problem.resources
    for name, row in _named(given.get("subsystem"), "subsystem").items():
        try:
            problem.subsystems[name] = _subsystem(row, unit, resources)
        except Malformed as error:
            raise Malformed(f"subsystem {shown(name)}: {error}") from None
    return problem


def require_format(value: object, what: str) -> None:
    if value is None:
        raise Malformed(f"{what} has no format; give a file written by blife solve --certificate")
    if number(value, "format") != 1:
        raise Malformed(f"{what} has format {shown(value)}; this checker reads format 1 only")


def _named(value: object, place: str) -> dict[str, dict[str, Any]]:
    rows = [table(row, place) for row in items(value, place)]
    named = {text(row.get("name"), f"each {place}'s name"): row for row in rows}
    if not rows or len(named) < len(rows):
        raise Malformed(f"give at least one {place}, each with a name of its own")
    return named


def _amounts(value: object, place: str) -> dict[str, fmpq]:
    given = table(value, place)
    if len(given) > limits.MAX_RESOURCES:
        raise Malformed(f"{place} is past the limit of {limits.MAX_RESOURCES} resources")
    return {name: number(amount, f"each amount in {place}") for name, amount in given.items()}


def _objective(value: object) -> Objective:
    given = table(value, "objective", set().union(*_OBJECTIVES))
    if set(given) not in _OBJECTIVES:
        ways = "; or ".join(", ".join(sorted(way)) for way in _OBJECTIVES)
        raise Malformed(f"objective must give {ways}")
    time = unreliability = minimize = None
    for key, entry in given.items():
        if key == "minimize":
            minimize = text(entry, key)
        elif key == "alpha":
            unreliability = probability(entry, key, (0, 1))
        elif key == "min_reliability":
            unreliability = 1 - probability(entry, key, (0, 1))
        else:
            time = positive(entry, key)
    return Objective(time, unreliability, minimize)


def _cap(given: dict[str, Any], least: int) -> int | None:
    return whole(given["max_units"], "max_units", least) if "max_units" in given else None


def _subsystem(row: dict[str, Any], unit: str, resources: set[str]) -> Subsystem:
    given = table(row, "it", _SUBSYSTEM)
    options = {}
    for name, entry in _named(given.get("option"), "option").items():
        try:
            options[name] = _option(entry, unit, resources)
        except Malformed as error:
            raise Malformed(f"option {shown(name)}: {error}") from None
    k = whole(given.get("k", 1), "k", 1)
    least = whole(given.get("min_units", k), "min_units", k)
    mixing, switch = given.get("mixing", True), probability(given.get("switch", 1), "switch")
    if not isinstance(mixing, bool):
        raise Malformed(f"mixing must be true or false, not {shown(mixing)}")
    redundancy = given.get("redundancy", "active")
    if redundancy == "active" and switch == 1:
        return Subsystem(options, k, least, _cap(given, least), mixing, None)
    if redundancy != "cold":
        raise Malformed('redundancy must be "cold", or "active" with no switch')
    laws = ("exponential", "gamma") if k == 1 else ("exponential",)
    if any(option.law not in laws or option.common_cause != 0 for option in options.values()):
        raise Malformed("cold standby takes exponential lives (gamma at k = 1), no common cause")
    return Subsystem(options, k, least, _cap(given, least), False, switch)


def _option(given: dict[str, Any], unit: str, resources: set[str]) -> Option:
    law = text(given.get("law"), "law").strip().lower()
    if law not in _FORMS:
        raise Malformed(f"the law {shown(law)} is unknown; use one of {', '.join(_FORMS)}")
    pairs = [(_ALIASES[law].get(key, key), given[key]) for key in given if key not in _OPTION]
    keys = sorted(key for key, _ in pairs)
    if keys not in map(str.split, _FORMS[law]):
        found = ", ".join(map(shown, keys[:9])) or "none"
        raise Malformed(f"the {law} law takes {'; or '.join(_FORMS[law])}; but has {found}")
    parameters = dict(_parameter(key, value, unit) for key, value in pairs)
    if law == "gamma" and parameters["shape"] > limits.MAX_GAMMA_SHAPE:
        raise Malformed(f"shape is past the limit of {limits.MAX_GAMMA_SHAPE:,} for a gamma law")
    if parameters.get("location") == 0:
        del parameters["location"]
    uses = _amounts(given.get("uses", {}), "uses")
    if not resources <= uses.keys():
        raise Malformed(f"uses lacks {shown(min(resources - uses.keys()))}")
    least = whole(given.get("min_units", 0), "min_units")
    beta = probability(given["common_cause"], "common_cause") if "common_cause" in given else fmpq()
    return Option(law, parameters, uses, least, _cap(given, least), beta)


def _parameter(key: str, value: object, unit: str) -> tuple[str, fmpq]:
    if key in ("mu", "location"):
        return key, number(value, key, signed=key == "mu")
    if key == "unreliability":
        return key, probability(value, key, (1,))
    if key == "reliability":
        return "unreliability", 1 - probability(value, key, (0,))
    if key == "mtbf":
        return "rate", 1 / positive(value, key)
    if key in ("fit", "fpmh"):
        if unit not in _HOURS:
            raise Malformed(f'{key} needs a time_unit of "h", "d" or "y"')
        return "rate", positive(value, key) * _HOURS[unit] / (10**9 if key == "fit" else 10**6)
    return key, positive(value, key)
