"""TOML and JSON text to plain data, within the limits."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Any

import tomli  # tomllib's source, compiled: over twice as fast, and the same on every Python

from blife.model import Fault, InputError, limits
from blife.model.errors import Path, shown

# An unclosed string matches too, so that no text is scanned twice.
JSON_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
TOML_STRING = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    rf"|{JSON_STRING}|'[^'\n]*+'?"
)
_TOML_CURES = {
    "Cannot overwrite a value": "duplicate key; give each key once in its table",
    "Duplicate inline table key": "duplicate key in { }; give each key once",
    "Cannot declare": "duplicate table; give it once, or open each of a list with [[ ]]",
    "Invalid value": (
        "not valid TOML: a value is missing or unreadable; put text in straight quotes "
        '("pump"), and write numbers as 0.5 and switches as true or false'
    ),
    "Expected newline": (
        "not valid TOML: something follows the value; write a number with a decimal point and "
        'no unit or separator (1200.5), and a percentage in quotes ("10%")'
    ),
}


@lru_cache(maxsize=4096)
def typed_decimal(text: str) -> Decimal | str:
    """An exponent that no Decimal holds stays text, for the model to refuse at its place."""
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def parse_toml(text: str) -> dict[str, Any]:
    bare = _within_limits(text, rf"{TOML_STRING}|#[^\n]*")
    if b"." * limits.MAX_NESTING in bare.encode("ascii", "replace").translate(None, _IN_KEYS):
        raise _too_deep()
    # Parsing is slow, so a file that is plainly past a limit is refused before it.
    for header, most, what in (
        ("[[subsystem]]", limits.MAX_SUBSYSTEMS, "subsystems"),
        ("[[block]]", limits.MAX_BLOCKS, "blocks"),
        ("[[subsystem.option]]", limits.MAX_TOTAL_OPTIONS, "options in all"),
    ):
        if (count := bare.count(header)) > most:
            raise InputError(f"{count} is past the limit; keep to {most} {what}")
    if _other_tables(bare) > limits.MAX_TABLES:
        raise InputError(f"past the limit; keep to {limits.MAX_TABLES} tables and lists")
    try:
        return tomli.loads(text, parse_float=typed_decimal)
    except tomli.TOMLDecodeError as error:
        raise InputError([_toml_fault(str(error), text)]) from None


def _other_tables(bare: str) -> int:
    """Each bracket or dotted key opens a table, at a kilobyte apiece unless it repeats a name."""
    bare = bare.replace(" ", "")
    for usual in ("[[subsystem]]", "[[subsystem.option]]", "[subsystem.option.uses]"):
        bare = bare.replace(usual, "")
    bare = bare.replace("\nuses.", "\n")
    marks = sum(map(bare.count, "[{.")) - bare.count("uses={")
    return marks - len(re.findall(r"=[+-]?[\d_]++\.", bare)) if marks > limits.MAX_TABLES else marks


def _toml_fault(error: str, text: str) -> Fault:
    reason, _, where = error.rpartition(" (at ")
    found = re.match(r"line (\d+)", where)
    number = int(found[1]) if found else text.rstrip("\n").count("\n") + 1
    line = text.split("\n", number)[number - 1].strip(" \t")
    message = next(
        (cure for start, cure in _TOML_CURES.items() if reason.startswith(start)),
        f"not valid TOML: {reason[:200]}; correct the line",
    )
    if odd := re.search("[\u00a0\u2000-\u200b\u202f\u3000]", re.sub(TOML_STRING, "", line)):
        message = f"holds the special space U+{ord(odd[0]):04X}; retype it as a plain space"
    return Fault(f"{message}. The line reads: {shown(line)[1:-1]}", place=f"line {number}")


class _Repeating(dict[str, Any]):
    """A JSON object that gave some keys more than once."""

    repeated: list[str]


def parse_json(
    text: str, parse_float: Callable[[str], object] = typed_decimal
) -> tuple[Any, list[Fault]]:
    """The data, and a fault for each duplicate key."""
    _within_limits(text, JSON_STRING)
    repeats = False

    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeats
        made = dict(pairs)
        if len(made) < len(pairs):
            made, repeats = _Repeating(made), True
            made.repeated = [key for key, n in Counter(k for k, _ in pairs).items() if n > 1]
        return made

    try:
        data = json.loads(text, parse_float=parse_float, object_pairs_hook=table)
    except json.JSONDecodeError as error:
        near = shown(text[max(0, error.pos - 20) : error.pos + 20].strip())[1:-1]
        message = (
            f"not valid JSON: {error.msg.removesuffix(' at')}, near {' '.join(near.split())}; "
            "check the quotes, commas and brackets"
        )
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError([Fault(message, place=place)]) from None
    paths = _repeated(data, ()) if repeats else ()
    return data, [Fault("duplicate key; give each key once in its object", p) for p in paths]


def _repeated(data: object, path: Path) -> Iterator[Path]:
    if isinstance(data, _Repeating):
        yield from ((*path, key) for key in data.repeated)
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _repeated(value, (*path, key))


def _within_limits(text: str, skipped: str) -> str:
    """Refuses what would exhaust a parser. Returns the text without its strings and comments."""
    bare = re.sub(skipped, "_", text)
    if sum(map(bare.count, ",=[{")) > limits.MAX_VALUES:
        raise InputError(f"past the limit; keep to {limits.MAX_VALUES} values in a file")
    raw = bare.encode("ascii", "replace")
    if b"0" * (limits.MAX_TOKEN + 1) in raw.translate(_WORDS):
        raise InputError(
            f"a number or key is too long; keep to the limit of {limits.MAX_DIGITS} digits"
        )
    brackets = raw.translate(bytes.maketrans(b"{}", b"[]"), _NOT_BRACKETS)
    for _ in range(limits.MAX_NESTING):  # each pass takes off the innermost level
        brackets = brackets.replace(b"[]", b"")
    if b"[]" in brackets or brackets.count(b"[") > limits.MAX_NESTING:
        raise _too_deep()
    return bare


_WORDS = bytes(48 if chr(c).isalnum() or c == 95 else 32 for c in range(256))
_IN_KEYS = bytes(c for c in range(128) if chr(c).isalnum() or chr(c) in "_- \t")
_NOT_BRACKETS = bytes(c for c in range(256) if c not in b"[]{}")


def _too_deep() -> InputError:
    return InputError(f"nested too deeply; keep to the limit of {limits.MAX_NESTING} levels")
