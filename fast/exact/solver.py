"""The exact solver: a feasible design, then the best one, then the leanest of its ties."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from ...model import Counts, Outcome, Problem, Progress, limits
from ...model.design import mix_violations
from ...model.errors import UnsupportedError
from ...model.fields import EXACT, plain
from ...model.resources import require_bounded, shortfalls
from ...model.search import Cause, Status
from .. import figures
from ..arrays import Ints
from ..laws import loss_of
from . import certificate
from .aims import (
    LEAST_LOSS,
    TIE_WIDTH,
    Aim,
    LeastLoss,
    LeastResource,
    WithinBudget,
    limited,
    required,
)
from .life import LongestLife
from .listing import too_many_units
from .question import LOSS, Question
from .rounds import Round, Rounds
from .space import Budgets, Space
from .watch import Stopped, Watch

_MOST_CLOSE_CALLS = 200
_TOO_CLOSE = "other designs come too close to the required reliability to be ruled out"


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    start: Counts | None = None,
    certify: bool = False,
    progress: Progress | None = None,
) -> Outcome:
    """The best design. `start` is a hint, and need not be feasible.

    At the time limit (seconds), at the memory limit (bytes) or on Ctrl-C, the best design so far
    is returned with a bound.
    """
    solver = Solver(problem, Watch(time_limit, memory_limit, progress))
    stopped = solver.run(start)
    return solver.outcome(stopped, certify)


class Solver:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        require_bounded(problem)
        self.problem, self.watch = problem, watch
        self.space, self.rounds = Space(problem), Rounds(watch)
        self.aim: Aim | None = None  # the objective's, once a feasible design is known
        self.design: Ints | None = None  # set once the aim's ties are being broken
        self.denial: Round | None = None  # the proof that no design is feasible
        self.reason = ""

    def run(self, start: Counts | None) -> Cause | None:
        cause: Cause
        try:
            self._solve(start)
            return None
        except Stopped as stop:
            cause = stop.cause
        except MemoryError:
            cause = "memory"
        except KeyboardInterrupt:
            cause = "interrupt"
        if self.aim is not None and self.design is None:
            self._salvage(self.aim)
        return cause

    def _salvage(self, aim: Aim) -> None:
        self.watch.lift()
        with contextlib.suppress(Stopped, UnsupportedError, MemoryError, KeyboardInterrupt):
            aim.salvage()

    def _coarser(self, aim: Aim, stopped: Cause | None) -> Outcome:
        aim.forget()
        self._salvage(aim)
        self.reason = "" if aim.proved else "a closer bound is past the checker's limits"
        return self.outcome(stopped, certify=True)

    def _solve(self, start: Counts | None) -> None:
        space, objective = self.space, self.problem.objective
        design = self._within_budgets()
        if design is None:
            return
        hint = None
        if start and not any(map(mix_violations, self.problem.subsystems, start)):
            hint = space.system.flat(start)
        if objective.minimize:
            self._minimize(design, self.problem.constrained.index(objective.minimize))
        elif objective.alpha:
            self.aim = life = LongestLife(space, self.rounds, design, objective.alpha)
            life.hint = hint
            life.pursue()
            if life.life == math.inf:
                life.proved = True
                self._slim(space.budgets, figures.FOREVER, EXACT.subtract(1, objective.alpha))
            elif life.life == 0:
                self._slim(space.budgets)
            if not life.proved:
                self.reason = "fixed parts hold the reliability too level for a closer bound"
        elif objective.mission_time:
            self.aim = loss = LeastLoss(
                space, self.rounds, design, space.budgets, objective.mission_time
            )
            if loss.loss:
                loss.consider(hint)
            loss.pursue()
            if loss.flawless():
                loss.proved = True
                self._slim(space.budgets, loss.time, Decimal(1))
            elif loss.satisfied():
                loss.proved, loss.loss, loss.bound = False, 2 * LEAST_LOSS, 0.0
                self.reason = (
                    f"its unreliability is below {LEAST_LOSS:g}, where designs are not told apart"
                )
                self._slim(space.budgets, loss.time, EXACT.subtract(1, Decimal(str(LEAST_LOSS))))

    def _within_budgets(self) -> Ints | None:
        """Brings one resource after another within its budget, or proves that it cannot be."""
        space = self.space
        design = space.lightest(1 / np.clip(space.rounded(space.budgets), 1e-100, 1e100))
        while not space.within(design, space.budgets):
            if self._short():
                return None
            pairs = list(zip(space.totals(design), space.budgets, strict=True))
            kept = tuple(None if b is None or n > b else b for n, b in pairs)
            over = next(r for r, budget in enumerate(space.budgets) if budget != kept[r])
            aim = WithinBudget(
                space, self.rounds, design, limited(kept, over, space.budgets[over]), over
            )
            aim.pursue()
            if not aim.satisfied():
                self.denial = aim.proof
                self.reason = "each budget can be kept alone, but no design keeps them together"
                return None
            design = aim.design
        return design

    def _short(self) -> bool:
        """Whether some budget is too small even by itself."""
        problem, space = self.problem, self.space
        if short := shortfalls(problem):
            self.reason = "; ".join(short.values())
            r = problem.constrained.index(next(iter(short)))
            prices = np.eye(len(space.budgets) + 1)[r + 1]
            uses = space.lightest(prices[1:]) * space.uses[:, r]
            floors = np.add.reduceat(uses, space.system.starts[:-1])
            question = Question(space, r + 1, space.budgets)
            self.denial = Round(question, [], math.inf, True, prices, floors)
        return bool(short)

    def _minimize(self, design: Ints, resource: int) -> None:
        space, budgets = self.space, self.space.budgets
        time, reliability = figures.requirement(self.problem.objective)
        best = LeastLoss(space, self.rounds, design, budgets, time, reliability)
        best.pursue()
        if best.satisfied():
            design = best.design
        elif best.bound > loss_of(reliability) * (1 + figures.CLOSE):
            self.denial, self.reason = best.proof, self._out_of_reach(best)
            return
        else:
            question = required(space, LOSS, budgets, time, reliability)
            done = self._close_calls(question, best.design)
            if done is None or not done.designs:
                self.denial, self.reason = done, self._out_of_reach(best) if done else _TOO_CLOSE
                return
            design = done.designs[0]
        self.aim = aim = LeastResource(
            space, self.rounds, design, budgets, resource, time, reliability
        )
        aim.pursue()
        aim.proved = aim.satisfied()
        while aim.refused and aim.total:
            aim.proved, aim.bound, aim.proof = False, 0, None
            done = self._close_calls(aim.question(), aim.design)
            if done is None:
                self.reason = _TOO_CLOSE
                aim.salvage()
                break
            if not any(map(aim.consider, done.designs)):
                aim.learn(done, False, 1)
                break
        # Of the designs that use as little, the most reliable, and then the leanest.
        self.design = aim.design
        budgets = limited(budgets, resource, aim.total)
        best = LeastLoss(space, self.rounds, aim.design, budgets, time)
        with contextlib.suppress(UnsupportedError):
            best.pursue(TIE_WIDTH)
            if aim.question().meets_requirement(best.design):
                self.design = best.design
            if best.flawless():
                self._slim(budgets, time, Decimal(1))

    def _close_calls(self, question: Question, design: Ints) -> Round | None:
        """A round in which floats let no design stand in for another. None if there are too many.

        Needed once exact arithmetic has refused a design that floats allowed.
        """
        question = dataclasses.replace(question, keep=_MOST_CLOSE_CALLS, meticulous=True)
        with contextlib.suppress(UnsupportedError):
            done = self.rounds.run(question, design, TIE_WIDTH)
            if done.designs or (done.complete and done.refused < _MOST_CLOSE_CALLS):
                return done
        return None

    def _out_of_reach(self, best: LeastLoss) -> str:
        objective, unit = self.problem.objective, self.problem.time_unit
        wanted = f"a reliability of {plain(best.wanted or Decimal(1))} at {plain(best.time)} {unit}"
        if objective.min_life:
            wanted = f"a life of {plain(best.time)} {unit}, which takes {wanted}"
        least = certificate.below(-math.expm1(-best.bound), digits=4)
        scope = "within the budgets and caps" if self.problem.budget else "within the caps"
        return (
            f"no design {scope} reaches {wanted}; every one has an unreliability of at least "
            f"{plain(least)} then"
        )

    def _slim(
        self, budgets: Budgets, time: Decimal | None = None, reliability: Decimal | None = None
    ) -> None:
        """Where every design that reaches this is tied: the least of each resource in turn."""
        assert self.aim is not None
        self.design = self.aim.design if self.design is None else self.design
        for r in range(len(budgets)):
            aim = LeastResource(self.space, self.rounds, self.design, budgets, r, time, reliability)
            aim.pursue(TIE_WIDTH)
            self.design, budgets = aim.design, limited(budgets, r, aim.total)

    def outcome(self, stopped: Cause | None, certify: bool) -> Outcome:
        space, aim = self.space, self.aim
        written: dict[str, Any] | None = None
        if aim is None:
            if certify and self.denial:
                written = certificate.of_infeasibility(space, self.denial)
            status: Status = "infeasible" if self.denial else "unknown"
            return Outcome(status, None, None, None, self.reason, stopped, written)
        design = aim.design if self.design is None else self.design
        units = np.add.reduceat(design, space.system.starts[:-1])
        if units.max() > limits.MAX_UNITS:
            raise too_many_units(space, int(units.argmax()))
        counts, (lower, upper) = space.system.counts(design), certificate.bracket(aim)
        if certify:
            written = certificate.of_design(space, counts, lower, upper, aim.proof)
        bound, least_unreliability = float(upper if isinstance(aim, LongestLife) else lower), None
        if isinstance(aim, LeastLoss):
            bound, least_unreliability = math.exp(-aim.bound), float(lower)
        status = "optimal" if aim.proved else "feasible"
        coarser = partial(self._coarser, aim, stopped) if written and written["proof"] else None
        return Outcome(
            status, counts, bound, least_unreliability, self.reason, stopped, written, coarser
        )
