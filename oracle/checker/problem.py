"""A problem, as the checker holds it. Two problems that mean the same compare equal."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, assert_never

from flint import fmpq

from .laws import Law

KindName = Literal["active", "cold"]
Wiring = Literal["series", "parallel", "vote", "paths", "cuts", "links"]
KIND_CHOICES = 'redundancy must be "cold", or "active" with no switch'


class Kind(NamedTuple):
    name: KindName
    parameters: dict[str, fmpq]


class Option(NamedTuple):
    law: Law
    uses: dict[str, fmpq]
    min_units: int
    max_units: int | None
    common_cause: fmpq


class Subsystem(NamedTuple):
    options: dict[str, Option]
    k: int
    min_units: int
    max_units: int | None
    mixing: bool
    kind: Kind


class Block(NamedTuple):
    """Sorted wherever the order does not count."""

    wiring: Wiring
    members: tuple[str, ...]
    k: int | None
    lists: tuple[tuple[str, ...], ...]  # the paths, cuts or links


class Table(NamedTuple):
    """A module of several members."""

    members: list[int]
    weightings: list[list[fmpq]]
    cells: int | None


class Layout(NamedTuple):
    """A certificate's `modules`. A module is a subsystem's index, or a table's higher number."""

    entries: list[int]
    order: list[int]  # the subsystems, as they are named
    tables: dict[int, Table]  # each before its own members


class Relaxation(NamedTuple):
    """A system that fails just when all the subsystems of some cut set have, and its modules."""

    cut_sets: list[list[int]]
    layout: Layout


@dataclass(frozen=True)
class LongestLife:
    alpha: fmpq


@dataclass(frozen=True)
class HighestReliability:
    time: fmpq


@dataclass(frozen=True)
class LeastResource:
    resource: str
    time: fmpq
    unreliability: fmpq  # the most that is allowed at that time


Objective = LongestLife | HighestReliability | LeastResource


class Problem(NamedTuple):
    time_unit: str
    objective: Objective
    budget: dict[str, fmpq]
    subsystems: dict[str, Subsystem]
    blocks: dict[str, Block]  # each after those that it holds

    @property
    def resources(self) -> set[str]:
        """Those with a budget, and the minimized one."""
        match self.objective:
            case LongestLife() | HighestReliability():
                return set(self.budget)
            case LeastResource(resource):
                return {*self.budget, resource}
            case _:
                assert_never(self.objective)
