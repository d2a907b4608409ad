"""The kinds of subsystem: a file for each, behind the interface in `formulas.py`."""

from __future__ import annotations

from ...model.errors import assert_never
from ...model.kinds import Active, ColdStandby, Kind
from .active import ActiveFormulas
from .cold_standby import ColdStandbyFormulas
from .formulas import Formulas, MixBatch

__all__ = ["Formulas", "MixBatch", "formulas_for"]


def formulas_for(kind: Kind) -> type[Formulas]:
    """This engine's one dispatch on the kind of a subsystem."""
    match kind:
        case Active():
            return ActiveFormulas
        case ColdStandby():
            return ColdStandbyFormulas
        case _:
            assert_never(kind)
