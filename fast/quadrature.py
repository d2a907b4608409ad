"""An integral by Gauss-Legendre panels, which are halved until they agree."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from .arrays import Floats

_NODES, _WEIGHTS = legendre.leggauss(12)
_ENDS = np.array([-1.0, 1.0])
# From the values at the nodes, those of their polynomial at both ends.
_TO_ENDS = np.linalg.solve(legendre.legvander(_NODES, 11).T, legendre.legvander(_ENDS, 11).T)
_TOLERANCE = 1e-13  # of one panel, as a share of the whole
_MOST_PANELS = 10_000


def integral(function: Callable[[Floats], Floats], edges: Floats, before: float) -> float:
    """From the first of the rising `edges` to the last, added to the area `before` them.

    No node lies at a panel's end, so a sudden fall there, as when one branch of several wears out,
    would go unseen by the panel and by its halves alike. The ends are therefore checked too.
    """

    def panels(left: Floats, right: Floats) -> tuple[Floats, Floats]:
        """Their areas, and the most that each may have missed beyond its outer nodes."""
        half = (right - left) / 2
        points = np.column_stack([(left + half)[:, None] + half[:, None] * _NODES, left, right])
        values = function(points.ravel()).reshape(points.shape)
        inner, ends = values[:, :-2], values[:, -2:]
        surprise = np.abs(inner @ _TO_ENDS - ends).sum(axis=1)
        return inner @ _WEIGHTS * half, surprise * (1 - _NODES[-1]) * half

    left, right = edges[:-1], edges[1:]
    whole, total = panels(left, right)[0], before
    tolerance = _TOLERANCE * whole.sum()
    while len(left):
        middle = (left + right) / 2
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
        halves, missed = panels(left, right)
        refined = halves.reshape(2, -1).sum(axis=0)
        errors = np.maximum(np.abs(refined - whole), missed.reshape(2, -1).sum(axis=0))
        settled = (errors <= tolerance) | (len(left) > _MOST_PANELS)
        total += float(refined[settled].sum())
        again = ~np.tile(settled, 2)
        left, right, whole = left[again], right[again], halves[again]
    return total
