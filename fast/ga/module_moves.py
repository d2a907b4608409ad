"""What the local search needs where subsystems are not in series, and their losses do not add."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.modules import subsystems_of
from ..arrays import Floats, Ints
from ..sensitivity import within_modules
from ..system import System
from .fitness import rounded
from .genes import GenePool

_MOST_DRAWS, _FEWEST_DRAWS, _MOST_CELLS = 1000, 20, 500_000
_MOST_MOVED = 5  # subsystems of a module, on average, in one joint move


def added_losses(system: System, now: Floats, owner: Ints, new: Floats) -> Floats:
    """What it adds to the system's loss, if subsystem `owner` alone changes its loss to `new`."""
    change = new - now[owner]
    if system.structure.is_series:
        return change
    module, birnbaum = within_modules(system, now)
    reliability = np.exp(-system.structure.module_losses(now))[module][owner]
    # A module's reliability is linear in that of each of its subsystems.
    gain = np.sign(change) * np.expm1(-np.abs(change)) * np.exp(-np.minimum(new, now[owner]))
    added = -np.log1p(np.maximum(birnbaum[owner] * gain / reliability, -1))
    # A module that has surely failed has no slope to follow, so any of its subsystems may help.
    return rounded(np.where(reliability > 0, np.minimum(added, 1e3), change))


class JointMoves(NamedTuple):
    """Moves of several subsystems of one module at once, in order of module, staying put first.

    Shifting units from one path to another pays only when the whole path has them, so no series of
    single moves finds it. Joint move j makes the moves `drawn[draw[j]]` in module `owner[j]`.
    """

    owner: Ints
    draw: Ints
    drawn: Ints  # [draw, subsystem] numbers of single moves
    members: list[list[int]]  # of each module
    added_losses: Floats
    shares: Floats

    def single_moves(self, joint: Ints) -> Ints:
        """Those that make up these joint moves, of which each module may have one."""
        draws = np.zeros(self.drawn.shape[1], dtype=np.int64)
        for module, draw in zip(self.owner[joint].tolist(), self.draw[joint].tolist(), strict=True):
            draws[self.members[module]] += draw
        return self.drawn[draws, np.arange(len(draws))]


def joint_moves(
    pool: GenePool,
    genes: Ints,
    stay: Ints,
    losses: Floats,
    shares: Floats,
    donated: Ints,
    rng: np.random.Generator,
) -> JointMoves:
    """A sample, made of single moves with these new genes, new losses and shares of the resources.

    Each subsystem's single moves begin at `stay`, with the one that changes nothing. The moves
    to each of the `donated` designs, whose genes are among `genes`, are added to the sample.
    """
    system = pool.system
    members = [list(subsystems_of(module)) for module in system.problem.structure.modules]
    sizes, order = np.array([len(own) for own in members]), np.concatenate(members)
    draws = min(max(_MOST_CELLS // len(stay), _FEWEST_DRAWS), _MOST_DRAWS)
    chance = np.zeros((draws, len(stay)))
    chance[1:, order] = rng.uniform(1, _MOST_MOVED, (draws - 1, 1)) / sizes.repeat(sizes)
    choices = np.diff(stay, append=len(genes))
    drawn = stay + (rng.random(chance.shape) < chance) * rng.integers(choices, size=chance.shape)
    by_gene = genes.argsort()
    drawn = np.vstack([drawn, *by_gene[genes[by_gene].searchsorted(donated)]])
    moves, starts = drawn.T[order], sizes.cumsum() - sizes
    signatures = np.add.reduceat(pool.uses[genes, -1].astype(np.int64)[moves], starts)
    owner, draw = np.divmod(np.sort(np.unique(signatures, return_index=True)[1]), len(drawn))
    after = np.minimum(rounded(system.structure.by_module(losses[drawn.T])), 1e3)
    added, used = after - after[:, :1], np.add.reduceat(shares[moves], starts)
    return JointMoves(owner, draw, drawn, members, added[owner, draw], used[owner, draw])
