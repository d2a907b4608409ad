"""The blocks of a problem and the `modules` and `relaxation` of a certificate, parsed."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from typing import Any, assert_never, get_args

from ..limits import MAX_CELLS, Malformed
from ..problem import Block, Layout, Problem, Relaxation, Table, Wiring
from ..reading import items, mapping, number, shown, text, whole

SOURCE, SINK = "in", "out"
_WIRINGS: tuple[Wiring, ...] = get_args(Wiring)


def read_blocks(rows: dict[str, dict[str, Any]], subsystems: Collection[str]) -> dict[str, Block]:
    """Each block comes after those that it holds."""
    blocks, inner = {}, {}
    for name, row in rows.items():
        try:
            if name in subsystems:
                raise Malformed("a subsystem has the same name; give each a name of its own")
            blocks[name] = block = _block(row)
            for member in block.members:
                if member not in rows and member not in subsystems:
                    raise Malformed(f"the member {shown(member)} is unknown")
        except Malformed as error:
            raise Malformed(f"block {shown(name)}: {error}") from None
        inner[name] = [member for member in block.members if member in rows]
    try:
        return {name: blocks[name] for name in TopologicalSorter(inner).static_order()}
    except CycleError as error:
        raise Malformed(f"block {shown(error.args[1][0])} holds itself") from None


def _block(row: dict[str, Any]) -> Block:
    given = mapping(row, "it", {"name", "k", *_WIRINGS})
    wirings = [wiring for wiring in _WIRINGS if wiring in given]
    if len(wirings) != 1:
        raise Malformed(f"give exactly one of {', '.join(_WIRINGS)}")
    (wiring,) = wirings
    if ("k" in given) != (wiring == "vote"):
        raise Malformed("a vote needs k, and no other block takes it")
    entries = items(given[wiring], wiring)
    if not entries:
        raise Malformed(f"{wiring} must not be empty")
    match wiring:
        case "series" | "parallel" | "vote":
            members = tuple(sorted(_names(entries, wiring)))
            k = whole(given["k"], "k", 1, len(members)) if "k" in given else None
            return Block(wiring, members, k, ())
        case "paths" | "cuts":
            lists = {tuple(sorted(_names(entry, f"each of the {wiring}"))) for entry in entries}
            named = {name for names in lists for name in names}
        case "links":
            lists = {_names(entry, "each link", 2) for entry in entries}
            named = {name for names in lists for name in names} - {SOURCE, SINK}
        case _:
            assert_never(wiring)
    return Block(wiring, tuple(sorted(named)), None, tuple(sorted(lists)))


def _names(value: object, place: str, length: int | None = None) -> tuple[str, ...]:
    each = f"a member in {place}"
    names = tuple(text(name, each) for name in items(value, place, length))
    if not names or len(set(names)) < len(names):
        raise Malformed(f"{place} must name at least one member, and none twice")
    return names


def read_relaxation(value: object, problem: Problem) -> Relaxation:
    given = mapping(value, "relaxation", ("cut_sets", "modules"))
    for key in ("cut_sets", "modules"):
        if key not in given:
            raise Malformed(f"relaxation lacks the key {shown(key)}")
    cut_sets, last = [], len(problem.subsystems) - 1
    for position, row in enumerate(items(given["cut_sets"], "relaxation.cut_sets")):
        place = f"relaxation.cut_sets[{position}]"
        each = f"a subsystem in {place}"
        cut_set = [whole(index, each, 0, last) for index in items(row, place)]
        if not cut_set or len(set(cut_set)) < len(cut_set):
            raise Malformed(f"{place} must name at least one subsystem, and none twice")
        cut_sets.append(cut_set)
    if not cut_sets:
        raise Malformed("relaxation.cut_sets must not be empty")
    try:
        return Relaxation(cut_sets, read_modules(given["modules"], problem))
    except Malformed as error:
        raise Malformed(f"relaxation: {error}") from None


def read_modules(value: object, problem: Problem) -> Layout:
    """With a stack of its own, so that no depth of nesting exhausts Python's."""
    count, resources = len(problem.subsystems), len(problem.resources)
    layout = Layout([], [], {})
    pending = [(entry, layout.entries) for entry in reversed(items(value, "modules"))]
    while pending:
        entry, siblings = pending.pop()
        if not isinstance(entry, dict):
            siblings.append(whole(entry, "a subsystem in modules", 0, count - 1))
            layout.order.append(siblings[-1])
            continue
        given = mapping(entry, "a module", ("members", "weightings", "cells"))
        members = items(given.get("members"), "a module's members")
        if len(members) < 2:
            raise Malformed("a module must have two or more members")
        weightings = [
            [number(weight, "a weighting") for weight in items(row, "a weighting", resources)]
            for row in items(given.get("weightings", []), "a module's weightings")
        ]
        cells = whole(given["cells"], "cells", 1, MAX_CELLS) if "cells" in given else None
        siblings.append(count + len(layout.tables))
        layout.tables[siblings[-1]] = table = Table([], weightings, cells)
        pending += [(member, table.members) for member in reversed(members)]
    return layout
