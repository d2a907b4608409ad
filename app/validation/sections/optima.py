"""The proven optima of Example 2, which the paper calls unknown."""

from __future__ import annotations

from decimal import Decimal
from functools import partial
from typing import NamedTuple

from ...model.results import Solution
from .. import engines, plots
from ..checks import CheckGroup, Tolerance, rounding_of
from ..engines import LIFE_DIGITS, PAPER, SEPARATE, places
from ..pages import Page, Picture, Section
from .cases import CAP, CASES, name_of, problem_of


class Job(NamedTuple):
    label: str
    cap: int | None

    @property
    def name(self) -> str:
        return name_of(CASES[self.label], self.cap)

    def __str__(self) -> str:
        return f"{self.label}, {_CAPS[self.cap]}"


_CAPS = {CAP: f"a cap of {CAP}", None: "no cap"}
_JOBS = [Job(label, cap) for cap in _CAPS for label in CASES]

# By case number: Table 4 with no cap, Table 4 with the cap, and Table 5 either way.
_KNOWN = {
    1: ("18.9079835207", "18.6666689467", "13.0015290823"),
    22: ("18.3589103082", "18.3503785004", "10.9973269244"),
    33: ("17.9878311680", "17.9878311680", "10.2147769942"),
}
_IMPROVED = {(4, CAP): 0, (5, CAP): 11, (4, None): 26, (5, None): 11}


def work(job: Job) -> Solution:
    return engines.prove(problem_of(CASES[job.label], job.cap))


def page(done: dict[Job, Solution]) -> Page:
    gains = {job: (s.life or 0.0) - float(CASES[job.label].best) for job, s in done.items()}
    percents = {job: 100 * gain / float(CASES[job.label].best) for job, gain in gains.items()}
    improved = [job for job, gain in gains.items() if gain > 0.01]
    blocks: list[CheckGroup | Picture] = [_known(done)]
    if len(done) == len(_JOBS):
        curves = {
            f"Table {table}, {_CAPS[cap]}": {
                CASES[job.label].weight_budget: percent
                for job, percent in percents.items()
                if (CASES[job.label].table, job.cap) == (table, cap)
            }
            for table, cap in _IMPROVED
        }
        caption = "The proven optimum's gain over the published life."
        picture = Picture("gains", caption, partial(plots.gains, curves))
        blocks[:0] = [picture, _findings(done, improved, max(percents.values()))]
    blocks += [_optima(done, percents, cap) for cap in _CAPS]
    return Page(
        "The paper says that these optima are unknown. It states no cap on units, yet no published "
        f"subsystem has more than {CAP}, so each case is solved with that cap and with none. The "
        "checker accepted a certificate for every row; they are in [certificates/](certificates), "
        "named by α, weight and cap.",
        blocks,
        f"{len(done)} optima proved. With no cap, {sum(job.cap is None for job in improved)} of "
        f"{sum(job.cap is None for job in done)} published lives are beaten by more than 0.01, by "
        f"up to {max(percents.values()):.1f} %.",
        {job.name: s.problem for job, s in done.items()},
        {job.name: engines.certificate_of(s) for job, s in done.items()},
    )


def _optima(done: dict[Job, Solution], percents: dict[Job, float], cap: int | None) -> CheckGroup:
    table = CheckGroup(
        f"cap{cap}" if cap else "uncapped",
        f"With {_CAPS[cap]}",
        "The published life is a floor, since an optimum cannot be below any design. A small "
        "negative gain comes from the rounding of the published figure.",
        f"{PAPER}, Tables 4 and 5",
        Tolerance("at least", "the published designs give their lives to one last place", 0.01),
    )
    for job, solution in done.items():
        if job.cap == cap:
            assert solution.uses is not None
            details = {
                "Gain, %": places(percents[job], 2),
                "Cost": solution.uses["cost"],
                "Weight": solution.uses["weight"],
                "Design": engines.notation(solution),
            }
            table.add(job.label, CASES[job.label].best, solution.life, details=details)
    return table


def _known(done: dict[Job, Solution]) -> CheckGroup:
    table = CheckGroup("known", "Against optima found separately", "", SEPARATE, LIFE_DIGITS)
    for job, solution in done.items():
        case = CASES[job.label]
        if case.number in _KNOWN:
            known = _KNOWN[case.number][2 if case.table == 5 else bool(job.cap)]
            table.add(str(job), Decimal(known), solution.life)
    return table


def _findings(done: dict[Job, Solution], improved: list[Job], most: float) -> CheckGroup:
    table = CheckGroup("findings", "Findings", source=SEPARATE)
    for (number, cap), count in _IMPROVED.items():
        table.add(
            f"Table {number}, {_CAPS[cap]}: lives beaten by more than 0.01",
            count,
            sum((CASES[job.label].table, job.cap) == (number, cap) for job in improved),
        )
    table.add("Largest gain, in %", Decimal("1.3"), places(most, 3), rounding_of(Decimal("1.3")))
    for cap, words in _CAPS.items():
        designs = [(CASES[j.label].number, s.counts) for j, s in done.items() if j.cap == cap]
        table.add(
            f"Budgets at which the two α share an optimum, with {words}",
            0,
            len(designs) - len(set(designs)),
            source=f"{PAPER}, §4.2",
        )
    return table


_QUICK = [job for job in _JOBS if CASES[job.label].number in _KNOWN]
SECTION = Section("optima", "The proven optima of Example 2", _JOBS, _QUICK, work, page)
