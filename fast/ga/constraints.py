"""Constraints of any form, given as Python functions (the paper's §4.3)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

import numpy as np

from ...model import InputError
from ...model.errors import shown

Function = Callable[[Mapping[str, Mapping[str, int]]], float]


@dataclass(frozen=True)
class Constraint:
    """A design is feasible when `function(design)` ≤ 0.

    `design[subsystem][option]` is a number of units, and is 0 for an option that is not used.
    `scale` is the size of the limit in the function's units: it sets the penalty, as a budget does.
    """

    function: Function
    scale: float = 1.0

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(
                f"constraints: {shown(self.function)} is not a function; give one that takes a "
                "design and returns a number, which is 0 or less if the design is feasible"
            )
        if not isinstance(self.scale, Real | Decimal) or not 0 < float(self.scale) < math.inf:
            raise InputError(f"constraints: scale is {shown(self.scale)}; give a number above 0")

    def excess(self, design: Mapping[str, Mapping[str, int]]) -> float:
        value: object = self.function(design)
        # True would read as "broken", the opposite of what a test such as `cost <= 9` means.
        numeric = isinstance(value, Real | Decimal) and not isinstance(value, bool | np.bool_)
        excess = float(value) if numeric else math.nan  # type: ignore[arg-type]
        if math.isnan(excess):
            name = getattr(self.function, "__name__", "a function")
            raise InputError(
                f"constraints: {name} returned {shown(value)}; return a number, which is 0 or less "
                "if the design is feasible (use − limit, not use <= limit)"
            )
        return excess


def as_constraints(given: Iterable[Function | Constraint]) -> tuple[Constraint, ...]:
    if not isinstance(given, Iterable):
        raise InputError("constraints: give a list of functions, as in constraints=[g]")
    return tuple(c if isinstance(c, Constraint) else Constraint(c) for c in given)
