"""`blife validate`."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING

import click

from . import options, terminal
from .progress import progress_bar
from .status import Exit

if TYPE_CHECKING:
    from ..validation import Validation

DEFAULT_FOLDER = "validation_reports"
_MOST_JOBS = 8  # by default


@click.command("validate")
@click.option("--quick", is_flag=True, help="Do a part of the checks, in under a minute.")
@click.option(
    "--out",
    type=options.PATH,
    metavar="DIR",
    help=f"The folder for the reports. Default: {DEFAULT_FOLDER}, or none with --against.",
)
@click.option(
    "--against",
    type=options.PATH,
    metavar="RESULTS.json",
    help="Compare with these stored results, and name what drifted.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help=f"Use up to N processes. Default: one a core, up to {_MOST_JOBS}. Results do not depend "
    "on it.",
)
@options.json_option
def command(
    quick: bool, out: str | None, against: str | None, jobs: int | None, as_json: bool
) -> Exit:
    """Recompute the published results and test blife's guarantees.

    Writes reports in Markdown, results.json and the certificates. The full run takes some minutes.
    The exit status is 1 if a check fails or a result has drifted.
    """
    from ..validation import folder, validate

    if out is None and against is None:
        if quick and folder.holds_full_report(DEFAULT_FOLDER):
            terminal.warn(f"{DEFAULT_FOLDER} keeps its full report; give --out to write this one")
        else:
            out = DEFAULT_FOLDER
    with progress_bar() as progress:
        result = validate(
            quick=quick, out=out, against=against, jobs=jobs or _cores(), progress=progress
        )
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        _show(result)
        if against is not None:
            _show_drift(result, against)
        if out is not None:
            terminal.say(f"The reports begin at {os.path.join(out, 'README.md')}")
    return Exit.DONE if result else Exit.FAILED


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_JOBS)


def _show(result: Validation) -> None:
    from ..validation.checks import text_of
    from ..validation.result import discrepancies, rows_of, verdict

    terminal.say(verdict(result), "bad" if result.failures else "good")
    for check in result.failures:
        figures = f"expected {text_of(check.expected)}, obtained {text_of(check.obtained)}"
        terminal.say(f"FAILED {check.id}: {figures} (tolerance: {check.tolerance})", "bad")
    terminal.say()
    for explanation, checks in discrepancies(result).items():
        terminal.say(f"- {explanation} ({rows_of(checks)})")
    terminal.say()


def _show_drift(result: Validation, against: str) -> None:
    if result.new_sections:
        names = ", ".join(result.new_sections)
        terminal.say(f"Not compared, as {against} has no such section: {names}.", "warning")
    if not result.drift:
        terminal.say(f"Nothing has drifted from {against}.", "good")
        return
    for drift in result.drift:
        old, new = (json.dumps(value, ensure_ascii=False) for value in (drift.stored, drift.now))
        terminal.say(f"DRIFTED {drift.id}, {drift.field}: was {old}, is {new}")
    terminal.say(f"Failed: the results differ from {against}, as listed above.", "bad")
