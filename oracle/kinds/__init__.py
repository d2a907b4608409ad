"""The kinds of subsystem. Each has one file, which implements `interface`. This is the one
dispatch on a kind.

Nothing outside those files may assume that more units, or better ones, make a subsystem more
reliable, or that it works while k units do.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...model import Active, ColdStandby, Counts, Problem, Subsystem, assert_never
from ..laws import distribution_of
from .active import ActiveModel
from .cold import ColdStandbyModel
from .interface import Mix, SubsystemModel, Units


def model_of(subsystem: Subsystem) -> SubsystemModel:
    match kind := subsystem.kind:
        case Active():
            return ActiveModel(subsystem.k)
        case ColdStandby(switch):
            return ColdStandbyModel(subsystem.k, switch)
        case _:
            assert_never(kind)


def units_of(subsystem: Subsystem, row: Sequence[int], time_unit: str) -> list[Units]:
    """The options that a row of counts uses, in their order."""
    return [
        Units(option, distribution_of(option.law, time_unit), int(n))
        for option, n in zip(subsystem.options, row, strict=True)
        if n
    ]


def mix_of(subsystem: Subsystem, row: Sequence[int], time_unit: str) -> Mix:
    return model_of(subsystem).mix(units_of(subsystem, row, time_unit))


def mixes_of(problem: Problem, counts: Counts) -> tuple[Mix, ...]:
    return tuple(
        mix_of(subsystem, row, problem.time_unit)
        for subsystem, row in zip(problem.subsystems, counts, strict=True)
    )
