"""Errors that name the place and the cure."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Never, NoReturn

Path = tuple[str | int, ...]

_MOST_SHOWN = 200
_BIDI_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


@dataclass(frozen=True)
class Fault:
    """One mistake in the input.

    `path` leads to it through the problem file's keys, as ("subsystem", 0, "k"), and `place` says
    the same in the user's terms: a name, a line or a cell.
    """

    message: str
    path: Path = ()
    place: str = ""

    def __str__(self) -> str:
        place = self.place or ".".join(map(str, self.path))
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """Bad input, or input past a stated limit. `faults` lists every mistake found in `source`."""

    def __init__(self, faults: str | Iterable[Fault], source: str = "") -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        lines = [printable(f"{prefix}{fault}") for fault in self.faults[:_MOST_SHOWN]]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"... and at least {len(self.faults) - _MOST_SHOWN} more")
        return "\n".join(lines)


class UnsupportedError(InputError):
    """A valid problem that this engine does not take: too large, or outside its model."""


def assert_never(value: Never) -> NoReturn:
    """Ends every dispatch on a kind, a law or a goal.

    As with `typing.assert_never`, mypy names each call that a new one can reach. If one gets here
    all the same, it is refused, so that it is never valued as something else.
    """
    name = shown(value) if isinstance(value, str) else type(value).__name__
    raise UnsupportedError(f"{name} is unknown to this method; use another")


def printable(text: str) -> str:
    """The text with control characters escaped, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in _BIDI_CONTROLS else c
        for c in text
    )


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if value is None:
        return "null"
    if isinstance(value, dict | list | tuple):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def listed(items: Iterable[object], most: int = 8) -> str:
    """As in a sentence: "2, 5 and 7", or "2, 5, 7 and 40 more"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def nearest(word: object, choices: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, or else the choices."""
    return _nearest(str(word)[:100].casefold(), tuple(choices))


@lru_cache(maxsize=64)  # a slip is often repeated in every row
def _nearest(word: str, choices: tuple[str, ...]) -> str:
    import difflib

    known = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word, known, n=1)
    if close:
        return f'did you mean "{known[close[0]]}"?'
    every = list(known.values())
    return "the choices are " + (", ".join(every[:20]) or "none") + ", ..." * (len(every) > 20)
