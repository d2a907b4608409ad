"""Text whose runs differ in font. Raised and struck-out characters change what it says."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..grid import Unreadable

LONGEST_TEXT = 2**16
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_PARTLY_STRUCK = Unreadable("has digits that are struck out beside others; delete them")


class Font(NamedTuple):
    struck: bool = False
    raised: bool = False
    lowered: bool = False


PLAIN = Font()
Run = tuple[str, Font | None]
"""With no font of its own, a run has the cell's."""
RichText = tuple[Run, ...]


def compact(runs: Sequence[Run]) -> str | RichText:
    """Most text has no font of its own, and is kept as a string."""
    if sum(len(text) for text, _ in runs) > LONGEST_TEXT:
        raise ValueError("a cell's text is longer than spreadsheets allow")
    if any(font is not None for _, font in runs):
        return tuple(runs)
    return "".join(text for text, _ in runs)


def flatten(runs: RichText, cell_font: Font) -> tuple[str, bool]:
    """The text as one would type it, and whether any of it is struck out."""
    fonts = [(text, font or cell_font) for text, font in runs if text]
    struck = "".join(text for text, font in fonts if font.struck).strip()
    kept = "".join(text for text, font in fonts if not font.struck).strip()
    if kept and re.search(r"\d", struck):
        return _PARTLY_STRUCK, True
    groups = [
        (level, "".join(text for text, _ in group))
        for level, group in itertools.groupby(fonts, lambda run: run[1].raised - run[1].lowered)
    ]
    typed = ""
    for level, text in groups:
        after_digit = typed.rstrip()[-1:].isdecimal() and bool(text.strip())
        if level > 0 and after_digit and text.strip() not in ("st", "nd", "rd", "th"):
            text = "^" + text.lstrip().replace("−", "-").replace("–", "-")
        elif level > 0 and len(groups) > 1:
            text = text.translate(_RAISED)
        elif level < 0 and after_digit:  # B₁₀ is B10, but 10₂ is not 102
            text = "_" + text
        typed += text
    return typed, bool(struck)
