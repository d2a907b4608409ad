"""The life laws. Each has one file, with a `Distribution` that gives its values, its formula and
its random lives. This is the one dispatch on a law that all kinds of subsystem share."""

from __future__ import annotations

from typing import Any

from ...model import (
    Custom,
    Exponential,
    Fixed,
    Gamma,
    Law,
    Lognormal,
    UnsupportedError,
    Weibull,
    assert_never,
)
from .exponential import ExponentialDistribution
from .fixed import FixedDistribution
from .gamma import GammaDistribution
from .interface import Distribution
from .lognormal import LognormalDistribution
from .weibull import WeibullDistribution


def distribution_of(law: Law, time_unit: str) -> Distribution[Any]:
    match law:
        case Weibull():
            return WeibullDistribution(law)
        case Exponential():
            return ExponentialDistribution(law, time_unit)
        case Lognormal():
            return LognormalDistribution(law)
        case Gamma():
            return GammaDistribution(law)
        case Fixed():
            return FixedDistribution(law)
        case Custom():
            raise UnsupportedError("the oracle does not take a custom life law")
        case _:
            assert_never(law)
