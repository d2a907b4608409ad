"""Minimal path sets, drawn at random: subsystems that keep the system working by themselves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...model.diagrams import WORKS, Diagram
from ...model.modules import Module

_DRAWS_FOR_EACH = 8


def varied_paths(
    modules: Sequence[Module | int], most: int, rng: np.random.Generator
) -> list[list[int]]:
    """Up to `most` paths through this series, which take each module's own paths in turn."""
    each = []
    for module in modules:
        draws = 1 if isinstance(module, int) else _DRAWS_FOR_EACH * most
        distinct = dict.fromkeys(tuple(_path(module, rng)) for _ in range(draws))
        each.append(list(distinct)[:most])
    return [[i for own in each for i in own[n % len(own)]] for n in range(max(map(len, each)))]


def _path(module: Module | int, rng: np.random.Generator) -> Iterator[int]:
    """Members fail in a random order, but for those that the module cannot then do without."""
    if isinstance(module, int):
        yield module
        return
    working = [True] * len(module.members)
    if module.form != "series":
        for member in rng.permutation(len(working)).tolist():
            working[member] = False
            working[member] = not _works(module.diagram, working)
    for member, needed in zip(module.members, working, strict=True):
        if needed:
            yield from _path(member, rng)


def _works(diagram: Diagram, working: Sequence[bool]) -> bool:
    number = diagram.root
    while number > WORKS:
        level, if_failed, if_working = diagram.nodes[number]
        number = if_working if working[level] else if_failed
    return number == WORKS
