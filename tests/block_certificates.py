"""Certificates of format 2 as plain data, and what brute force in rationals says of them."""

import itertools
from decimal import Context, Decimal
from fractions import Fraction
from math import comb, prod

import pytest
from hand_certificates import certificate, check, option, problem, subsystem
from wirings import works

from blife.oracle.checker import Malformed, Rejected


def written(block):
    keys = ("name", "series", "parallel", "vote", "k", "paths", "cuts", "links")
    given = {key: getattr(block, key) for key in keys if getattr(block, key) is not None}
    return {key: _lists(value) for key, value in given.items()}


def _lists(value):
    return [_lists(each) for each in value] if isinstance(value, tuple) else value


def wired(names, *blocks, q="0.1", cost=None, **objective):
    """Each subsystem has one option, of cost 1. The budget buys a unit each, unless it is given."""
    rows = [subsystem(option(q=q), name=name) for name in names]
    return problem(*rows, cost=cost or len(rows), **objective) | {"block": list(blocks)}


def table(*members, **hints):
    return {"members": list(members), **hints}


def units(names, counts=None):
    counts = counts or [1] * len(names)
    return {name: {"a": count} for name, count in zip(names, counts, strict=True)}


def with_modules(posed, modules, *claim, **hints):
    hints = {"floors": ["0"] * len(modules), **hints}
    return certificate(posed, *claim, **hints) | {"format": 2, "modules": modules}


def refused(claim, posed=None):
    """Why the main checker rejects what both must reject."""
    with pytest.raises(Rejected) as caught:
        check(claim, posed)
    assert not isinstance(caught.value, Malformed)
    return str(caught.value)


def decimal(value, nudge=0):
    """Exact for a fraction of a power of ten. A nudge is in parts in 10^12."""
    value = Fraction(value) * (1 + Fraction(nudge, 10**12))
    return str(Context(prec=900).divide(Decimal(value.numerator), Decimal(value.denominator)))


def truth_table(blocks, names):
    """From the set of the indices of the subsystems that work, to whether the system does."""
    return {
        frozenset(up): works(blocks, {name: i in up for i, name in enumerate(names)})
        for up in subsets(range(len(names)))
    }


def subsets(indices):
    sizes = range(len(indices) + 1)
    return [frozenset(up) for size in sizes for up in itertools.combinations(indices, size)]


def leaves(module):
    if isinstance(module, int):
        return [module]
    return [i for member in module["members"] for i in leaves(member)]


def effects(truth, inside):
    """In how many ways these subsystems act on the system: 2 for a module, 1 if irrelevant."""
    outside = subsets(sorted(max(truth, key=len) - set(inside)))
    return len({tuple(truth[up | rest] for rest in outside) for up in subsets(inside)})


def in_series(truth, inside):
    every, inside = max(truth, key=len), frozenset(inside)
    return all(truth[up] == (truth[up | inside] and truth[up | every - inside]) for up in truth)


def are_modules(truth, modules):
    def holds(module):
        members = [] if isinstance(module, int) else module["members"]
        return effects(truth, leaves(module)) == 2 and all(map(holds, members))

    return all(
        in_series(truth, leaves(entry)) and (isinstance(entry, int) or holds(entry))
        for entry in modules
    )


def mixes(row, most):
    """Each valid mix of up to `most` fixed parts, with its unreliability."""
    options, k = row["option"], row.get("k", 1)
    for counts in itertools.product(range(most + 1), repeat=len(options)):
        if k <= sum(counts) <= most and (row.get("mixing", True) or max(counts) == sum(counts)):
            qs = [Fraction(each["unreliability"]) for each in options]
            failure = sum(
                prod(
                    comb(n, w) * (1 - q) ** w * q ** (n - w)
                    for n, w, q in zip(counts, working, qs, strict=True)
                )
                for working in itertools.product(*(range(n + 1) for n in counts))
                if sum(working) < k
            )
            yield {each["name"]: n for each, n in zip(options, counts, strict=True)}, failure


def failure(truth, qs):
    """Conditions on one subsystem after another."""
    chances = {up: int(not working) for up, working in truth.items()}
    for i, q in enumerate(qs):
        chances = {
            up: q * chance + (1 - q) * chances[up | {i}]
            for up, chance in chances.items()
            if i not in up
        }
    return chances[frozenset()]
