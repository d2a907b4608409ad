"""Steps 1 to 5 of TGA, for several runs side by side. Arrays are [run, member]."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...model import Generation
from ..arrays import Bools, Floats, Ints
from .fitness import Fitness
from .operators import Breeder, first_population
from .penalty import penalty, threshold
from .rules import Mix


class Best(NamedTuple):
    """A run's best feasible design. It is kept aside, since the moving penalty can cull it."""

    mixes: list[Mix]
    value: float
    generation: int


@dataclass
class Run:
    rng: np.random.Generator
    best: Best | None = None
    generations: int = 0
    evaluations: int = 0
    history: list[Generation] = field(default_factory=list)
    evolved: bool = False  # its generations ended by a stopping rule, and not by the clock
    polished: bool = False  # its last local search ran to the end

    def offer(self, found: Best) -> bool:
        """Keeps a feasible design if it is another and a better one."""
        if self.best and (found.value <= self.best.value or found.mixes == self.best.mixes):
            return False
        self.best = found
        return True


class Evolution:
    def __init__(self, fitness: Fitness, runs: Sequence[Run], size: int, rate: float) -> None:
        self._rate = rate  # Λ
        self.fitness, self.pool, self.runs, self.size = fitness, fitness.pool, runs, size
        self.generation = 0
        self.active = np.ones(len(runs), dtype=np.bool_)
        self.best_overall = np.full(len(runs), -np.inf)  # V_all
        self.best_feasible = np.full(len(runs), -np.inf)  # V_feas
        self.improved = np.zeros(len(runs), dtype=np.int64)  # the generation in which V_feas rose
        self._breeder = Breeder(self.pool, [run.rng for run in runs], size)
        self._first = np.arange(len(runs))[:, None] * 2 * size
        # Until step 1, every place is empty.
        self.genes = np.zeros((len(runs), size, len(self.pool.rules)), dtype=np.int64)
        self.signature = np.full((len(runs), size), -1)
        self.value = np.full((len(runs), size), -np.inf)
        self.violation = np.zeros((len(runs), size))
        self._floor = np.full(len(runs), -np.inf)

    def start(self) -> None:
        """Step 1. A run that already has a design begins with it as a member."""
        self.genes = np.array([first_population(self.pool, r.rng, self.size) for r in self.runs])
        for genes, run in zip(self.genes, self.runs, strict=True):
            if run.best:
                genes[0] = [self.pool.number(mix) for mix in run.best.mixes]
        self._admit(self.genes)

    def advance(self) -> None:
        """Steps 2 to 5."""
        self.generation += 1
        self.genes = self.pool.tidy(self.genes)
        self._admit(self._breeder.offspring(self.genes))

    def _admit(self, new: Ints) -> None:
        runs, size, length = new.shape
        designs = new.reshape(-1, length)
        uses, signatures = self.pool.totals(designs)
        signature = np.concatenate([self.signature, signatures.reshape(runs, size)], axis=1)
        rows = np.flatnonzero(self._novel(signature) & self.active[:, None])
        value, violation = np.full(runs * size, -np.inf), np.zeros(runs * size)
        if len(rows):
            run = rows // size
            value[rows], violation[rows] = self.fitness.score(
                designs[rows], uses[rows], signatures[rows], self.value[run, 0], self._floor[run]
            )
        value, violation = value.reshape(runs, size), violation.reshape(runs, size)
        self._record(new, value, violation)
        self._cull(
            np.concatenate([self.genes, new], axis=1),
            signature,
            np.concatenate([self.value, value], axis=1),
            np.concatenate([self.violation, violation], axis=1),
        )

    def _novel(self, signature: Ints) -> Bools:
        """Which new designs are neither in their population nor repeats of each other."""
        # The place goes in the low bits, so that among equals the first stays first.
        bits = (2 * self.size).bit_length()
        ordered = np.sort(signature << bits | np.arange(2 * self.size), axis=1)
        novel = np.ones(signature.shape, dtype=np.bool_)
        places = (ordered[:, 1:] & (2**bits - 1)) + self._first
        ordered >>= bits
        novel.put(places, ordered[:, 1:] != ordered[:, :-1])
        return novel[:, self.size :]

    def _record(self, new: Ints, value: Floats, violation: Floats) -> None:
        np.maximum(self.best_overall, value.max(axis=1), out=self.best_overall)
        feasible = np.where(violation == 0, value, -np.inf)
        for i in np.flatnonzero(feasible.max(axis=1) > self.best_feasible).tolist():
            j, run = feasible[i].argmax(), self.runs[i]
            self.best_feasible[i] = value[i, j]
            if run.offer(Best(self.pool.decode(new[i, j]), float(value[i, j]), self.generation)):
                self.improved[i] = self.generation

    def _cull(self, genes: Ints, signature: Ints, value: Floats, violation: Floats) -> None:
        """Step 5. Repeats and designs set aside have a value of −∞, and only fill spare places."""
        bests = self.best_overall[:, None], self.best_feasible[:, None]
        nft = threshold(self.generation, self._rate)
        penalized = value - np.minimum(penalty(violation, *bests, nft), 1e307)
        kept = (-penalized).argsort(axis=1, kind="stable")[:, : self.size] + self._first
        self.genes = genes.reshape(-1, genes.shape[2]).take(kept, axis=0)
        self.value, self.violation = value.take(kept), violation.take(kept)
        self.signature = np.where(self.value > -np.inf, signature.take(kept), -1)
        # A design below this can neither enter the population nor raise V_feas.
        self._floor = np.minimum(penalized.take(kept[:, -1]), self.best_feasible)

    def state(self, i: int) -> Generation:
        natural, members = self.fitness.natural, self.value[i] > -np.inf
        share = threshold(self.generation, self._rate)
        return Generation(
            self.generation,
            natural(float(self.best_overall[i])),
            natural(float(self.best_feasible[i])) if self.best_feasible[i] > -np.inf else None,
            float(np.mean(self.violation[i, members] == 0)),
            tuple(share * scale for scale in self.fitness.scales),
        )
