"""The number formats and fonts of an xlsx workbook (ECMA-376 18.8)."""

from __future__ import annotations

import re

from .archive import Archive
from .markup import Attributes, Schema
from .number_formats import BUILT_IN, GENERAL
from .rich_text import PLAIN, Font
from .sheet import Style

SPREADSHEET = {
    "": "",
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main": "",
    "http://purl.oclc.org/ooxml/spreadsheetml/main": "",  # Strict
    "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main": "x14:",
    "http://schemas.microsoft.com/office/excel/2006/main": "xm:",
}
_STYLES = Schema(
    SPREADSHEET,
    {
        "/": "styleSheet",
        "styleSheet": "numFmts fonts cellXfs dxfs",
        "numFmts dxf": "numFmt",
        "fonts": "font",
        "font": "strike vertAlign",
        "cellXfs": "xf",
        "dxfs": "dxf",
    },
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def read_styles(archive: Archive, part: str) -> tuple[list[Style], list[str | None]]:
    """The cell styles, and the number format, if any, of each style of conditional formatting."""
    codes, section = dict(BUILT_IN), ""
    fonts: list[Font] = []
    cells: list[tuple[int, int]] = []
    conditional: list[str | None] = []
    for tag, given in archive.elements(part, _STYLES):
        if tag in _STYLES.children["styleSheet"]:
            section = tag
        elif tag == "numFmt" and section == "dxfs":
            conditional[-1] = format_code(given)
        elif tag == "numFmt":
            codes[int(given["numFmtId"])] = format_code(given)
        elif tag == "dxf":
            conditional.append(None)
        elif tag == "font":
            fonts.append(PLAIN)
        elif tag == "xf":
            cells.append((int(given.get("numFmtId", 0)), int(given.get("fontId", 0))))
        elif section == "fonts":
            fonts[-1] = with_property(fonts[-1], tag, given)
    numbered = dict(enumerate(fonts))
    styles = [Style(codes.get(code, GENERAL), numbered.get(font, PLAIN)) for code, font in cells]
    return styles, conditional


def format_code(given: Attributes) -> str:
    if "formatCode" in given:
        return unescaped(given["formatCode"])
    return BUILT_IN.get(int(given["numFmtId"]), GENERAL)


def with_property(font: Font, tag: str, given: Attributes) -> Font:
    if tag == "strike":
        return font._replace(struck=is_on(given.get("val", "1")))
    level = given.get("val")
    return font._replace(raised=level == "superscript", lowered=level == "subscript")


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def unescaped(text: str) -> str:
    """_x000D_ stands for one UTF-16 code unit (ECMA-376 22.9.2.19)."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
