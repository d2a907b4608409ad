"""A row's figures for its life, as constant rates that can be compared to their rounding."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from blife.model.fields import last_place
from blife.model.time_units import HOURS, tidy

from .layout import Column
from .vocabulary import MEANS

_SLACK = 1e-3  # a sheet's year may have 8766 h


class Figure(NamedTuple):
    column: Column
    key: str
    value: Decimal


class Rate(NamedTuple):
    """Failures in one unit of time, and how far rounding in the table may have moved that."""

    value: float
    doubt: float

    def times(self, factor: float) -> Rate:
        return Rate(self.value * factor, self.doubt * factor)

    def agrees(self, other: Rate) -> bool:
        return abs(self.value - other.value) <= self.doubt + other.doubt + _SLACK * self.value


def rate_of(figure: Figure, row: Mapping[str, Any], time_unit: str) -> Rate | None:
    """None if the figure gives no constant rate. `row` holds the figures that go with it."""
    hours = float(HOURS.get(tidy(time_unit), math.nan))
    value, half = float(figure.value), float(last_place(figure.value)) / 2
    per_unit = {
        "rate": 1,
        "lambda": 1,
        "fit": hours / 1e9,
        "fpmh": hours / 1e6,
        "afr": hours / 8760,
    }
    if figure.key in per_unit:
        return Rate(value, half).times(per_unit[figure.key])
    if value <= 0:
        return None
    if figure.key in MEANS:
        return Rate(1, half / value).times(1 / value)
    if figure.key == "hours" and isinstance(row.get("failures"), Decimal):
        return Rate(float(row["failures"]) * hours / value, 0)
    if figure.key == "b10d" and isinstance(row.get("cycles_per_year"), Decimal):
        return Rate(0.1 * float(row["cycles_per_year"]) / value * hours / 8760, 0)
    return None


def best_of(figures: Sequence[Figure], rates: Sequence[Rate], quantity: float) -> Figure | None:
    """The most precise figure for one unit, if all agree. Some may be for all the row's units."""
    each = [
        r.times(1 / quantity) if f.column.said.row_total else r
        for f, r in zip(figures, rates, strict=True)
    ]
    for anchor in each:
        alike = [(f, r) for f, r in zip(figures, each, strict=True) if r.agrees(anchor)]
        totals = [
            f
            for f, r in zip(figures, each, strict=True)
            if not (r.agrees(anchor) or f.column.said.row_total)
            and r.times(1 / quantity).agrees(anchor)
        ]
        if alike and len(alike) + len(totals) == len(figures):
            return min(alike, key=_coarseness)[0]
    return None


def _coarseness(pair: tuple[Figure, Rate]) -> tuple[bool, float]:
    figure, rate = pair
    share = rate.doubt / rate.value if rate.value else math.inf if rate.doubt else 0
    return figure.column.said.row_total, share
