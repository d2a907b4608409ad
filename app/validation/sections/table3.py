"""Table 3: λ and E[T] of the 48 parts of Example 2."""

from __future__ import annotations

import math
from decimal import Decimal

from ... import api
from ...model import Objective, Option, Problem, Subsystem, Weibull
from ...reference import data
from ..checks import CheckGroup, rounding_of
from ..engines import PAPER, places
from ..pages import Page, Section

_PARTS = {f"Subsystem {c.subsystem}, choice {c.option}": c for c in data.components()}


def work(label: str) -> float:
    """The part's mean life, by the product's integration of R(t) and not by the closed form."""
    law = Weibull(shape=_PARTS[label].shape, pseudo_scale=_PARTS[label].pseudo_scale_8_decimals)
    alone = Problem([Subsystem("alone", [Option("part", law)])], Objective(alpha="0.5"))
    mean_life = api.evaluate(alone, "1").mean_life
    return math.nan if mean_life is None else mean_life


def _closed_form(pseudo_scale: Decimal | float, shape: Decimal) -> float:
    return math.pow(pseudo_scale, -1 / float(shape)) * math.gamma(1 + 1 / float(shape))


def page(done: dict[str, float]) -> Page:
    source = f"{PAPER}, Table 3"
    scales = CheckGroup(
        "lambda",
        "Pseudo-scales",
        "λ = −ln r / 10^β, from the reliability r at time 10 that Fyffe, Hines & Lee (1968) give.",
        source,
    )
    means = CheckGroup(
        "mean",
        "Mean lives",
        "E[T] with λ to 8 decimals, by integrating R(t). The last column is the closed form "
        "λ^(−1/β)·Γ(1 + 1/β), with λ not rounded at all.",
        source,
    )
    for label, mean_life in done.items():
        part = _PARTS[label]
        exact = -math.log(part.reliability_at_10) / 10 ** float(part.shape)
        scales.add(
            label,
            part.pseudo_scale,
            exact,
            rounding_of(part.pseudo_scale),
            details={
                "r": part.reliability_at_10,
                "β": part.shape,
                "To 8 decimals": part.pseudo_scale_8_decimals,
            },
        )
        means.add(
            label,
            part.mean_life,
            mean_life,
            rounding_of(part.mean_life),
            details={"With λ unrounded": places(_closed_form(exact, part.shape), 3)},
        )
    good = [sum(c.status == "reproduced" for c in table.checks) for table in (scales, means)]
    return Page(
        "",
        [scales, means],
        f"Of {len(done)} parts, λ reproduces for {good[0]} and E[T] for {good[1]}.",
    )


SECTION = Section("table3", "Table 3", [*_PARTS], [*_PARTS], work, page)
