"""The published tables. Figures are Decimals, so that they keep the places that were printed."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files


@dataclass(frozen=True)
class Performance:
    """A row of Table 2: ten runs of the paper's GA on Example 1."""

    alpha: Decimal
    generations: Decimal  # mean, before a run converged
    best: Decimal
    worst: Decimal
    mean: Decimal
    optimal: Decimal  # runs, of 10
    feasible: Decimal


@dataclass(frozen=True)
class Component:
    """An entry of Table 3, with what Fyffe, Hines & Lee give for the same part."""

    subsystem: Decimal
    option: Decimal
    pseudo_scale: Decimal
    shape: Decimal
    mean_life: Decimal
    reliability_at_10: Decimal
    cost: Decimal
    weight: Decimal
    pseudo_scale_8_decimals: Decimal


@dataclass(frozen=True)
class Case:
    """A row of Table 4 or 5: ten runs on Example 2, and the best design as transcribed."""

    table: int
    number: int
    alpha: Decimal
    design: str
    best: Decimal
    worst: Decimal
    mean: Decimal
    deviation: Decimal
    cost: Decimal
    weight: Decimal  # that the design is stated to use

    @property
    def weight_budget(self) -> int:
        return 192 - self.number


def rows(name: str) -> list[dict[str, str]]:
    """One of the CSV files, without its note on the source."""
    lines = files(__package__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _figures(row: dict[str, str]) -> dict[str, Decimal]:
    return {key: Decimal(text) for key, text in row.items()}


def table2() -> tuple[Performance, ...]:
    """For α = 0.50, then 0.10."""
    return tuple(Performance(**_figures(row)) for row in rows("table2"))


def components() -> tuple[Component, ...]:
    """The 48 parts of Example 2."""
    pairs = zip(rows("table3"), rows("components"), strict=True)
    return tuple(Component(**_figures(printed | original)) for printed, original in pairs)


def cases() -> tuple[Case, ...]:
    """The 33 rows of Table 4 (α = 0.50), then the 33 of Table 5 (α = 0.05)."""
    return tuple(
        Case(table, int(row.pop("number")), Decimal(alpha), row.pop("design"), **_figures(row))
        for table, alpha in ((4, "0.5"), (5, "0.05"))
        for row in rows(f"table{table}")
    )


def mission_time_optima() -> dict[int, Decimal]:
    """The best reliability of `mission_time_problem`, by weight budget."""
    return {int(r["weight_budget"]): Decimal(r["reliability"]) for r in rows("mission_time_optima")}
