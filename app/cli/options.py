"""Flags that several commands share."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict, cast

import click

from ..model import Counts, Fault, InputError, Overrides, Problem
from ..model.errors import shown
from ..parallel import require_workers
from ..readers import load, read_design
from . import terminal

Command = Callable[..., Any]

# Paths stay as typed, and the readers and `files` explain what is wrong with them.
PATH = click.Path(readable=False)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, and nothing else."
)
jobs_option = click.option(
    "--jobs",
    default=1,
    callback=lambda _, __, jobs: require_workers(jobs),
    metavar="N",
    help="Use up to N processes. Results do not depend on it.",
)

_PROBLEM_FLAGS = {
    "--alpha": ("A", "Longest life by which this fraction has failed: 0.10 or 10% is B10."),
    "--mission-time": ("T", "Highest reliability at this time."),
    "--minimize": ("RESOURCE", "Least of this resource, with --min-life or --min-reliability."),
    "--min-life": ("T", "The life that is required, at alpha."),
    "--min-reliability": ("R", "The reliability that is required, at the mission time."),
    "--budget": ("NAME=VALUE", "Set one budget; repeat for others."),
    "--max-units": ("N", "Cap the units of every subsystem."),
    "--no-mixing": (None, "Allow one option only in each subsystem."),
    "--sheet": ("NAME", "The sheet of a workbook."),
    "--encoding": ("NAME", "The encoding of a file that is not Unicode, such as cp1252."),
    "--time-unit": ("UNIT", "The unit of times in a parts table, such as h, d or y."),
    "--decimal": ("MARK", 'The decimal mark of a parts table: "." or ",".'),
}


class Reading(TypedDict):
    sheet: str | None
    encoding: str | None
    time_unit: str | None
    decimal: str | None


@dataclass(frozen=True)
class ProblemFlags:
    """How to read a problem's file, and what to change in it. What was not given is None."""

    reading: Reading
    overrides: Overrides

    @property
    def given(self) -> bool:
        return any(value is not None for value in {**self.reading, **self.overrides}.values())

    def load(self, path: str) -> Problem:
        return load(path, notify=terminal.warn, **self.reading, **self.overrides)


def problem_options(command: Command) -> Command:
    """Adds the flags of every command that reads a problem, and passes them on as `flags`."""

    @functools.wraps(command)
    def with_flags(**given: Any) -> Any:
        for flag in _PROBLEM_FLAGS.keys() - {"--budget", "--no-mixing"}:
            key = flag[2:].replace("-", "_")
            if len(set(given[key])) > 1:
                raise InputError(f"{flag} is given twice, with different values; keep one")
            given[key] = given[key][0] if given[key] else None
        reading = {key: given.pop(key) for key in Reading.__annotations__}
        given["mixing"] = False if given.pop("no_mixing") else None
        given["budget"] = _budgets(given["budget"]) or None
        overrides = {key: given.pop(key) for key in Overrides.__annotations__}
        flags = ProblemFlags(cast(Reading, reading), cast(Overrides, overrides))
        return command(flags=flags, **given)

    decorated: Command = with_flags
    for flag, (metavar, text) in reversed(_PROBLEM_FLAGS.items()):
        kind: dict[str, Any] = (
            {"metavar": metavar, "multiple": True} if metavar else {"is_flag": True}
        )
        decorated = click.option(flag, help=text, **kind)(decorated)
    return decorated


def design_option(*, required: bool = False) -> Callable[[Command], Command]:
    """`--design`, as text for `design_of`."""
    return click.option(
        "--design",
        required=required,
        metavar="D",
        help='The paper\'s notation (333,11,122), JSON such as {"pump": {"standard": 2}}, or a '
        "file that holds either or the JSON of solve.",
    )


def design_of(problem: Problem, design: str) -> Counts:
    return read_design(problem, design, notify=terminal.warn)


@contextlib.contextmanager
def about(file: str) -> Iterator[None]:
    """Names the problem's file in the errors of engines, which do not know it."""
    try:
        yield
    except InputError as error:
        raise type(error)(error.faults, error.source or file) from None


def _budgets(pairs: Sequence[str]) -> dict[str, str]:
    budgets: dict[str, str] = {}
    faults = []
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.rpartition("="))
        place = f"--budget {shown(pair)}"
        if not name or not value:
            faults.append(Fault("write NAME=VALUE, as in --budget cost=24", place=place))
        elif "=" in name and "," in name:
            cure = "give one budget to a flag, as in --budget cost=24 --budget weight=30"
            faults.append(Fault(cure, place=place))
        elif name in budgets:
            faults.append(Fault(f"{shown(name)} is given twice; keep one", place=place))
        budgets[name] = value
    if faults:
        raise InputError(faults)
    return budgets
