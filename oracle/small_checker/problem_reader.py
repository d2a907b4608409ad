"""How a problem is read. Problems that mean the same are read as equal."""

from typing import Any, get_args

from flint import fmpq

from . import kinds, laws
from .limits import MAX_RESOURCES, require
from .problem import (
    EXPECTED_KIND,
    HighestReliability,
    KindName,
    LeastResource,
    LongestLife,
    Objective,
    Option,
    Problem,
    Subsystem,
    allows,
)
from .reading import ANY_KEY, REQUIRED, Fields, once, read

# The shapes of a problem's tables, as `read` takes them. Laws and kinds add keys of their own.
AMOUNTS = {ANY_KEY: "number >= 0"}
NAME_AND_UNITS: Fields = {"name": str, "min_units": "count", "max_units": "count"}
OPTION = NAME_AND_UNITS | {
    "law": str,
    "uses": AMOUNTS,
    "common_cause": "probability",
    REQUIRED: ("name", "law"),
}
SUBSYSTEM = NAME_AND_UNITS | {
    "k": "count",
    "mixing": bool,
    "redundancy": str,
    "option": [dict],
    REQUIRED: ("name", "option"),
}
PROBLEM = {
    "format": "count",
    "name": str,
    "time_unit": str,
    "objective": {
        "minimize": str,
        "mission_time": "number > 0",
        "min_life": "number > 0",
        "alpha": "probability in (0, 1)",
        "min_reliability": "probability in (0, 1)",
    },
    "budget": AMOUNTS,
    "subsystem": [{ANY_KEY: object}],
    "block": list,
    "expect": {
        "life": "life",
        "reliability": "probability",
        "tolerance": "number >= 0",
        "source": str,
    },
    REQUIRED: ("objective", "subsystem"),
}
# The sets of keys that may give an objective, each in alphabetical order.
GOALS = [
    "alpha",
    "mission_time",
    "alpha min_life minimize",
    "min_reliability minimize mission_time",
]
# Other spellings of parameters, which mean the same under every law.
ALIASES = {"theta": "scale", "θ": "scale", "lambda": "rate", "λ": "rate", "mttf": "mtbf"}
ALIASES |= {"μ": "mu", "σ": "sigma"}


def read_problem(value: Any) -> Problem:
    given = {"format": 1, "time_unit": "h", "budget": {}} | read(value, PROBLEM, "problem")
    require(given["format"] in (1, 2), "problem needs format 1 or 2")
    require(given["subsystem"], "problem needs a subsystem")
    objective = read_objective(given["objective"])
    resources = {*given["budget"], given["objective"].get("minimize")} - {None}
    require(len(resources) <= MAX_RESOURCES, "resources: past the small checker's limit")
    named = [
        read_subsystem(item, given["time_unit"], resources, f"problem['subsystem'][{index}]")
        for index, item in enumerate(value["subsystem"])
    ]
    subsystems = once(named, "problem")
    blocks = {}
    if given.get("block"):
        from .blocks import read_blocks

        blocks = read_blocks(given["block"], subsystems)
    return Problem(given["time_unit"], objective, given["budget"], resources, subsystems, blocks)


def read_objective(given: Fields) -> Objective:
    keys = " ".join(sorted(given))
    require(keys in GOALS, f"problem needs as its objective one of: {', '.join(GOALS)}")
    if keys == "alpha":
        return LongestLife(1 - given["alpha"])
    if keys == "mission_time":
        return HighestReliability(given["mission_time"])
    if "min_life" in given:
        return LeastResource(given["minimize"], given["min_life"], 1 - given["alpha"], True)
    return LeastResource(given["minimize"], given["mission_time"], given["min_reliability"], False)


def read_subsystem(
    value: Fields, time_unit: str, resources: set[str], place: str
) -> tuple[str, Subsystem]:
    written = read(value, {"redundancy": str, ANY_KEY: object}, place)
    kind_name = written.get("redundancy", "active")
    require(kind_name in get_args(KindName), f"{place} {EXPECTED_KIND}")
    kind = kinds.module(kind_name)
    given = read(value, SUBSYSTEM | kind.PARAMETERS, place)
    k = given.get("k", 1)
    min_units = given.get("min_units", k)
    require(1 <= k <= min_units, f"{place} needs 1 <= k <= min_units")
    parameters = kind.parameters(given, place)

    named = []
    for index, item in enumerate(given["option"]):
        where = f"{place}['option'][{index}]"
        name, option = read_option(item, time_unit, where)
        require(resources <= option.uses.keys(), f"{where} lacks a resource's use")
        require(kind.covers(option, k), f"{where} cannot be {kind_name}")
        named.append((name, option))
    require(named, f"{place} needs an option")

    options, mixing = once(named, place), given.get("mixing", True)
    found = Subsystem(kind_name, parameters, k, min_units, given.get("max_units"), mixing, options)
    possible = allows(found, min_units) and all(allows(o, o.min_units) for o in options.values())
    require(possible, f"{place} has max < min units")
    return given["name"], found


def read_option(value: Fields, time_unit: str, place: str) -> tuple[str, Option]:
    law_name = read(value.get("law"), str, f"{place}['law']").strip().lower()
    require(law_name in laws.NAMES, f"{place} needs as its law one of: {', '.join(laws.NAMES)}")
    law = laws.module(law_name)
    aliases = ALIASES | law.ALIASES
    renamed = once([(aliases.get(key, key), item) for key, item in value.items()], place)
    shape = OPTION | law.PARAMETERS
    if not renamed.keys() <= shape.keys():  # Tell another law's parameter from an unknown key.
        shape = laws.all_parameters() | shape
    given = read(renamed, shape, place)

    form = {key: item for key, item in given.items() if key not in OPTION}
    known = " ".join(sorted(form)) in law.FORMS
    require(known, f"{place} must give its law by one of: {', '.join(law.FORMS)}")
    return given["name"], Option(
        law=law_name,
        parameters=law.parameters(form, time_unit, place),
        uses=given.get("uses", {}),
        min_units=given.get("min_units", 0),
        max_units=given.get("max_units"),
        common_cause=given.get("common_cause", fmpq(0)),
    )
