"""The loss of one wired stage in many designs at once, in floats, for `ranking` to screen with.

Probabilities are held as logarithms, so that none underflows. With n members, the logarithm x of
a result is then off by at most about 1e-15 · n · (n + |x|). Where that could pass 1e-10 of the
loss, the answer is NaN, and mpmath must give it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..laws.interface import Floats
from ..precision import Context, Real
from ..probability import from_loss
from ..space import Designs
from .factoring import Pivot, fold

_VALUES_AT_ONCE = 2**21
_MOST_ROUNDINGS = 1e5
_FAR = 1e200  # a logarithm is cut off here, so that only a true 0 gives −∞

Logs = tuple[Floats, Floats]  # of the probabilities of working and of having failed


def log_losses(
    ctx: Context, pivots: Sequence[Pivot], losses: Sequence[Mapping[int, Real]], designs: Designs
) -> Floats:
    """ln(−ln R) for each row of `designs`, whose column j picks one of member j's `losses`."""
    tables = [_table(ctx, member) for member in losses]
    never, surely = np.array(-np.inf), np.array(0.0)
    found, n = np.empty(len(designs)), len(losses)
    step = max(1, _VALUES_AT_ONCE // (n + len(pivots)))
    for first in range(0, len(designs), step):
        columns = designs[first : first + step].T
        members = [(up[m], down[m]) for (up, down), m in zip(tables, columns, strict=True)]
        works, failed = fold(pivots, [(never, surely), (surely, never), *members], _total)
        with np.errstate(all="ignore"):
            # Below e⁻⁴⁰ the loss is the unreliability, to a float's precision.
            small = np.where(failed < -40, failed, np.log(-np.log1p(-np.exp(failed))))
            logs = np.where(failed < works, small, np.log(-works))
        doubtful = (n * (n - failed) > _MOST_ROUNDINGS) & (failed > -np.inf)
        found[first : first + step] = np.where(doubtful, np.nan, logs)
    return found


def _table(ctx: Context, losses: Mapping[int, Real]) -> Logs:
    works, failed = np.zeros((2, max(losses, default=0) + 1))
    for m, loss in losses.items():
        works[m] = -np.inf if loss == ctx.inf else -min(loss, _FAR)
        failed[m] = max(ctx.log(from_loss(ctx, loss)[1]), -_FAR) if loss else -np.inf
    return works, failed


def _total(on: Logs, up: Logs, down: Logs) -> Logs:
    works = np.logaddexp(on[0] + up[0], on[1] + down[0])
    return works, np.logaddexp(on[0] + up[1], on[1] + down[1])
