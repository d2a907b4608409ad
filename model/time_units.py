"""Units of time, and the conversion of a typed number from one unit to another."""

from __future__ import annotations

import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from .errors import InputError, shown
from .fields import EXACT, Converted, last_place, to_decimal

HOURS = {
    name: Fraction(hours)
    for names, hours in {
        "s sec secs second seconds": "1/3600",
        "min mins minute minutes": "1/60",
        "h hr hrs hour hours stunden heures horas": "1",
        "kh khr khrs khour khours": "1000",
        "d day days tage jours días": "24",
        "wk wks week weeks": "168",
        "mo month months monate mois meses": "730",
        "y yr yrs year years a annum jahr jahre ans año años": "8760",
    }.items()
    for name in names.split()
}
ROUNDED = Context(prec=30)  # for a conversion that does not come out exactly
_MULTIPLES = {"thousand": "1e3", "million": "1e6", "billion": "1e9"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_TIME = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?+)\s*([^\W\d_].*?)\s*", re.S)


@lru_cache(maxsize=1024)
def tidy(unit: str) -> str:
    """One spelling of a unit: "per 10⁶ Hours" and "per million hours" are "per 1e6 hours"."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^{found[0]}", unit).translate(_SUPERSCRIPTS)
    text = re.sub(r"\bM ?(h|hrs?|hours)\b", "1e6 h", unicodedata.normalize("NFKC", text))
    text = " ".join(text.casefold().replace("_", " ").split()).removeprefix("in ").rstrip(".")
    text = re.sub(r"10 ?(\^|\*\*) ?(?=-?\d)", "1e", text)
    text = re.sub(r"(?<![\w.])(?:1(?:\.0+)?)?e\+?(-?)0?(?=\d)", r"1e\1", text)
    text = re.sub(r"\b1([, ]000)+\b", lambda found: re.sub("[, ]", "", found[0]), text)
    text = re.sub(r"^p\.? ?a$", "per year", re.sub(r"\b(calendar|operating) (?=\w)", "", text))
    text = re.sub(r"^k (?=h)", "k", re.sub(r"(?<![\d.])10(?=-\d)", "1e", text))
    return re.sub(
        rf"({'|'.join(_MULTIPLES)})(s( of)?\b)?", lambda found: _MULTIPLES[found[1]], text
    )


def ratio(text: str, time_unit: str) -> Fraction | None:
    """How many of `time_unit` make one `text`, which is tidy and may be a multiple: "1000 h"."""
    target = tidy(time_unit)
    if text == target:
        return Fraction(1)
    found = re.fullmatch(r"(?:[x×] ?)?(1e-?\d\d?|10{1,12})? ?([^\d ].*)", text)
    if not found or re.fullmatch(r"[x×]? ?[\de]+s", text):  # "1000s" are thousands, of no unit
        return None
    multiple, name = Fraction(found[1] or 1), found[2]
    if name in HOURS and target in HOURS:
        return multiple * HOURS[name] / HOURS[target]
    plural = len(name) > 3 and name.removesuffix("s") == target.removesuffix("s")
    return multiple if plural or name == target else None


def converted(number: Decimal, factor: Fraction) -> Decimal:
    """Exact where the result is a short decimal, and otherwise rounded to 30 digits."""
    if factor == 1:
        return number
    if factor == Fraction(1, 100) and not isinstance(number, Converted):
        return number.scaleb(-2, EXACT)
    value, place = (
        ROUNDED.divide(EXACT.multiply(typed, factor.numerator), factor.denominator)
        for typed in (number, last_place(number))
    )
    return Converted.known_to(value, place)


def in_time_unit(time: object, time_unit: str) -> object:
    """A time such as "15y" as a number of `time_unit`. Any other value is returned as it is."""
    found = _TIME.fullmatch(time[:200]) if isinstance(time, str) else None
    if not found:
        return time
    factor = ratio(tidy(found[2]), time_unit)
    if factor is None:
        known = "s, min, h, d, weeks, months or y" if tidy(time_unit) in HOURS else "that unit"
        raise InputError(
            f"the unit {shown(found[2])} cannot be converted to the problem's "
            f"{shown(time_unit)}; use {known}"
        )
    return converted(to_decimal(found[1]), factor)
