"""What was proved, written as docs/certificate.md lays it out."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

from ...model import Counts, problem_to_dict, to_names
from ...model.fields import EXACT, plain
from ..arrays import Floats
from .bracket import Bracket, below
from .rounds import Round
from .space import DesignSpace

FORMAT = 1
_PRICES = Context(prec=17)


def of_design(
    space: DesignSpace, counts: Counts, bracket: Bracket, proof: Round | None
) -> dict[str, Any]:
    design = {name: dict(row) for name, row in to_names(space.problem, counts).items()}
    ends = bracket.lower, bracket.upper
    lower, upper = ("inf" if end.is_infinite() else plain(end) for end in ends)
    return _certificate(space, design, lower, upper, proof if bracket.needs_proof else None)


def of_infeasibility(space: DesignSpace, proof: Round) -> dict[str, Any]:
    return _certificate(space, None, None, None, proof)


def _certificate(
    space: DesignSpace, design: object, lower: str | None, upper: str | None, proof: Round | None
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "problem": problem_to_dict(space.problem),
        "design": design,
        "lower": lower,
        "upper": upper,
        "proof": None if proof is None else _hints(space, proof),
    }


def _hints(space: DesignSpace, proof: Round) -> dict[str, Any]:
    subproblem = proof.subproblem
    pairs = zip(space.resources, space.units, strict=True)
    units = [Decimal(subproblem.unit), *(EXACT.multiply(r.step, unit) for r, unit in pairs)]

    def written(prices: Floats) -> tuple[str, ...]:
        quotients = map(_PRICES.divide, map(Decimal, prices.tolist()), units)
        return tuple(str(price.normalize(_PRICES)) if price else "0" for price in quotients)

    numbers: dict[bytes, int] = {}
    multipliers: list[list[str]] = []
    used: list[int] = []
    steps = []
    for step, subsystem in enumerate(proof.order):
        if step < len(proof.multipliers):  # later steps keep the last ones
            used = []
            for prices in proof.multipliers[step]:
                used.append(numbers.setdefault(prices.tobytes(), len(multipliers)))
                if used[-1] == len(multipliers):
                    multipliers.append(list(written(prices)))
        steps.append({"subsystem": subsystem, "cuts": list(used)})
    share = Decimal("1e-40" if subproblem.count_every_loss else "1e-14") / space.system.padding
    quantum = Context(prec=2, rounding=ROUND_FLOOR).multiply(units[0], share)
    return {
        "resources": [resource.name for resource in space.resources],
        "quantum": None if subproblem.time is None else str(quantum),
        "prices": list(written(proof.prices)),
        "floors": [str(below(floor * (1 - 1e-14), 15)) for floor in proof.floors.tolist()],
        "cuts": multipliers,
        "steps": steps,
    }
