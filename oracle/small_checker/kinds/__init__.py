"""The kinds of subsystem: one file each, imported only for a problem that has that kind.

A shortcut that takes more units to be better is sound for some kinds only, so it is in theirs.
"""

import functools
from collections.abc import Iterator
from typing import Protocol, assert_never

from flint import fmpq

from ..balls import Real
from ..candidates import Enumeration, Vector
from ..limits import Work
from ..problem import KindName, Option, Subsystem
from ..reading import Fields


class Kind(Protocol):
    PARAMETERS: dict[str, str]  # The kind's own keys in a subsystem, and their ranges.
    CAN_MIX: bool

    def parameters(self, given: Fields, place: str) -> dict[str, fmpq]:
        """Those keys, with their defaults."""

    def covers(self, option: Option, k: int) -> bool:
        """Whether the kind's formulas hold for this option."""

    def failure(
        self, subsystem: Subsystem, mix: dict[str, int], time: fmpq | None, work: Work
    ) -> Real:
        """The chance that a valid mix has failed by a time, where None is infinity."""

    def mixes(self, enumeration: Enumeration) -> Iterator[tuple[int, Vector]]:
        """For each valid mix that fits, a chance of failure and totals that are no higher."""


@functools.cache
def module(name: KindName) -> Kind:
    if name == "active":
        from . import active

        return active
    if name == "cold":
        from . import cold

        return cold
    assert_never(name)
