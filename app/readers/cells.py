"""From the text of a cell to the value that its column stands for."""

from __future__ import annotations

import re
from decimal import Decimal

from blife.model import InputError
from blife.model.errors import shown

from .columns import Column
from .grid import Unreadable, folded
from .headers import COUNTS, WORDS
from .numerals import CURRENCY, DecimalMark, is_blank
from .units import FRACTIONS, conversion, converted

_SWITCHES = {
    **dict.fromkeys(("true", "yes", "y", "1", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falsch", "faux", "falso"), False),
}
_SPELLINGS = {"log normal": "lognormal", "exp": "exponential", "cold standby": "cold"}
_SYMBOLS = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "jpy": "¥", "inr": "₹"}


class CellReader:
    def __init__(self, mark: DecimalMark, time_unit: str) -> None:
        self.mark, self.time_unit = mark, time_unit
        self._units: dict[int, str] = {}  # of each resource's column
        self._conversions: dict[str, None] = {}
        self._seen: dict[tuple[int, type, str], tuple[str, object]] = {}

    def read(self, column: Column, text: str) -> tuple[str, object]:
        """The key, and the value or None. A unit can change the key: a rate in FIT is a `fit`."""
        entry = column.index, type(text), text
        if entry not in self._seen:
            if len(self._seen) > 100_000:
                self._seen.clear()
            self._seen[entry] = self._value(column, text)
        return self._seen[entry]

    def _value(self, column: Column, text: str) -> tuple[str, object]:
        key = column.key
        if isinstance(text, Unreadable):
            raise InputError(text)
        if key in ("subsystem", "option"):
            return key, str(text)
        if is_blank(text):
            return key, None
        if column.resource:
            return key, self._amount(column, text)
        if key in WORDS:
            word = folded(text)
            return key, _SWITCHES.get(word, text) if key == "mixing" else _SPELLINGS.get(word, word)
        number, own = self.mark.number(text)
        usual = "" if key in COUNTS else column.unit
        target, factor = conversion(key, own or usual, self.time_unit)
        twice = own not in ("", "%") and usual
        if twice and (target, factor) != conversion(key, usual, self.time_unit):
            raise InputError(f"{shown(text)} contradicts the heading's unit; keep one unit")
        if factor != 1 and key not in FRACTIONS:
            self._conversions[f"{key} from {shown(own or usual)} (times {factor})"] = None
        return target, converted(number, factor)

    def _amount(self, column: Column, text: str) -> Decimal:
        """Resources are never converted, so a column must keep to one unit."""
        number, own = self.mark.number(text)
        usual = self._units.setdefault(column.index, column.unit or own)
        if own == usual:
            return number
        if not own:
            fits = bool(column.unit or re.fullmatch(CURRENCY, usual))
        elif not usual:
            fits = bool(re.fullmatch(CURRENCY, own))
            self._units[column.index] = own * fits
        else:
            fits = _unit_name(own) == _unit_name(usual)
        if not fits:
            raise InputError(
                f"{shown(text)} is not in the column's unit ({usual or 'none'}); give every row "
                "in one unit, named in the heading"
            )
        return number

    def notices(self) -> list[str]:
        found = []
        if self._conversions:
            found.append(
                f"converted to {self.time_unit}, the unit of the results and of times in flags "
                f"(--time-unit sets it): {', '.join(self._conversions)}"
            )
        if self.mark.grouped:
            found.append(
                f"read {self.mark.grouped}, since {self.mark.reason}; --decimal sets the mark"
            )
        return found


def _unit_name(unit: str) -> str:
    name = re.sub(r" ?(/ ?unit|per unit|each)$", "", unit.casefold())
    return _SYMBOLS.get(name, name)
