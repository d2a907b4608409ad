"""RePyability's `allocate_redundancy`, which is exact at a fixed time."""

from __future__ import annotations

import itertools
import signal

import numpy as np
from repyability import ComponentOption, NonRepairableRBD
from surpyval import FixedEventProbability

from blife.model import Problem

from .weibull import Floats, Ints, Parts


def longest_life(problem: Problem, start: float, time_limit: float) -> float:
    parts, names = Parts(problem), list(problem.budget)
    nodes = range(len(parts.k))
    # A node's own model is not used once it has options.
    diagram = NonRepairableRBD(
        list(itertools.pairwise(["source", *nodes, "sink"])),
        {i: FixedEventProbability.from_params(0.5) for i in nodes},
    )

    def amounts(values: Floats) -> dict[str, float]:
        return dict(zip(names, values.tolist(), strict=True))

    def best_at(t: float) -> Ints:
        works = np.exp(-((t / parts.scale) ** parts.shape)).tolist()
        found = diagram.allocate_redundancy(
            {
                i: [
                    ComponentOption(j, works[i][j], cost=amounts(parts.uses[i, j]))
                    for j in range(parts.options[i])
                ]
                for i in nodes
            },
            budget=amounts(parts.budget),
            max_units=parts.cap,
            required=dict(enumerate(parts.k.tolist())),
        )
        return np.array([[found.mix[i].get(j, 0) for j in range(len(works[i]))] for i in nodes])

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)  # it has no time limit of its own
    signal.setitimer(signal.ITIMER_REAL, time_limit)
    try:
        return parts.longest_life(best_at, start)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
