"""What an `Objective` asks for, as one tagged value that a dispatch can match on."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class LongestLife:
    """The latest time by which a fraction `alpha` has failed."""

    alpha: Decimal


@dataclass(frozen=True)
class HighestReliability:
    """At the mission time."""

    time: Decimal


@dataclass(frozen=True)
class LeastResource:
    """The least of `resource`, among the designs with R(`time`) ≥ `reliability`.

    A required life at α is the reliability 1 − α at that time, and then `alpha` is given too.
    """

    resource: str
    time: Decimal
    reliability: Decimal
    alpha: Decimal | None


Goal = LongestLife | HighestReliability | LeastResource
