"""A block of links that is too long for a page, cut between its layers into rows."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.blocks import SINK, SOURCE
from . import pieces
from .canvas import MUTED
from .networks import TooLarge, laid_out, layering_of
from .pieces import Piece


def in_rows(
    members: Sequence[Piece], arrows: Sequence[tuple[int, int]], room: float, tallest: float
) -> list[Piece]:
    """`arrows` are numbered as for `network`. One that leaves its row is drawn in both rows."""
    count = len(members) + 2
    layers = [[n for n in layer if n < count] for layer in layering_of(count, arrows).layers]
    above, own, rows = {0}, set[int](), list[Piece]()

    def fitting(own: set[int]) -> Piece | None:
        row = _row(members, arrows, above, own)
        return row if row.width <= room and row.height <= tallest else None

    for layer in filter(None, layers[1:-1]):
        if own and (row := fitting(own | set(layer))):
            own, rows[-1] = own | set(layer), row
            continue
        above, own = above | own, set(layer)
        if (row := fitting(own)) is None:
            raise TooLarge
        rows.append(row)
    return rows


def _row(
    members: Sequence[Piece], arrows: Sequence[tuple[int, int]], above: set[int], own: set[int]
) -> Piece:
    touching = [arrow for arrow in arrows if not own.isdisjoint(arrow)]
    others = {end for arrow in touching for end in arrow} - own
    # A layout needs a first and a last layer, even where no arrow leads in or out.
    before, after = sorted(others & above) or [0], sorted(others - above) or [1]

    def elsewhere(node: int, where: str) -> Piece:
        if node < 2:
            return pieces.terminal((SOURCE, SINK)[node])
        return pieces.tag(members[node - 2].name, [(where, MUTED)], "same", card=True)

    nodes = [elsewhere(n, "see above") for n in before] + [elsewhere(n, "see below") for n in after]
    nodes += [members[n - 2] for n in sorted(own)]
    number = {node: n for n, node in enumerate([*before, *after, *sorted(own)])}
    ends = [(number[a], number[b]) for a, b in touching]
    return laid_out(nodes, layering_of(len(nodes), ends, len(before), len(after)))
