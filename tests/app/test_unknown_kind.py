"""A kind of subsystem that gets past the model is refused, and is never valued as active."""

import copy

import pytest
from samples import PROBLEM

import blife

CALLS = {
    **{
        method: lambda problem, method=method: blife.solve(problem, method=method)
        for method in ("exact", "ga", "reference", "enumerate")
    },
    "evaluate": lambda problem: blife.evaluate(problem, [[2, 0], [1, 0]]),
    "sensitivity": lambda problem: blife.sensitivity(problem, [[2, 0], [1, 0]]),
    "sweep": lambda problem: blife.sweep(problem, "alpha=0.1:0.2"),
    "audit": blife.audit,
    "report": blife.report,
    "plot": lambda problem: blife.plot_design(problem, [[2, 0], [1, 0]]),
}


@pytest.mark.parametrize("call", CALLS)
def test_warm_standby_let_through(call):
    problem = copy.deepcopy(PROBLEM)
    object.__setattr__(problem.subsystems[0], "redundancy", "warm")
    with pytest.raises(blife.InputError, match="warm"):
        CALLS[call](problem)
