"""On random structures, with any hints, a claim is accepted just when brute force shows it true."""

import itertools
import random
from fractions import Fraction

import pytest
from block_certificates import (
    are_modules,
    decimal,
    effects,
    failure,
    in_series,
    mixes,
    refused,
    subsets,
    table,
    truth_table,
    units,
    wired,
    with_modules,
    written,
)
from hand_certificates import check
from hypothesis import given, settings
from hypothesis import strategies as st
from wirings import blocks

RESOURCES = ["cost", "mass"]
NUMBERS = ["0", "0", "1", "1", "0.01", "0.3", "7", "40", "1e-4", "1e4", "1e-700", "1e700"]
CHANCES = [["0.1", "0.2", "0.35", "0.5"], ["1e-15", "3e-16", "1e-14"], ["0.999999", "0.9", "1e-9"]]


@st.composite
def structures(draw):
    names = list("abcdef")[: draw(st.sampled_from([3, 4, 5, 5, 6, 6]))]
    return names, draw(blocks(names)), random.Random(draw(st.integers(0, 2**32)))


def true_modules(truth, rng):
    """Any true ones: in any order, and not always split as far as they could be."""

    def parts(inside, holds):
        rest, found = set(inside), []
        for part in rng.sample(subsets(inside), 2 ** len(inside)):
            if part and part < set(inside) and part <= rest and holds(part) and rng.random() < 0.9:
                found.append(sorted(part))
                rest -= part
        return found, sorted(rest)

    def module(inside):
        if len(inside) == 1:
            return inside[0]
        found, rest = parts(inside, lambda part: len(part) > 1 and effects(truth, part) == 2)
        members, hints = [*map(module, found), *rest], {}
        if rng.random() < 0.7:
            hints["weightings"] = [rng.choices(NUMBERS, k=2) for _ in range(rng.randint(0, 3))]
        if rng.random() < 0.7:
            hints["cells"] = rng.choice([1, 2, 5, 30, 300])
        return table(*rng.sample(members, len(members)), **hints)

    every = sorted(max(truth, key=len))
    relevant = [i for i in every if effects(truth, [i]) == 2]
    found, rest = parts(relevant, lambda part: in_series(truth, part))
    entries = [module(part) for part in [*found, rest] if part] + sorted({*every} - {*relevant})
    return rng.sample(entries, len(entries))


def any_modules(inside, rng):
    cuts = sorted(rng.sample(range(1, len(inside)), rng.randint(1, len(inside) - 1)))
    parts = [inside[a:b] for a, b in itertools.pairwise([0, *cuts, len(inside)])]
    return [part[0] if len(part) == 1 else table(*any_modules(part, rng)) for part in parts]


@given(structures())
def test_modules_are_accepted_just_when_they_are_true(structure):
    names, wiring, rng = structure
    truth, posed = truth_table(wiring, names), wired(names, *map(written, wiring))
    q = failure(truth, [Fraction(1, 10)] * len(names))
    tries = [true_modules(truth, rng)]
    for _ in range(6):
        modules = any_modules(rng.sample(range(len(names)), len(names)), rng)
        tries += [modules, [table(*modules)]]
    posed["budget"]["mass"] = 0
    for row in posed["subsystem"]:
        row["option"][0]["uses"]["mass"] = 0
    for modules in tries:
        claim = with_modules(posed, modules, units(names), decimal(q, -1), decimal(q))
        if are_modules(truth, modules):
            assert check(claim).claim == "optimal"
        else:
            assert "the modules are false" in refused(claim)


def random_rows(names, rng):
    chances = rng.choice([*CHANCES, CHANCES[0], ["0", *itertools.chain(*CHANCES)]])
    return [
        {
            "name": name,
            "k": rng.choice([1, 1, 1, 2]),
            "max_units": 3,
            "mixing": rng.random() < 0.8,
            "option": [
                {
                    "name": label,
                    "law": "fixed",
                    "unreliability": rng.choice(chances),
                    "uses": {"cost": rng.randint(1, 4), "mass": rng.randint(0, 4)},
                }
                for label in "xy"[: rng.choice([1, 2] if len(names) > 4 else [2])]
            ],
        }
        for name in names
    ]


def designs(rows, budget, truth):
    """Each design within the budgets: its unreliability, its cost, and itself."""
    partial = [((), (), (0, 0))]
    for row in rows:
        grown = []
        for mix, q in mixes(row, 3):
            uses = [sum(mix[o["name"]] * o["uses"][r] for o in row["option"]) for r in RESOURCES]
            for design, qs, (cost, mass) in partial:
                totals = cost + uses[0], mass + uses[1]
                if totals[0] <= budget["cost"] and totals[1] <= budget["mass"]:
                    grown.append(((*design, (row["name"], mix)), (*qs, q), totals))
        partial = grown
    return [(failure(truth, qs), totals[0], dict(design)) for design, qs, totals in partial]


def claims(goal, found, rng):
    """Each as an objective, a design and a bracket, and whether it is true."""
    if not found:
        objective = {"alpha": "0.1"} if goal == "life" else {"mission_time": 1}
        yield objective, (None, None, None), True
        return
    q, _, best = min(found, key=lambda design: design[0])
    if goal == "reliability":
        objective = {"mission_time": 1}
        yield objective, (None, None, None), False
        yield objective, (best, decimal(q * (1 - (1 - q) / 10**12)), decimal(q)), True
        if q:
            yield objective, (best, decimal(q), "1"), False
            yield objective, (best, "0", decimal(q, -1)), False
        if others := [design for design in found if design[0] > q * 1.001]:
            worse, _, other = min(others, key=lambda design: design[0])
            yield objective, (other, decimal(worse, -1), decimal(worse)), False
    elif goal == "life" and q:  # with fixed parts, a life is 0 or endless
        for alpha, endless in ((decimal(q), True), (decimal(q * (1 - (1 - q) / 10**12)), False)):
            yield {"alpha": alpha}, (best, "inf", "inf"), endless
            yield {"alpha": alpha}, (best, "0", "0"), not endless
    elif q:
        allowed = rng.choice(found)[0]
        _, cost, cheapest = min((d for d in found if d[0] <= allowed), key=lambda d: d[1])
        objective = {"minimize": "cost", "min_life": 1, "alpha": decimal(allowed)}
        yield objective, (cheapest, str(cost), str(cost)), True
        yield objective, (cheapest, f"{cost}.1", f"{cost}.1"), False
        yield objective | {"alpha": decimal(q)}, (None, None, None), False
        yield objective | {"alpha": decimal(q * (1 - (1 - q) / 10**12))}, (None, None, None), True


def hints(modules, q, rng):
    """Often with a loss priced near the resources, so that the ceilings bind."""
    prices = [decimal(rng.choice([1, 3, 10, 30]) / q), *rng.choices(["0", "1", "2"], k=2)]
    order = rng.sample(range(len(modules)), rng.randint(0, len(modules)))
    return {
        "resources": rng.sample(RESOURCES, 2),
        "prices": rng.choice([prices, prices, rng.choices(NUMBERS, k=3)]),
        "floors": rng.choices(NUMBERS, k=len(modules)),
        "cuts": [rng.choices(NUMBERS, k=3) for _ in range(2)],
        "steps": [{"module": i, "cuts": rng.sample([0, 1], rng.randint(0, 2))} for i in order],
    }


@pytest.mark.parametrize("goal", ["life", "reliability", "minimize"])
@settings(max_examples=settings.default.max_examples // 2)
@given(structures())
def test_only_true_claims_are_accepted(goal, structure):
    names, wiring, rng = structure
    truth, rows = truth_table(wiring, names), random_rows(names, rng)
    budget = {
        name: sum(row["k"] * min(o["uses"][name] for o in row["option"]) for row in rows)
        + rng.randint(0, 7)
        for name in RESOURCES
    }
    found = designs(rows, budget, truth)
    scale = Fraction(f"{float(min((d[0] for d in found), default=1)) or 1:.0e}")
    for objective, claim, true in claims(goal, found, rng):
        posed = {"objective": objective, "budget": budget, "subsystem": rows}
        posed["block"] = [written(block) for block in wiring]
        modules = true_modules(truth, rng)
        proof = hints(modules, scale, rng)
        if true:
            verdict = check(with_modules(posed, modules, *claim, quantum="1e-320", **proof))
            assert verdict.claim == ("optimal" if claim[0] else "infeasible")
        else:
            for quantum in ("1e-320", rng.choice([None, "0.1", "1e-4", "1e-12", "1e-40"])):
                refusal = refused(with_modules(posed, modules, *claim, quantum=quantum, **proof))
                assert "modules" not in refusal
