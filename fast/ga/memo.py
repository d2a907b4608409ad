"""Costly facts about designs, remembered by signature."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Floats, Ints

_MOST = 500_000


class Memo:
    def __init__(self) -> None:
        self._known: dict[int, Any] = {}

    def look_up(self, signatures: Ints, work_out: Callable[[Ints], Floats]) -> Floats:
        """A fact for each signature. `work_out` is given the places of those not yet known."""
        if len(self._known) > _MOST:
            self._known.clear()
        keys = signatures.tolist()
        new = {key: place for place, key in enumerate(keys) if key not in self._known}
        if new:
            facts = work_out(np.array(list(new.values())))
            self._known.update(zip(new, facts.tolist(), strict=True))
        return np.array([self._known[key] for key in keys], dtype=np.float64)
