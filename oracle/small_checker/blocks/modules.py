"""Check a certificate's `modules` against the blocks, and work out each module's own diagram.

Every wiring is *coherent*: a subsystem that works never harms the system.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ..balls import Real
from ..candidates import Grid, Vector
from ..entries import Entry, Single
from ..limits import Rejected, Work, require
from ..problem import Design, Outline, Problem
from .bound import Level
from .diagram import FAILS, WORKS, Diagram
from .listing import TableInSeries
from .table import Table

NO_MODULE = "modules: a table is no module of the blocks"


@dataclass
class Irrelevant:
    """A subsystem on which the system never depends. It is bought all the same."""

    single: Single

    def failure(self, design: Design, time: fmpq | None, work: Work) -> Real:
        return fmpq(0)

    def candidates(self, grid: Grid, prices: Vector, ceiling: int) -> Iterator[Vector]:
        choices = self.single.choices(grid, prices, ceiling, grid.limits[1:])
        return grid.candidates(((0, *choice[1:]) for choice in choices), prices, ceiling)


def indices(modules: list[int | Outline]) -> list[int]:
    """The subsystems, in the order in which they are named."""
    found = []
    for module in modules:
        found += [module] if isinstance(module, int) else indices(module.members)
    return found


def series_of(
    problem: Problem,
    modules: list[int | Outline],
    resources: list[str],
    work: Work,
    cut_sets: list[frozenset[str]] | None = None,
) -> list[Entry]:
    """An entry for each of `modules`, once the system is shown to be their series.

    The system is the problem's, or if `cut_sets` are given, the one that only those can fail.
    """
    singles = [Single(*named) for named in problem.subsystems.items()]
    order = indices(modules)
    each_once = sorted(order) == list(range(len(singles)))
    require(each_once, "modules must hold every subsystem exactly once", Rejected)
    diagram = Diagram(len(order), work)
    level_of = {index: level for level, index in enumerate(order)}

    def split(module: int | Outline, entered: list[int]) -> tuple[Single | Table, Level]:
        """A module, and where it leads from each node by which its run of levels is entered."""
        end = level_of[indices([module])[-1]] + 1
        inside = [node for node in entered if diagram.level[node] < end]
        require(inside, "modules: a table holds an irrelevant subsystem", Rejected)
        if isinstance(module, int):
            return singles[module], {node: diagram.children[node] for node in inside}
        exits = {node: two_exits(diagram, node, end) for node in inside}
        functions = {cut_off(diagram, node, end, exits[node]) for node in inside}
        require(len(functions) == 1, NO_MODULE, Rejected)
        [root] = functions
        members, levels, reached = [], [], [root]
        for each in module.members:
            member, level = split(each, reached)
            members.append(member)
            levels.append(level)
            reached = sorted({child for n in reached for child in level.get(n, [n])})
            work.spend(5 * len(reached))
        weightings = [dict(zip(resources, row, strict=False)) for row in module.weightings]
        return Table(members, root, levels, weightings, module.cells), exits

    entries: list[Entry] = []
    names = [singles[index].name for index in order]
    rest = diagram.of_cut_sets(cut_sets, names) if cut_sets else diagram.of_system(problem, names)
    for module in modules:
        if isinstance(module, int) and diagram.level[rest] > level_of[module]:
            entries.append(Irrelevant(singles[module]))
            continue
        entry, exits = split(module, [rest])
        entries.append(entry if isinstance(entry, Single) else TableInSeries(entry))
        if_failed, rest = exits[rest]
        require(if_failed == FAILS, "modules: the system is not their series", Rejected)
    require(rest == WORKS, "modules: the system is not their series", Rejected)
    return entries


def two_exits(diagram: Diagram, node: int, end: int) -> tuple[int, int]:
    """Where a node leads if every subsystem before the level `end` has failed, and if all work."""
    failed = working = node
    while diagram.level[failed] < end:
        failed = diagram.children[failed][0]
    while diagram.level[working] < end:
        working = diagram.children[working][1]
    return failed, working


def cut_off(diagram: Diagram, root: int, end: int, exits: tuple[int, int]) -> int:
    """The function that says which of the two exits a node leads to. It must lead to no other."""
    copy = {exits[0]: FAILS, exits[1]: WORKS}
    pending = [root]
    while pending:
        diagram.count_step(len(copy))
        node = pending[-1]
        if node not in copy:
            require(diagram.level[node] < end, NO_MODULE, Rejected)
            failed, working = diagram.children[node]
            if unknown := [child for child in (failed, working) if child not in copy]:
                pending += unknown
                continue
            copy[node] = diagram.node(diagram.level[node], copy[failed], copy[working])
        pending.pop()
    return copy[root]
