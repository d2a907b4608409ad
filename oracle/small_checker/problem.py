"""What a problem consists of."""

from dataclasses import dataclass
from typing import Literal

from flint import fmpq

from . import laws

KindName = Literal["active", "cold"]
EXPECTED_KIND = "must be cold, or active with no switch"


@dataclass
class Option:
    law: laws.Name
    parameters: dict[str, fmpq]  # The law's.
    uses: dict[str, fmpq]  # Of each resource, by one unit.
    min_units: int
    max_units: int | None
    common_cause: fmpq


@dataclass
class Subsystem:
    kind: KindName
    parameters: dict[str, fmpq]  # The kind's.
    k: int  # The units that must work.
    min_units: int
    max_units: int | None
    mixing: bool  # As the file gives it. The kind may forbid mixing too.
    options: dict[str, Option]


@dataclass
class LongestLife:
    reliability: fmpq  # 1 - alpha. Life is the time until the reliability falls below it.


@dataclass
class HighestReliability:
    time: fmpq


@dataclass
class LeastResource:
    resource: str
    time: fmpq
    reliability: fmpq  # Required at that time.
    given_as_life: bool


Objective = LongestLife | HighestReliability | LeastResource


Wiring = Literal["series", "parallel", "vote", "paths", "cuts", "links"]


@dataclass
class Block:
    wiring: Wiring
    members: frozenset[str]
    rows: frozenset[tuple[str, ...]]  # Its paths, cuts or links.
    k: int  # Of a vote.


@dataclass
class Outline:
    """A table of a certificate's `modules`, as it is written. Nothing in it is trusted."""

    members: list["int | Outline"]  # A number is the index of a subsystem.
    weightings: list[list[fmpq]]
    cells: int | None


@dataclass
class Relaxation:
    """A certificate's `relaxation`, as it is written. Nothing in it is trusted."""

    cut_sets: list[frozenset[str]]  # The names of the subsystems of each.
    modules: list[int | Outline]


@dataclass
class Problem:
    time_unit: str
    objective: Objective
    budget: dict[str, fmpq]
    resources: set[str]  # Those that are budgeted or minimized.
    subsystems: dict[str, Subsystem]
    blocks: dict[str, Block]  # Each comes after those that it holds.


Design = dict[str, dict[str, int]]  # For each subsystem, the units of each option that it uses.


def allows(part: Subsystem | Option, units: int) -> bool:
    """Whether so many units keep its `min_units` and `max_units`."""
    return part.min_units <= units and (part.max_units is None or units <= part.max_units)
