"""The candidates of a table that is an entry of the series, and so has a limit on its loss."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import add

from flint import fmpq

from ..balls import Real
from ..candidates import Grid, Vector, value
from ..limits import MAX_CELLS, Work, bytes_of
from ..problem import Design
from .bound import Bound
from .table import Table, least_use


@dataclass
class TableInSeries:
    table: Table

    def failure(self, design: Design, time: fmpq | None, work: Work) -> Real:
        return self.table.failure(design, time, work)

    def candidates(self, grid: Grid, prices: Vector, ceiling: int) -> Iterator[Vector]:
        table, work = self.table, grid.work
        room = tuple(map(add, grid.slack, least_use(table, grid)))
        choices = table.choices_of_members(grid, prices, ceiling, room)
        if not all(choices):
            return iter(())

        weightings, cells = self.weightings(grid), min(table.cells or MAX_CELLS, MAX_CELLS)
        entries = (1 + len(weightings)) * cells * sum(map(len, table.levels))
        work.hold(entries * bytes_of((grid.one,)))
        by_price = Bound(table.levels, choices, prices[1:], ceiling, cells, grid)
        by_room = [Bound(table.levels, choices, w, value(w, room), cells, grid) for w in weightings]

        def promising(to_come: int, nodes: list[int], chances: list[int], used: Vector) -> bool:
            for bound in by_room:
                work.spend(10 + len(nodes))
                spare = bound.spare[to_come] - value(bound.weights, used)
                if spare < 0 or bound.failure(nodes, chances, spare) > grid.highest_failure:
                    return False
            # The loss that is shown has its price, which leaves less to spend. And so on.
            unspent = by_price.spare[to_come] - value(by_price.weights, used)
            shown, failure = -1, 0
            while shown < failure:
                work.spend(10 + len(nodes))
                shown, spare = failure, unspent - prices[0] * grid.quick_loss(failure)
                if spare < 0:
                    return False
                failure = by_price.failure(nodes, chances, spare)
            return failure <= grid.highest_failure

        return grid.candidates(table.search(choices, grid, room, promising), prices, ceiling)

    def weightings(self, grid: Grid) -> list[Vector]:
        """In whole numbers for a part of each resource. Any weights >= 0 are sound."""
        exact = [
            [weights[name] / parts for name, parts in grid.parts.items()]
            for weights in self.table.weightings
        ] or [[fmpq(1, 1 + max(spare, 0)) for spare in grid.slack]]
        return [
            tuple(int(weight * 2**40 / max(row)) for weight in row) for row in exact if any(row)
        ]
