"""The checker's own reading of a problem. Each kind and law reads its own parameters."""

from typing import Any

from flint import fmpq

from . import kinds, limits
from .balls import ZERO
from .laws import read_law
from .limits import Malformed
from .problem import (
    HighestReliability,
    Kind,
    LeastResource,
    LongestLife,
    Objective,
    Option,
    Problem,
    Subsystem,
)
from .reading import items, mapping, number, positive, probability, shown, text, whole

_OBJECTIVES = (
    {"alpha"},
    {"mission_time"},
    {"minimize", "alpha", "min_life"},
    {"minimize", "mission_time", "min_reliability"},
)
_PROBLEM = {"format", "name", "time_unit", "objective", "budget", "subsystem", "expect"}
_SUBSYSTEM = {"name", "k", "min_units", "max_units", "mixing", "redundancy", "option"}
_OPTION = {"name", "law", "uses", "min_units", "max_units", "common_cause"}


def read_problem(value: object, within: int | None = None) -> Problem:
    """`within` is the format of the certificate that holds the problem, if one does."""
    stated = read_format(mapping(value, "the problem").get("format", within or 1), "the problem")
    if within not in (None, stated):
        raise Malformed(f"the problem has format {stated}, in a certificate of format {within}")
    given = mapping(value, "the problem", _PROBLEM if within == 1 else {*_PROBLEM, "block"})
    text(given.get("name", ""), "the problem's name")
    expect = mapping(
        given.get("expect", {}), "expect", ("life", "reliability", "tolerance", "source")
    )
    if not all(isinstance(entry, str | int) for entry in expect.values()):
        raise Malformed("expect must hold numbers and text only")
    unit = text(given.get("time_unit", "h"), "time_unit")
    objective, budget = (
        _objective(given.get("objective")),
        _amounts(given.get("budget", {}), "budget"),
    )
    problem = Problem(unit, objective, budget, {}, {})
    resources = problem.resources
    for name, row in _named(given.get("subsystem"), "subsystem").items():
        try:
            problem.subsystems[name] = _subsystem(row, unit, resources)
        except Malformed as error:
            raise Malformed(f"subsystem {shown(name)}: {error}") from None
    if given.get("block", []) != []:
        from .blocks.reader import read_blocks

        problem.blocks.update(read_blocks(_named(given["block"], "block"), problem.subsystems))
    elif within == 2:
        raise Malformed("the certificate has format 2, which is for a problem with blocks")
    return problem


def read_format(value: object, what: str) -> int:
    if value is None:
        raise Malformed(f"{what} has no format; give a file written by blife solve --certificate")
    if (stated := number(value, "format")) not in (1, 2):
        raise Malformed(f"{what} has format {shown(value)}; this checker reads formats 1 and 2")
    return int(stated.p)


def _named(value: object, place: str) -> dict[str, dict[str, Any]]:
    rows = [mapping(row, place) for row in items(value, place)]
    named = {text(row.get("name"), f"each {place}'s name"): row for row in rows}
    if not rows or len(named) < len(rows):
        raise Malformed(f"give at least one {place}, each with a name of its own")
    return named


def _amounts(value: object, place: str) -> dict[str, fmpq]:
    given = mapping(value, place)
    if len(given) > limits.MAX_RESOURCES:
        raise Malformed(f"{place} is past the limit of {limits.MAX_RESOURCES} resources")
    each = f"each amount in {place}"
    return {name: number(amount, each) for name, amount in given.items()}


def _objective(value: object) -> Objective:
    given = mapping(value, "objective", set().union(*_OBJECTIVES))
    if set(given) not in _OBJECTIVES:
        ways = "; or ".join(", ".join(sorted(way)) for way in _OBJECTIVES)
        raise Malformed(f"objective must give {ways}")
    times = {key: positive(given[key], key) for key in given.keys() & {"mission_time", "min_life"}}
    if "minimize" in given:
        resource = text(given["minimize"], "minimize")
        if "alpha" in given:
            alpha = probability(given["alpha"], "alpha", (0, 1))
            return LeastResource(resource, times["min_life"], alpha)
        reliability = probability(given["min_reliability"], "min_reliability", (0, 1))
        return LeastResource(resource, times["mission_time"], 1 - reliability)
    if "alpha" in given:
        return LongestLife(probability(given["alpha"], "alpha", (0, 1)))
    return HighestReliability(times["mission_time"])


def _cap(given: dict[str, Any], least: int) -> int | None:
    return whole(given["max_units"], "max_units", least) if "max_units" in given else None


def _subsystem(row: dict[str, Any], unit: str, resources: set[str]) -> Subsystem:
    kind_name = kinds.read_name(row.get("redundancy", "active"))
    kind_file = kinds.file_of(kind_name)
    given = mapping(row, "it", _SUBSYSTEM | kind_file.KEYS)
    options = {}
    for name, entry in _named(given.get("option"), "option").items():
        try:
            options[name] = _option(entry, unit, resources)
        except Malformed as error:
            raise Malformed(f"option {shown(name)}: {error}") from None
    k = whole(given.get("k", 1), "k", 1)
    least = whole(given.get("min_units", k), "min_units", k)
    mixing = given.get("mixing", True)
    if not isinstance(mixing, bool):
        raise Malformed(f"mixing must be true or false, not {shown(mixing)}")
    kind = Kind(kind_name, kind_file.read(given, k, options.values()))
    return Subsystem(
        options, k, least, _cap(given, least), mixing and kind_file.MIXES_OPTIONS, kind
    )


def _option(given: dict[str, Any], unit: str, resources: set[str]) -> Option:
    parameters = {key: value for key, value in given.items() if key not in _OPTION}
    law = read_law(given.get("law"), parameters, unit)
    uses = _amounts(given.get("uses", {}), "uses")
    if not resources <= uses.keys():
        raise Malformed(f"uses lacks {shown(min(resources - uses.keys()))}")
    least = whole(given.get("min_units", 0), "min_units")
    beta = probability(given["common_cause"], "common_cause") if "common_cause" in given else ZERO
    return Option(law, uses, least, _cap(given, least), beta)
