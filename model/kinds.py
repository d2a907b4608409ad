"""The kinds of subsystem. Each engine has one file for each, and a dispatch that names them all."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, get_args

from .errors import assert_never
from .laws import Exponential, Gamma, Law, never_fails

Redundancy = Literal["active", "cold"]
REDUNDANCIES: tuple[Redundancy, ...] = get_args(Redundancy)


@dataclass(frozen=True)
class Active:
    """All units run and age from the start, and the subsystem works while k of them do."""


@dataclass(frozen=True)
class ColdStandby:
    """k units run, spares do not age, and each takeover succeeds with probability `switch`."""

    switch: Decimal


Kind = Active | ColdStandby
_ACTIVE = Active()


def kind_of(redundancy: Redundancy, switch: Decimal) -> Kind:
    """From a subsystem's keys. This is the one place that reads `redundancy`."""
    match redundancy:
        case "active":
            return _ACTIVE
        case "cold":
            return ColdStandby(switch)
        case _:
            assert_never(redundancy)


def mixes_options(kind: Kind) -> bool:
    """Whether the kind has a model for units of different options together."""
    match kind:
        case Active():
            return True
        case ColdStandby():
            return False
        case _:
            assert_never(kind)


def option_faults(kind: Kind, k: int, law: Law, common_cause: Decimal) -> dict[str, str]:
    """Why the kind does not take such an option, by the option's key."""
    match kind:
        case Active():
            return {}
        case ColdStandby():
            return _cold_standby_faults(k, law, common_cause)
        case _:
            assert_never(kind)


def _cold_standby_faults(k: int, law: Law, common_cause: Decimal) -> dict[str, str]:
    faults = {}
    if never_fails(law):
        faults["law"] = (
            "cold standby does not take a part that never fails beside parts that do; give it a "
            "rate above 0, however small"
        )
    elif not isinstance(law, Exponential | Gamma):
        faults["law"] = (
            f"cold standby does not take the {law.name} law; use exponential (or gamma with "
            "k = 1), or active redundancy"
        )
    elif isinstance(law, Gamma) and k > 1:
        faults["law"] = (
            f"cold standby takes the gamma law at k = 1 only, not k = {k}; use exponential, or "
            "active redundancy"
        )
    if common_cause:
        faults["common_cause"] = (
            "common cause is not modelled in cold standby; remove it, or use active redundancy"
        )
    return faults
