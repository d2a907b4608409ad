"""An xlsx workbook's list of sheets, and what they share. Also .xlsm, .xltx and .xltm."""

from __future__ import annotations

import posixpath
from functools import partial

from blife.model import InputError

from .archive import Archive
from .markup import Attributes, Schema
from .sheet import Tab
from .xlsx_cells import Shared, read_sheet, read_strings
from .xlsx_styles import SPREADSHEET, is_on, read_styles, unescaped

_LINKS = Schema(
    {"": "", "http://schemas.openxmlformats.org/package/2006/relationships": ""},
    {"/": "Relationships", "Relationships": "Relationship"},
)
_WORKBOOK = Schema(SPREADSHEET, {"/": "workbook", "workbook": "sheets calcPr", "sheets": "sheet"})


def xlsx_tabs(archive: Archive) -> list[Tab]:
    main = dict(_relations(archive, "").values()).get("officeDocument", "xl/workbook.xml")
    if main.lower().endswith(".bin"):
        raise InputError("is a binary workbook (.xlsb); save it as .xlsx")
    listed = archive.elements(main, _WORKBOOK)
    links = _relations(archive, main)
    parts = dict(links.values())
    shared = Shared()
    if "styles" in parts:
        shared.styles, shared.conditional_codes = read_styles(archive, parts["styles"])
    if "sharedStrings" in parts:
        shared.strings = read_strings(archive, parts["sharedStrings"])
    tabs = []
    for tag, given in listed:
        if tag == "calcPr":
            shared.uncomputed, shared.stale = is_on(given.get("fullCalcOnLoad")), _is_stale(given)
        elif tag == "sheet":
            link = [v for name, v in given.items() if name.rpartition(" ")[2] == "id"]
            (kind, part), name = links[link[0]], unescaped(given["name"])
            read = partial(read_sheet, archive, part, name, shared) if kind == "worksheet" else None
            tabs.append(Tab(name, given.get("state", "visible") == "visible", read))
    return tabs


def _is_stale(calculation: Attributes) -> bool:
    """Whether the workbook says that it was saved without calculating (ECMA-376 18.2.2)."""
    manual = calculation.get("calcMode") == "manual"
    unsaved = manual and not is_on(calculation.get("calcOnSave", "1"))
    return unsaved or not is_on(calculation.get("calcCompleted", "1"))


def _relations(archive: Archive, name: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that this one refers to, by its id."""
    folder, base = posixpath.split(name)
    listed = archive.elements(posixpath.join(folder, "_rels", f"{base}.rels"), _LINKS)
    links: dict[str, tuple[str, str]] = {}
    for _, link in listed[1:]:
        target = posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/")))
        found = link["Type"].rpartition("/")[2], target.lstrip("/")
        if links.setdefault(link["Id"], found) != found:
            raise ValueError(f"two of its parts have the id {link['Id']}")
    return links
