"""A problem laid out in arrays, and the loss −ln R of many designs at once."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..model import Counts, Problem
from ..model.fields import EXACT
from . import mixes
from .arrays import Floats, Ints
from .laws import Laws, Time, loss_from_tails

_MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Group:
    """Subsystems that are computed together. `options[j, i]` is option j of `subsystems[i]`."""

    k: int
    cold: bool
    subsystems: Ints
    options: Ints

    @property
    def depth(self) -> int:
        """The entries of this group's spreads."""
        return 2 if self.cold else self.k + 1


class System:
    """Here a design is *flat*: a count for each option of `Laws`, the padding one included."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.laws = Laws(problem)
        sizes = np.array([len(s.options) for s in problem.subsystems])
        self.starts: Ints = np.concatenate([[0], sizes.cumsum()])
        self.padding = int(self.starts[-1])
        switches = [float(s.switch) for s in problem.subsystems]
        self.switch: Floats = np.append(np.repeat(switches, sizes), 1.0)
        misses = [float(EXACT.subtract(1, s.switch)) if s.cold else 0 for s in problem.subsystems]
        self.miss: Floats = np.append(np.repeat(misses, sizes), 0.0)
        alike = defaultdict(list)
        for i, s in enumerate(problem.subsystems):
            alike[s.k, s.cold, max(len(s.options) - 1, 3).bit_length()].append(i)
        self.groups = []
        for (k, cold, _), members in alike.items():
            places = np.arange(sizes[members].max())[:, None]
            options = np.where(places < sizes[members], self.starts[members] + places, self.padding)
            self.groups.append(Group(k, cold, np.array(members), options))

    def flat(self, counts: Counts) -> Ints:
        return np.array([*(n for row in counts for n in row), 0], dtype=np.int64)

    def counts(self, flat: Ints) -> Counts:
        values, starts = flat.tolist(), self.starts.tolist()
        return tuple(tuple(values[starts[i] : starts[i + 1]]) for i in range(len(starts) - 1))

    def spread(self, group: Group, options: Ints, t: Time, which: Ints, units: Ints) -> Floats:
        """The spread of `units` of the option at `options.flat[which]`.

        If `t` is an array that broadcasts against `options`, `which` indexes their common shape.
        """
        if group.cold:
            age = group.k * (float(t) if isinstance(t, Decimal) else t) / self.laws.scale[options]
            every = np.broadcast_to(options, age.shape).ravel()
            shape, switch, miss = self.laws.shape[every], self.switch[every], self.miss[every]
            return mixes.cold_spread(age.ravel(), shape, switch, miss, which, units - group.k)
        hazard = self.laws.hazard(options, t)
        beta = self.laws.common_cause[options]
        if beta.any():
            beta = np.broadcast_to(beta, hazard.shape)
        return mixes.active_spread(hazard.ravel(), beta.ravel(), group.k, which, units)

    def mix_losses(self, group: Group, options: Ints, t: Time, which: Ints, units: Ints) -> Floats:
        """The loss of mixes; the first axis of `which` and `units` runs over their options."""
        with np.errstate(over="ignore"):
            spreads = self.spread(group, options, t, which, units)
        total = spreads[:, 0]
        if len(units) == 1:
            return loss_from_tails(*mixes.tails(total))
        for j in range(1, len(units) - 1):
            total = mixes.combine(total, spreads[:, j])
        return loss_from_tails(*mixes.combined_tails(total, spreads[:, -1]))

    def subsystem_losses(self, designs: Ints, t: Time) -> Floats:
        """[design, subsystem] losses of flat designs, at one time or at one time each."""
        losses = np.empty((len(self.problem.subsystems), len(designs)))
        for group in self.groups:
            options = group.options[:, :, None]
            batch = max(1, _MOST_CELLS // (group.depth * options.size))
            for start in range(0, len(designs), batch):
                part = slice(start, start + batch)
                units = designs[part].T[group.options]
                if isinstance(t, np.ndarray):
                    when: Time = t[part]
                    which = np.arange(units.size).reshape(units.shape)
                else:
                    when, which = t, np.arange(options.size).reshape(options.shape)
                    which = np.broadcast_to(which, units.shape)
                losses[group.subsystems, part] = self.mix_losses(group, options, when, which, units)
        return np.ascontiguousarray(losses.T)

    def losses(self, designs: Ints, t: Time) -> Floats:
        """The loss of each flat design."""
        total: Floats = self.subsystem_losses(designs, t).sum(axis=1)
        return total

    def curve(self, design: Ints, times: Floats) -> Floats:
        """The loss of one flat design at each time."""
        return self.losses(np.broadcast_to(design, (len(times), len(design))), times)
