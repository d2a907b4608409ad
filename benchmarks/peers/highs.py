"""HiGHS, on the multiple-choice knapsack that the problem becomes at a fixed time."""

from __future__ import annotations

import itertools
import time
from functools import cache

import highspy
import numpy as np
from scipy import sparse

from blife.model import Problem

from .weibull import Floats, Ints, Parts

# HiGHS's tolerances are absolute and a mix's loss can be 1e-8, so the optimum is scaled to this.
_OBJECTIVE = 1e4


def longest_life(problem: Problem, start: float, time_limit: float) -> float:
    parts, deadline = Parts(problem), time.monotonic() + time_limit
    previous: list[Ints] = []

    def best_at(t: float) -> Ints:
        menus = [_menu(parts, i, t, previous) for i in range(len(parts.k))]
        owner = np.repeat(np.arange(len(menus)), [len(menu[0]) for menu in menus])
        mixes, losses, uses = map(np.concatenate, zip(*menus, strict=True))
        solver = _knapsack(owner, losses * _OBJECTIVE / parts.limit, uses, parts.budget)
        solver.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
        if previous:
            warm = highspy.HighsSolution()
            warm.col_value = (mixes == previous[-1][owner]).all(axis=1).astype(float)
            solver.setSolution(warm)
        solver.run()
        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise TimeoutError
        assert status == highspy.HighsModelStatus.kOptimal, status
        previous.append(mixes[np.array(solver.getSolution().col_value) > 0.5])
        return previous[-1]

    return parts.longest_life(best_at, start)


@cache
def _mixes(options: int, width: int, k: int, cap: int) -> Ints:
    rows = itertools.product(range(cap + 1), repeat=options)
    return np.array([row + (0,) * (width - options) for row in rows if k <= sum(row) <= cap])


def _menu(parts: Parts, i: int, t: float, previous: list[Ints]) -> tuple[Ints, Floats, Floats]:
    """A subsystem's mixes that no other dominates, and the one that the warm start needs."""
    mixes = _mixes(parts.options[i], parts.options.max(), parts.k[i], parts.cap)
    losses = parts.losses(mixes, t, i)
    order = losses.argsort()
    mixes, losses = mixes[order], losses[order]
    uses = mixes @ parts.uses[i]
    dominates = np.tri(len(mixes), k=-1, dtype=np.bool_)
    for use in uses.T:
        dominates &= use <= use[:, None]
    kept = ~dominates.any(axis=1)
    if previous:
        kept |= (mixes == previous[-1][i]).all(axis=1)
    return mixes[kept], losses[kept], uses[kept]


def _knapsack(owner: Ints, cost: Floats, uses: Floats, budget: Floats) -> highspy.Highs:
    size, one_each = len(owner), np.ones(owner[-1] + 1)
    choice = sparse.coo_array((np.ones(size), (owner, np.arange(size))))
    matrix = sparse.vstack([choice, sparse.coo_array(uses.T)], format="csc")
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = cost, np.zeros(size), np.ones(size)
    model.row_lower_ = np.append(one_each, np.full(len(budget), -highspy.kHighsInf))
    model.row_upper_ = np.append(one_each, budget)
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger] * size
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    return solver
