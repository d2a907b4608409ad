"""The structure function in floats: the losses of modules, from the losses of their subsystems."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np

from ..model.diagrams import FAILED, WORKS, Diagram
from ..model.errors import assert_never
from ..model.modules import Module
from .arrays import Floats, Ints
from .losses import loss_from_tails

_MOST_CELLS = 1_000_000
_MOST_CASES = 8192  # at a time, so that a small diagram's tails stay in the processor's cache
NEAR_UNDERFLOW = 650.0  # past this loss, terms of the reliability may be too small for floats


class StructureFunction:
    """A series of independent `modules`, such as `Structure.modules` or some of them.

    The last axis of `subsystem_losses` runs over all of a problem's `subsystems`. Any others, such
    as designs and times, are kept. Modules of equal height and diagram are computed together.
    """

    def __init__(self, modules: Sequence[Module | int], subsystems: int) -> None:
        # Each subsystem has a row of losses, and after them each module at any depth.
        self._subsystems = self._rows = subsystems
        alike: dict[tuple[int, Diagram], list[list[int]]] = defaultdict(list)
        examples: dict[Diagram, Module] = {}

        def place(module: Module | int) -> tuple[int, int]:
            """Its row and its height."""
            if isinstance(module, int):
                return module, 0
            rows, heights = zip(*map(place, module.members), strict=True)
            alike[max(heights), module.diagram].append([self._rows, *rows])
            examples[module.diagram] = module
            self._rows += 1
            return self._rows - 1, max(heights) + 1

        self._tops = np.array([place(module)[0] for module in modules], dtype=np.int64)
        self._batches = [
            (examples[diagram], np.array(alike[height, diagram]).T)
            for height, diagram in sorted(alike, key=lambda key: key[0])
        ]
        self.is_series = list(modules) == list(range(subsystems))

    def module_losses(self, subsystem_losses: Floats) -> Floats:
        """[..., module] losses, each to 12 digits however small or large."""
        if self.is_series:
            return subsystem_losses
        losses = self.by_module(np.moveaxis(subsystem_losses, -1, 0))
        return np.ascontiguousarray(np.moveaxis(losses, 0, -1))

    def by_module(self, by_subsystem: Floats) -> Floats:
        """The same along the first axis: [module, ...] losses from [subsystem, ...] ones."""
        if self.is_series:
            return by_subsystem
        losses = np.empty((self._rows, *by_subsystem.shape[1:]))
        losses[: self._subsystems] = by_subsystem
        for module, rows in self._batches:
            losses[rows[0]] = module_loss(module, losses[rows[1:]])
        return losses[self._tops]

    def losses(self, subsystem_losses: Floats) -> Floats:
        """The loss of the whole series."""
        total: Floats = self.module_losses(subsystem_losses).sum(axis=-1)
        return total


def module_loss(module: Module, member_losses: Floats) -> Floats:
    """Of one module, from the [member, ...] losses of its own members."""
    match module.form:
        case "series":
            total: Floats = member_losses.sum(axis=0)
            return total
        case "parallel" | "network":
            cases = member_losses.reshape(len(member_losses), -1)
            losses = np.empty(cases.shape[1])
            batch = min(max(1, _MOST_CELLS // len(module.diagram.nodes)), _MOST_CASES)
            for start in range(0, len(losses), batch):
                part = slice(start, start + batch)
                losses[part] = _diagram_losses(module.diagram, cases[:, part])
            return losses.reshape(member_losses.shape[1:])
        case _:
            assert_never(module.form)


def _diagram_losses(diagram: Diagram, members: Floats) -> Floats:
    """Each tail is a sum of products over the paths to its own end, so nothing cancels."""
    levels = _levels(diagram)
    failing, working = -np.expm1(-members), np.exp(-members)
    tails = np.empty((len(diagram.nodes), 2, members.shape[1]))
    tails[FAILED], tails[WORKS] = [[1], [0]], [[0], [1]]
    for level, nodes, if_failed, if_working in levels:
        tails[nodes] = failing[level] * tails[if_failed] + working[level] * tails[if_working]
    losses = loss_from_tails(*tails[diagram.root])
    if (remote := losses > NEAR_UNDERFLOW).any():
        logs = np.empty((len(diagram.nodes), remote.sum()))
        logs[FAILED], logs[WORKS] = -np.inf, 0
        with np.errstate(divide="ignore", over="ignore"):
            log_failing, log_working = np.log(failing[:, remote]), -members[:, remote]
            for level, nodes, if_failed, if_working in levels:
                logs[nodes] = np.logaddexp(
                    log_failing[level] + logs[if_failed], log_working[level] + logs[if_working]
                )
        losses[remote] = -logs[diagram.root]
    return losses


@lru_cache(maxsize=256)
def _levels(diagram: Diagram) -> list[tuple[int, slice, Ints, Ints]]:
    """From the deepest up: each level, its nodes, and their children."""
    levels, start = [], WORKS + 1
    for level, nodes in groupby(diagram.nodes[start:], key=lambda node: node.level):
        _, if_failed, if_working = np.array(list(nodes)).T
        levels.append((level, slice(start, start + len(if_failed)), if_failed, if_working))
        start += len(if_failed)
    return levels
