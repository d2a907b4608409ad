"""Parse strictly, with no proof logic. Problems that mean the same are read as equal tables."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq

from .limits import MAX_COMMAS, MAX_FILE_BYTES, MAX_RESOURCES, Malformed, require

Table = dict[Any, Any]
ANY_KEY, REQUIRED = object(), object()  # Special keys in the shape of a table.
DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?0*(\d{1,3}|1000))?", re.ASCII)
NUMBERS: dict[str, Callable[[fmpq], bool]] = {
    "number": lambda x: True,
    "number > 0": lambda x: x > 0,
    "number >= 0": lambda x: x >= 0,
    "life": lambda x: x >= 0,  # Or "inf", which is read as None.
    "count": lambda x: x.q == 1 and 0 <= x <= 10**6,
    "probability": lambda x: 0 <= x <= 1,
    "probability in (0, 1)": lambda x: 0 < x < 1,
}

# The sets of keys that may give each law, and an objective, each in alphabetical order.
LAWS = {
    "weibull": "scale shape, location scale shape, pseudo_scale shape, mean shape, b10 shape",
    "exponential": "rate, mtbf, fit, fpmh",
    "lognormal": "mu sigma",
    "gamma": "scale shape",
    "fixed": "reliability, unreliability",
}
GOALS = "alpha, mission_time, alpha min_life minimize, min_reliability minimize mission_time"
WEIBULL_ALIASES = {"eta": "scale", "η": "scale", "beta": "shape", "β": "shape"}
ALIASES = {"theta": "scale", "θ": "scale", "lambda": "rate", "λ": "rate", "mttf": "mtbf"}
ALIASES |= {"μ": "mu", "σ": "sigma"}

# The shapes of the tables, as `read` takes them.
PARAMETERS = dict.fromkeys(re.findall(r"\w+", " ".join(LAWS.values())), "number > 0")
PARAMETERS |= {"reliability": "probability", "unreliability": "probability"}
PARAMETERS |= {"location": "number >= 0", "mu": "number"}
PART: Table = {"name": str, "min_units": "count", "max_units": "count"}
OPTION = PART | {"law": str, "uses": {ANY_KEY: "number >= 0"}, "common_cause": "probability"}
OPTION |= PARAMETERS | {REQUIRED: ("name", "law")}
SUBSYSTEM = PART | {"k": "count", "mixing": bool, "redundancy": str, "switch": "probability"}
SUBSYSTEM |= {"option": [dict], REQUIRED: ("name", "option")}
OBJECTIVE = {"minimize": str, "mission_time": "number > 0", "min_life": "number > 0"}
OBJECTIVE |= {"alpha": "probability in (0, 1)", "min_reliability": "probability in (0, 1)"}
EXPECT = {"life": "life", "reliability": "probability", "tolerance": "number >= 0", "source": str}
PROBLEM: Table = {"format": "count", "name": str, "time_unit": str, "objective": OBJECTIVE}
PROBLEM |= {"budget": {ANY_KEY: "number >= 0"}, "subsystem": [SUBSYSTEM], "expect": EXPECT}
PROBLEM |= {REQUIRED: ("objective", "subsystem")}
STEP = {"subsystem": "count", "cuts": ["count"], REQUIRED: ("subsystem", "cuts")}
PROOF: Table = {"resources": [str], "quantum": "number > 0", "prices": ["number >= 0"]}
PROOF |= {"floors": ["number >= 0"], "cuts": [["number >= 0"]], "steps": [STEP]}
PROOF |= {REQUIRED: ("resources", "prices", "floors", "cuts", "steps")}


class Numeral(str):
    """The characters of a number with a point or an exponent, never rounded to binary."""


def read_file(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def load(data: bytes, toml: bool = False) -> Any:
    fits = len(data) <= MAX_FILE_BYTES and data.count(b",") <= MAX_COMMAS
    require(fits, "the file's size is past the small checker's limit")
    try:
        text = data.decode(json.detect_encoding(data))
        if toml:
            return tomllib.loads(text, parse_float=lambda typed: Numeral(typed.replace("_", "")))
        return json.loads(text, parse_float=Numeral, parse_constant=Numeral, object_pairs_hook=once)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not valid {'TOML' if toml else 'JSON'}: {error!s:.200}") from None


def once(pairs: list[tuple[Any, Any]], place: str = "a table") -> Table:
    for key, times in Counter(key for key, _ in pairs).items():
        require(times == 1, f"{place} has {key!r:.60} twice")
    return dict(pairs)


def read(value: Any, shape: Any, place: str) -> Any:
    """Check a value against a shape: a type, a kind of number, [shape] or {key: shape}."""
    if isinstance(shape, type):
        require(type(value) is shape, f"{place} must be of type {shape.__name__}")
        return value
    if isinstance(shape, list):
        return [read(v, shape[0], f"{place}[{i}]") for i, v in enumerate(read(value, list, place))]
    if isinstance(shape, dict):
        require(isinstance(value, Mapping), f"{place} must be a table")
        found = {}
        for key, item in value.items():
            require(key in shape or ANY_KEY in shape, f"{place} has the unknown key {key!r:.60}")
            if item is not None:  # A null leaves a key out.
                found[key] = read(item, shape.get(key, shape.get(ANY_KEY)), f"{place}[{key!r:.60}]")
        for key in shape.get(REQUIRED, ()):
            require(key in found, f"{place} lacks the key {key!r}")
        return found
    typed, divisor = "" if isinstance(value, list | dict) else str(value).strip(), 1
    if shape == "life" and typed == "inf":
        return None
    if shape.startswith("probability") and typed.endswith("%"):
        typed, divisor = typed[:-1].rstrip(), 100
    require(len(typed) <= 1000 and DECIMAL.fullmatch(typed), f"{place} is no decimal within limits")
    number = fmpq(*Fraction(typed).as_integer_ratio()) / divisor
    require(NUMBERS[shape](number), f"{place} is out of range for a {shape}: {typed:.60}")
    return int(number) if shape == "count" else number


def read_option(value: Table, time_unit: str, place: str) -> Table:
    law = read(value.get("law"), str, f"{place}['law']").strip().lower()
    require(law in LAWS, f"{place} needs as its law one of: {', '.join(LAWS)}")
    aliases = ALIASES | (WEIBULL_ALIASES if law == "weibull" else {})
    renamed = once([(aliases.get(key, key), item) for key, item in value.items()], place)
    option = read(renamed, OPTION, place) | {"law": law}
    keys, forms = " ".join(sorted(option.keys() & PARAMETERS)), LAWS[law]
    require(keys in forms.split(", "), f"{place} must give its law by one of: {forms}")
    if keys == "unreliability":
        option["reliability"] = 1 - option.pop(keys)
    if keys == "mtbf":
        option["rate"] = 1 / option.pop(keys)
    if keys in ("fit", "fpmh"):
        hours = {"h": 1, "d": 24, "y": 8760}.get(time_unit)
        require(hours, f"{place} needs a time_unit of h, d or y")
        option["rate"] = option.pop(keys) * hours / (10**9 if keys == "fit" else 10**6)
    require(option.get("reliability") != 0, f"{place} needs a reliability above 0")
    return {"uses": {}, "min_units": 0, "common_cause": 0, "location": 0, **option}


def read_subsystem(given: Table, problem: Table, place: str) -> Table:
    k, kind = given.get("k", 1), given.get("redundancy", "active")
    found = {"k": k, "min_units": k, "mixing": True, "redundancy": kind, "switch": 1} | given
    require(1 <= k <= found["min_units"], f"{place} needs 1 <= k <= min_units")
    cold, active = kind == "cold", kind == "active" and found["switch"] == 1
    require(cold or active, f"{place} must be cold, or active with no switch")
    found["may_mix"], options = active and found["mixing"], []
    for index, value in enumerate(given["option"]):
        where = f"{place}['option'][{index}]"
        options.append(option := read_option(value, problem["time_unit"], where))
        require(problem["resources"] <= option["uses"].keys(), f"{where} lacks a resource's use")
        spare = option["law"] == "exponential" or (option["law"], k) == ("gamma", 1)
        require(active or (spare and option["common_cause"] == 0), f"{where} cannot be cold")
    require(options, f"{place} needs an option")
    capped = [part for part in (found, *options) if "max_units" in part]
    require(all(p["min_units"] <= p["max_units"] for p in capped), f"{place} has max < min units")
    return found | {"option": once([(option["name"], option) for option in options], place)}


def read_problem(value: Any) -> Table:
    given = {"format": 1, "time_unit": "h", "budget": {}} | read(value, PROBLEM, "problem")
    require(given["format"] == 1 and given["subsystem"], "problem needs format 1 and a subsystem")
    keys = " ".join(sorted(given["objective"]))
    require(keys in GOALS.split(", "), f"problem needs as its objective one of: {GOALS}")
    problem = {key: given[key] for key in ("time_unit", "objective", "budget")}
    problem["resources"] = {*given["budget"], given["objective"].get("minimize")} - {None}
    require(len(problem["resources"]) <= MAX_RESOURCES, "resources: past the small checker's limit")
    items = enumerate(given["subsystem"])
    found = [read_subsystem(item, problem, f"problem['subsystem'][{i}]") for i, item in items]
    return problem | {"subsystem": once([(item["name"], item) for item in found], "problem")}


def read_certificate(value: Any) -> Table:
    version = read(read(value, dict, "certificate").get("format"), "count", "format")
    require(version == 1, f"the certificate has format {version}; this checker reads format 1")
    problem = read_problem(value.get("problem"))
    mixes = {name: dict.fromkeys(s["option"], "count") for name, s in problem["subsystem"].items()}
    bound = "life" if list(problem["objective"]) == ["alpha"] else "number >= 0"
    shape = {"format": "count", "problem": dict, "design": mixes, "lower": bound, "upper": bound}
    found: Table = read(value, shape | {"proof": PROOF}, "certificate")
    require(len(value) == 6, "certificate needs design, lower, upper and proof, even if null")
    agree = ("design" in found) == ("lower" in found) == ("upper" in found)
    require(agree, "design, lower and upper must be null together or not at all")
    if proof := found.get("proof"):
        require("quantum" in value["proof"], "proof lacks the key 'quantum'")
        same = sorted(proof["resources"]) == sorted(problem["resources"])
        require(same, "proof['resources'] must name each budgeted or minimized resource once")
        widths = {len(prices) for prices in (proof["prices"], *proof["cuts"])}
        require(widths == {1 + len(proof["resources"])}, "proof must price loss and each resource")
        require(len(proof["floors"]) == len(mixes), "proof needs a floor for each subsystem")
        proof["steps"] = once([(s["subsystem"], s["cuts"]) for s in proof["steps"]], "steps")
        for index, cuts in proof["steps"].items():
            known = index < len(mixes) and all(cut < len(proof["cuts"]) for cut in cuts)
            require(known, f"proof: an index is out of range in the step for subsystem {index}")
    return found | {"problem": problem}
