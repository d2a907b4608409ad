"""From bytes to checked tables, names and exact numbers."""

import json
import re
import tomllib
from collections.abc import Collection
from functools import lru_cache
from itertools import islice
from typing import Any

from flint import fmpq

from . import limits
from .limits import Malformed

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d+))?", re.ASCII)
_LONG_EXPONENT = re.compile(r"[eE][+-]?\d\d\d")  # such a number takes the memory of five
# tomllib's time and memory grow with the square of a dotted key's length.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){50}""")


def load(data: bytes, *, toml: bool = False) -> Any:
    """JSON or TOML. A number with a point or an exponent stays the text that was written."""
    if len(data) > limits.MAX_BYTES:
        raise Malformed(f"the file is past the limit of {limits.MAX_BYTES // 2**20} MiB")
    try:
        source = data.decode(json.detect_encoding(data))
        values = source.count(",") + source.count("[") + 2 * source.count("{")
        values += sum(4 for _ in islice(_LONG_EXPONENT.finditer(source), limits.MAX_VALUES // 3))
        if values > limits.MAX_VALUES:
            raise Malformed(f"the file is past the limit of {limits.MAX_VALUES:,} values")
        if not toml:
            return json.loads(source, parse_float=str, parse_constant=str, object_pairs_hook=_once)
        if _DEEP_KEY.search(source):
            raise RecursionError
        return tomllib.loads(source, parse_float=lambda written: written.replace("_", ""))
    except RecursionError:
        raise Malformed("the file is nested too deeply") from None
    except UnicodeError:
        raise Malformed("the file is not Unicode text; save it as UTF-8") from None
    except ValueError as error:
        reason = printable(str(error).partition(";")[0][:200])
        kind = "TOML" if toml else "JSON"
        raise Malformed(f"the file is not {kind}, or is cut short: {reason}") from None


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise Malformed(f"the key {shown(key)} is given twice in one table; keep one")
        found[key] = value
    return found


def printable(words: str) -> str:
    """Control and invisible characters are escaped, so that a name cannot redraw a terminal."""
    if words.isprintable():
        return words
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)


def shown(value: object) -> str:
    if isinstance(value, str):
        return '"' + printable(value[:200]).replace('"', '\\"') + '"'
    if value is None or (isinstance(value, int) and value.bit_length() < 200):
        return json.dumps(value)
    return "a table" if isinstance(value, dict) else "a list" if isinstance(value, list) else "this"


def mapping(value: object, place: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    """A table with none but these keys. Null counts as left out."""
    if not isinstance(value, dict):
        raise Malformed(f"{place} must be a table, not {shown(value)}")
    if keys is not None and (unknown := [key for key in value if key not in keys]):
        raise Malformed(f"{place} has the unknown key {shown(unknown[0])}")
    if None not in value.values():  # most tables, and quick to copy
        return dict(value)
    return {key: item for key, item in value.items() if item is not None}


def items(value: object, place: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise Malformed(f"{place} must be a list, not {shown(value)}")
    if length not in (None, len(value)):
        raise Malformed(f"{place} must have {length} entries, not {len(value)}")
    return value


def text(value: object, place: str) -> str:
    if not isinstance(value, str):
        raise Malformed(f"{place} must be text, not {shown(value)}")
    return value


@lru_cache(maxsize=4096)
def _decimal(written: str) -> fmpq | None:
    match = len(written) <= limits.MAX_DIGITS and _DECIMAL.fullmatch(written.strip())
    if not match or abs(int(match[4] or 0)) > limits.MAX_EXPONENT:
        return None
    digits, power = int(match[1] + match[2] + match[3]), int(match[4] or 0) - len(match[3])
    return fmpq(digits * 10 ** max(power, 0), 10 ** max(-power, 0))


def number(value: object, place: str, *, signed: bool = False) -> fmpq:
    """Exactly the decimal that is written; at least 0 unless `signed`."""
    if type(value) is int and 0 <= value <= limits.MAX_UNITS:  # most numbers, and quick to read
        return fmpq(value)
    if type(value) is int and value.bit_length() < 4 * limits.MAX_DIGITS:
        value = str(value)
    found = _decimal(value) if isinstance(value, str) else None
    if found is None:
        raise Malformed(
            f"{place} must be a decimal of at most {limits.MAX_DIGITS} characters, with an "
            f"exponent within ±{limits.MAX_EXPONENT}, not {shown(value)}"
        )
    if not signed and found.p < 0:
        raise Malformed(f"{place} must be 0 or more, not {shown(value)}")
    return found


def positive(value: object, place: str) -> fmpq:
    found = number(value, place)
    if not found:
        raise Malformed(f"{place} must be above 0")
    return found


def probability(value: object, place: str, barred: Collection[int] = ()) -> fmpq:
    """From 0 to 1, but for the `barred` ends. It may be a percentage."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        found = number(value.rstrip()[:-1], place) / 100
    else:
        found = number(value, place)
    if found > 1 or found in barred:
        raise Malformed(f"{place} must lie between 0 and 1, not {shown(value)}")
    return found


def whole(value: object, place: str, least: int = 0, most: int = limits.MAX_UNITS) -> int:
    if type(value) is int and least <= value <= most:
        return value
    found = number(value, place)
    if found.q != 1 or not least <= found <= most:
        raise Malformed(f"{place} must be a whole number from {least} to {most}: {shown(value)}")
    return int(found.p)
