from types import SimpleNamespace

import pytest

from blife import reference
from blife.model import (
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Objective,
    Option,
    Problem,
    Subsystem,
    UnsupportedError,
    Weibull,
)

PLAIN = Exponential(rate=1)


def problem(law=PLAIN, objective=None, common_cause=0, options=1, **subsystem):
    parts = [Option(f"o{j}", law, {"cost": 1}, common_cause=common_cause) for j in range(options)]
    objective = objective or Objective(alpha="0.1")
    return Problem([Subsystem("pump", parts, **subsystem)], objective, {"cost": 200})


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (problem(Lognormal(mu=1, sigma=1)), "lognormal"),
        (problem(Gamma(shape=2, scale=1)), "gamma"),
        (problem(Fixed(reliability="0.9")), "fixed"),
        (problem(SimpleNamespace(sf=abs)), "custom"),
        (problem(Weibull(shape=1, scale=1, location=2)), "location"),
        (problem(common_cause="0.1"), "common cause"),
        (problem(redundancy="cold"), "cold standby"),
        (problem(k=101), "k above 100"),
        (problem(k=20, options=25), "terms"),
    ],
)
def test_what_is_outside_the_paper_is_refused_by_name(given, name):
    counts = ((1,) * len(given.subsystems[0].options),)
    for call in (
        lambda: reference.reliability(given, counts, 1),
        lambda: reference.life(given, counts, 0.1),
        lambda: reference.search(given, seed=0, runs=[0]),
    ):
        with pytest.raises(UnsupportedError, match=f'subsystem "pump".*{name}'):
            call()


@pytest.mark.parametrize(
    ("objective", "name"),
    [
        (Objective(mission_time=1), "mission-time"),
        (Objective(minimize="cost", alpha="0.1", min_life=1), "least-resource"),
    ],
)
def test_other_objectives_are_refused(objective, name):
    with pytest.raises(UnsupportedError, match=name):
        reference.require_supported(problem(objective=objective))
