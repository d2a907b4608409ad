"""The figures of block diagrams in each engine, against closed forms."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from .... import api
from ....model import Block, Counts, Exponential, Fixed, Law, Objective, Option, Problem, Subsystem
from ....oracle import symbolic, values
from ....oracle.monte_carlo import simulate
from ...checks import EXACT, CheckGroup, Tolerance, Value
from ...engines import CHANCE_DIGITS, LIFE_DIGITS, SEED
from ...pages import Page, Section
from .diagrams import DIAGRAMS, Derived

Figure = Literal["unreliability", "reliability", "life", "mean life"]

_TIME, _ALPHA, _SAMPLES = Decimal(100), Decimal("0.1"), 200_000
_USUAL, _TINY = Decimal("0.001"), Decimal("1e-17")  # the rate of a; b has twice it, and so on
_MEAN_DIGITS = Tolerance("relative", "an audit holds a mean life to 9 digits", 1e-9)
_STANDARD_ERRORS = 5


class Form(NamedTuple):
    table: str
    figure: Figure
    formula: str
    value: float
    blocks: Sequence[Block]
    laws: Mapping[str, Law]


def _unequal(table: str, diagram: Derived, rate: Decimal) -> Form:
    """In rationals, so that taking R from 1 loses nothing."""
    rates = {name: i * rate for i, name in enumerate(diagram.subsystems, 1)}
    working = (1 + Fraction(math.expm1(-float(each * _TIME))) for each in rates.values())
    laws = {name: Exponential(rate=each) for name, each in rates.items()}
    failing = float(1 - diagram.reliability(*working))
    return Form(table, "unreliability", f"R = {diagram.formula}", failing, diagram.blocks, laws)


def _equal(figure: Figure, formula: str, value: float, diagram: str, law: Law) -> Form:
    blocks, names, *_ = DIAGRAMS[diagram]
    return Form("equal", figure, formula, value, blocks, dict.fromkeys(names, law))


def _bridge(p: float) -> float:
    """A bridge is its own dual, so this gives either R from r, or Q from q."""
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


_RATE = Exponential(rate=_USUAL)
_FORMS = {
    **{label: _unequal("forms", each, _USUAL) for label, each in DIAGRAMS.items()},
    **{f"{label}, tiny": _unequal("tiny", each, _TINY) for label, each in DIAGRAMS.items()},
    "A bridge's unreliability": _equal(
        "unreliability",
        "2q² + 2q³ − 5q⁴ + 2q⁵, q = 0.1",
        0.02152,
        "A bridge",
        Fixed(reliability="0.9"),
    ),
    "A bridge's unreliability of 2e-300": _equal(
        "unreliability",
        "2q² + 2q³ − 5q⁴ + 2q⁵, q = 10⁻¹⁵⁰",
        2e-300,
        "A bridge",
        Fixed(unreliability="1e-150"),
    ),
    "A bridge's reliability, long after it has failed": _equal(
        "reliability",
        "2r² + 2r³ − 5r⁴ + 2r⁵, r = exp(−340)",
        _bridge(math.exp(-340)),
        "A bridge",
        Exponential(rate="3.4"),
    ),
    "A bridge's mean life": _equal(
        "mean life", "(2/2 + 2/3 − 5/4 + 2/5)/0.001", 49_000 / 60, "A bridge", _RATE
    ),
    "A vote's mean life": _equal(
        "mean life", "(1/3 + 1/2)/0.001, for 2 in 3", 5000 / 6, "A vote of 2 in 3", _RATE
    ),
    "The B10 life of two branches": _equal(
        "life",
        "−ln(1 − 0.1^(1/2))/0.001",
        -1000 * math.log1p(-math.sqrt(0.1)),
        "A member that cannot matter",
        _RATE,
    ),
    "The B10 life beside a fixed part of 0.9": Form(
        "equal",
        "life",
        "R stays above 0.9, though the other branch is sure to fail",
        math.inf,
        [Block("either", parallel=["a", "b"])],
        {"a": Fixed(reliability="0.9"), "b": _RATE},
    ),
}


def _system(form: Form) -> tuple[Problem, Counts]:
    subsystems = [Subsystem(name, [Option("unit", law)]) for name, law in form.laws.items()]
    objective = Objective(alpha=_ALPHA) if form.figure == "life" else Objective(mission_time=_TIME)
    return Problem(subsystems, objective, blocks=form.blocks), ((1,),) * len(subsystems)


def work(label: str) -> dict[str, float | None]:
    """The figure by each engine that can give it."""
    form = _FORMS[label]
    problem, counts = _system(form)
    fast = api.evaluate(problem, counts)
    if form.figure == "life":
        return {"fast": fast.life, "oracle": float(values.life(problem, counts, _ALPHA, 15))}
    if form.figure == "mean life":
        return {"fast": fast.mean_life, "oracle": float(values.mean_life(problem, counts, 11))}
    built = symbolic.build(problem, counts)
    if form.figure == "reliability":
        return {
            "fast": fast.reliability,
            "oracle": float(values.reliability(problem, counts, _TIME)),
            "symbolic": float(built.at(built.system, _TIME)),
        }
    found = {
        "fast": fast.unreliability,
        "oracle": float(values.unreliability(problem, counts, _TIME)),
        "symbolic": float(built.at(1 - built.system, _TIME)),
    }
    if form.value * _SAMPLES > 1000:
        simulation = simulate(problem, counts, samples=_SAMPLES, seed=SEED)
        found["Monte Carlo"] = simulation.failures(_TIME) / _SAMPLES
    return found


def _tolerance(form: Form, engine: str) -> Tolerance:
    if engine == "Monte Carlo":
        spread = _STANDARD_ERRORS * math.sqrt(form.value * (1 - form.value) / _SAMPLES)
        reason = f"{_STANDARD_ERRORS} standard errors of {_SAMPLES:,} simulated systems"
        return Tolerance("absolute", reason, round(spread, 4))
    if form.value == math.inf:
        return EXACT
    return {"life": LIFE_DIGITS, "mean life": _MEAN_DIGITS}.get(form.figure, CHANCE_DIGITS)


def _worded(value: float | None) -> Value:
    return "unbounded" if value == math.inf else value


def page(done: dict[str, dict[str, float | None]]) -> Page:
    tables = [
        CheckGroup(
            "forms",
            "Closed forms",
            "The unreliability at time 100. The subsystems a, b, c, … are one unit each, with "
            "failure rates of 0.001, 0.002, 0.003, …. In a formula a letter is that subsystem's "
            "reliability, and x ∨ y is x + y − xy.",
        ),
        CheckGroup(
            "tiny",
            "Closed forms at a tiny unreliability",
            "The same with rates of 1e-17, 2e-17, 3e-17, …, where 1 − R in floats would keep a "
            "digit at most.",
        ),
        CheckGroup("equal", "Lives, and the ends of the range"),
    ]
    for label, found in done.items():
        form = _FORMS[label]
        (table,) = (table for table in tables if table.id == form.table)
        for engine, value in found.items():
            expected, tolerance = _worded(form.value), _tolerance(form, engine)
            table.add(
                f"{label}: {engine}", expected, _worded(value), tolerance, source=form.formula
            )
    held = [check.status == "reproduced" for table in tables for check in table.checks]
    return Page(
        "The fast evaluator follows a decision diagram, the oracle and its symbolic formula factor "
        "the blocks as they were typed, and Monte Carlo compares failure times. The reference "
        "engine stays the paper, and takes no blocks.",
        tables,
        f"{sum(held)} of {len(held)} figures have their closed forms.",
    )


PART = Section("forms", "Closed forms", [*_FORMS], [*_FORMS], work, page)
