"""The 33 classic problems behind Example 2: the highest reliability at a mission time."""

from __future__ import annotations

from ...model.results import Solution
from ...reference import data
from .. import engines
from ..checks import CheckGroup, rounding_of
from ..pages import Page, Section


def work(weight: int) -> Solution:
    return engines.prove(data.mission_time_problem(weight))


def page(done: dict[int, Solution]) -> Page:
    published = data.mission_time_optima()
    table = CheckGroup(
        "optima",
        "Optimal reliabilities",
        source="Yeh, arXiv:2204.04472, Table 6, from a public transcription",
    )
    reproduced = sum(
        table.add(
            f"Weight {weight}",
            published[weight],
            solution.reliability,
            rounding_of(published[weight]),
            details={"Design": engines.notation(solution)},
        )
        for weight, solution in done.items()
    )
    named = {f"mission-time-weight{weight}": solution for weight, solution in done.items()}
    return Page(
        "The parts of Fyffe, Hines & Lee (1968) with their fixed reliabilities, and the weights of "
        "Nakagawa & Miyazaki (1981): a cost of 130, mixing allowed, and at most 8 units in a "
        "subsystem. Each optimum has a certificate in [certificates/](certificates).",
        [table],
        f"{reproduced} of {len(done)} published optima reproduce to 7 decimals.",
        {name: solution.problem for name, solution in named.items()},
        {name: engines.certificate_of(solution) for name, solution in named.items()},
    )


SECTION = Section(
    "mission", "The mission-time optima", data.WEIGHTS, data.WEIGHTS[::16], work, page
)
