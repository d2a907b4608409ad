"""The exact solver, enumeration and both checkers, held together on generated block diagrams."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from against_enumeration import (
    KINDS,
    assert_matches_enumeration,
    assert_ranks_as_enumeration,
    value,
)
from both_checkers import verify
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from strategies import problems

from blife import Block
from blife.fast import exact
from blife.model import to_names
from blife.model.blocks import WIRINGS
from blife.oracle.checker import Malformed, Rejected
from blife.oracle.enumeration import enumerate_designs

some = settings(max_examples=settings().max_examples // 5, suppress_health_check=list(HealthCheck))
few = settings(some, max_examples=some.max_examples // 2)
any_goal = problems(kinds=KINDS, fixed=True, wired=True)


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_enumerations_and_both_checkers_accept_its_proof(kind):
    @some
    @given(problems(kinds=(kind,), fixed=True, tight=True, wired=True))
    def check(problem):
        assert_matches_enumeration(problem)

    check()


@few
@given(problems(kinds=KINDS, wired=True).filter(lambda p: not p.structure.irrelevant))
def test_best_designs_are_enumerations_best(problem):
    assert_ranks_as_enumeration(problem)


@few
@given(any_goal)
def test_both_checkers_reject_the_runner_up(problem):
    """It comes with its own true figure, and with the hints that prove the best design."""
    listed = [(c, value(problem, c)) for c, _ in enumerate_designs(problem, keep=4).best]
    worse = [(c, figure) for c, figure in listed if figure != pytest.approx(listed[0][1], 1e-8, 0)]
    assume(worse and all(1e-290 < figure < 1e290 for _, figure in listed))
    (counts, figure), margin = worse[0], 0 if problem.objective.minimize else Decimal("1e-10")
    forged = exact.solve(problem, certify=True).certificate | {
        "design": {name: dict(row) for name, row in to_names(problem, counts).items()},
        "lower": str(Decimal(repr(figure)) * (1 - margin)),
        "upper": str(Decimal(repr(figure)) * (1 + margin)),
    }
    with pytest.raises(Rejected) as caught:
        verify(json.dumps(forged).encode())
    assert not isinstance(caught.value, Malformed)


def shuffled(problem, rng):
    def mixed(items):
        return rng.sample(items, len(items))

    def block_of(block):
        (key,) = (key for key in WIRINGS if getattr(block, key))
        rows = mixed(getattr(block, key))
        rows = list(map(mixed, rows)) if key in ("paths", "cuts") else rows
        return Block(block.name, k=block.k, **{key: rows})

    blocks = list(map(block_of, mixed(problem.blocks)))
    return replace(problem, subsystems=mixed(problem.subsystems), blocks=blocks)


@few
@given(any_goal, st.randoms(use_true_random=True))
def test_the_order_of_subsystems_blocks_and_members_changes_nothing(problem, rng):
    other = shuffled(problem, rng)
    first, second = exact.solve(problem), exact.solve(other, certify=True)
    assert first.status == second.status
    verify(json.dumps(second.certificate).encode())
    if first.counts is not None:
        expected = value(problem, first.counts)
        assert value(other, second.counts) == pytest.approx(expected, rel=1e-11, abs=1e-299)
