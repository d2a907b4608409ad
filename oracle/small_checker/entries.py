"""The system is a series of independent *entries*. Without blocks, these are its subsystems."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from flint import fmpq

from . import kinds
from .balls import Real
from .candidates import Enumeration, Grid, Vector
from .limits import Work
from .problem import Design, Subsystem


class Entry(Protocol):
    def failure(self, design: Design, time: fmpq | None, work: Work) -> Real:
        """The chance that it has failed by a time, where None is infinity."""

    def candidates(self, grid: Grid, prices: Vector, ceiling: int) -> Iterator[Vector]:
        """One that is no worse, for each part of a denied design worth at most the ceiling."""


@dataclass
class Single:
    """One subsystem."""

    name: str
    subsystem: Subsystem

    def failure(self, design: Design, time: fmpq | None, work: Work) -> Real:
        kind = kinds.module(self.subsystem.kind)
        return kind.failure(self.subsystem, design[self.name], time, work)

    def candidates(self, grid: Grid, prices: Vector, ceiling: int) -> Iterator[Vector]:
        return grid.candidates(
            self.choices(grid, prices, ceiling, grid.limits[1:]), prices, ceiling
        )

    def choices(self, grid: Grid, prices: Vector, ceiling: int, room: Vector) -> Iterator[Vector]:
        """A chance of failure and resources for its mixes, whatever their loss."""
        enumeration = Enumeration(self.subsystem, grid, prices, ceiling, room)
        for failure, totals in kinds.module(self.subsystem.kind).mixes(enumeration):
            yield (failure, *totals[1:])
