"""What the user claims: that a design is good, and the figure in `[expect]`."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal, localcontext

from .. import formatting
from ..model import (
    Expect,
    HighestReliability,
    LeastResource,
    LongestLife,
    UnsupportedError,
    assert_never,
)
from ..model.fields import EXACT, plain
from ..model.results import Figures, Solution, objective_bound
from . import searches
from .metrics import LIFE_TOLERANCE, UNRELIABILITY_TOLERANCE
from .result import Finding, judged


def feasibility(design: Figures) -> Finding:
    if broken := searches.faults(design):
        more = [f"and {len(broken) - 10:,} more"] * (len(broken) > 10)
        return "failed", f"the design is not feasible: {'; '.join(broken[:10] + more)}"
    return "passed", f"the design is feasible, with {formatting.achievement(design)}"


def gap(design: Figures, solution: Solution) -> float | None:
    """As `Solution.gap`, for this design against the proved optimum, or else the bound."""
    try:
        if solution.counts is None or searches.faults(design):
            return None
    except UnsupportedError:  # the oracle cannot say whether it meets the requirement
        return None
    if solution.status == "optimal":
        best = searches.figure(solution)
        if math.isclose(searches.figure(design), best, rel_tol=10 * UNRELIABILITY_TOLERANCE):
            return 0.0
        solution = replace(solution, bound=best, unreliability_bound=best)
    own = {"life": design.life, "unreliability": design.unreliability}
    return replace(solution, counts=design.counts, **own).gap  # type: ignore[arg-type]


def distance(design: Figures, solution: Solution) -> Finding:
    """Being short of the optimum is no failure. Beating the solver's bound is."""
    if searches.faults(design):
        best = (
            ""
            if solution.counts is None
            else f"; the solver's has {formatting.achievement(solution)}"
        )
        return "skipped", f"a design that is not feasible has no distance from the optimum{best}"
    better = searches.beats(solution, searches.figure(design), objective_bound(solution))
    if better or solution.status == "infeasible":
        return "failed", "the design is feasible and does what the solver says is impossible"
    short = gap(design, solution)
    if short is None or (solution.status != "optimal" and short == math.inf):
        return "skipped", "the search stopped without a bound to measure against"
    size = formatting.percent(short, 3, "up") if short < math.inf else ""
    if solution.status != "optimal":
        return "passed", f"the search was stopped; the gap to its bound is at most {size}"
    if not short:
        return "passed", "the design is optimal: it is as good as the proved optimum"
    match goal := design.problem.objective.goal:
        case LongestLife():
            how = f", which is {size} longer"
        case HighestReliability():
            how = f"; this design's unreliability is {size} higher"
        case LeastResource():
            how = f"; this design takes {size} more {goal.resource}"
        case _:
            assert_never(goal)
    return "passed", (
        f"the design is not optimal: the optimum has {formatting.achievement(solution)}"
        f"{how * bool(size)}"
    )


def expectation(
    expect: Expect | None, design: Figures | None, solution: Solution | None, given: bool
) -> Finding:
    """`design` is the audited one, and `given` says that it is the user's and not the solver's."""
    if expect is None:
        return "skipped", "there is no [expect], or flags changed the problem that it describes"
    name = "reliability" if expect.life is None else "life"
    wanted, tolerance = _wanted(expect)
    words = f"expected a {name} of {plain(wanted)} ± {formatting.number(tolerance, 3, 'down')}"
    words += f" ({expect.source})" if expect.source else ""
    if design is None:
        if solution is not None and solution.status == "infeasible":
            return "failed", f"{words}, but the problem is infeasible"
        return "skipped", f"{words}, but there is no design to compare"
    found = _found(expect, design)
    if found is None:
        return "failed", f"{words}, but the objective has no alpha; expect a reliability instead"
    unit = f" {design.problem.time_unit}" * (name == "life")
    with localcontext(EXACT):
        digits = 12 if name == "life" else max(12, 6 - (1 - found).adjusted())
        shown = (
            "an unbounded life" if found.is_infinite() else formatting.number(found, digits) + unit
        )
        words += f"; found {shown}"
        close = abs(found - wanted) <= tolerance
        if solution is not None and solution.status == "optimal":
            if not close and abs((_found(expect, solution) or 0) - wanted) <= tolerance:
                return "skipped", f"{words}. [expect] describes the optimum, not the given design"
        elif solution is not None and not (given and close):
            least = _found(expect, solution) if solution.counts else None
            possible = (least or 0) - tolerance <= wanted <= _ceiling(expect, solution) + tolerance
            if solution.status != "infeasible" and (possible or solution.minimize is not None):
                return "skipped", f"{words}, but the search was stopped short of the optimum"
    return judged(close, words)


def _wanted(expect: Expect) -> tuple[Decimal, Decimal]:
    """The figure and its tolerance. By default that is the figure's rounding, but no finer than
    `fast` promises, and for a reliability never so coarse as to allow twice the failures."""
    wanted = expect.reliability if expect.life is None else expect.life
    assert wanted is not None
    if expect.tolerance is not None:
        return wanted, expect.tolerance
    rounding = Decimal(5).scaleb(int(wanted.as_tuple().exponent) - 1)
    if expect.life is not None:
        return wanted, max(rounding, wanted * Decimal(str(LIFE_TOLERANCE)))
    failing = EXACT.subtract(1, wanted)
    finest = failing * Decimal(str(UNRELIABILITY_TOLERANCE)) + Decimal(math.ulp(1))
    return wanted, min(max(rounding, finest), failing / 2)


def _found(expect: Expect, design: Figures) -> Decimal | None:
    if expect.life is not None:
        return None if design.life is None else Decimal(repr(design.life))
    r, q = design.reliability, design.unreliability
    assert r is not None and q is not None
    return Decimal(repr(r)) if r < q else EXACT.subtract(1, Decimal(repr(q)))


def _ceiling(expect: Expect, solution: Solution) -> Decimal:
    """The most that the expected figure could be, by the bound of a search that was stopped."""
    if expect.life is not None and solution.bound is not None:
        return Decimal(repr(solution.bound))
    if expect.life is None and solution.unreliability_bound is not None:
        return EXACT.subtract(1, Decimal(repr(solution.unreliability_bound)))
    return Decimal("Infinity")
