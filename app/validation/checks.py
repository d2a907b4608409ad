"""A check: what was expected, what was obtained, and the rule that decides between them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ..formatting import number
from ..model.results import json_value

Value = str | int | float | Decimal | bool | None
"""A Decimal is a printed figure, and keeps its places. A float is one that we computed."""

Status = Literal["reproduced", "explained discrepancy", "failed"]
STATUSES: tuple[Status, ...] = ("reproduced", "explained discrepancy", "failed")

STORED_DIGITS = 11  # of a float: few enough that rounding errors seldom change a stored figure

_SPELLED = str.maketrans({"α": "alpha", "β": "beta", "λ": "lambda", "−": "-"})


@dataclass(frozen=True)
class Tolerance:
    rule: Literal["equal", "absolute", "relative", "at least", "at most"]
    reason: str
    amount: float = 0.0

    def admits(self, expected: Value, obtained: Value) -> bool:
        """Missing values and NaN are never admitted."""
        if self.rule == "equal":
            return obtained is not None and obtained == expected
        if expected is None or obtained is None or isinstance(obtained, str):
            return False
        excess = float(obtained) - float(expected)
        if self.rule == "at least":
            return excess >= -self.amount
        if self.rule == "at most":
            return excess <= self.amount
        scale = abs(float(expected)) if self.rule == "relative" else 1.0
        return abs(excess) <= self.amount * scale

    def __str__(self) -> str:
        amount = number(self.amount)
        if self.rule in ("absolute", "relative"):
            return f"±{amount}" + " relative" * (self.rule == "relative")
        if self.amount:
            return f"at most {amount} {'below' if self.rule == 'at least' else 'above'}"
        return {"equal": "none", "at least": "no lower", "at most": "no higher"}[self.rule]


EXACT = Tolerance("equal", "nothing here is rounded")


def last_place(printed: Decimal) -> float:
    """One unit in the last place of a printed figure."""
    return float(Decimal(1).scaleb(int(printed.as_tuple().exponent)))


def rounding_of(printed: Decimal) -> Tolerance:
    return Tolerance("absolute", "half a unit in the last printed place", last_place(printed) / 2)


@dataclass(frozen=True)
class Check:
    """One row of the validation. `id` is section/table/row, and stays the same between runs."""

    id: str
    label: str
    source: str
    expected: Value
    obtained: Value
    tolerance: Tolerance
    status: Status
    explanation: str = ""
    details: Mapping[str, Value] = field(default_factory=dict)
    noise: float = 0.0  # how far its figures may move with the last digits of floats
    quick: bool = False  # whether the quick run has it

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "label": self.label,
            "status": self.status,
            "expected": stored(self.expected),
            "obtained": stored(self.obtained),
            "tolerance": str(self.tolerance),
            "tolerance_reason": self.tolerance.reason,
            "source": self.source,
            "explanation": self.explanation,
            "details": {name: stored(value) for name, value in self.details.items()},
            "quick": self.quick,
        }


def stored(value: Value) -> Any:
    """As results.json holds it."""
    if isinstance(value, float):
        return "nan" if math.isnan(value) else json_value(float(f"{value:.{STORED_DIGITS}g}"))
    return json_value(value)


def text_of(value: Value) -> str:
    """As people read it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, STORED_DIGITS)
    if isinstance(value, Decimal):
        return format(value, "f" if value.adjusted() > -9 else "e")
    return "none" if value is None else f"{value:,}" if isinstance(value, int) else value


@dataclass
class CheckGroup:
    """Checks that belong together. `source` and `tolerance` serve rows that give none."""

    id: str
    title: str
    text: str = ""
    source: str = ""
    tolerance: Tolerance = EXACT
    checks: list[Check] = field(default_factory=list)

    def add(
        self,
        label: str,
        expected: Value,
        obtained: Value,
        tolerance: Tolerance | None = None,
        *,
        source: str = "",
        explanation: str = "",
        details: Mapping[str, Value] | None = None,
        noise: float = 0.0,
    ) -> bool:
        """Adds a row, and tells whether it is reproduced.

        An `explanation` excuses a mismatch, so give one only where the code has shown it to hold.
        """
        tolerance = tolerance or self.tolerance
        admitted = tolerance.admits(expected, obtained)
        status = STATUSES[0 if admitted else 1 if explanation else 2]
        self.checks.append(
            Check(
                f"{self.id}/{slug(label)}",
                label,
                source or self.source,
                expected,
                obtained,
                tolerance,
                status,
                "" if admitted else explanation,
                details or {},
                noise,
            )
        )
        return admitted


def slug(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label.translate(_SPELLED)).lower()
    return "-".join(re.findall(r"[a-z0-9]+(?:\.[0-9]+)?", plain))
