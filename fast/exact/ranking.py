"""The best few designs."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Callable
from decimal import Decimal

from ...model import Counts, Problem
from .. import figures
from ..arrays import Ints
from .aims import LeastLoss, LeastResource, limited, required
from .life import LongestLife
from .question import DEAD, LOSS, TIE, Question
from .rounds import FIRST_WIDTH
from .solver import Solver
from .watch import Stopped, Watch


def best_designs(
    problem: Problem, count: int, *, time_limit: float | None = None
) -> tuple[Counts, ...]:
    """Up to `count` designs, proved to be the best in this order; the first is `solve`'s.

    If time or memory runs out, only the optimum is given, or nothing if that is unproved too. The
    same holds where the optimum is an unbounded or zero life, or never fails: those have no ranks.
    Designs that add units of no measurable use to a better one may be left out.
    """
    solver = Solver(problem, Watch(time_limit, None))
    if solver.run(None) == "interrupt":
        raise KeyboardInterrupt
    if solver.aim is None or not solver.aim.proved or count < 1:
        return ()
    best = solver.aim.design if solver.design is None else solver.design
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
        aim, space = self.solver.aim, self.space
        if isinstance(aim, LongestLife) and 0 < aim.life < math.inf:
            return self._by_life(aim)
        if isinstance(aim, LeastLoss) and aim.loss:
            self._gather(dataclasses.replace(aim.question(), loss=DEAD * space.size))
            return self._sorted(lambda design: (aim.loss_at(design, aim.time),))
        if isinstance(aim, LeastResource) and aim.time:
            budgets, goal, time = space.budgets, aim.resource, aim.time

            def rank(design: Ints) -> tuple[float, ...]:
                return space.totals(design)[goal], aim.loss_at(design, time)

            # The least amounts first, then the most reliable designs within the last of them.
            self._gather(required(space, goal + 1, budgets, aim.time, aim.reliability))
            budgets = limited(budgets, goal, int(rank(self._sorted(rank)[-1])[0]))
            self._gather(required(space, LOSS, budgets, aim.time, aim.reliability))
            return self._sorted(rank)
        return [self.best]

    def _by_life(self, aim: LongestLife) -> list[Ints]:
        """At the last life of the list, a design that belongs in it has a lower loss than that."""
        lives: dict[bytes, float] = {}

        def rank(design: Ints) -> tuple[float, ...]:
            if (key := design.tobytes()) not in lives:
                lives[key] = figures.life(self.space.system, design, aim.alpha, aim.life)
            return (-lives[key],)

        question = dataclasses.replace(aim.question(), loss=DEAD * self.space.size, band=TIE)
        while self._gather(question):
            last = Decimal(-rank(self._sorted(rank)[-1])[0])
            loss = aim.limit * (1 + TIE) if len(self.known) >= self.count else question.loss
            question = dataclasses.replace(question, time=last, loss=loss)
        return self._sorted(rank)

    def _gather(self, question: Question) -> bool:
        """Adds the best designs for this question. Whether any was new."""
        rounds, before = self.solver.rounds, len(self.known)
        question, width = dataclasses.replace(question, keep=self.count), FIRST_WIDTH
        while not (done := rounds.run(question, self.best, width)).complete:
            if (width := 4 * width) > rounds.widest(self.space):
                raise Stopped("memory")
            if question.goal == LOSS and len(done.designs) >= self.count:
                worst = figures.loss(self.space.system, done.designs[-1], question.when)
                question = dataclasses.replace(question, loss=min(question.loss, worst * (1 + TIE)))
        self.known.update((design.tobytes(), design) for design in done.designs)
        return len(self.known) > before

    def _sorted(self, rank: Callable[[Ints], tuple[float, ...]]) -> list[Ints]:
        others = [design for design in self.known.values() if (design != self.best).any()]
        others.sort(key=lambda design: (*rank(design), *self.space.totals(design)))
        return [self.best, *others][: self.count]
