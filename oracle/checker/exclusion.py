"""An exclusion, put into integers, and the candidates among which a denied design must lie."""

from math import lcm
from typing import NamedTuple

from flint import fmpq

from . import kinds
from .candidates import Enumeration, Losses
from .certificate import Proof
from .limits import LISTING_STEPS, Rejected, Work
from .problem import Problem
from .search import survives
from .vectors import Vector, dot, undominated, whole_prices


class Exclusion(NamedTuple):
    """No design within the budgets meets the requirement, and keeps `below` in a resource."""

    requirement: tuple[fmpq, fmpq] | None  # a time, and the most unreliability then
    below: tuple[str, fmpq] | None = None  # a resource, and an amount that its total is under


def prove(problem: Problem, exclusion: Exclusion, proof: Proof | None) -> None:
    if proof is None:
        raise Rejected("the claim needs a proof, and the certificate holds none")
    work = Work("listing the mixes", LISTING_STEPS)
    losses = Losses(exclusion.requirement, proof.quantum, work)
    # From here on a vector is a loss and then each resource, in whole multiples of `measures`.
    limits, measures = [losses.limit], [losses.quantum]
    uses: list[list[Vector]] = [[()] * len(s.options) for s in problem.subsystems.values()]
    for name in proof.resources:
        amounts = [[o.uses[name] for o in s.options.values()] for s in problem.subsystems.values()]
        per_unit = lcm(*{int(amount.q) for row in amounts for amount in row})
        bounds = [(problem.budget[name] * per_unit).floor()] if name in problem.budget else []
        if exclusion.below is not None and name == exclusion.below[0]:
            bounds.append((exclusion.below[1] * per_unit).ceil() - 1)
        if not bounds:  # with no limit, nothing counts as using it
            per_unit = 0
        limits.append(int(min(bounds, default=0)))
        measures.append(fmpq(1, per_unit) if bounds else fmpq())
        work.spend(sum(map(len, amounts)) * (1 + per_unit.bit_length() // 64))
        work.hold(sum(map(len, amounts)) * len(proof.resources) * per_unit.bit_length() // 4)
        for row, more in zip(uses, amounts, strict=True):
            row[:] = [(*use, int((x * per_unit).p)) for use, x in zip(row, more, strict=True)]
    work.hold(len(proof.cuts) * len(measures) * 1000)
    prices, *cuts = (
        [price * measure for price, measure in zip(row, measures, strict=True)]
        for row in (proof.prices, *proof.cuts)
    )
    candidates = _candidates(problem, uses, tuple(limits), prices, proof.floors, losses, work)
    if candidates and survives(candidates, tuple(limits), prices, cuts, proof.steps):
        raise Rejected("the proof does not rule out a design that the claim says does not exist")


def _candidates(
    problem: Problem,
    uses: list[list[Vector]],
    limits: Vector,
    given_prices: list[fmpq],
    given_floors: list[fmpq],
    losses: Losses,
    work: Work,
) -> list[list[Vector]] | None:
    """For each subsystem, vectors of which one is no worse than a denied design's mix.

    None says that no design is denied.
    """
    subsystems = list(problem.subsystems.values())
    prices, scale = whole_prices(given_prices, limits, max(limits).bit_length() + 48)
    allowance = dot(prices, limits)
    needs = [
        [subsystem.min_units * min(column) for column in zip(*row, strict=True)]
        for subsystem, row in zip(subsystems, uses, strict=True)
    ]
    spare = [
        b - sum(column) for b, column in zip(limits[1:], zip(*needs, strict=True), strict=True)
    ]
    if min(spare, default=0) < 0:
        return None
    held = 0

    def listed(i: int, ceiling: int) -> list[Vector]:
        nonlocal held
        room = tuple(a + b for a, b in zip(spare, needs[i], strict=True))
        enumeration = Enumeration(subsystems[i], room, prices, ceiling, losses)
        found = enumeration.candidates(uses[i], kinds.file_of(subsystems[i].kind.name).mixes)
        held += len(found) * len(limits) * (64 + allowance.bit_length() // 7)
        work.hold(held)
        return found

    def floors_and_gap(ceilings: list[int]) -> tuple[list[int], int]:
        floors = [
            min((dot(prices, mix) for mix in mixes), default=ceiling + 1)
            for mixes, ceiling in zip(lists, ceilings, strict=True)
        ]
        return floors, allowance - sum(floors)

    guesses = [min(int((floor * scale).floor()), allowance + 1) for floor in given_floors]
    gap = allowance - sum(guesses)
    # The margin spares a second listing where rounding puts a floor a little below its guess.
    margin = (allowance >> 40) + len(guesses) * prices[0]
    reach = gap + margin if gap >= 0 else gap // len(guesses)
    ceilings = [guess + reach for guess in guesses]
    lists = [listed(i, ceiling) for i, ceiling in enumerate(ceilings)]
    floors, gap = floors_and_gap(ceilings)  # true lower bounds, whatever the guesses were
    if gap < 0:
        return None
    for i, floor in enumerate(floors):
        if floor + gap > ceilings[i]:
            lists[i] = listed(i, floor + gap)
    if not all(lists):
        return None
    floors, gap = floors_and_gap(ceilings)
    if gap < 0:
        return None
    return [
        undominated((mix for mix in mixes if dot(prices, mix) <= floor + gap), work)
        for mixes, floor in zip(lists, floors, strict=True)
    ]
