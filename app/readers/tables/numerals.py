"""Numbers as tables show them: 1.5 or 1,5, with thousands marks, a currency or a unit."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from blife.model import InputError, limits
from blife.model.errors import shown
from blife.model.fields import narrow, to_decimal

from ..grid import Stored, Unreadable

CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK)"
_PLACEHOLDERS = frozenset({"-", "--", "–", "—", "n/a", "na", "n.a.", "none"})
_CELL = re.compile(
    rf"(?P<before>{CURRENCY})? *(?P<sign>[+-]?)(?P<inside>{CURRENCY})? *"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*+)(?P<exponent>[eE][+-]?[0-9]+)?"
    r" *(?P<after>[^\W\d_].*|[%/$€£¥₹₩₽].*)?"
)
_A_WORD = re.compile("[A-Za-z]{4}|[a-z]")  # as no number or currency begins
_ACCOUNTING_ZERO = re.compile(rf"({CURRENCY}) *-|- *({CURRENCY})")
_LOOKALIKES = str.maketrans("−’\u00a0\u202f\u2009", "-'   ")


class Numeral(NamedTuple):
    """A cell's number if the decimal mark is a point, and if it is a comma; "" if it is none."""

    point: str
    comma: str
    unit: str

    def read(self, mark: str) -> str:
        return self.comma if mark == "," else self.point


def is_blank(text: str) -> bool:
    return text.casefold() in _PLACEHOLDERS


def has_numbers(cells: Iterable[str]) -> bool:
    return any(isinstance(cell, Unreadable) or numeral(cell) for cell in cells)


def is_bare_number(text: str) -> bool:
    found = numeral(text)
    return found is not None and not found.unit


def numeral(text: str) -> Numeral | None:
    """None if the cell holds no number under either decimal mark."""
    if isinstance(text, Unreadable) or len(text) > limits.MAX_TOKEN or _A_WORD.match(text):
        return None
    return _numeral(narrow(text), isinstance(text, Stored))


@lru_cache(maxsize=2**16)
def _numeral(text: str, stored: bool) -> Numeral | None:
    if zero := _ACCOUNTING_ZERO.fullmatch(text.translate(_LOOKALIKES)):
        return Numeral("0", "0", zero[1] or zero[2])
    # An apostrophe, or ="...", is how a spreadsheet is told to keep an entry as text.
    found = _CELL.fullmatch(re.sub(r"""^'|^="(.*)"$""", r"\1", text).translate(_LOOKALIKES))
    if not found:
        return None
    readings = [_plain(found["digits"], mark) for mark in (".." if stored else ".,")]
    if found["exponent"] and all(readings) and not stored:  # 1.234E-05 has no thousands mark
        readings = ["" if "." not in r and r != found["digits"] else r for r in readings]
    point, comma = (r and found["sign"] + r + (found["exponent"] or "") for r in readings)
    unit = " ".join(filter(None, (found["before"], found["inside"], found["after"])))
    return Numeral(point, comma, unit) if point or comma else None


def _plain(digits: str, mark: str) -> str:
    whole, found, part = digits.partition(mark)
    grouped = re.fullmatch(r"[1-9]\d{0,2}([., '])(?:\d{2,3}\1)*\d{3}", whole)
    if grouped:
        whole = whole.replace(grouped[1], "")
    return whole + "." * len(found) + part if (whole + part).isdigit() else ""


class DecimalMark:
    """A table's decimal mark: as the user gave it, or as the cells that allow only one show it."""

    def __init__(self, given: str | None, delimiter: str, cells: Iterable[tuple[str, str]]) -> None:
        """`cells` gives each number cell's text and name."""
        if given not in (None, ".", ","):
            raise InputError(f'--decimal must be "." or ",", not {shown(given)}')
        self.mark, self.given, self.delimiter = given or "", bool(given), delimiter
        self.reason = "--decimal says so"
        self.grouped = ""  # the first cell that was read as thousands on another cell's evidence
        for text, name in () if given else cells:
            if (found := numeral(text)) and not (found.point and found.comma):
                self.mark = "." if found.point else ","
                self.reason = f"{name} has {shown(text)}"
                break

    def number(self, text: str) -> tuple[Decimal, str]:
        """A cell's number and unit."""
        if isinstance(text, Unreadable):
            raise InputError(text)
        found = numeral(text)
        if found is None:
            to_decimal(text)  # names NaN and infinity
            raise InputError(f"{shown(text)} is not a number; write one such as 12.5")
        if found.point != found.comma:
            self._check(text, found)
        return to_decimal(found.read(self.mark) or found.comma), found.unit

    def _check(self, text: str, found: Numeral) -> None:
        if not self.mark:
            if not (found.point and found.comma) or (self.delimiter == "," and "," not in text):
                return
            raise InputError(
                f"{shown(text)} is ambiguous: it is {found.point} if the decimal mark is a point, "
                f"and {found.comma} if it is a comma; say which with --decimal . or --decimal ,"
            )
        if not found.read(self.mark):
            raise InputError(
                f"{shown(text)} does not fit the table's decimal mark, which is {shown(self.mark)} "
                f"since {self.reason}; use one decimal mark throughout"
            )
        if found.point and found.comma and self.mark not in text and not self.given:
            self.grouped = self.grouped or f"{shown(text)} as {found.read(self.mark)}"
