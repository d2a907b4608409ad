"""The styles of an OpenDocument spreadsheet, with its data styles as number format codes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache

from .markup import Attributes
from .number_formats import DATE, GENERAL
from .rich_text import Font
from .sheet import Style

OFFICE, TABLE, TEXT, STYLE, NUMBER = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"
    for name in ("office", "table", "text", "style", "datastyle")
)
CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
PREFIXES = {
    OFFICE: "office:",
    TABLE: "table:",
    TEXT: "text:",
    STYLE: "style:",
    NUMBER: "number:",
    CALC: "calcext:",
}
_KINDS = ("number", "currency", "percentage", "date", "time", "boolean", "text")
CHILDREN = {
    "office:styles office:automatic-styles": " ".join(
        ["style:style", *(f"number:{kind}-style" for kind in _KINDS)]
    ),
    "style:style": "style:text-properties style:table-properties style:table-row-properties "
    "style:table-column-properties style:map",
    " ".join(f"number:{kind}-style" for kind in _KINDS): "number:number number:scientific-number "
    "number:fraction number:text number:currency-symbol number:text-content style:map "
    "style:text-properties",
    "number:number": "number:embedded-text",
}
LOCAL_CURRENCY = "¤"  # stands for that of the computer which saved the file
_MOST_STYLES = 200_000
_MOST_ANCESTORS = 50
_UNKNOWN_CODE = "[unknown"  # no format: a number in it is refused


@dataclass
class _DataStyle:
    kind: str
    code: str = ""
    maps: list[tuple[str, str]] = field(default_factory=list)  # a condition and another style


@dataclass
class _Style:
    parent: str = ""
    data: str | None = None
    struck: bool | None = None
    position: float | None = None  # of the text, in percent above the line
    hidden: bool = False  # a sheet, or a row or column with no size
    maps: list[str] = field(default_factory=list)  # the styles of conditional formatting


class Styles:
    """Collects styles from XML events (OpenDocument 1.3, part 3, chapter 16)."""

    def __init__(self) -> None:
        self._styles: dict[tuple[str, str], _Style] = {}  # by family and name
        self._data: dict[str, _DataStyle] = {}
        self._names: dict[str, str] = {}  # by the name that the user sees
        self._open: _Style | _DataStyle = _Style()
        # Styles come before the cells, which ask for the same few again and again.
        self.cell, self.font, self.code = cache(self._cell), cache(self._font), cache(self._code)
        self._number: Attributes = {}
        self._embedded: list[tuple[int, str]] = []
        self._position = 0

    def opened(self, tag: str, given: Attributes) -> None:
        name = given.get(f"{STYLE} name", "")
        if len(self._styles) + len(self._data) > _MOST_STYLES:
            raise ValueError(f"it has over {_MOST_STYLES} styles")
        if tag == "style:style":
            self._open = self._styles[given.get(f"{STYLE} family", ""), name] = _Style(
                given.get(f"{STYLE} parent-style-name", ""), given.get(f"{STYLE} data-style-name")
            )
            self._names[given.get(f"{STYLE} display-name", name)] = name
        elif tag.endswith("-style"):
            self._open = self._data[name] = _DataStyle(tag[len("number:") : -len("-style")])
        elif isinstance(self._open, _Style):
            _set_properties(self._open, tag, given)
        elif tag == "style:map":
            condition = given[f"{STYLE} condition"].replace("value()", "").replace("!=", "<>")
            self._open.maps.append((condition.strip(), given[f"{STYLE} apply-style-name"]))
        elif tag == "style:text-properties":
            self._open.code += "[Colour]" * any(key.endswith(" color") for key in given)
        elif tag == "number:number":
            self._number, self._embedded = given, []
        elif tag == "number:embedded-text":
            self._position = int(given[f"{NUMBER} position"])

    def closed(self, tag: str, text: str) -> None:
        style = self._open
        if not isinstance(style, _DataStyle) or len(style.code) > 2**12:
            return
        if tag == "number:embedded-text":
            self._embedded.append((self._position, text))
        elif tag == "number:number":
            style.code += self._placeholders()
        elif tag == "number:text" and style.kind == "percentage":
            style.code += "%".join(map(_quoted, text.split("%")))
        elif tag == "number:currency-symbol":
            style.code += _quoted(text or LOCAL_CURRENCY)
        elif tag == "number:text":
            style.code += _quoted(text)
        else:
            codes = {"scientific-number": "0E+0", "fraction": "?/?", "text-content": "@"}
            style.code += codes.get(tag.removeprefix("number:"), "")

    def _placeholders(self) -> str:
        least = min(int(self._number.get(f"{NUMBER} min-integer-digits", 1)), 20)
        places = ["0"] * least or ["#"]  # from the right
        for position, text in self._embedded[:20]:
            position = min(max(position, 0), 20)
            places += ["#"] * (position + 1 - len(places))
            places[position] += _quoted(text)
        factor = f"{float(self._number.get(f'{NUMBER} display-factor', 1)):.0f}"
        if not re.fullmatch("1(000)*", factor):
            return _UNKNOWN_CODE
        return "".join(reversed(places)) + "," * (len(factor) // 3)

    def hides(self, family: str, name: str) -> bool:
        return (family, name) in self._styles and self._styles[family, name].hidden

    def _cell(self, name: str) -> Style:
        return Style(self.code(name) or GENERAL, self.font("table-cell", name, Font()))

    def _font(self, family: str, name: str, around: Font) -> Font:
        for style in reversed(self._lineage(family, name)):
            if style.struck is not None:
                around = around._replace(struck=style.struck)
            if style.position is not None:
                around = around._replace(raised=style.position > 0, lowered=style.position < 0)
        return around

    def _code(self, name: str) -> str | None:
        """The number format that a cell style sets or inherits."""
        lineage = self._lineage("table-cell", self._names.get(name, name))
        data = next((style.data for style in lineage if style.data), "")
        if data not in self._data:
            return None
        own = self._data[data]
        sections = [
            f"[{condition}]{_section(self._data[other])}" if other in self._data else _UNKNOWN_CODE
            for condition, other in own.maps[:5]
        ]
        if own.kind == "text" and sections:
            # The last section for numbers takes all the rest, though it is saved with a condition.
            if len(sections) == 3 or own.maps[-1][0].startswith("<=1.79769"):
                sections[-1] = sections[-1].partition("]")[2]
            if "@" not in own.code:
                sections += [""] * (3 - len(sections))
        return ";".join([*sections, _section(own)]) or '""'

    def conditional(self, name: str) -> list[str]:
        """The styles that a cell style's own conditions may apply."""
        style = self._styles.get(("table-cell", name))
        return style.maps if style else []

    def _lineage(self, family: str, name: str) -> list[_Style]:
        found: list[_Style] = []
        while (family, name) in self._styles and len(found) < _MOST_ANCESTORS:
            found.append(self._styles[family, name])
            name = found[-1].parent
        return found


def _section(style: _DataStyle) -> str:
    return {"date": DATE, "time": DATE, "boolean": GENERAL}.get(style.kind, style.code)


def _quoted(text: str) -> str:
    return '\\"'.join(f'"{piece}"' if piece else "" for piece in text.split('"'))


def _set_properties(style: _Style, tag: str, given: Attributes) -> None:
    if tag == "style:map":
        style.maps.append(given[f"{STYLE} apply-style-name"])
    elif tag == "style:text-properties":
        if line := {given.get(f"{STYLE} text-line-through-{key}") for key in ("style", "type")} - {
            None
        }:
            style.struck = "none" not in line
        if position := given.get(f"{STYLE} text-position", "").split():
            level = position[0].rstrip("%")
            style.position = {"super": 33, "sub": -33}.get(level) or float(level)
    else:
        size = given.get(f"{STYLE} row-height") or given.get(f"{STYLE} column-width", "")
        no_size = re.fullmatch(r"0+(\.0*)?[a-z]*", size)
        style.hidden |= given.get(f"{TABLE} display") == "false" or bool(no_size)
