"""Step 4: each design's value and violations, for any of the three objectives.

A *value* is to be maximized: the life, −ln of the loss at the mission time (which keeps apart
reliabilities that all round to 1), or minus the minimized resource. A *violation* is a share of its
constraint's scale.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model import total_uses
from .. import figures
from ..arrays import Array, Floats, Ints
from ..laws import loss_of
from ..quantile import LATEST, Method
from .constraints import Constraint
from .genes import Pool
from .lives import Lives
from .memo import Memo
from .tables import Table

_CLOSE = 1e-6
_LEAST, _MOST = 1e-100, 1e100  # bounds on a violation, so that its square is neither 0 nor ∞
_REQUIREMENT_SCALE = 5.0  # of ln(loss/limit)


class Scores(NamedTuple):
    value: Floats  # −∞ for a design that was set aside
    violation: Floats  # the sum of squares over the constraints; 0 exactly if feasible


class Judge:
    def __init__(self, pool: Pool, constraints: Sequence[Constraint], method: Method) -> None:
        self.pool, self.method, self._constraints = pool, method, constraints
        problem = pool.system.problem
        self.objective, self.kind = problem.objective, problem.objective.kind
        resources = pool.resources
        budgets = [pool.ceiling if r.budget is None else r.budget for r in resources]
        self.budgets: Array = np.array([min(b, pool.ceiling) for b in budgets], pool.uses.dtype)
        sizes = [
            max(b, max(r.uses), 1) for b, r in zip(self.budgets.tolist(), resources, strict=True)
        ]
        self.sizes: Array = np.array(sizes, pool.uses.dtype)
        amounts = [float(r.amount(size)) for r, size in zip(resources, sizes, strict=True)]
        self.scales = amounts[: len(problem.budget)]  # of each constraint, in its own units
        self._verdicts, self._excesses = Memo(), Memo()
        if self.kind == "life":
            assert self.objective.alpha
            self._lives = Lives(pool, self.objective.alpha, method)
        else:
            self.time = float(self.objective.mission_time or self.objective.min_life or 0)
            self._table = Table(pool, lambda _: np.array([[self.time]]), 1)
        if self.objective.minimize:
            self.minimized = problem.constrained.index(self.objective.minimize)
            self._unit = amounts[self.minimized]
            self._required = figures.requirement(self.objective)
            self.limit = loss_of(self._required[1])
            self.scales.append(_REQUIREMENT_SCALE)
        self.scales += [float(c.scale) for c in constraints]

    def score(
        self, designs: Ints, uses: Array, signatures: Ints, guess: Floats, floor: Floats
    ) -> Scores:
        """Designs whose value is below `floor` are set aside. `guess` is a value near theirs."""
        shares = self.shares(np.maximum(uses - self.budgets, 0))
        violation = np.einsum("ij,ij->i", shares, shares)
        if self.kind == "life":
            start = np.log(np.where((guess > 0) & (guess < LATEST), guess, 1.0))
            value = rounded(self._lives(designs, signatures, start, floor))
        else:
            loss = self._table.losses(designs, np.zeros(len(designs), dtype=np.int64))[:, 0]
            if self.kind == "reliability":
                value = rounded(-np.log(np.clip(loss, 1e-320, 1e300)))
            else:
                spent = uses[:, self.minimized] / self.sizes[self.minimized]
                value = -spent.astype(np.float64)
                violation += _squared(self._shortfall(designs, signatures, loss))
        aside = value < floor
        value[aside] = -np.inf
        rows = np.flatnonzero(~aside) if self._constraints else ()
        if len(rows):
            violation[rows] += self._excesses.look_up(
                signatures[rows],
                lambda new: np.array([self._broken(d) for d in designs[rows][new]]),
            )
        return Scores(value, violation)

    def shares(self, amounts: Array) -> Floats:
        """Whole amounts of the resources, as shares of their sizes."""
        if amounts.dtype == object:  # whole numbers can lie past the range of floats
            size = np.clip(np.abs(amounts), self.sizes // 10**100, self.sizes * 10**100)
            amounts = np.sign(amounts) * size
        shares: Floats = (amounts / self.sizes).astype(np.float64, copy=False)
        return shares

    def _shortfall(self, designs: Ints, signatures: Ints, loss: Floats) -> Floats:
        """How far each design is from the required life or reliability; 0 or less if it is met."""
        pool = self.pool
        shortfall = np.log(loss / self.limit)
        rows = np.flatnonzero(np.abs(shortfall) < _CLOSE)

        def missed(new: Ints) -> Floats:
            flats = (pool.flat(pool.decode(design)) for design in designs[rows[new]])
            return np.array([not figures.reaches(pool.system, x, *self._required) for x in flats])

        shortfall[rows] = _CLOSE * self._verdicts.look_up(signatures[rows], missed)
        return rounded(np.minimum(shortfall, 1e3)) / _REQUIREMENT_SCALE

    def _broken(self, design: Ints) -> float:
        subsystems = self.pool.system.problem.subsystems
        named = {
            s.name: {o.name: n for o, n in zip(s.options, row, strict=True)}
            for s, row in zip(subsystems, self.pool.counts(design), strict=True)
        }
        with np.errstate(all="warn", under="ignore"):  # numpy's default, for the user's code
            excess = np.array([c.excess(named) for c in self._constraints])
        shares = excess / self.scales[-len(excess) :]
        return float(_squared(np.where(excess > 0, np.maximum(shares, _LEAST), 0)).sum())

    def natural(self, value: float) -> float:
        """A value as a life, a reliability or an amount of the resource."""
        if self.kind == "life":
            return max(value, 0.0) if value < LATEST / 2 else math.inf
        return math.exp(-math.exp(-value)) if self.kind == "reliability" else -value * self._unit

    def exact(self, design: Ints) -> float | None:
        """The objective of a flat design, from the laws themselves; None if it is not allowed."""
        system, objective = self.pool.system, self.objective
        if objective.minimize:
            if not figures.reaches(system, design, *self._required):
                return None
            return float(total_uses(system.problem, system.counts(design))[objective.minimize])
        if objective.alpha:
            return figures.life(system, design, objective.alpha, method=self.method)
        return figures.tails(system, design, objective.mission_time or 0.0)[0]


def _squared(shares: Floats) -> Floats:
    squares: Floats = np.clip(shares, 0, _MOST) ** 2
    return squares


def rounded(values: Floats) -> Floats:
    """To 10 digits. The last bits depend on how arrays are laid out, and must not break a tie."""
    mantissa, exponent = np.frexp(values)
    result: Floats = np.ldexp(np.rint(mantissa * 2.0**32), exponent - 32)
    return result
