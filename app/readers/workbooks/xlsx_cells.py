"""The cells of an xlsx sheet (ECMA-376 18.3), and the strings that sheets share (18.4)."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from .archive import Archive
from .conditional import Rule, comparison
from .markup import Attributes, Schema
from .rich_text import LONGEST_TEXT, PLAIN, Font, RichText, Run, compact
from .sheet import (
    BOOLEANS,
    DAMAGED,
    TWO_VALUES,
    UNCOMPUTED,
    Area,
    Sheet,
    Style,
    Value,
    area,
    column_number,
    error_value,
    stored_number,
)
from .shown import A_DATE
from .xlsx_styles import SPREADSHEET, format_code, is_on, unescaped, with_property

_TEXT = {"si is": "t r", "r": "rPr t", "rPr": "strike vertAlign"}
_STRINGS = Schema(SPREADSHEET, {"/": "sst", "sst": "si", **_TEXT})
_WORKSHEET = Schema(
    SPREADSHEET,
    {
        "/": "worksheet",
        "worksheet": "cols sheetData sheetCalcPr mergeCells conditionalFormatting extLst",
        "cols": "col",
        "sheetData": "row",
        "row": "c",
        "c": "f v is",
        **_TEXT,
        "mergeCells": "mergeCell",
        "conditionalFormatting": "cfRule",
        "cfRule": "formula",
        # A rule that refers to another sheet is kept in an extension, with a style of its own.
        "extLst": "ext",
        "ext": "x14:conditionalFormattings",
        "x14:conditionalFormattings": "x14:conditionalFormatting",
        "x14:conditionalFormatting": "x14:cfRule xm:sqref",
        "x14:cfRule": "x14:dxf",
        "x14:dxf": "numFmt",
    },
)
_OPERATORS = {
    "lessThan": "<",
    "lessThanOrEqual": "<=",
    "equal": "=",
    "notEqual": "<>",
    "greaterThanOrEqual": ">=",
    "greaterThan": ">",
}
_column = lru_cache(maxsize=1024)(column_number)


@dataclass
class Shared:
    """What a workbook holds for all its sheets."""

    styles: list[Style] = field(default_factory=list)
    conditional_codes: list[str | None] = field(default_factory=list)
    strings: list[str | RichText] = field(default_factory=list)
    uncomputed: bool = False  # as a program that only writes formulas leaves a workbook
    stale: bool = False


def read_strings(archive: Archive, part: str) -> list[str | RichText]:
    texts = _Texts()
    archive.parse(part, _STRINGS, texts.opened, texts.closed)
    return texts.found


def read_sheet(archive: Archive, part: str, name: str, shared: Shared) -> Sheet:
    cells = _Cells(Sheet(name), shared)
    archive.parse(part, _WORKSHEET, cells.opened, cells.closed)
    if cells.uncomputed:  # XlsxWriter saves 0 in place of a result
        for zero in cells.zeros:
            cells.sheet.never_computed(zero)
    if shared.stale and cells.has_formulas:
        cells.sheet.notices.append(
            "was saved without calculating, so its formulas' results may be out of date; "
            "calculate it (F9) and save it"
        )
    return cells.sheet.finish()


class _Texts:
    def __init__(self) -> None:
        self.found: list[str | RichText] = []
        self.runs: list[Run] = []
        self.font: Font | None = None

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "rPr":
            self.font = PLAIN
        elif tag == "strike" or tag == "vertAlign":
            self.font = with_property(self.font or PLAIN, tag, attributes)

    def closed(self, tag: str, text: str) -> None:
        if tag == "t":
            self.runs.append((unescaped(text), self.font))
            if len(self.runs) > LONGEST_TEXT:
                raise ValueError("a cell's text is longer than spreadsheets allow")
        elif tag == "r":
            self.font = None
        elif tag == "si" or tag == "is":
            self.found.append(compact(self.runs))
            self.runs.clear()


class _Cells:
    def __init__(self, sheet: Sheet, shared: Shared) -> None:
        self.sheet, self.shared, self.inline = sheet, shared, _Texts()
        self.row, self.column = 0, -1
        self.cell: Attributes = {}
        self.formula: Attributes | None = None
        self.values: list[str] = []
        self.zeros: list[Area] = []  # the formulas whose saved result is 0
        self.uncomputed, self.has_formulas = shared.uncomputed, False
        self.rule: Attributes = {}
        self.rule_formula = ""
        self.rules: set[Rule] = set()
        self.rule_ranges = ""

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.formula = attributes, None
        elif tag == "v":
            pass
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
            if _is_hidden(attributes, "ht"):
                self.sheet.grid.hidden.append(self.row)
        elif tag == "f":
            self.formula, self.has_formulas = attributes, True
        elif tag == "col" and _is_hidden(attributes, "width"):
            first = int(attributes.get("min", 0))
            self.sheet.hide_columns(first - 1, int(attributes.get("max", first)) - 1)
        elif tag == "mergeCell":
            self.sheet.merge(area(attributes["ref"]))
        elif tag == "sheetCalcPr":
            self.uncomputed |= is_on(attributes.get("fullCalcOnLoad"))
        elif tag == "conditionalFormatting":
            self.rule_ranges = attributes.get("sqref", "")
        elif tag == "cfRule":
            self.rule, self.rule_formula = attributes, ""
        elif tag == "numFmt":
            self.rules.add(Rule(format_code(attributes)))
        else:
            self.inline.opened(tag, attributes)

    def closed(self, tag: str, text: str) -> None:
        if tag == "v":
            if len(text) > LONGEST_TEXT:
                raise ValueError("a cell's text is longer than spreadsheets allow")
            self.values.append(text)
        elif tag == "c":
            self._put()
            self.values.clear()
            self.inline.found.clear()
        elif tag == "formula":
            self.rule_formula = text
        elif tag == "cfRule":
            self._add_rule()
        elif tag == "xm:sqref":
            self.rule_ranges = text
        elif tag.endswith("conditionalFormatting"):
            for rule in self.rules:
                for reference in self.rule_ranges.split():
                    self.sheet.may_format(area(reference), rule)
            self.rules.clear()
        else:
            self.inline.closed(tag, text)

    def _add_rule(self) -> None:
        codes, index = self.shared.conditional_codes, _index(self.rule.get("dxfId", ""))
        code, kind = codes[index] if 0 <= index < len(codes) else None, self.rule.get("type")
        if code is not None and kind not in ("containsErrors", "containsBlanks"):
            sign = _OPERATORS.get(self.rule.get("operator", "")) if kind == "cellIs" else None
            self.rules.add(Rule(code, comparison(sign + self.rule_formula) if sign else None))

    def _put(self) -> None:
        row, self.column = self.row, self.column + 1
        if reference := self.cell.get("r"):
            name = reference.rstrip("0123456789")
            row, self.column = int(reference[len(name) :]), _column(name.strip("$"))
        value = self._value()
        if self.formula is not None and (value is UNCOMPUTED or self.values == ["0"]):
            cells = Area(row, self.column, row, self.column)
            # The one formula of an array stands for all its cells (ECMA-376 18.3.1.40).
            if self.formula.get("t") in ("array", "dataTable") and "ref" in self.formula:
                cells = area(self.formula["ref"])
            if value is UNCOMPUTED:
                self.sheet.never_computed(cells)
            else:
                self.zeros.append(cells)
        if value != "":
            styles, index = self.shared.styles, _index(self.cell.get("s", "0"))
            style = styles[index] if 0 <= index < len(styles) else Style()
            self.sheet.put(row, self.column, value, style)

    def _value(self) -> Value:
        kind = self.cell.get("t", "n")
        found = [self._typed(kind, text) for text in self.values if text.strip()]
        found += [text for text in self.inline.found if text]
        if not found:  # a formula that gave "" has a saved text
            saved = (kind == "str" and self.values) or self.inline.found
            return UNCOMPUTED if self.formula is not None and not saved else ""
        return found[0] if found.count(found[0]) == len(found) else TWO_VALUES

    def _typed(self, kind: str, text: str) -> Value:
        if kind == "n":
            return stored_number(text)
        if kind == "s":
            strings, index = self.shared.strings, _index(text.strip())
            return strings[index] if 0 <= index < len(strings) else DAMAGED
        if kind == "b":
            return BOOLEANS.get(text.strip().lower(), DAMAGED)
        if kind == "e":
            return error_value(text)
        if kind == "d":
            return A_DATE
        return unescaped(text) if kind in ("str", "inlineStr") else DAMAGED


def _index(text: str) -> int:
    """-1 if the text is no index."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 12 else -1


def _is_hidden(attributes: Attributes, size: str) -> bool:
    no_size = re.fullmatch(r"0+(\.0*)?", attributes.get(size, ""))
    return is_on(attributes.get("hidden")) or bool(no_size)
