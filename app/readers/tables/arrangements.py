"""How a cell says which of a subsystem's units must work: 2oo3, 2+1, N+1 or 3 × 50 %."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from blife.model.fields import narrow
from blife.model.parts import voting

VOTE_BY_NAME = re.compile(r"\d+ ?(oo|of|out of) ?\d+d?", re.I)  # in a column of any heading
_SPARES = re.compile(r"(n|\d{1,4}) ?(?:w|duty)? ?\+ ?(\d{1,4}) ?(?:s|spares?)?", re.A)
_SHARES = re.compile(r"(\d{1,4}) ?[x×] ?([1-9]\d?|100) ?%", re.A)


class Spares(NamedTuple):
    """N+1: so many of the quantity fitted are spare."""

    units: int


def arrangement(text: str) -> str | Spares | None:
    """As `k` takes it, such as "2oo3". None if the cell says no such thing."""
    text = narrow(text[:40]).casefold()
    if vote := voting(text):
        return f"{vote[0]}oo{vote[1]}"
    if found := _SPARES.fullmatch(text):
        spares = int(found[2])
        return Spares(spares) if found[1] == "n" else f"{found[1]}oo{int(found[1]) + spares}"
    if found := _SHARES.fullmatch(text):
        share = int(found[2])  # three at 33 % are meant to carry the whole
        return f"{3 if share == 33 else math.ceil(100 / share)}oo{found[1]}"
    return None
