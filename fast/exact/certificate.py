"""What was proved, written as docs/certificate.md lays it out."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from ...model import Counts, problem_to_dict, to_names
from ...model.fields import EXACT, plain
from ..arrays import Floats
from .aims import Aim, LeastLoss, LeastResource
from .life import FINISHED, LongestLife
from .rounds import Round
from .space import Space

FORMAT = 1
_PRICES = Context(prec=17)


def below(value: float, digits: int = 12) -> Decimal:
    return Context(prec=digits, rounding=ROUND_FLOOR).create_decimal_from_float(value)


def above(value: float, digits: int = 12) -> Decimal:
    return Context(prec=digits, rounding=ROUND_CEILING).create_decimal_from_float(value)


def bracket(aim: Aim) -> tuple[Decimal, Decimal]:
    """`lower` and `upper`, with margins well above the rounding of floats."""
    if isinstance(aim, LongestLife):
        upper = aim.life * (1 + FINISHED) if aim.proved else aim.bound
        return below(aim.life * (1 - 5e-11)), above(upper)
    if isinstance(aim, LeastLoss):
        fails = -math.expm1(-aim.loss)
        lower = fails * (1 - 4e-10) if aim.proved else -math.expm1(-aim.bound) * (1 - 1e-10)
        return below(lower + 0.0), min(above(fails * (1 + 4e-10) + 0.0), Decimal(1))
    assert isinstance(aim, LeastResource)
    resource = aim.space.resources[aim.resource]
    return resource.amount(min(aim.bound, aim.total)), resource.amount(aim.total)


def of_design(
    space: Space, counts: Counts, lower: Decimal, upper: Decimal, proof: Round | None
) -> dict[str, Any]:
    design = {name: dict(row) for name, row in to_names(space.problem, counts).items()}
    needed = upper.is_finite() if space.problem.objective.kind == "life" else lower > 0
    low, high = ("inf" if end.is_infinite() else plain(end) for end in (lower, upper))
    return _certificate(space, design, low, high, proof if needed else None)


def of_infeasibility(space: Space, proof: Round) -> dict[str, Any]:
    return _certificate(space, None, None, None, proof)


def _certificate(
    space: Space, design: object, lower: str | None, upper: str | None, proof: Round | None
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "problem": problem_to_dict(space.problem),
        "design": design,
        "lower": lower,
        "upper": upper,
        "proof": None if proof is None else _hints(space, proof),
    }


def _hints(space: Space, proof: Round) -> dict[str, Any]:
    question = proof.question
    pairs = zip(space.resources, space.units, strict=True)
    units = [Decimal(question.unit), *(EXACT.multiply(r.step, unit) for r, unit in pairs)]

    def written(prices: Floats) -> tuple[str, ...]:
        quotients = map(_PRICES.divide, map(Decimal, prices.tolist()), units)
        return tuple(str(price.normalize(_PRICES)) if price else "0" for price in quotients)

    numbers: dict[bytes, int] = {}
    cuts: list[list[str]] = []
    used: list[int] = []
    steps = []
    for step, subsystem in enumerate(proof.order):
        if step < len(proof.cuts):  # later steps keep the last ones
            used = []
            for prices in proof.cuts[step]:
                used.append(numbers.setdefault(prices.tobytes(), len(cuts)))
                if used[-1] == len(cuts):
                    cuts.append(list(written(prices)))
        steps.append({"subsystem": subsystem, "cuts": list(used)})
    share = Decimal("1e-40" if question.meticulous else "1e-14") / space.system.padding
    quantum = Context(prec=2, rounding=ROUND_FLOOR).multiply(units[0], share)
    return {
        "resources": [resource.name for resource in space.resources],
        "quantum": None if question.time is None else str(quantum),
        "prices": list(written(proof.prices)),
        "floors": [str(below(floor * (1 - 1e-14), 15)) for floor in proof.floors.tolist()],
        "cuts": cuts,
        "steps": steps,
    }
