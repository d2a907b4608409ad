"""Check a certificate's two statements: of its design by `model`, of all others by `exclusion`."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from flint import fmpq

from .exclusion import Exclusion
from .limits import Malformed, Rejected, Work, require
from .model import reaches
from .reading import Table, load, read_certificate, read_problem

__all__ = ["Malformed", "Rejected", "verify"]


class Verdict(NamedTuple):
    claim: str  # "optimal", "bounded" or "infeasible"
    sentence: str
    sha256: str


def verify(data: bytes, problem: Mapping[str, Any] | None = None) -> Verdict:
    """Prove a certificate's claim, about `problem` if one is given, or raise Rejected."""
    certificate = read_certificate(document := load(data))
    same = problem is None or read_problem(problem) == certificate["problem"]
    require(same, "the certificate is about another problem", Rejected)
    claim, sentence = check_claim(certificate["problem"], certificate, Work())
    typed = document | document["problem"]["objective"]
    sentence = " ".join(sentence.format(unit=certificate["problem"]["time_unit"], **typed).split())
    written = json.dumps(document["problem"], sort_keys=True, separators=(",", ":"))
    return Verdict(claim, sentence, hashlib.sha256(written.encode()).hexdigest())


def check_claim(problem: Table, certificate: Table, work: Work) -> tuple[str, str]:
    """Return the kind of claim, and its sentence with blanks. A bound of None is infinity."""
    objective, proof = problem["objective"], certificate.get("proof")
    resource = objective.get("minimize")
    time = objective.get("mission_time", objective.get("min_life"))
    target = 1 - objective["alpha"] if "alpha" in objective else objective.get("min_reliability")
    goal = " and reaches a reliability of {min_reliability} at {mission_time} {unit!a:.30}"
    if "min_reliability" not in objective:
        goal = "" if resource is None else " and lasts {min_life} {unit!a:.30} at alpha = {alpha}"
    if "design" not in certificate:
        Exclusion(problem, proof, time, None if resource is None else target, {}, work).prove()
        return "infeasible", f"No design is within the budgets{goal}: the problem is infeasible."
    design, lower, upper = certificate["design"], certificate["lower"], certificate["upper"]
    require(upper is None or (lower is not None and lower <= upper), "lower > upper", Rejected)
    totals = check_design(problem, design)
    if resource is not None:
        figure = "use of {minimize!a:.60}"
        holds = totals[resource] <= upper and reaches(problem, design, time, target, work)
        excluded = (time, target, {resource: lower}) if lower > 0 else None
    elif time is not None:
        figure = "unreliability at {mission_time} {unit!a:.30}"
        holds = lower < 1 and (upper >= 1 or reaches(problem, design, time, 1 - upper, work))
        excluded = (time, 1 - lower, {}) if lower > 0 else None
    else:
        figure = "life in {unit!a:.30} at alpha = {alpha}"
        holds = lower == 0 or reaches(problem, design, lower, target, work)
        excluded = (upper, target, {}) if upper is not None else None
    require(holds, "the design is not shown to be as good as claimed", Rejected)
    if excluded is not None:
        Exclusion(problem, proof, *excluded, work).prove()
    close = resource is None and upper is not None and upper <= lower * (1 + fmpq(1, 10**9))
    claim = "optimal" if lower == upper or close else "bounded"
    end = "not proved optimal" if claim == "bounded" else "optimal, to one part in a billion"
    bracket = f"Its {figure}, and the best of any such design, lie in [{{lower}}, {{upper}}]"
    return claim, f"The design is within the budgets{goal}. {bracket}: it is {end}."


def check_design(problem: Table, design: Table) -> Table:
    """Check that the mixes are valid and within the budgets, and return their totals."""
    totals = dict.fromkeys(problem["resources"], 0)
    for name, subsystem in problem["subsystem"].items():
        mix = design.get(name, {})
        counts = [(option, mix.get(key, 0)) for key, option in subsystem["option"].items()]
        for resource in totals:
            totals[resource] += sum(units * option["uses"][resource] for option, units in counts)
        counts.append((subsystem, sum(mix.values())))
        valid = all(part["min_units"] <= n <= part.get("max_units", n) for part, n in counts)
        valid = valid and (subsystem["may_mix"] or sum(units > 0 for units in mix.values()) == 1)
        require(valid, f"the design has no valid mix for {name!a:.60}", Rejected)
    for name, limit in problem["budget"].items():
        require(totals[name] <= limit, f"the design is over the budget for {name!a:.60}", Rejected)
    return totals
