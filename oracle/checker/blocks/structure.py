"""The certificate's modules, checked against the blocks, each with its own diagram."""

from typing import NamedTuple

from ..limits import STRUCTURE_STEPS, Rejected, Work
from ..problem import Layout, Problem, Relaxation
from ..reading import shown
from .diagrams import FAILS, WORKS, Diagrams
from .system import is_cut_set, relaxed_system_of, system_of

# A module's diagram has a level for each member. A level lists the nodes that are not yet passed
# there, failure first, each as its children if the member has failed and if it works. A child is a
# place in the next level's list, or `SUCCESS`. After the last level only failure is left.
Level = list[tuple[int, int]]
SUCCESS = -1


class Structure(NamedTuple):
    layout: Layout
    levels: dict[int, list[Level]]  # of each table
    irrelevant: set[int]

    def within(self, module: int) -> list[int]:
        """The module and all that it holds, each before its own members."""
        found = [module]
        for each in found:
            if each in self.layout.tables:
                found += self.layout.tables[each].members
        return found


def in_series(levels: list[Level]) -> bool:
    return all(len(level) == 2 and level[1][0] == 0 for level in levels)


def in_parallel(levels: list[Level]) -> bool:
    return all(len(level) == 2 and level[1][1] == SUCCESS for level in levels)


def structures_of(
    problem: Problem, layout: Layout, relaxation: Relaxation | None
) -> tuple[Structure, Structure]:
    """The problem's own, and that on which to prove the exclusion, which is never less reliable."""
    names, work = list(problem.subsystems), Work("working out the structure", STRUCTURE_STEPS)
    splitter = _Splitter("the modules", layout, names, work)
    system = system_of(problem, layout.order, splitter.diagrams)
    own = _structure(system, splitter)
    if relaxation is None:
        return own, own
    for position, cut_set in enumerate(relaxation.cut_sets):
        if not is_cut_set(set(cut_set), system, layout.order, splitter.diagrams):
            raise Rejected(
                f"relaxation.cut_sets[{position}] is no cut set: "
                "the system works when only those subsystems have failed"
            )
    splitter = _Splitter("the relaxation's modules", relaxation.layout, names, work)
    system = relaxed_system_of(relaxation.cut_sets, relaxation.layout.order, splitter.diagrams)
    return own, _structure(system, splitter)


def _structure(system: int, splitter: "_Splitter") -> Structure:
    """Rejects modules that are not those of this system."""
    layout, diagrams = splitter.layout, splitter.diagrams
    node, irrelevant = system, set()
    for entry in layout.entries:
        if diagrams.level(node) < splitter.ends[entry]:
            failed, node = splitter.leave(node, entry)
            if failed != FAILS:
                raise splitter.false(entry, "is not in series with the rest")
        elif entry in layout.tables:
            raise splitter.false(entry, "never matters, so it may not be a table")
        else:
            irrelevant.add(entry)
    if node != WORKS:
        raise Rejected(f"{splitter.title} are false: the system can never work")
    # A table comes before its members, so its function is known by its turn.
    return Structure(layout, {table: splitter.split(table) for table in layout.tables}, irrelevant)


class _Splitter:
    """Each module is a run of levels, and must work by one function of them."""

    def __init__(self, title: str, layout: Layout, names: list[str], work: Work) -> None:
        if sorted(layout.order) != list(range(len(names))):
            raise Rejected(f"{title} are false: they must name every subsystem exactly once")
        self.title, self.layout, self.names = title, layout, names
        self.diagrams = Diagrams(len(names), work)
        self.functions: dict[int, int] = {}
        self.ends = {i: level + 1 for level, i in enumerate(layout.order)}  # the level after a run
        for number, table in reversed(layout.tables.items()):
            self.ends[number] = self.ends[table.members[-1]]

    def false(self, module: int, fault: str) -> Rejected:
        what = "the module that begins with " if module in self.layout.tables else ""
        while module in self.layout.tables:
            module = self.layout.tables[module].members[0]
        return Rejected(
            f"{self.title} are false: {what}subsystem {shown(self.names[module])} {fault}"
        )

    def leave(self, entered: int, module: int) -> tuple[int, int]:
        """Where a node of the module's run leads if the module has failed, and if it works."""
        nodes, end = self.diagrams.nodes, self.ends[module]
        # Every wiring is coherent, so a module fails if all its subsystems do, and works likewise.
        failed = working = entered
        while nodes[failed][0] < end:
            failed = nodes[failed][1]
        while nodes[working][0] < end:
            working = nodes[working][2]
        inside, seen = [entered], {entered, failed, working}
        for node in inside:
            for child in nodes[node][1:]:
                if child not in seen:
                    if nodes[child][0] >= end:
                        raise self.false(module, "acts on the system in more than two ways")
                    seen.add(child)
                    inside.append(child)
        copies = {failed: FAILS, working: WORKS}
        for node in sorted(inside):  # a node's number is above its children's
            level, if_failed, if_working = nodes[node]
            copies[node] = self.diagrams.node(level, copies[if_failed], copies[if_working])
        self.diagrams.spend(2 + 2 * len(inside))
        if self.functions.setdefault(module, copies[entered]) != copies[entered]:
            raise self.false(module, "acts on the system in more than two ways")
        return failed, working

    def split(self, table: int) -> list[Level]:
        levels, waiting, held = [], [FAILS, self.functions[table]], 0
        for member in self.layout.tables[table].members:
            self.diagrams.spend(len(waiting))
            self.diagrams.work.hold(held := held + 100 * len(waiting))
            children = [
                self.leave(node, member)
                if self.diagrams.level(node) < self.ends[member]
                else (node, node)
                for node in waiting
            ]
            if member not in self.functions:
                raise self.false(member, "never matters, so it may not stand within a table")
            waiting = sorted({child for pair in children for child in pair} - {WORKS})
            places = {node: place for place, node in enumerate(waiting)} | {WORKS: SUCCESS}
            levels.append([(places[failed], places[working]) for failed, working in children])
        return levels
