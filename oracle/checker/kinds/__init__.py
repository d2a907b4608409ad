"""The kinds of subsystem. Each has a file of its name, which is loaded only if a problem uses it.

A rule that shortens the enumeration belongs in the file of the kind for which it is sound. Nothing
outside those files may assume that more units, or better ones, make a subsystem more reliable.
"""

from collections.abc import Collection, Iterable
from functools import cache
from typing import Any, Protocol, assert_never, cast, get_args

from flint import fmpq

from ..balls import Balls, Real, Time
from ..candidates import Enumeration, Mix
from ..limits import Malformed
from ..problem import KIND_CHOICES, KindName, Option, Subsystem
from ..vectors import Vector

_NAMES = get_args(KindName)


class KindFile(Protocol):
    """What the file of a kind defines."""

    KEYS: set[str]  # that a subsystem of this kind may have, beside those of every subsystem
    MIXES_OPTIONS: bool

    def read(self, given: dict[str, Any], k: int, options: Collection[Option]) -> dict[str, fmpq]:
        """The kind's parameters. Refuses a subsystem that its formulas do not cover."""

    def failure(self, subsystem: Subsystem, mix: dict[str, int], t: Time, balls: Balls) -> Real:
        """The unreliability of a valid mix, which names only the options that it uses."""

    def mixes(self, enumeration: Enumeration, units: list[Vector]) -> Iterable[Mix]:
        """For each admissible mix within the ceiling, one that is no worse in any respect.

        `units` holds the totals of one unit of each option.
        """


@cache
def file_of(name: KindName) -> KindFile:
    match name:
        case "active":
            from . import active

            return active
        case "cold":
            from . import cold

            return cold
        case _:
            assert_never(name)


def read_name(written: object) -> KindName:
    if written not in _NAMES:
        raise Malformed(KIND_CHOICES)
    return cast(KindName, written)
