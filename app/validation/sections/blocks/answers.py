"""Block diagrams whose best design follows from an argument, solved by every method."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ....model import Block, Fixed, Objective, Option, Problem, Subsystem
from ....model.results import Solution
from ... import engines
from ...checks import CheckGroup, slug
from ...pages import Page, Section
from .diagrams import DIAGRAMS


class Known(NamedTuple):
    problem: Problem
    answer: str  # the design, or "infeasible"
    argument: str


def _problem(blocks: Sequence[Block], failing: str, cost: int, required: str = "") -> Problem:
    """`failing` has the unreliability of a unit of a, of b, and so on. Each costs 1."""
    subsystems = [
        Subsystem(name, [Option("unit", Fixed(unreliability=q), {"cost": 1})])
        for name, q in zip("abcde", failing.split(), strict=False)
    ]
    objective = (
        Objective(minimize="cost", mission_time=1, min_reliability=required)
        if required
        else Objective(mission_time=1)
    )
    return Problem(subsystems, objective, {"cost": cost}, blocks=blocks)


_EITHER = [Block("either", parallel=["a", "b"])]
_KNOWN = {
    "The spares go to one string": Known(
        _problem([Block("strings", paths=[["a", "b"], ["c", "d"]])], "0.5 0.5 0.6 0.6", 6),
        "11,11,1,1",
        "both in the better string leave 0.4375·0.84 = 0.368, both in the worse 0.75·0.59 = 0.443, "
        "and one in each 0.625·0.744 = 0.465",
    ),
    "The spares go to the better branch": Known(
        _problem(_EITHER, "0.999999 1e-10", 4),
        "1,111",
        "a spare in b divides the unreliability by 10¹⁰, and one in a does next to nothing",
    ),
    "The spare goes to the shared member": Known(
        _problem(DIAGRAMS["A member shared by two blocks"].blocks, "0.2 0.1 0.1", 4),
        "11,1,1",
        "a spare in a leaves 0.04·0.19 = 0.0076, and one in b or c leaves 0.2·0.109 = 0.0218",
    ),
    "No spare for a member that cannot matter": Known(
        _problem(DIAGRAMS["A member that cannot matter"].blocks, "0.1 0.5 0.2", 5),
        "111,1,1",
        "b must be bought, but only a and c count, and a is the better",
    ),
    "A bridge meets its requirement exactly": Known(
        _problem(DIAGRAMS["A bridge"].blocks, "0.1 0.1 0.1 0.1 0.1", 7, "0.97848"),
        "1,1,1,1,1",
        "a bridge of five parts of 0.9 has a reliability of 0.97848",
    ),
    "A requirement that no branch can reach": Known(
        _problem(_EITHER, "0.1 0.2", 3, "0.9980001"),
        "infeasible",
        "the three units that fit reach 1 − 0.1²·0.2 = 0.998 at most",
    ),
}


def work(label: str) -> dict[str, Solution]:
    problem, answer, _ = _KNOWN[label]
    found = {
        "exact solver": engines.solve(problem, certificate=True),
        "enumeration": engines.solve(problem, method="enumerate"),
    }
    if answer != "infeasible":  # which a GA cannot prove
        found["GA"] = engines.solve(problem, method="ga", seed=engines.SEED, runs=1, generations=20)
    return found


def page(done: dict[str, dict[str, Solution]]) -> Page:
    table = CheckGroup(
        "answers",
        "Best designs that follow from an argument",
        "Each subsystem has one fixed part that costs 1. The GA has one run of 20 generations.",
    )
    for label, found in done.items():
        _, answer, argument = _KNOWN[label]
        for method, solution in found.items():
            given = engines.notation(solution) or solution.status
            table.add(f"{label}: {method}", answer, given, source=argument)
    proved = {slug(f"blocks {label}"): found["exact solver"] for label, found in done.items()}
    return Page(
        "",
        [table],
        inputs={name: solution.problem for name, solution in proved.items()},
        certificates={name: engines.certificate_of(each) for name, each in proved.items()},
    )


PART = Section("answers", "Known answers", [*_KNOWN], [*_KNOWN], work, page)
