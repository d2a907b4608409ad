"""RePyability's `allocate_redundancy`, which is exact at a fixed time."""

from __future__ import annotations

import itertools
import signal
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from repyability import ComponentOption, NonRepairableRBD
from surpyval import FixedEventProbability

from blife.model import Problem, problem_to_dict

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

    with _stopped_after(time_limit):
        return parts.longest_life(best_at, start)


def least_unreliability(problem: Problem, time_limit: float) -> float | None:
    """Of one block of links between fixed parts. None if it gives up or is stopped."""
    links = problem.blocks[0].links
    assert links is not None
    diagram = NonRepairableRBD(
        list(links), {s.name: FixedEventProbability.from_params(0.5) for s in problem.subsystems}
    )
    options = {
        s["name"]: [
            ComponentOption(
                o["name"], float(o["reliability"]), cost={r: float(n) for r, n in o["uses"].items()}
            )
            for o in s["option"]
        ]
        for s in problem_to_dict(problem)["subsystem"]
    }
    # The margin keeps a design that uses a whole budget within it, in floats.
    budget = {name: float(amount) + 1e-9 for name, amount in problem.budget.items()}
    try:
        with _stopped_after(time_limit):
            return 1 - float(diagram.allocate_redundancy(options, budget=budget).reliability)
    except TimeoutError:
        return None
    except ValueError as error:
        if "without finishing" not in str(error):
            raise
        return None


@contextmanager
def _stopped_after(seconds: float) -> Iterator[None]:
    """It has no time limit of its own."""

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
