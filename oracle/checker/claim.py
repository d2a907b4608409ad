"""What a certificate claims, and the two statements that prove it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from flint import fmpq

from .balls import ZERO, Time
from .certificate import Certificate, Design, read_certificate
from .exclusion import Exclusion, prove
from .limits import Rejected
from .problem import Problem, read_problem
from .reading import shown
from .reliability import fails_at_most
from .wording import difference, sentence

Claim = Literal["optimal", "bounded", "infeasible"]


@dataclass(frozen=True)
class Verdict:
    """A claim that was verified, about the problem with this SHA-256."""

    claim: Claim
    sentence: str
    sha256: str
    lower: str | None
    upper: str | None


def verify(data: bytes, problem: Mapping[str, Any] | None = None) -> Verdict:
    """Proves the claim of the certificate in `data`, or raises `Rejected`.

    `problem`, under the keys of a problem file, must then be the certificate's problem.
    """
    certificate = read_certificate(data)
    if problem is not None and (given := read_problem(dict(problem))) != certificate.problem:
        where = difference(given, certificate.problem)
        raise Rejected(f"the certificate is about another problem: they differ in {where}")
    claim = _prove_claim(certificate)
    ends = (certificate.written[key] for key in ("lower", "upper"))
    lower, upper = (None if end is None else str(end).strip() for end in ends)
    return Verdict(claim, sentence(certificate, claim), certificate.sha256, lower, upper)


def _prove_claim(certificate: Certificate) -> Claim:
    problem, _, design, lower, upper, proof, _ = certificate
    time, allowed, minimize = problem.objective
    if design is None:
        requirement = None if time is None or allowed is None else (time, allowed)
        prove(problem, Exclusion(requirement), proof)
        return "infeasible"
    if upper is not None and (lower is None or lower > upper):
        raise Rejected("lower is above upper")
    _require_valid(problem, design)

    def reaches(t: Time, most: fmpq, otherwise: str) -> None:
        if not fails_at_most(problem, design, t, most):
            raise Rejected(f"the design's {otherwise}")

    if time is None:
        assert allowed is not None
        if lower != 0:
            reaches(lower, allowed, "life is below lower")
        if lower is None or upper is None:
            return "optimal" if lower is None else "bounded"
        prove(problem, Exclusion((upper, allowed)), proof)
    elif allowed is None:
        assert lower is not None and upper is not None
        if lower >= 1:
            raise Rejected("lower must be below 1, since no design is sure to fail")
        if upper < 1:
            reaches(time, upper, "unreliability is above upper")
        if lower != 0:
            prove(problem, Exclusion((time, lower)), proof)
    else:
        assert lower is not None and upper is not None and minimize is not None
        if _total(problem, design, minimize) > upper:
            raise Rejected(f"the design uses more {shown(minimize)} than upper")
        reaches(time, allowed, "reliability is below the requirement")
        if lower != 0:
            prove(problem, Exclusion((time, allowed), below=lower), proof)
        return "optimal" if lower == upper else "bounded"
    return "optimal" if upper <= lower * (1 + fmpq(1, 10**9)) else "bounded"


def _require_valid(problem: Problem, design: Design) -> None:
    for name, subsystem in problem.subsystems.items():
        mix = design[name]
        ranges = [(o.min_units, mix.get(j, 0), o.max_units) for j, o in subsystem.options.items()]
        ranges.append((subsystem.min_units, sum(mix.values()), subsystem.max_units))
        if any(n < least or (most is not None and n > most) for least, n, most in ranges):
            raise Rejected(f"the design breaks a min_units or max_units in {shown(name)}")
        if len(mix) > 1 and not subsystem.mixing:
            raise Rejected(f"the design mixes options in {shown(name)}, which allows one only")
    for resource, budget in problem.budget.items():
        if _total(problem, design, resource) > budget:
            raise Rejected(f"the design is over the budget for {shown(resource)}")


def _total(problem: Problem, design: Design, resource: str) -> fmpq:
    uses = (
        units * problem.subsystems[name].options[option].uses[resource]
        for name, mix in design.items()
        for option, units in mix.items()
    )
    return sum(uses, ZERO)
