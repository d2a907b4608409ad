"""A certificate, and how it is read."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from .limits import require
from .problem import LongestLife, Problem
from .problem_reader import read_problem
from .reading import REQUIRED, Fields, once, read

Design = dict[str, dict[str, int]]  # For each subsystem, the units of each option that it uses.


@dataclass
class Proof:
    """Hints for the exclusion. Any values are sound, provided that no price is negative."""

    resources: list[str]  # In the order that the prices use.
    quantum: fmpq | None  # Losses are rounded down to multiples of it. None counts them all as 0.
    prices: list[fmpq]  # Of loss, and then of each resource.
    floors: list[fmpq]  # For each subsystem, a guess at the least value of its mixes.
    cuts: list[list[fmpq]]  # Further lists of prices.
    steps: dict[int, list[int]]  # Subsystems in the order of the search, each with its cuts.


@dataclass
class Certificate:
    problem: Problem
    design: Design | None  # None claims that the problem is infeasible.
    lower: fmpq | None  # With a design, None is infinity, which only a life can be.
    upper: fmpq | None
    proof: Proof | None


PROOF = {
    "resources": [str],
    "quantum": "number > 0",
    "prices": ["number >= 0"],
    "floors": ["number >= 0"],
    "cuts": [["number >= 0"]],
    "steps": [{"subsystem": "count", "cuts": ["count"], REQUIRED: ("subsystem", "cuts")}],
    REQUIRED: ("resources", "prices", "floors", "cuts", "steps"),
}


def read_certificate(value: Any) -> Certificate:
    version = read(read(value, dict, "certificate").get("format"), "count", "format")
    require(version == 1, f"the certificate has format {version}; this checker reads format 1")
    problem = read_problem(value.get("problem"))
    bound = "life" if isinstance(problem.objective, LongestLife) else "number >= 0"
    shape = {
        "format": "count",
        "problem": dict,
        "design": {
            name: dict.fromkeys(s.options, "count") for name, s in problem.subsystems.items()
        },
        "lower": bound,
        "upper": bound,
        "proof": PROOF,
    }
    given = read(value, shape, "certificate")
    complete = value.keys() == shape.keys()
    require(complete, "certificate needs design, lower, upper and proof, even if null")
    agree = ("design" in given) == ("lower" in given) == ("upper" in given)
    require(agree, "design, lower and upper must be null together or not at all")

    design = proof = None
    if "design" in given:
        design = {
            name: {key: units for key, units in given["design"].get(name, {}).items() if units > 0}
            for name in problem.subsystems
        }
    if "proof" in given:
        require("quantum" in value["proof"], "proof lacks the key 'quantum'")
        proof = read_proof(given["proof"], problem)
    return Certificate(problem, design, given.get("lower"), given.get("upper"), proof)


def read_proof(given: Fields, problem: Problem) -> Proof:
    resources, prices, floors, cuts = (given[k] for k in ("resources", "prices", "floors", "cuts"))
    same = sorted(resources) == sorted(problem.resources)
    require(same, "proof['resources'] must name each budgeted or minimized resource once")
    widths = {len(row) for row in (prices, *cuts)}
    require(widths == {1 + len(resources)}, "proof must price loss and each resource")
    require(len(floors) == len(problem.subsystems), "proof needs a floor for each subsystem")
    steps = once([(step["subsystem"], step["cuts"]) for step in given["steps"]], "steps")
    for index, chosen in steps.items():
        known = index < len(problem.subsystems) and all(cut < len(cuts) for cut in chosen)
        require(known, f"proof: an index is out of range in the step for subsystem {index}")
    return Proof(resources, given.get("quantum"), prices, floors, cuts, steps)
