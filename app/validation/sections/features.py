"""A small problem for each feature of the model. The data are invented."""

from __future__ import annotations

from typing import Any

from ...model import (
    Exponential,
    Fixed,
    Gamma,
    Law,
    Lognormal,
    Objective,
    Option,
    Problem,
    Subsystem,
    Weibull,
)


def _problem(better: Law, worse: Law, common_cause: str = "0", **settings: Any) -> Problem:
    """A subsystem with the feature, which competes for the budgets with a plain one."""
    options = [
        Option("better", better, {"cost": "2.5", "weight": 2}, common_cause=common_cause),
        Option("worse", worse, {"cost": "1.2", "weight": 3}, common_cause=common_cause),
    ]
    plain = Option("plain", Weibull(shape="1.5", scale=2000), {"cost": 2, "weight": 1})
    return Problem(
        [Subsystem("feature", options, **settings), Subsystem("plain", [plain])],
        Objective(alpha="0.1"),
        {"cost": "13.4", "weight": 14},
    )


_EXPONENTIAL = Exponential(fit=800_000), Exponential(fpmh=1100)
_GAMMA = Gamma(shape="2.5", scale=400), Gamma(shape="0.8", scale=900)
_LOGNORMAL = Lognormal(mu=7, sigma="0.9"), Lognormal(mu="6.5", sigma="0.6")

FEATURES = {
    "Weibull, 2 must work": _problem(
        Weibull(shape=2, mean=1500), Weibull(shape="0.8", b10=90), k=2
    ),
    "Weibull with location": _problem(
        Weibull(shape="1.2", scale=900, location=200), Weibull(shape=3, scale=700, location=50)
    ),
    "Exponential": _problem(*_EXPONENTIAL),
    "Lognormal": _problem(*_LOGNORMAL),
    "Gamma": _problem(*_GAMMA),
    "Fixed": _problem(Fixed(reliability="0.9"), Fixed(unreliability="0.2")),
    "Common cause": _problem(*_EXPONENTIAL, "0.2"),
    "Common cause, lognormal, 2 must work": _problem(*_LOGNORMAL, "0.1", k=2),
    "Cold standby, 2 must work": _problem(*_EXPONENTIAL, k=2, redundancy="cold", switch="0.95"),
    "Cold standby, gamma": _problem(*_GAMMA, redundancy="cold", switch="0.95"),
}
