"""The *stages* of a system: the things in series, whose losses add up.

A stage is a subsystem by itself, a module of the block diagram, or an irrelevant subsystem, which
counts as never failing. Pricing and the search choose one candidate for each stage.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model import Problem
from ...model.modules import Module, chain, renumbered, subsystems_of
from ...model.structure import Structure
from ..arrays import Bools, Floats, Ints
from ..structure import StructureFunction

_SMALL, _SIMPLE_K = 12, 3  # the most subsystems in a system that is taken as one module, and k
_LONG = 15  # the fewest members of a network that counts as long
_RUN = 4  # subsystems in each of the two runs that a neighbourhood lets change


@dataclass(frozen=True)
class Shape:
    """Stages that are wired alike, and so are computed together.

    `subsystems[i, s]` stands in the i-th of them where `module` has the number s.
    """

    module: Module
    stages: Ints
    subsystems: Ints

    @cached_property
    def function(self) -> StructureFunction:
        return StructureFunction([self.module], self.subsystems.shape[1])

    def part(self, which: slice) -> Shape:
        return Shape(self.module, self.stages[which], self.subsystems[which])


class Stages:
    """`order` has the subsystems stage by stage: `sizes[i]` of them from `starts[i]` for stage i.

    `of`, `alone`, `in_module` and `irrelevant` are given for each subsystem.
    """

    def __init__(self, structure: Structure) -> None:
        self.modules = (*structure.modules, *structure.irrelevant)
        self._relevant = structure.modules
        self.count, self.is_series = len(self.modules), structure.is_series
        order: list[int] = []
        sizes = np.ones(self.count, np.int64)
        alike: dict[Module | int, list[int]] = defaultdict(list)
        for stage, module in enumerate(self.modules):
            if isinstance(module, int):
                order.append(module)
                continue
            numbers = {subsystem: s for s, subsystem in enumerate(subsystems_of(module))}
            alike[renumbered(module, numbers)].append(stage)
            order += numbers
            sizes[stage] = len(numbers)
        self.order: Ints = np.array(order)
        self.sizes: Ints = sizes
        self.starts: Ints = sizes.cumsum() - sizes
        self.of: Ints = np.empty(len(order), np.int64)
        self.of[self.order] = np.repeat(np.arange(self.count), sizes)
        self.in_module: Bools = sizes[self.of] > 1
        self.irrelevant: Bools = self.of >= len(structure.modules)
        self.alone: Bools = ~self.in_module & ~self.irrelevant
        self._long = [i for i, module in enumerate(self.modules) if has_long_network(module)]
        self.shapes: list[Shape] = []
        for module, stages in alike.items():
            assert isinstance(module, Module)
            places = self.starts[stages, None] + np.arange(sizes[stages[0]])
            self.shapes.append(Shape(module, np.array(stages), self.order[places]))

    @cached_property
    def function(self) -> StructureFunction:
        """Gives the loss of each stage that has one."""
        return StructureFunction(self._relevant, len(self.order))

    def neighbourhoods(self) -> Iterator[Bools]:
        """For stages with a long network: which subsystems to hold while two short runs may change.

        The runs are first next to each other, and then far apart, so that resources can travel.
        """
        for stage in self._long:
            own = self.order[self.starts[stage] :][: self.sizes[stage]]
            runs = np.array_split(own, -(-len(own) // _RUN))
            for step in (1, len(runs) // 2):
                for i, run in enumerate(runs):
                    held = self.in_module.copy()
                    held[run] = held[runs[(i + step) % len(runs)]] = False
                    yield held

    def totals(self, by_subsystem: Floats) -> Floats:
        """Summed over the subsystems of each stage."""
        return (
            by_subsystem
            if self.is_series
            else np.add.reduceat(by_subsystem[self.order], self.starts)
        )


def has_long_network(module: Module | int) -> bool:
    """Whether it is or holds one so long that the bounds within a module are loose."""
    if isinstance(module, int):
        return False
    long = module.form == "network" and len(module.members) >= _LONG
    return long or any(map(has_long_network, module.members))


def stages_of(problem: Problem) -> Stages:
    """The problem's modules. A small system with a module in it is taken as one.

    Between few stages the prices leave a wide gap, and a module has very many mixes within it. The
    bounds within a module have no such gap, but need all the mixes of its subsystems.
    """
    structure, subsystems = problem.structure, problem.subsystems
    small = len(subsystems) <= _SMALL and all(s.k <= _SIMPLE_K for s in subsystems)
    modules = structure.modules
    if small and len(modules) > 1 and any(isinstance(module, Module) for module in modules):
        structure = Structure((chain("series", modules),), structure.irrelevant)
    return Stages(structure)
