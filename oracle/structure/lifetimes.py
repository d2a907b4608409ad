"""When a block fails, from when its members do. No probability enters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

import numpy as np

from ...model import assert_never
from ...model.blocks import SINK, SOURCE, Block, Cuts, Links, Parallel, Paths, Series, Vote
from ..laws.interface import Floats


def first_failure(blocks: Sequence[Block], subsystems: Mapping[str, Floats]) -> Floats:
    """Among the blocks that no block names, in each sample."""
    by_name, known = {block.name: block for block in blocks}, dict(subsystems)

    def time_of(name: str) -> Floats:
        if name not in known:
            block = by_name[name]
            known[name] = _failure(block, {member: time_of(member) for member in block.members})
        return known[name]

    named = {name for block in blocks for name in block.members}
    return _first(time_of(name) for name in by_name if name not in named)


def comparisons(block: Block) -> int:
    """Roughly how many one sample takes."""
    match wiring := block.wiring:
        case Series() | Parallel():
            return len(wiring.members)
        case Vote():
            return 8 * len(wiring.members)
        case Paths() | Cuts():
            return sum(map(len, wiring.sets))
        case Links():
            return 8 * len(wiring.arrows)
        case _:
            assert_never(wiring)


def _failure(block: Block, times: Mapping[str, Floats]) -> Floats:
    match wiring := block.wiring:
        case Series():
            return _first(times.values())
        case Parallel():
            return _last(times.values())
        case Vote():
            return np.asarray(np.sort(list(times.values()), axis=0)[-wiring.k])
        case Paths():
            return _last(_first(times[name] for name in path) for path in wiring.sets)
        case Cuts():
            return _first(_last(times[name] for name in cut) for cut in wiring.sets)
        case Links():
            return _disconnection(wiring, times)
        case _:
            assert_never(wiring)


def _disconnection(links: Links, times: Mapping[str, Floats]) -> Floats:
    """A member is fed until it fails or the last of those that feed it is no longer fed. Each gain
    is passed on along the arrows until there is none, as in Bellman and Ford's method."""
    onward: dict[str, list[str]] = {}
    for start, end in links.arrows:
        onward.setdefault(start, []).append(end)
    forever = np.full_like(next(iter(times.values())), np.inf)
    lasts = {**times, SINK: forever}
    fed = dict.fromkeys(lasts, np.zeros_like(forever)) | {SOURCE: forever}
    gained = {SOURCE}
    while gained:
        starts, gained = gained, set()
        for start in starts:
            for end in onward.get(start, ()):
                until = np.minimum(fed[start], lasts[end])
                if (until > fed[end]).any():
                    fed[end] = np.maximum(fed[end], until)
                    gained.add(end)
    return fed[SINK]


def _first(times: Iterable[Floats]) -> Floats:
    return reduce(np.minimum, times)


def _last(times: Iterable[Floats]) -> Floats:
    return reduce(np.maximum, times)
