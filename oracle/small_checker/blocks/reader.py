"""How blocks, `modules` and `relaxation` are read, with no proof logic."""

from graphlib import CycleError, TopologicalSorter
from typing import Any, get_args

from ..limits import MAX_NESTING, Malformed, require
from ..problem import Block, Outline, Problem, Relaxation, Subsystem, Wiring
from ..reading import REQUIRED, Fields, once, read

SOURCE, SINK = "in", "out"  # The ends of a block of links. Anywhere else they are mere names.
BLOCK: Fields = {
    "name": str,
    "k": "count",
    **{key: [str] for key in ("series", "parallel", "vote")},
    **{key: [[str]] for key in ("paths", "cuts", "links")},
    REQUIRED: ("name",),
}
TABLE = {
    "members": list,
    "weightings": [["number >= 0"]],
    "cells": "count",
    REQUIRED: ("members",),
}
RELAXATION = {"cut_sets": [["count"]], "modules": list, REQUIRED: ("cut_sets", "modules")}


def read_blocks(value: Any, subsystems: dict[str, Subsystem]) -> dict[str, Block]:
    """The blocks by name, each after those that it holds."""
    named = [(given["name"], read_block(given)) for given in read(value, [BLOCK], "block")]
    known = once([*subsystems.items(), *named], "problem")
    blocks = dict(named)
    for name, block in named:
        require(block.members <= known.keys(), f"block {name!a:.60} has an unknown member")
    holds = {name: sorted(block.members) for name, block in named}
    try:
        order = list(TopologicalSorter(holds).static_order())
    except CycleError:
        raise Malformed("a block holds itself") from None
    return {name: blocks[name] for name in order if name in blocks}


def read_block(given: Fields) -> Block:
    place = f"block {given['name']!a:.60}"
    keys = [key for key in get_args(Wiring) if key in given]
    require(len(keys) == 1, f"{place} needs exactly one of: {', '.join(get_args(Wiring))}")
    [key] = keys
    rows = given[key] if key in ("paths", "cuts", "links") else [given[key]]
    require(rows and all(rows), f"{place} has an empty list")
    require(all(len(set(row)) == len(row) for row in rows), f"{place} has a member twice in a list")
    members = frozenset(name for row in rows for name in row)
    require(("k" in given) == (key == "vote"), f"{place} needs k with vote, and only then")
    require(1 <= given.get("k", 1) <= len(members), f"{place} needs 1 <= k <= its members")
    if key != "links":
        return Block(key, members, frozenset(tuple(sorted(row)) for row in rows), given.get("k", 0))
    require(all(len(row) == 2 for row in rows), f"{place} needs two names in each link")
    return Block(key, members - {SOURCE, SINK}, frozenset(map(tuple, rows)), 0)


def read_modules(value: Any, problem: Problem, depth: int = 0) -> list[int | Outline]:
    require(depth <= MAX_NESTING, "the nesting of modules is past the small checker's limit")
    modules: list[int | Outline] = []
    for item in read(value, list, "modules"):
        if not isinstance(item, dict):
            index = read(item, "count", "a module")
            require(index < len(problem.subsystems), "modules: an index is out of range")
            modules.append(index)
            continue
        given = read(item, TABLE, "a module")
        members = read_modules(given["members"], problem, depth + 1)
        weightings, cells = given.get("weightings", []), given.get("cells")
        require(len(members) >= 2, "a module needs two or more members")
        whole = all(len(weights) == len(problem.resources) for weights in weightings)
        require(whole, "a module's weightings must weigh each resource")
        require(cells is None or 1 <= cells <= 100_000, "a module needs 1 <= cells <= 100000")
        modules.append(Outline(members, weightings, cells))
    return modules


def read_relaxation(value: Any, problem: Problem) -> Relaxation:
    given, names = read(value, RELAXATION, "relaxation"), list(problem.subsystems)
    rows = given["cut_sets"]
    require(rows and all(rows), "relaxation has an empty list")
    require(all(max(row) < len(names) for row in rows), "relaxation: an index is out of range")
    distinct = all(len(set(row)) == len(row) for row in rows)
    require(distinct, "relaxation has a subsystem twice in a list")
    cut_sets = [frozenset(names[index] for index in row) for row in rows]
    return Relaxation(cut_sets, read_modules(given["modules"], problem))
