"""Candidate enumeration for stages of every sort: subsystems, modules and irrelevant subsystems."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from .candidates import Candidates, joined
from .ceiling import Ceiling
from .enumeration import enumerate_candidates
from .modules.enumeration import module_candidates
from .search_limits import SearchLimits
from .subproblem import Subproblem

_LEAST_WIDTH = 2048  # for subsystems, whose mixes are cheap


class Enumerated(NamedTuple):
    """An admissible mix has a candidate that is no worse, unless its value is more than `reach`
    above the least known for its stage, or is at least the stage's value in `missed`."""

    found: Candidates
    reach: float
    missed: Floats


def enumerate_stages(
    subproblem: Subproblem,
    prices: Floats,
    floors: Floats,
    reach: float,
    width: int,
    search_limits: SearchLimits,
) -> Enumerated:
    """`floors` has the least value known for each stage. `width` limits the live partial mixes."""
    stages, missed = subproblem.stages, np.full(len(floors), np.inf)

    def of_subsystems(among: Bools, posed: Subproblem, at: Floats) -> Candidates:
        nonlocal reach
        own = np.where(among, floors[stages.of], -np.inf)
        live = max(width, _LEAST_WIDTH) + 30 * int(among.sum())
        ceiling = Ceiling(posed, at, own, reach, live, search_limits)
        found = enumerate_candidates(ceiling)
        reach = ceiling.reach
        return dataclasses.replace(found, owner=stages.of[found.owner])

    parts = []
    if stages.alone.any():
        parts.append(of_subsystems(stages.alone, subproblem, prices))
    if stages.irrelevant.any():
        lossless = dataclasses.replace(subproblem, time=None)
        parts.append(of_subsystems(stages.irrelevant, lossless, np.append(0, prices[1:])))
    if stages.shapes:
        for batch in module_candidates(subproblem, prices, floors, reach, width, search_limits):
            parts.append(batch.found)
            missed[batch.stages] = batch.missed
    return Enumerated(parts[0] if len(parts) == 1 else joined(parts), reach, missed)
