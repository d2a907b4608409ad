"""From a file of any format to a `Problem`."""

from __future__ import annotations

import gc
import inspect
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Unpack

from blife.model import Fault, InputError, Overrides, Problem, problem_from_dict
from blife.model.errors import printable, shown
from blife.model.overrides import flag_of, override_dict, without_expect

from .lines import with_lines
from .log import ReadingLog
from .syntax import parse_json, parse_toml
from .text import Notify, PathLike, decode, read_bytes

_KINDS = {".toml": "toml", ".json": "json", ".csv": "table", ".tsv": "table", ".tab": "table"}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    notify: Callable[[str], None] | None = None,
    **overrides: Unpack[Overrides],
) -> Problem:
    """Reads a problem file (TOML or JSON) or a parts table (CSV, TSV or xlsx).

    A parts table takes its objective and budgets from the overrides. `sheet` picks a workbook's
    sheet, `time_unit` names the unit of a table's times, and `decimal` is its decimal mark, "."
    or ",". Notices, such as the columns that were ignored, go to `notify`, or else become
    warnings. Raises one `InputError` with all of the file's mistakes.
    """
    content = read_bytes(path)
    with reading(path, notify) as tell, _collector_paused():
        text = None if content.startswith((_ZIP, _OLD_OFFICE)) else decode(content, encoding, tell)
        kind = "table" if text is None else _kind(os.fspath(path), text)
        if not isinstance(time_unit, str | None):
            raise InputError(f'time_unit must be text such as "h", not {shown(time_unit)}')
        if sheet is not None and text is not None:
            tell("is not a workbook, so --sheet does not apply")
        if text is not None and kind != "table":
            return _from_text(text, kind == "toml", overrides, tell, time_unit)
        return _from_table(text or content, overrides, tell, sheet, time_unit, decimal)


def _from_table(
    content: str | bytes,
    overrides: Overrides,
    tell: Notify,
    sheet: str | int | None,
    time_unit: str | None,
    decimal: str | None,
) -> Problem:
    from .delimited import read_delimited
    from .table import Table

    if isinstance(content, str):
        grid = read_delimited(content)
    else:
        from .headers import likeness
        from .workbooks import read_workbook

        grid = read_workbook(content, sheet, ReadingLog(tell, tell), likeness)
    flags = override_dict({}, **overrides)
    constrained = [*flags["budget"], flags["objective"].get("minimize")]
    table = Table(grid, [name for name in constrained if isinstance(name, str)], time_unit, decimal)
    for notice in table.notices:
        tell(notice)
    return _build(table.data, overrides, table.faults, table.locate)


def _from_text(
    text: str, toml: bool, overrides: Overrides, tell: Notify, time_unit: str | None = None
) -> Problem:
    """The problem in TOML or JSON text."""
    data, faults = (parse_toml(text), []) if toml else parse_json(text)
    if isinstance(data, dict) and "design" in data and "subsystem" not in data:
        raise InputError("is a result or a certificate; give the problem file that it came from")
    own = data.setdefault("time_unit", time_unit) if isinstance(data, dict) else None
    if time_unit is not None and own not in (None, time_unit):
        message = f"is {shown(own)}, and --time-unit converts parts tables only; leave the flag out"
        faults.append(Fault(message, ("time_unit",)))
    problem = _build(data, overrides, faults, lambda found: with_lines(found, text, toml=toml))
    if problem.expect and any(value not in (None, {}) for value in overrides.values()):
        try:
            changed = problem_from_dict(data) != problem
        except InputError:  # the file is whole only with its overrides, so [expect] assumes them
            changed = False
        if changed:
            tell("[expect] is set aside: it describes the file's own objective, budgets and caps")
            return without_expect(problem)
    return problem


def _build(
    data: Any,
    overrides: Overrides,
    faults: Sequence[Fault],
    locate: Callable[[Sequence[Fault]], list[Fault]],
) -> Problem:
    try:
        problem = problem_from_dict(
            override_dict(data, **overrides) if isinstance(data, dict) else data
        )
        if not faults:
            return problem
    except InputError as error:
        faults = [*faults, *error.faults]
    flags = [Fault(f.message, place=flag) for f in faults if (flag := flag_of(f.path, overrides))]
    in_file = [fault for fault in faults if not flag_of(fault.path, overrides)]
    raise InputError([*dict.fromkeys(flags), *locate(in_file)])


def _kind(name: str, text: str) -> str:
    """By the file's extension, and for a pipe or an unknown extension by its content."""
    if kind := _KINDS.get(os.path.splitext(name)[1].lower()):
        return kind
    if text.lstrip().startswith("{"):
        return "json"
    return "toml" if re.search(r"^[ \t]*+(\[|(?!sep=)\w++[ \t]*+=)", text, re.M) else "table"


@contextmanager
def reading(path: PathLike, notify: Notify | None = None) -> Iterator[Notify]:
    """Puts the file's name on the errors and notices of what runs inside."""
    source = os.fspath(path)

    def tell(notice: str) -> None:
        (notify or _warn)(printable(f"{source}: {notice}"))

    try:
        yield tell
    except InputError as error:
        raise type(error)(error.faults, source) from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes no cycles, and looking for them among so many new objects doubles its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _warn(notice: str) -> None:
    """The warning points at the first caller outside the readers."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(notice, stacklevel=level)


def read_json(path: PathLike, *, notify: Notify | None = None) -> Any:
    """Any JSON file, with a problem file's encodings and limits. Fractions become floats."""
    content = read_bytes(path)
    with reading(path, notify) as tell:
        return strict_json(decode(content, None, tell))


def strict_json(text: str) -> Any:
    data, faults = parse_json(text, float)
    if faults:
        raise InputError(with_lines(faults, text, toml=False))
    return data
