"""Small problems whose best design follows from an argument, solved by every method."""

from __future__ import annotations

from typing import NamedTuple

from ...model import Exponential, Fixed, Objective, Option, Problem, Subsystem
from ...model.results import Solution
from .. import engines
from ..checks import CheckGroup, slug
from ..pages import Page, Section


class Known(NamedTuple):
    problem: Problem
    answer: str  # the design, or "infeasible"
    argument: str
    in_paper: bool = False  # whether the reference GA takes it
    by_ga: bool = True  # a GA cannot prove that a requirement is out of reach


def _part(name: str, mtbf: int, cost: str | int, common_cause: str = "0") -> Option:
    return Option(name, Exponential(mtbf=mtbf), {"cost": cost}, common_cause=common_cause)


def _problem(subsystem: Subsystem, cost: str | int, objective: Objective | None = None) -> Problem:
    return Problem([subsystem], objective or Objective(alpha="0.1"), {"cost": cost})


_AT_10 = Objective(mission_time=10)
_TENTHS = Subsystem("only", [_part("a", 100, "0.1")])
_UNEQUAL = [_part("a", 1000, 2), _part("b", 800, 1)]
_KNOWN = {
    "A budget used in full": Known(
        _problem(_TENTHS, "0.3"), "111", "three units at 0.1 fit a budget of 0.3", True
    ),
    "A budget just short": Known(
        _problem(_TENTHS, "0.29999999999999999999"), "11", "a third unit is over by 1e-20", True
    ),
    "A mix is best": Known(
        _problem(Subsystem("only", _UNEQUAL, max_units=2), 3),
        "12",
        "two of the better part cost 4, and one of each beats two of the worse",
        True,
    ),
    "Mixing forbidden": Known(
        _problem(Subsystem("only", _UNEQUAL, max_units=2, mixing=False), 3),
        "22",
        "two of the worse part last 800·0.380, and one of the better 1000·0.105",
        True,
    ),
    "Two must work": Known(
        _problem(Subsystem("only", _UNEQUAL, k=2), 3),
        "222",
        "the designs with no spare last at most 46.9, and three of the worse part last 174",
        True,
    ),
    "An unreliability of 1e-30": Known(
        _problem(
            Subsystem("only", [Option("a", Fixed(unreliability="1e-5"), {"cost": 1})]), 6, _AT_10
        ),
        "111111",
        "each unit divides the unreliability by 100,000, and six fit",
    ),
    "A requirement met exactly": Known(
        _problem(
            Subsystem("only", [Option("a", Fixed(reliability="0.9"), {"cost": 1})]),
            5,
            Objective(minimize="cost", mission_time=10, min_reliability="0.99"),
        ),
        "11",
        "two parts of 0.9 in parallel give 0.99",
    ),
    "A requirement out of reach": Known(
        _problem(
            Subsystem("only", [_part("a", 100, 1)]),
            3,
            Objective(minimize="cost", mission_time=10, min_reliability="0.9999"),
        ),
        "infeasible",
        "the three units that fit reach 1 − 0.0952³ = 0.99914, not 0.9999",
        by_ga=False,
    ),
    "Diversity against common cause": Known(
        _problem(
            Subsystem("only", [_part("a", 1000, 1, "0.1"), _part("b", 800, 1, "0.1")]), 2, _AT_10
        ),
        "12",
        "two alike fail by their shock with about 0.001, and one of each with 0.01·0.0125",
    ),
    "Cold spares": Known(
        _problem(Subsystem("only", _UNEQUAL, redundancy="cold"), 3, _AT_10),
        "222",
        "one of the better part fails with about 0.01, and three of the worse with 0.0125³/6",
    ),
    "Too small a budget": Known(
        _problem(Subsystem("only", _UNEQUAL, k=3), 2), "infeasible", "three units cost 3", True
    ),
}


def work(label: str) -> dict[str, Solution]:
    known = _KNOWN[label]
    found = {
        "exact solver": engines.solve(known.problem, certificate=True),
        "enumeration": engines.solve(known.problem, method="enumerate"),
    }
    for name, settings in engines.GAS.items():
        if known.in_paper if settings["method"] == "reference" else known.by_ga:
            found[name] = engines.solve(
                known.problem, seed=engines.SEED, runs=1, generations=20, **settings
            )
    return found


def page(done: dict[str, dict[str, Solution]]) -> Page:
    table = CheckGroup("designs", "The best designs")
    for label, found in done.items():
        known = _KNOWN[label]
        for method, solution in found.items():
            answer = engines.notation(solution) or solution.status
            table.add(f"{label}: {method}", known.answer, answer, source=known.argument)
    proved = {slug(label): found["exact solver"] for label, found in done.items()}
    return Page(
        "Each problem has one subsystem, and is in full in its certificate. The better part, "
        "option 1, has a mean life of 1000, and the worse part 800. A GA has one run of 20 "
        "generations.",
        [table],
        f"{len(done)} problems try exact budgets, mixing, tiny risks, common cause and standby.",
        {name: solution.problem for name, solution in proved.items()},
        {name: engines.certificate_of(solution) for name, solution in proved.items()},
    )


SECTION = Section("answers", "Problems with known answers", [*_KNOWN], [*_KNOWN], work, page)
