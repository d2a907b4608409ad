"""Which sheet of a workbook is read."""

from __future__ import annotations

from collections.abc import Callable

from blife.model import InputError
from blife.model.errors import nearest, shown

from ..grid import Grid, Likeness, folded
from ..log import ReadingLog
from .damage import refusing_damage
from .sheet import Sheet, Tab


def choose(
    tabs: list[Tab],
    kind: str,
    wanted: str | int | None,
    log: ReadingLog,
    likeness: Callable[[Grid], Likeness],
) -> Grid:
    if not any(tab.read for tab in tabs):
        raise InputError("has no worksheet; give a workbook that holds the parts table")
    if wanted is None:
        sheet = _likeliest(tabs, kind, log, likeness)
    else:
        tab = _named(tabs, wanted)
        sheet = _read(tab, kind)
        if tab.visible:
            log.mention(f"read sheet {shown(tab.name)}")
        else:
            log.notice(f"read sheet {shown(tab.name)}, which is hidden")
    for notice in sheet.notices:
        log.notice(notice)
    if sheet.grid.formats_unseen:
        log.assume(
            f"The conditional formatting of sheet {shown(sheet.grid.sheet)} is taken to show no "
            "unit or percentage; save the workbook as .xlsx to have that checked."
        )
    return sheet.grid


def _read(tab: Tab, kind: str) -> Sheet:
    if tab.read is None:
        raise InputError(f"sheet {shown(tab.name)} holds no cells; choose another with --sheet")
    with refusing_damage(kind):
        return tab.read()


def _named(tabs: list[Tab], wanted: str | int) -> Tab:
    """A number counts the tabs that show, unless one of them has it as its name."""
    visible = [tab for tab in tabs if tab.visible]
    text = str(wanted)
    numbered = {str(number): tab for number, tab in enumerate(visible, 1)}
    for found in (
        [tab for tab in visible if tab.name == text],
        [numbered[text.strip()]] if text.strip() in numbered else [],
        [tab for tab in tabs if tab.name == text],
        [tab for tab in visible + tabs if folded(tab.name) == folded(text)],
    ):
        if found:
            return found[0]
    raise InputError(f"has no sheet {shown(wanted)}; {nearest(wanted, (t.name for t in visible))}")


def _likeliest(
    tabs: list[Tab], kind: str, log: ReadingLog, likeness: Callable[[Grid], Likeness]
) -> Sheet:
    worksheets = [tab for tab in tabs if tab.read]
    visible = [tab for tab in worksheets if tab.visible]
    if not visible:
        raise InputError(
            f"shows no worksheet; --sheet {shown(worksheets[0].name)} reads that hidden one"
        )
    best, rank = Sheet(""), (Likeness.NONE, -1)
    tables: list[tuple[Likeness, str]] = []
    for tab in visible:
        try:
            sheet = _read(tab, kind)
        except InputError as error:
            if len(visible) == 1:
                raise
            # It may be the parts table, so it cannot be passed over.
            raise InputError(
                f"sheet {shown(tab.name)}: {error}. If the parts table is on another sheet, name "
                "that with --sheet"
            ) from None
        like = likeness(sheet.grid) if sheet.grid.rows else Likeness.NONE
        if (like, bool(sheet.grid.rows)) > rank:
            best, rank = sheet, (like, bool(sheet.grid.rows))
        if like >= Likeness.PARTS_LIST:
            tables.append((like, tab.name))
    _tell(best.grid.sheet, sorted(tables, key=lambda table: -table[0]), worksheets, log)
    return best


def _tell(
    name: str, tables: list[tuple[Likeness, str]], worksheets: list[Tab], log: ReadingLog
) -> None:
    """`tables` are the visible sheets that look like parts tables, the likeliest first."""
    if len(tables) > 1 and tables[0][0] == tables[1][0]:
        raise InputError(
            f"sheets {shown(name)} and {shown(tables[1][1])} both hold a parts table; "
            "choose one with --sheet"
        )
    if tables and len(worksheets) > 1:
        log.notice(f"read sheet {shown(name)}; --sheet chooses another")
    elif hidden := [shown(tab.name) for tab in worksheets if not tab.visible][:5]:
        log.mention(f"read sheet {shown(name)}; hidden, and not read: {', '.join(hidden)}")
    else:
        log.mention(f"read sheet {shown(name)}")
    if others := [shown(other) for _, other in tables[1:6]]:
        log.assume(
            f"The parts table is taken to be sheet {shown(name)}, and not {' or '.join(others)}; "
            "choose the sheet with --sheet."
        )
