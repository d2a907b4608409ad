"""The structure function of one design in more digits than floats have, and its derivatives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from typing import Any

from ..model.diagrams import WORKS, Diagram
from ..model.modules import Module, subsystems_of

# Birnbaum's importance is a difference of two reliabilities. With twice as many digits as floats
# have powers of ten below 1, what cancels in it is far below anything that a float can show.
_PAST_CANCELLATION = Context(prec=660)


def reliability(module: Module | int, subsystems: Sequence[Any]) -> Any:
    """From each subsystem's reliability, in any kind of number."""
    if isinstance(module, int):
        return subsystems[module]
    members = [reliability(member, subsystems) for member in module.members]
    return _node_reliabilities(module.diagram, members)[-1]


def birnbaum(module: Module | int, losses: Sequence[float]) -> dict[int, float]:
    """∂R/∂R_i of a module, for each of its subsystems i."""
    if isinstance(module, int):
        return {module: 1.0}
    with localcontext(_PAST_CANCELLATION):
        _, slopes = _differentiated(module, {i: _working(losses[i]) for i in subsystems_of(module)})
    return {i: max(0.0, float(slope)) for i, slope in slopes.items()}


def _working(loss: float) -> Decimal:
    """From whichever tail is the smaller, so that both keep their digits."""
    return 1 + Decimal(math.expm1(-loss)) if loss < math.log(2) else Decimal(math.exp(-loss))


def _node_reliabilities(diagram: Diagram, members: Sequence[Any]) -> list[Any]:
    found: list[Any] = [0, 1]
    for level, if_failed, if_working in diagram.nodes[WORKS + 1 :]:
        found.append(members[level] * found[if_working] + (1 - members[level]) * found[if_failed])
    return found


def _differentiated(
    module: Module | int, subsystems: dict[int, Decimal]
) -> tuple[Decimal, dict[int, Decimal]]:
    """A module's reliability, and by the chain rule its derivative in each subsystem's."""
    if isinstance(module, int):
        return subsystems[module], {module: Decimal(1)}
    members, inner = zip(*(_differentiated(m, subsystems) for m in module.members), strict=True)
    nodes, root = module.diagram.nodes, module.diagram.root
    below = _node_reliabilities(module.diagram, members)
    reached, outer = [Decimal(0)] * root + [Decimal(1)], [Decimal(0)] * len(members)
    for number in range(root, WORKS, -1):
        level, if_failed, if_working = nodes[number]
        outer[level] += reached[number] * (below[if_working] - below[if_failed])
        reached[if_working] += reached[number] * members[level]
        reached[if_failed] += reached[number] * (1 - members[level])
    return below[root], {
        i: factor * slope
        for factor, slopes in zip(outer, inner, strict=True)
        for i, slope in slopes.items()
    }
