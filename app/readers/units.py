"""Units in a table's headers and cells. Each is converted or refused; none is dropped."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from blife.model import InputError
from blife.model.errors import shown
from blife.model.fields import EXACT, Converted, last_place

TIMES = frozenset({"scale", "eta", "theta", "mean", "b10", "location", "mtbf", "mttf"})
RATES = frozenset({"rate", "lambda", "fit", "fpmh"})
FRACTIONS = frozenset({"reliability", "unreliability", "switch", "common_cause"})

_HOURS = {
    name: Fraction(hours)
    for names, hours in {
        "s sec secs second seconds": "1/3600",
        "min mins minute minutes": "1/60",
        "h hr hrs hour hours": "1",
        "kh khr khrs": "1000",
        "d day days": "24",
        "wk wks week weeks": "168",
        "mo month months": "730",
        "y yr yrs year years a annum": "8760",
    }.items()
    for name in names.split()
}
_WORDS = {"thousand": "1e3", "million": "1e6", "billion": "1e9"}
_NAMED_RATES = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6}
_NO_UNIT = frozenset({"", "-", "–", "—", "1", "dimensionless", "unitless", "optional"})
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_ROUNDED = Context(prec=30)


@lru_cache(maxsize=1024)
def conversion(key: str, unit: str, time_unit: str) -> tuple[str, Fraction]:
    """The key under which a value in `unit` goes, and the factor that it takes on the way."""
    text = _tidy(unit)
    if text in _NO_UNIT or (key in FRACTIONS and text in ("0-1", "fraction", "probability")):
        return key, Fraction(1)
    if key in FRACTIONS and text in ("%", "percent"):
        return key, Fraction(1, 100)
    if key in TIMES:
        if (factor := _ratio(text, time_unit)) is not None:
            return key, factor
        raise InputError(
            f"the unit {shown(unit)} cannot be converted to the problem's {shown(time_unit)}; use "
            "s, min, h, d, weeks, months or y, or give all times in one unit and name it with "
            "--time-unit"
        )
    if key in RATES:
        return _rate(key, unit, time_unit)
    if key in ("mu", "sigma", "pseudo_scale"):
        base = re.sub(r"^(of )?ln ?|^(1 ?/|per )|\^.*$", "", text).strip()
        if base in ("t", "") or _ratio(base, time_unit) == 1:
            return key, Fraction(1)
        raise InputError(
            f"{key} is not converted from {shown(unit)} to the problem's {shown(time_unit)}; "
            "set the problem's unit with --time-unit, or convert the values"
        )
    allowed = "no unit but %" if key in FRACTIONS else "no unit"
    raise InputError(f"{key} takes {allowed}, so {shown(unit)} is not understood; remove it")


def converted(number: Decimal, factor: Fraction) -> Decimal:
    """Exact where the result is a short decimal, and otherwise rounded to 30 digits."""
    if factor == 1:
        return number
    if factor == Fraction(1, 100):
        return number.scaleb(-2, EXACT)
    value, place = (
        _ROUNDED.divide(EXACT.multiply(typed, factor.numerator), factor.denominator)
        for typed in (number, last_place(number))
    )
    result = Converted(value)
    result.last_place = place
    return result


def differs(text: str, time_unit: str) -> bool:
    """Whether the text is a unit of time or of rate, and not the problem's own."""
    text = _tidy(text)
    multiple, period = _period(text) or (Fraction(1), text)
    known = _ratio(period, "h") is not None or period == "cycles"
    return known and _ratio(period, time_unit) != multiple


def is_unit(text: str) -> bool:
    """Whether the words after a column's name are a unit, as in "MTBF years"."""
    text = _tidy(text)
    return text in ("%", "percent", "cycles") or bool(_ratio(text, "h") or _period(text))


def _tidy(unit: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^{found[0]}", unit).translate(_SUPERSCRIPTS)
    text = re.sub(r"\bMh\b", "1e6 h", text)
    text = " ".join(text.casefold().replace("_", " ").split()).removeprefix("in ").rstrip(".")
    text = re.sub(r"10 ?\^ ?(?=-?\d)", "1e", text)
    return re.sub("|".join(_WORDS), lambda found: _WORDS[found[0]], text)


def _ratio(text: str, time_unit: str) -> Fraction | None:
    """How many of `time_unit` make one `text`, which may be a multiple such as "1000 h"."""
    target = _tidy(time_unit)
    if text == target:
        return Fraction(1)
    found = re.fullmatch(r"(?:[x×] ?)?(1e-?\d\d?|10{1,12})? ?([^\d ].*)", text)
    if not found:
        return None
    multiple, name = Fraction(found[1] or 1), found[2]
    if name in _HOURS and target in _HOURS:
        return multiple * _HOURS[name] / _HOURS[target]
    plural = len(name) > 3 and name.removesuffix("s") == target.removesuffix("s")
    return multiple if plural or name == target else None


def _period(text: str) -> tuple[Fraction, str] | None:
    """A rate's unit as a multiple and a time: "%/1000 h" is 1/100 in each "1000 h"."""
    if text in _NAMED_RATES:
        return Fraction(1, _NAMED_RATES[text]), "h"
    if found := re.fullmatch(r"([a-z]+) ?\^?-1", text):
        return Fraction(1), found[1]
    found = re.fullmatch(r"(?:[x×] ?)?(1e-\d\d?|1|%)? ?(?:failures?|f)? ?(?:/|per) ?(.+)", text)
    if not found:
        return None
    return Fraction("0.01" if found[1] == "%" else found[1] or 1), found[2]


def _rate(key: str, unit: str, time_unit: str) -> tuple[str, Fraction]:
    multiple, period = _period(_tidy(unit)) or (Fraction(1), "")
    if hours := _ratio(period, "h"):
        named = {10**9: "fit", 10**6: "fpmh"}.get(hours / multiple)  # type: ignore[call-overload]
        if named and key in ("rate", "lambda", named):
            return named, Fraction(1)
    if key not in _NAMED_RATES and (length := _ratio(period, time_unit)):
        return key, multiple / length
    if key in _NAMED_RATES:
        raise InputError(
            f"{key} counts failures in {_NAMED_RATES[key]:,} h, which {shown(unit)} contradicts; "
            'remove the unit, or name the column "rate"'
        )
    raise InputError(
        f"the unit {shown(unit)} is not a rate in the problem's {shown(time_unit)}; write one such "
        'as "1/h", "per year", "per 1e6 h" or "FIT", or set the unit with --time-unit'
    )
