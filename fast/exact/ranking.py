"""The best few designs."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Callable
from decimal import Decimal

from ...model import Counts, Problem
from ...model.errors import assert_never
from .. import metrics
from ..arrays import Ints
from .life import MaximizeLife
from .objectives import MinimizeLoss, MinimizeResource, limited, required
from .rounds import FIRST_WIDTH
from .search_limits import SearchLimits, Stopped
from .solver import Solver
from .subproblem import LOSS, MAX_LOSS, TIE, Subproblem


def best_designs(
    problem: Problem, count: int, *, time_limit: float | None = None
) -> tuple[Counts, ...]:
    """Up to `count` designs, proved to be the best in this order; the first is `solve`'s.

    If time or memory runs out, only the optimum is given, or nothing if that is unproved too. The
    same holds where the optimum is an unbounded or zero life, or never fails: those have no ranks.
    Designs that add units of no measurable use to a better one may be left out.
    """
    solver = Solver(problem, SearchLimits(time_limit, None))
    if solver.run(None) == "interrupt":
        raise KeyboardInterrupt
    if solver.objective is None or not solver.objective.proved or count < 1:
        return ()
    best = solver.objective.design if solver.design is None else solver.design
    ranked = [best]
    if count > 1:
        with contextlib.suppress(Stopped):
            ranked = _Ranking(solver, best, count).designs()
    return tuple(map(solver.space.system.counts, ranked))


class _Ranking:
    def __init__(self, solver: Solver, best: Ints, count: int) -> None:
        self.solver, self.space, self.best, self.count = solver, solver.space, best, count
        self.known = {best.tobytes(): best}

    def designs(self) -> list[Ints]:
        match objective := self.solver.objective:
            case MaximizeLife():
                return self._by_life(objective) if 0 < objective.life < math.inf else [self.best]
            case MinimizeLoss():
                return self._by_loss(objective) if objective.loss else [self.best]
            case MinimizeResource():
                return self._by_resource(objective)
            case None:
                return []
            case _:
                assert_never(objective)

    def _by_loss(self, objective: MinimizeLoss) -> list[Ints]:
        self._gather(dataclasses.replace(objective.subproblem(), loss=MAX_LOSS * self.space.size))
        return self._sorted(lambda design: (objective.loss_at(design, objective.time),))

    def _by_resource(self, objective: MinimizeResource) -> list[Ints]:
        """The least amounts first, then the most reliable designs within the last of them."""
        space, r = self.space, objective.resource
        time, reliability = metrics.requirement(space.problem.objective)

        def rank(design: Ints) -> tuple[float, ...]:
            return space.totals(design)[r], objective.loss_at(design, time)

        self._gather(required(space, r + 1, space.budgets, time, reliability))
        budgets = limited(space.budgets, r, int(rank(self._sorted(rank)[-1])[0]))
        self._gather(required(space, LOSS, budgets, time, reliability))
        return self._sorted(rank)

    def _by_life(self, objective: MaximizeLife) -> list[Ints]:
        """At the last life of the list, a design that belongs in it has a lower loss than that."""
        lives: dict[bytes, float] = {}

        def rank(design: Ints) -> tuple[float, ...]:
            if (key := design.tobytes()) not in lives:
                lives[key] = metrics.life(
                    self.space.system, design, objective.alpha, objective.life
                )
            return (-lives[key],)

        subproblem = dataclasses.replace(
            objective.subproblem(), loss=MAX_LOSS * self.space.size, band=TIE
        )
        while self._gather(subproblem):
            last = Decimal(-rank(self._sorted(rank)[-1])[0])
            loss = objective.limit * (1 + TIE) if len(self.known) >= self.count else subproblem.loss
            subproblem = dataclasses.replace(subproblem, time=last, loss=loss)
        return self._sorted(rank)

    def _gather(self, subproblem: Subproblem) -> bool:
        """Adds the best designs for this subproblem. Whether any was new."""
        rounds, before = self.solver.rounds, len(self.known)
        subproblem, width = dataclasses.replace(subproblem, keep=self.count), FIRST_WIDTH
        while not (done := rounds.run(subproblem, self.best, width)).complete:
            if (width := 4 * width) > rounds.widest(self.space):
                raise Stopped("memory")
            if subproblem.minimized == LOSS and len(done.designs) >= self.count:
                worst = metrics.loss(self.space.system, done.designs[-1], subproblem.when)
                subproblem = dataclasses.replace(
                    subproblem, loss=min(subproblem.loss, worst * (1 + TIE))
                )
        self.known.update((design.tobytes(), design) for design in done.designs)
        return len(self.known) > before

    def _sorted(self, rank: Callable[[Ints], tuple[float, ...]]) -> list[Ints]:
        others = [design for design in self.known.values() if (design != self.best).any()]
        others.sort(key=lambda design: (*rank(design), *self.space.totals(design)))
        return [self.best, *others][: self.count]
