"""Array types and small array tools."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Array = NDArray[Any]


def ragged(sizes: Ints) -> tuple[Ints, Ints]:
    """For runs of these sizes laid end to end: each element's run, and its place in the run."""
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) - (sizes.cumsum() - sizes)[owner]


def places_in_runs(keys: Ints) -> Ints:
    """For sorted keys: how many equal ones come before each."""
    return np.arange(len(keys)) - np.searchsorted(keys, keys)


def positions(flags: Array) -> Ints:
    """`np.flatnonzero` of a vector, without the wrappers that cost more than a short one's work."""
    return flags.nonzero()[0]


def run_starts(*keys: Array) -> Bools:
    """Where a run of equal keys begins."""
    new = np.ones(len(keys[0]), dtype=np.bool_)
    new[1:] = keys[0][1:] != keys[0][:-1]
    for key in keys[1:]:
        new[1:] |= key[1:] != key[:-1]
    return new


def every(flags: Bools) -> Bools:
    """`flags.all(axis=1)`, several times as fast on many short rows."""
    result = np.ones(len(flags), dtype=np.bool_)
    for column in flags.T:
        result &= column
    return result


def taken(arrays: Iterable[Array], which: Ints) -> list[Array]:
    """The same rows of each array."""
    return [array.take(which, axis=0) for array in arrays]
