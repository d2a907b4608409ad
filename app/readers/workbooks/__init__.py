"""From a workbook's bytes to the cells that its user sees. docs/workbooks.md has the rules."""

from __future__ import annotations

from collections.abc import Callable

from ..grid import Grid, Likeness
from ..log import ReadingLog
from .archive import Archive
from .choosing import choose
from .compound import SIGNATURE
from .damage import refusing_damage
from .ods import ods_tabs
from .xls import xls_tabs
from .xlsx import xlsx_tabs

__all__ = ["read_workbook"]


def read_workbook(
    content: bytes, sheet: str | int | None, log: ReadingLog, likeness: Callable[[Grid], Likeness]
) -> Grid:
    """The chosen sheet, or else the visible one that is most like a parts table."""
    if content.startswith(SIGNATURE):
        kind = "xls"
        with refusing_damage(kind):
            tabs = xls_tabs(content)
    else:
        with refusing_damage("xlsx or ods"):
            archive = Archive(content)
        kind = "ods" if "content.xml" in archive else "xlsx"
        with refusing_damage(kind):
            tabs = ods_tabs(archive) if kind == "ods" else xlsx_tabs(archive)
    return choose(tabs, kind, sheet, log, likeness)
