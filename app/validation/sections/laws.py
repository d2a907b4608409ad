"""Every life law and kind of redundancy, against closed forms."""

from __future__ import annotations

import math
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from ... import api, reference
from ...model import (
    Counts,
    Exponential,
    Fixed,
    Gamma,
    Law,
    Lognormal,
    Objective,
    Option,
    Problem,
    Subsystem,
    UnsupportedError,
    Weibull,
)
from ...oracle import values
from ..checks import CheckGroup, Tolerance, Value
from ..engines import CHANCE_DIGITS, LIFE_DIGITS
from ..pages import Page, Section


class Form(NamedTuple):
    """One subsystem of `units`, and its unreliability at time 100 or its life at α = 0.1."""

    formula: str
    value: float
    laws: tuple[Law, ...]
    units: tuple[int, ...] = (1,)
    settings: dict[str, Any] | None = None  # of the subsystem
    common_cause: str = "0"
    time_unit: str = "h"


def _q(hazard: float) -> float:
    return -math.expm1(-hazard)


_RATE, _RARE = Exponential(rate="0.001"), Fixed(unreliability="1e-5")
_Q1, _Q2 = _q(0.1), _q(0.2)
_SHARED = _q(0.01) + math.exp(-0.01) * _q(0.09) ** 2
_COLD = {"redundancy": "cold"}

_LAWS = {
    "Weibull by scale": Form("1 − exp(−(100/200)²)", _q(0.25), (Weibull(shape=2, scale=200),)),
    "Weibull by pseudo-scale": Form(
        "1 − exp(−0.00002·100²)", _q(0.2), (Weibull(shape=2, pseudo_scale="0.00002"),)
    ),
    "Weibull by mean": Form(
        "1 − exp(−Γ(3/2)²), the mean being 100", _q(math.pi / 4), (Weibull(shape=2, mean=100),)
    ),
    "Weibull by B10": Form("1 − 0.9^((100/50)³)", 1 - 0.9**8, (Weibull(shape=3, b10=50),)),
    "Weibull with location": Form(
        "1 − exp(−((100 − 60)/200)²)", _q(0.04), (Weibull(shape=2, scale=200, location=60),)
    ),
    "Exponential by rate": Form("1 − exp(−0.001·100)", _Q1, (_RATE,)),
    "Exponential by MTBF": Form("1 − exp(−100/500)", _Q2, (Exponential(mtbf=500),)),
    "Exponential by FIT, in years": Form(
        "1 − exp(−50·10⁻⁹·8760·100)", _q(0.0438), (Exponential(fit=50),), time_unit="y"
    ),
    "Exponential by failures per million hours, in days": Form(
        "1 − exp(−50·10⁻⁶·24·100)", _q(0.12), (Exponential(fpmh=50),), time_unit="d"
    ),
    "Lognormal": Form(
        "Φ((ln 100 − 7)/0.5)",
        math.erfc((7 - math.log(100)) / 0.5 / math.sqrt(2)) / 2,
        (Lognormal(mu=7, sigma="0.5"),),
    ),
    "Gamma": Form(
        "1 − exp(−2)·(1 + 2 + 2²/2), for shape 3 and scale 50",
        1 - 5 * math.exp(-2),
        (Gamma(shape=3, scale=50),),
    ),
    "Fixed": Form("1 − 0.95", 0.05, (Fixed(reliability="0.95"),)),
}
_REDUNDANCY = {
    "3 of 4 must work": Form(
        "6q²r² + 4q³r + q⁴, q = 10⁻⁵", 5.9999200003e-10, (_RARE,), (4,), {"k": 3}
    ),
    "2 of 4 must work": Form("4q³r + q⁴, q = 10⁻⁵", 3.99997e-15, (_RARE,), (4,), {"k": 2}),
    "1 of 4 must work": Form("q⁴, q = 10⁻⁵", 1e-20, (_RARE,), (4,)),
    "1 of 60 must work": Form("q⁶⁰, q = 10⁻⁵", 1e-300, (_RARE,), (60,)),
    "2 of 3 must work, mixed": Form(
        "q₁² + 2q₁r₁q₂, for two units of hazard 0.1 and one of 0.2",
        _Q1**2 + 2 * _Q1 * (1 - _Q1) * _Q2,
        (_RATE, Exponential(rate="0.002")),
        (2, 1),
        {"k": 2},
    ),
    "Common cause, two alike": Form(
        "1 − r^β + r^β·(1 − r^(1−β))², r = exp(−0.1), β = 0.1", _SHARED, (_RATE,), (2,), None, "0.1"
    ),
    "Common cause, two different": Form(
        "(1 − r)², as they share no shock", _Q1**2, (_RATE, _RATE), (1, 1), None, "0.1"
    ),
    "Cold standby, 2 run and 2 wait": Form(
        "1 − exp(−m)·(1 + pm + (pm)²/2), m = 2·0.1, p = 0.9",
        1 - math.exp(-0.2) * (1 + 0.18 + 0.18**2 / 2),
        (_RATE,),
        (4,),
        _COLD | {"k": 2, "switch": "0.9"},
    ),
    "Cold standby, gamma": Form(
        "1 − exp(−2)·(1 + 2 + 2²/2 + 2³/6), for two units of shape 2 and scale 50",
        1 - math.exp(-2) * (5 + 8 / 6),
        (Gamma(shape=2, scale=50),),
        (2,),
        _COLD,
    ),
}
_LIVES = {
    "Three Weibull units in parallel": Form(
        "200·(−ln(1 − 0.1^(1/3)))^(1/2)",
        200 * math.sqrt(-math.log1p(-(0.1 ** (1 / 3)))),
        (Weibull(shape=2, scale=200),),
        (3,),
    ),
    "Three exponential units, all needed": Form(
        "−ln 0.9 / (3·0.001)", -math.log(0.9) / 0.003, (_RATE,), (3,), {"k": 3}
    ),
    "A fixed part of 0.8": Form("R is never 0.9", 0.0, (Fixed(reliability="0.8"),)),
    "A fixed part of 0.9": Form("R is always 0.9", math.inf, (Fixed(reliability="0.9"),)),
}
_GROUPS = {
    "laws": ("One unit of each law", _LAWS),
    "redundancy": ("Redundancy", _REDUNDANCY),
    "lives": ("B10 lives", _LIVES),
}
_FORMS = _LAWS | _REDUNDANCY | _LIVES
_TIME, _ALPHA = Decimal(100), Decimal("0.1")
_BISECTION = Tolerance("relative", "the paper's bisection stops at 0.001 %", 1e-5)


def _system(form: Form) -> tuple[Problem, Counts]:
    options = [
        Option(str(j), law, common_cause=form.common_cause) for j, law in enumerate(form.laws)
    ]
    subsystem = Subsystem("only", options, **form.settings or {})
    return Problem([subsystem], Objective(alpha=_ALPHA), time_unit=form.time_unit), (form.units,)


def work(label: str) -> dict[str, float | None]:
    """The figure by each engine that takes the system."""
    problem, counts = _system(_FORMS[label])
    found: dict[str, float | None] = {}
    with suppress(UnsupportedError):
        if label in _LIVES:
            found["reference"] = reference.life(problem, counts, float(_ALPHA))
        else:
            found["reference"] = 1 - reference.reliability(problem, counts, float(_TIME))
    if label in _LIVES:
        found["fast"] = api.evaluate(problem, counts).life
        found["oracle"] = float(values.life(problem, counts, _ALPHA))
    else:
        found["fast"] = api.evaluate(problem, counts, mission_time=_TIME).unreliability
        found["oracle"] = float(values.unreliability(problem, counts, _TIME))
    return found


def _worded(value: float | None) -> Value:
    return "unbounded" if value == math.inf else value


def page(done: dict[str, dict[str, float | None]]) -> Page:
    tables = []
    for name, (title, forms) in _GROUPS.items():
        table = CheckGroup(name, title)
        for label in filter(done.__contains__, forms):
            form = forms[label]
            for engine, found in done[label].items():
                tolerance: Tolerance | None = CHANCE_DIGITS
                if label in _LIVES:
                    tolerance = _BISECTION if engine == "reference" else LIFE_DIGITS
                    tolerance = tolerance if 0 < form.value < math.inf else None
                expected, obtained = _worded(form.value), _worded(found)
                table.add(f"{label}: {engine}", expected, obtained, tolerance, source=form.formula)
        tables.append(table)
    return Page(
        "The first two tables give the unreliability at time 100. Each source is a closed form, "
        "evaluated apart from every engine. The reference engine has a row only where the paper's "
        "model holds.",
        tables,
        f"{len(done)} closed forms cover every law, k-out-of-n, common cause and cold standby.",
    )


SECTION = Section("laws", "Laws and redundancy", [*_FORMS], [*_FORMS], work, page)
