"""Rules of conditional formatting that set a number format (ECMA-376 18.3.1.10)."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ..grid import Unreadable
from .number_formats import COMPARISONS, GENERAL, Condition
from .shown import read_number, read_text

IN_DOUBT = Unreadable(
    "has conditional formatting that may show it in another unit or scale, or hide it; clear "
    "that rule, or its number format"
)
_COMPARISON = re.compile(r"(<=|>=|<>|[<>=])(-?[0-9]{1,30}(?:\.[0-9]{1,30})?)")


class Rule(NamedTuple):
    code: str
    condition: Condition | None = None  # None for a formula, which is not evaluated

    def may_change(self, value: float | str, reading: str) -> bool:
        """Whether the cell may show something other than `reading`, which its own format gives."""
        if self.condition:
            sign, bound = self.condition
            # A spreadsheet ranks text above every number.
            if not COMPARISONS[sign](math.inf if isinstance(value, str) else value, bound):
                return False
        if isinstance(value, str):
            return read_text(value, self.code).split() != reading.split()
        other = read_number(value, self.code).text
        same_fraction = reading.endswith("%") and other == read_number(value, GENERAL).text
        return value != 0 and not same_fraction and _bare(other) != _bare(reading)


def comparison(text: str) -> Condition | None:
    """From text such as ">=1000"."""
    found = _COMPARISON.fullmatch(text)
    return (found[1], float(found[2])) if found else None


def _bare(reading: str) -> str:
    return reading.rstrip(" $€£¥")
