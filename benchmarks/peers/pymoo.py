"""pymoo's GA on integer variables, with a vectorized evaluator."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ux import UX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from blife.model import Problem

from .weibull import Floats, Ints, Parts


class _Allocation(PymooProblem):  # type: ignore[misc]
    """Each subsystem has a variable for each slot up to the cap. It holds an option's number, from
    1, or is empty if it is 0 or less. The first slot is never empty, so every design is valid.
    """

    def __init__(self, parts: Parts, start: float) -> None:
        assert (parts.k == 1).all()
        self._parts, self._guess = parts, np.log(start)
        highest = np.repeat(parts.options, parts.cap)
        lowest = 1 - highest
        lowest[:: parts.cap] = 1
        super().__init__(
            n_var=len(highest), n_ieq_constr=len(parts.budget), xl=lowest, xu=highest, vtype=int
        )

    def designs(self, x: Ints) -> Ints:
        slots = x.reshape(len(x), -1, self._parts.cap, 1)
        counts: Ints = (slots == 1 + np.arange(self._parts.options.max())).sum(axis=2)
        return counts

    def _evaluate(self, x: Ints, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        counts = self.designs(x)
        out["F"] = -self._lives(counts)
        out["G"] = np.tensordot(counts, self._parts.uses) / self._parts.budget - 1

    def _lives(self, counts: Ints) -> Floats:
        """Newton's method on ln loss against ln t, to 1e-6, from the last population's life."""
        parts, u = self._parts, np.full(len(counts), self._guess)
        for _ in range(30):
            hazard = np.minimum((np.exp(u)[:, None, None] / parts.scale) ** parts.shape, 30)
            fails = -np.expm1(-hazard)
            failed = np.exp((counts * np.log(fails)).sum(axis=2))
            growth = (counts * parts.shape * hazard * (1 / fails - 1)).sum(axis=2)
            loss = -np.log1p(-failed).sum(axis=1)
            step = np.log(parts.limit / loss) * loss / (growth * failed / (1 - failed)).sum(axis=1)
            u += np.clip(step, -1, 0.5)
            if np.abs(step).max() < 1e-4:  # the error is about the square of the last step
                break
        self._guess = np.median(u)
        lives: Floats = np.exp(u)
        return lives


def run(problem: Problem, start: float, seed: int, population: int, evaluations: int) -> float:
    """The life of one run's best feasible design, or 0 if it found none."""
    parts = Parts(problem)
    allocation = _Allocation(parts, start)
    algorithm = GA(
        pop_size=population,
        sampling=IntegerRandomSampling(),
        crossover=UX(),
        mutation=PM(prob=1.0, eta=1.0, prob_var=0.04, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=True,
    )
    result = minimize(allocation, algorithm, ("n_eval", evaluations), seed=seed)
    if result.X is None:
        return 0.0
    design = allocation.designs(result.X[None])[0]
    return parts.life(design, start)
