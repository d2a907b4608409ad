"""The ranges of α in which each design has the longest life.

Designs' reliability curves may cross any number of times, so no finite set of solves settles every
α. The optimum is proved on a grid. Where it changes, the two designs' crossing is located and the
optimum is proved there too, which brings out any design that lies between them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from ..model import Counts, Outcome
from ..model.fields import EXACT
from . import metrics
from .losses import loss_of
from .system import System
from .tradeoffs import ALPHA_DIGITS, PIECES, Axis, Piece, Step, beats

_SECTIONS = 32
_TOLERANCE = 1e-11  # relative, in −ln(1 − α)


def _loss(alpha: Decimal) -> float:
    return loss_of(EXACT.subtract(1, alpha))


def _alpha(loss: float) -> Decimal:
    return ALPHA_DIGITS.create_decimal(float(-np.expm1(-loss))).normalize(ALPHA_DIGITS)


def alpha_pieces(low: Decimal, high: Decimal, points: int) -> list[Piece]:
    """A grid that is even on Weibull paper, so that every decade of a small α gets its share."""
    inner = {_alpha(loss) for loss in np.geomspace(_loss(low), _loss(high), points)[1:-1]}
    grid = [low, *sorted(alpha for alpha in inner if low < alpha < high), high]
    size = max(4, -(-(len(grid) - 1) // PIECES))
    return [tuple(grid[i : i + size + 1]) for i in range(0, len(grid) - 1, size)]


def walk_up(axis: Axis, piece: Piece) -> list[Step]:
    """A step for each stretch between two solves. It is optimal only if both ends are."""
    system = System(axis.problem)
    here = Step(piece[0], axis.solve(piece[0], None))
    if here.outcome.status == "infeasible":  # the budgets do not depend on α
        return [here]
    steps = []
    for alpha in piece[1:]:
        ahead = [Step(alpha, axis.solve(alpha, here.outcome.counts))]
        while ahead:
            there = ahead[-1]
            old, new = here.outcome.counts, there.outcome.counts
            if old is None or new is None:
                steps.append(Step(here.start, (here if old is None else there).outcome))
                here = ahead.pop()
                continue
            if not beats(system, new, old, there.start):
                there = Step(there.start, replace(ahead.pop().outcome, counts=old))
            elif (cross := crossing(system, old, new, here.start, there.start)) == there.start:
                ahead.pop()
            else:
                found = axis.solve(cross, new)
                if found.counts is not None and beats(system, found.counts, new, cross):
                    ahead.append(Step(cross, found))
                    continue
                there = Step(cross, found if found.counts is None else replace(found, counts=new))
            steps.append(Step(here.start, _weaker(here.outcome, there.outcome)))
            here = there
    return [*steps, here]


def _weaker(here: Outcome, there: Outcome) -> Outcome:
    if there.status == "optimal":
        return here
    return replace(here, status="feasible", stopped=there.stopped)


def crossing(system: System, old: Counts, new: Counts, low: Decimal, high: Decimal) -> Decimal:
    """Where `new` first has the longer life, rounded up to ten digits. It has at `high`."""
    left, right = _loss(low), _loss(high)
    designs, guess = (system.flat(old), system.flat(new)), 0.0
    while right > left * (1 + _TOLERANCE):
        marks = np.geomspace(left, right, _SECTIONS + 1)
        before, after = (metrics.times_at(system, x, marks[1:-1], guess) for x in designs)
        first = int(np.append(after > before, True).argmax())
        left, right, guess = marks[first], marks[first + 1], before[0]
    return min(max(_alpha(right), ALPHA_DIGITS.next_plus(low)), high)


def join_ranges(axis: Axis, steps: Sequence[Step], high: Decimal) -> list[Step]:
    """One step for each change of design or of status. Of designs that tie, the first is kept."""
    system = System(axis.problem)
    joined: list[Step] = []
    for step, end in zip(steps, [*(s.start for s in steps[1:]), high], strict=True):
        found = step.outcome
        kept = joined[-1].outcome.counts if joined else None
        if kept is not None and found.counts is not None:
            checks = (end, (step.start + end) / 2, step.start)
            if not any(beats(system, found.counts, kept, alpha) for alpha in checks):
                found = replace(found, counts=kept)
        if not joined or (kept, joined[-1].outcome.status) != (found.counts, found.status):
            joined.append(Step(step.start, found))
    return joined
