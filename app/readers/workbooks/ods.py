"""The sheets of an OpenDocument spreadsheet (OpenDocument 1.3, part 3, chapter 9)."""

from __future__ import annotations

import re
from functools import partial

from blife.model import InputError

from .archive import Archive
from .damage import HAS_PASSWORD
from .markup import Attributes, Schema
from .ods_styles import CALC, CHILDREN, OFFICE, PREFIXES, TABLE, TEXT, Styles
from .ods_table import Cell, Cost, FoldedSheet, Row, shown_unit
from .rich_text import LONGEST_TEXT, Font, Run, compact
from .sheet import (
    BOOLEANS,
    DAMAGED,
    UNCOMPUTED,
    Tab,
    Value,
    check_count,
    error_value,
    stored_number,
)
from .shown import A_DATE

_ROWS = "table:table-row-group table:table-header-rows table:table-rows"
_COLUMNS = "table:table-column-group table:table-header-columns table:table-columns"
_SPANS = "text:span text:a text:date text:time text:sheet-name text:title text:file-name"
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_STYLES = Schema(
    PREFIXES, {"/": "office:document-styles", "office:document-styles": "office:styles", **CHILDREN}
)
_CONTENT = Schema(
    PREFIXES,
    {
        "/": "office:document-content",
        "office:document-content": "office:automatic-styles office:body",
        **CHILDREN,
        "office:body": "office:spreadsheet",
        "office:spreadsheet": "table:table",
        f"table:table {_ROWS} {_COLUMNS}": f"table:table-row table:table-column {_ROWS} {_COLUMNS} "
        "calcext:conditional-formats",
        "table:table-row": "table:table-cell table:covered-table-cell",
        "table:table-cell": "text:p text:h",
        f"text:p text:h {_SPANS}": f"{_SPANS} {' '.join(_SPACES)}",
        "calcext:conditional-formats": "calcext:conditional-format",
        "calcext:conditional-format": "calcext:condition",
    },
)
_MANIFEST = "META-INF/manifest.xml"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_NAME, _REPEATED = f"{TABLE} style-name", f"{TABLE} number-columns-repeated"
_DEFAULT = f"{TABLE} default-cell-style-name"
_TYPE, _VALUE, _FORMULA = f"{OFFICE} value-type", f"{OFFICE} value", f"{TABLE} formula"
_ROWS_SPANNED, _COLUMNS_SPANNED = f"{TABLE} number-rows-spanned", f"{TABLE} number-columns-spanned"
_CALC_TYPE, _STRING = f"{CALC} value-type", f"{OFFICE} string-value"
_WHITE_SPACE = re.compile(r"\n[ \t\n]*")
_MOST_SPACES = 100  # of one text:s element


def ods_tabs(archive: Archive) -> list[Tab]:
    if _MANIFEST in archive and archive.mentions(_MANIFEST, b"encryption-data"):
        raise InputError(HAS_PASSWORD)
    styles = Styles()
    if "styles.xml" in archive:
        archive.parse("styles.xml", _STYLES, styles.opened, styles.closed)
    content = _Content(styles)
    archive.parse("content.xml", _CONTENT, content.opened, content.closed)
    return content.tabs


class _Content:
    def __init__(self, styles: Styles) -> None:
        self.styles, self.cost = styles, Cost()
        self.tabs: list[Tab] = []
        self.table = FoldedSheet("")
        self.row, self.row_style = Row(1, 0, False, []), ""
        self.column = 0
        self.cell: Attributes = {}
        self.runs: list[Run] = []
        self.fonts: list[Font | None] = []  # of the open paragraph and the spans in it
        self.paragraphs = self.length = 0
        self.ranges = ""

    def opened(self, tag: str, given: Attributes) -> None:
        if tag == "table:table-cell" or tag == "table:covered-table-cell":
            self.cell, self.paragraphs, self.length = given, 0, 0
        elif tag == "text:p" or tag == "text:h":
            if self.paragraphs:
                self._write("\n")
            self.paragraphs += 1
            self.fonts.append(None)
        elif tag in _SPACES:
            spaces = min(_count(given, f"{TEXT} c"), _MOST_SPACES)
            self._write(_SPACES[tag] * spaces)
        elif tag.startswith("text:"):
            self.fonts.append(self._font(given.get(f"{TEXT} style-name", "")))
        elif tag == "table:table-row":
            height = _count(given, f"{TABLE} number-rows-repeated")
            self.row = Row(self.row.top + self.row.height, height, self._hides("row", given), [])
            self.row_style, self.column = given.get(_DEFAULT, ""), 0
        elif tag == "table:table-column":
            style, hidden = given.get(_DEFAULT, "Default"), self._hides("column", given)
            self.table.add_columns(_count(given, _REPEATED), style, hidden)
        elif tag == "table:table":
            self._begin_table(given)
        elif tag == "calcext:conditional-format":
            self.ranges = given.get(f"{CALC} target-range-address", "")
        elif tag == "calcext:condition":
            condition, style = (given.get(f"{CALC} {k}", "") for k in ("value", "apply-style-name"))
            self.table.conditional.append((self.ranges, condition, style))
        elif not self.tabs:
            self.styles.opened(tag, given)

    def closed(self, tag: str, text: str) -> None:
        if self.fonts:
            if text:  # a line end in the XML, with its indent, is one space (6.1.2)
                self._write(_WHITE_SPACE.sub(" ", text))
            if tag and tag not in _SPACES:
                self.fonts.pop()
        elif tag == "table:table-cell":
            self._end_cell()
        elif tag == "table:covered-table-cell":  # what it holds is under a merged cell
            self.column += _count(self.cell, _REPEATED)
        elif tag == "table:table-row" and self.row.cells:
            self.table.rows.append(self.row)
        elif not self.tabs:
            self.styles.closed(tag, text)

    def _begin_table(self, given: Attributes) -> None:
        check_count(len(self.tabs) + 1)
        name = given.get(f"{TABLE} name", f"Sheet{len(self.tabs) + 1}")
        self.table, self.row = FoldedSheet(name), Row(1, 0, False, [])
        visible = not self.styles.hides("table", given.get(_NAME, ""))
        self.tabs.append(Tab(name, visible, partial(self.table.unfold, self.styles, self.cost)))

    def _hides(self, kind: str, given: Attributes) -> bool:
        shows = given.get(f"{TABLE} visibility", "visible") == "visible"
        return not shows or self.styles.hides(f"table-{kind}", given.get(_NAME, ""))

    def _font(self, name: str) -> Font | None:
        """None if the span leaves the cell's font as it is."""
        around = self.fonts[-1]
        font = self.styles.font("text", name, around or Font())
        says_struck = self.styles.font("text", name, Font(struck=True)).struck == font.struck
        return font if around or font != Font() or says_struck else None

    def _write(self, text: str) -> None:
        self.length += len(text)
        if self.length <= LONGEST_TEXT:
            self.runs.append((text, self.fonts[-1] if self.fonts else None))

    def _end_cell(self) -> None:
        given, width = self.cell, _count(self.cell, _REPEATED)
        shown = "".join([text for text, _ in self.runs])
        if (value := self._value(shown)) != "":
            style = given.get(_NAME, self.row_style)
            spans = _count(given, _ROWS_SPANNED), _count(given, _COLUMNS_SPANNED)
            unit = shown_unit(shown) if type(value) is float else ""
            percent = given.get(_TYPE) == "percentage"
            self.row.cells.append(Cell(self.column, width, value, unit, style, percent, *spans))
        self.column += width
        self.runs.clear()

    def _value(self, shown: str) -> Value:
        given = self.cell
        kind, formula = given.get(_TYPE), _FORMULA in given
        if self.length > LONGEST_TEXT:
            return DAMAGED
        if given.get(_CALC_TYPE) == "error" or (formula and _ERROR.fullmatch(shown)):
            return error_value(shown)
        if formula and (given.get(_VALUE), shown) in (("1", "TRUE"), ("0", "FALSE")):
            return shown == "TRUE"
        missing = UNCOMPUTED if formula else DAMAGED
        if kind in ("float", "percentage", "currency"):
            return stored_number(given[_VALUE]) if given.get(_VALUE) else missing
        if kind in ("date", "time"):
            return A_DATE
        if kind == "boolean":
            return BOOLEANS.get(given.get(f"{OFFICE} boolean-value", "").lower(), missing)
        text = compact(self.runs)
        if stored := given.get(_STRING):  # the paragraphs then hold what its format makes of it
            return stored if isinstance(text, str) else text
        return UNCOMPUTED if formula and not self.paragraphs and _STRING not in given else text


def _count(given: Attributes, name: str) -> int:
    if name not in given:
        return 1
    if not 0 < (count := int(given[name])) < 2**31:
        raise ValueError(f"{name.rpartition(' ')[2]} is {count}")
    return count
