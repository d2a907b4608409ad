"""Example 1 by every method, on every data set."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ...model import Counts, Problem, Weibull
from ...model.results import Solution
from ...reference import data
from .. import engines
from ..checks import CheckGroup, Tolerance, last_place, rounding_of
from ..engines import GAS, LIFE_DIGITS, ORACLE, PAPER, RUNS, Spread, places
from ..pages import Page, Picture, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLE2 = {row.alpha: row for row in data.table2()}
METHODS = ("enumeration", "exact solver", *GAS)

_ROUNDED = (
    "Example 1: Table 1 as printed does not give the published lives. Its λ are those of Table 3, "
    "rounded to as little as one digit; with Table 3's, the same design is within 0.01."
)
_TRUNCATED = (
    "Example 1, α = {}: the optimum rounds to {:.2f}, not {}. It agrees to one unit in the last "
    "place (truncation would explain it), and no better."
)
_PADDED = (
    "Example 1: Table 2's worst run has a life of {}, which no feasible design has. The "
    "second-best design has {:.2f}, which agrees to four digits."
)


class Job(NamedTuple):
    data_set: str
    alpha: Decimal
    method: str

    @property
    def problem(self) -> Problem:
        return data.example1(self.data_set, alpha=self.alpha)

    @property
    def name(self) -> str:
        return f"example1-{self.data_set}-alpha{self.alpha}"

    @property
    def case(self) -> str:
        return f"α = {self.alpha}, {data.EXAMPLE1_DATA_SETS[self.data_set]}"

    def __str__(self) -> str:
        return f"{self.case}, {self.method}"


def work(job: Job) -> Solution:
    if job.method == "enumeration":
        return engines.solve(job.problem, method="enumerate")
    if job.method == "exact solver":
        return engines.prove(job.problem)
    return engines.search(job.problem, job.method)


def page(done: dict[Job, Solution]) -> Page:
    proved = {job: s for job, s in done.items() if job.method == "exact solver"}
    optimum = {job: done[job._replace(method="exact solver")] for job in done}
    shown = {job: s for job, s in proved.items() if job.data_set == "table3"}
    found = " and ".join(f"{s.life:.4f} (α = {job.alpha})" for job, s in shown.items())
    return Page(
        "Four subsystems, a cost of 32 and a weight of 54, with no cap on units. Table 1 prints λ "
        "with as little as one digit. The same parts recur with more digits in Table 3, and "
        "−ln r / 10^β to 8 decimals is a third source. Each is solved by every method.",
        [
            _lives(done),
            *(
                Picture(
                    f"figure3-alpha{job.alpha}",
                    f"As Figure 3: the optimum at α = {job.alpha}, {engines.notation(solution)}.",
                    partial(_diagram, solution),
                )
                for job, solution in shown.items()
            ),
            _table2(done, optimum),
            _agreement(done, optimum),
        ],
        f"The proven optima are {found}, with Table 3's λ.",
        {job.name: s.problem for job, s in proved.items()},
        {job.name: engines.certificate_of(s) for job, s in proved.items()},
    )


def _lives(done: dict[Job, Solution]) -> CheckGroup:
    table = CheckGroup(
        "lives",
        "The published lives",
        f"A GA's figure is the best of {RUNS} runs. A design has one digit for each unit: the "
        "number of its option.",
        f"{PAPER}, Table 2",
    )
    for job, solution in done.items():
        published = TABLE2[job.alpha].best
        table.add(
            str(job),
            published,
            solution.life,
            rounding_of(published),
            explanation=_explanation(job, solution, published),
            details={"Design": engines.notation(solution)},
        )
    return table


def _explanation(job: Job, solution: Solution, published: Decimal) -> str:
    if solution.counts is None or solution.life is None:
        return ""
    if not LIFE_DIGITS.admits(engines.true_life(job.problem, solution.counts), solution.life):
        return ""
    if job.data_set != "printed":
        truncated = 0 <= solution.life - float(published) < last_place(published)
        return _TRUNCATED.format(job.alpha, solution.life, published) if truncated else ""
    finer = job._replace(data_set="table3").problem
    gap = abs(engines.true_life(finer, solution.counts) - float(published))
    pairs = zip(_lambdas(job.problem), _lambdas(finer), strict=True)
    rounded = all(fine.quantize(coarse) == coarse for coarse, fine in pairs)
    return _ROUNDED if rounded and gap < last_place(published) else ""


def _lambdas(problem: Problem) -> list[Decimal]:
    laws = (option.law for subsystem in problem.subsystems for option in subsystem.options)
    return [law.pseudo_scale for law in laws if isinstance(law, Weibull) and law.pseudo_scale]


def _table2(done: dict[Job, Solution], optimum: dict[Job, Solution]) -> CheckGroup:
    table = CheckGroup(
        "table2",
        "Table 2 beside our runs",
        f"Runs, of {RUNS}, that end at the proven optimum. The population is 40. The fast GA runs "
        "1,200 generations, and the reference GA stops after 200 without a gain. Our *generations* "
        "is the mean of those in which the runs' answers first appeared; the paper's is “before "
        "the algorithm converged”, which it does not define. The extension's local search "
        "makes one member of the initial population, which is generation 0.",
        f"{PAPER}, Table 2",
        Tolerance("at least", "the search must do as well as the paper's"),
    )
    for job, solution in done.items():
        if job.method in GAS:
            row, ours = TABLE2[job.alpha], Spread.of(solution, optimum[job].life or 0.0)
            table.add(
                str(job),
                row.optimal,
                ours.optimal,
                details={
                    "Feasible": ours.feasible,
                    "Max, min, mean": f"{ours.best:.2f}, {ours.worst:.2f}, {ours.mean:.2f}",
                    "Generations": places(ours.generations, 1),
                    "Paper: feasible": row.feasible,
                    "Paper: max, min, mean": f"{row.best}, {row.worst}, {row.mean}",
                    "Paper: generations": row.generations,
                },
            )
    return table


def _agreement(done: dict[Job, Solution], optimum: dict[Job, Solution]) -> CheckGroup:
    table = CheckGroup("agreement", "The engines against each other")
    for job, solution in done.items():
        counts: Counts = solution.counts or ()
        if job.method == "exact solver":
            truth = engines.true_life(job.problem, counts)
            table.add(f"{job.case}: life", truth, solution.life, LIFE_DIGITS, source=ORACLE)
            table.add(f"{job.case}: units", 11, sum(map(sum, counts)), source=f"{PAPER}, §4.1")
        if job.method == "enumeration":
            best, exact = engines.notation(solution), engines.notation(optimum[job])
            table.add(f"{job.case}: exact solver's design", best, exact, source="enumeration")
            table.add(
                f"{job.case}: feasible designs",
                _count(job.problem),
                solution.count,
                source="a count by cost and weight alone",
            )
        row = TABLE2[job.alpha]
        if (job.data_set, job.method) == ("table3", "enumeration") and row.worst != row.best:
            lives = [design.life or 0.0 for design in solution.best]
            padded = round(lives[1], 1) == float(row.worst) > lives[2] + last_place(row.worst)
            table.add(
                f"{job.case}: second-best life",
                row.worst,
                lives[1],
                rounding_of(row.worst),
                source=f"{PAPER}, Table 2, the worst run",
                explanation=_PADDED.format(row.worst, lives[1]) if padded else "",
            )
    return table


def _count(problem: Problem) -> int:
    """Designs within both budgets, counted without listing them."""
    most_cost, most_weight = int(problem.budget["cost"]), int(problem.budget["weight"])
    ways = Counter({(0, 0): 1})
    for subsystem in problem.subsystems:
        empty = ways.copy()
        for option in subsystem.options:
            cost, weight = int(option.uses["cost"]), int(option.uses["weight"])
            for c in range(cost, most_cost + 1):
                for w in range(weight, most_weight + 1):
                    ways[c, w] += ways[c - cost, w - weight]
        ways -= empty
    return ways.total()


def _diagram(solution: Solution) -> Figure:
    from ...reporting.drawing.diagram import block_diagram

    return block_diagram(solution.problem, solution.counts or ())


_JOBS = [Job(d, a, m) for d in data.EXAMPLE1_DATA_SETS for a in TABLE2 for m in METHODS]
_QUICK = [
    *(job for job in _JOBS if job.method == "exact solver"),
    Job("table3", max(TABLE2), "enumeration"),
    *(job for job in _JOBS if job.data_set == "table3" and job.method.startswith("fast")),
]
SECTION = Section("example1", "Example 1", _JOBS, _QUICK, work, page)
