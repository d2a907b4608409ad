"""False claims about block diagrams go to both checkers. Every truth is from brute force."""

import itertools
import json
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from block_certificates import (
    decimal,
    failure,
    refused,
    table,
    truth_table,
    units,
    wired,
    with_modules,
    written,
)
from hand_certificates import changed, check, option, problem, subsystem
from wirings import bridge

from blife import Block

NAMES = "abcdef"  # a bridge, and f in series with it
CHANCES = ["0.3", "0.2", "0.25", "0.4", "0.15", "0.01"]
MODULES = [table(0, 1, 4, 2, 3), 5]
BUDGET = 9
RULED_OUT = "does not rule out"


def posed(wiring):
    rows = [subsystem(option(q=q), name=name) for name, q in zip(NAMES, CHANCES, strict=True)]
    return problem(*rows, cost=BUDGET) | {"block": [written(wiring)]}


@cache
def ranking(wiring):
    """Every design within the budget, the best first, as its unreliability and its counts."""
    truth = truth_table([wiring], NAMES)
    return sorted(
        (failure(truth, [Fraction(q) ** n for q, n in zip(CHANCES, counts, strict=True)]), counts)
        for counts in itertools.product(range(1, 5), repeat=len(NAMES))
        if sum(counts) <= BUDGET
    )


def as_best(wiring, q, counts, modules=MODULES, **hints):
    claim = units(NAMES, counts), decimal(q, -1), decimal(q)
    return with_modules(posed(wiring), modules, *claim, **hints)


def test_only_the_best_design_passes_as_the_best():
    best, *others = ranking(bridge())
    assert check(as_best(bridge(), *best)).claim == "optimal"
    for q, counts in others[:10]:
        assert RULED_OUT in refused(as_best(bridge(), q, counts))
        assert "above upper" in refused(as_best(bridge(), best[0], counts))


@pytest.mark.parametrize(
    ("links", "reason"),
    [
        ({("e", "d")}, "above upper"),
        ({("a", "c")}, "above upper"),
        ({("a", "d")}, RULED_OUT),
        ({("in", "e")}, RULED_OUT),
        ({("b", "e"), ("e", "b")}, "above upper"),
        ({("c", "out"), ("c", "f"), ("f", "out")}, "the modules are false"),
    ],
    ids=["no e-d", "no a-c", "more a-d", "more in-e", "b-e reversed", "f drawn in"],
)
def test_a_changed_link(links, reason):
    """The certificate of the bridge fails for the other wiring, which has a true one of its own."""
    other = Block("bridge", links=sorted(set(bridge().links) ^ links))
    assert reason in refused(as_best(other, *ranking(bridge())[0]))
    own = as_best(other, *ranking(other)[0], [table(*range(6))])
    assert check(own).claim == "optimal"
    assert 'differ in block "bridge"' in refused(own, posed(bridge()))


SHARED = [
    {"name": "left", "series": ["a", "bus"]},
    {"name": "right", "series": ["b", "bus"]},
    {"name": "either", "parallel": ["left", "right"]},
]


def test_a_shared_member_split_in_two():
    """With one bus, Q = 1 − 0.9 · 0.99 = 0.109. A bus for each side would give 0.19² = 0.0361."""
    names, two = ["a", "b", "bus"], ["a", "b", "bus", "bus 2"]
    one_bus, ends = wired(names, *SHARED), ("0.03609999999999", "0.0361")
    true = with_modules(one_bus, [table(0, 1), 2], units(names), "0.10899999999999", "0.109")
    assert check(true).claim == "optimal"

    for modules, reason in [
        ([table(0, 1), 2], "above upper"),
        ([table(table(0, 2), 1)], "the modules are false"),
        ([table(table(0, 2), table(1, 2))], "every subsystem exactly once"),
    ]:
        assert reason in refused(with_modules(one_bus, modules, units(names), *ends))

    two_buses = wired(two, *changed(SHARED, "1.series.1", "bus 2"))
    split = with_modules(two_buses, [table(table(0, 2), table(1, 3))], units(two), *ends)
    assert check(split).claim == "optimal"
    assert "another problem" in refused(split, one_bus)


@pytest.mark.parametrize(
    ("modules", "reason"),
    [
        ([0, 1, 2, 3, 4, 5], "is not in series"),
        ([table(0, 1), table(2, 3), 4, 5], "in more than two ways"),
        ([table(table(0, 2), table(1, 3)), 4, 5], "in more than two ways"),
        ([table(table(0, 2), table(1, 3), 4), 5], "in more than two ways"),
        ([table(0, 1, 2, 3, table(4, 5))], "in more than two ways"),
        ([4, table(0, 1, 2, 3), 5], "is not in series"),
        ([table(0, 1, 2, 3), 5], "every subsystem exactly once"),
        ([table(0, 1, 2, 3, 4), 5, 5], "every subsystem exactly once"),
    ],
)
def test_wrong_modules_prove_not_even_the_widest_bracket(modules, reason):
    claim = with_modules(posed(bridge()), modules, units(NAMES), "0", "1")
    assert reason in refused(claim)


def test_the_optimum_of_a_series_is_not_that_of_the_blocks():
    """A solver that overlooked the blocks would prove this, and the bridge does far better."""
    series = Block("bridge", series=list("abcde"))
    true = as_best(series, *ranking(series)[0], list(range(6)))
    assert check(true).claim == "optimal"
    overlooked = true | {"problem": posed(bridge())}
    assert "the modules are false" in refused(overlooked)
    assert RULED_OUT in refused(as_best(bridge(), *ranking(series)[0]))


@pytest.mark.parametrize("seed", range(1, 13))
def test_hostile_hints_neither_save_a_false_claim_nor_sink_a_true_one(seed):
    rng, (best, second, *_) = random.Random(seed), ranking(bridge())
    numbers = ["0", "1", "1e-999", "1e999", "0.3", "30", "1000"]
    weightings = [[rng.choice(numbers)] for _ in range(rng.choice([0, 1, 3, 100]))]
    hints = {"weightings": weightings, "cells": rng.choice([1, 2, 7, 2500])}
    inner = table(*rng.sample(range(5), 5), **hints)
    modules = rng.choice([[inner, 5], [5, inner], [table(5, inner, **hints)]])
    proof = {
        "prices": rng.choices(numbers, k=2),
        "floors": rng.choices(numbers, k=len(modules)),
        "cuts": [rng.choices(numbers, k=2)],
        "steps": [{"module": 0, "cuts": [0]}],
    }
    assert check(as_best(bridge(), *best, modules, **proof)).claim == "optimal"
    for quantum in ("1e-30", "1e-3", "1e999", None):
        assert RULED_OUT in refused(as_best(bridge(), *second, modules, quantum=quantum, **proof))


def frozen(name):
    path = Path(__file__).parents[1] / "frozen" / f"certificate-2-{name}.json"
    return json.loads(path.read_bytes())


@pytest.mark.parametrize("name", ["life", "nested", "reliability", "minimize"])
def test_the_solvers_hints_prove_no_bracket_that_shuts_out_its_own_design(name):
    true = frozen(name)
    if name in ("life", "nested"):
        ends = {"lower": "0", "upper": decimal(true["lower"], -1)}
    else:
        ends = dict.fromkeys(("lower", "upper"), decimal(true["upper"], 1))
    assert RULED_OUT in refused(true | ends)


def test_the_solvers_proof_of_infeasibility_fails_for_a_feasible_problem():
    """The design of the other certificate reaches 0.99 within the same budgets."""
    assert RULED_OUT in refused(frozen("infeasible") | {"problem": frozen("minimize")["problem"]})
