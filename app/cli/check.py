"""`blife check`."""

from __future__ import annotations

import shlex

import click

from .. import solving
from ..model import InputError
from ..model.results import CheckResult
from . import display, options, terminal
from .progress import progress_bar
from .status import Exit


@click.command("check")
@click.argument("certificate", type=options.PATH)
@click.option(
    "--problem",
    "file",
    type=options.PATH,
    metavar="FILE",
    help="Also verify that it is about this problem, as changed by the flags below.",
)
@options.json_option
@options.problem_options
def command(certificate: str, file: str | None, as_json: bool, flags: options.ProblemFlags) -> Exit:
    """Verify a certificate, without trusting the solver.

    The exit status is 0 if its claim is proved, 1 if it is rejected, and 2 if the file is no
    certificate. Repeat the flags, such as --alpha, with which the problem was solved.
    """
    if file is None and flags.words:
        raise InputError("these flags change the file of --problem; give it, or leave them out")
    problem = None if file is None else flags.load(file)
    with progress_bar():
        result = solving.verify(certificate, problem)
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        _show(result, file, flags.words)
    return Exit.DONE if result else Exit.FAILED


def _show(result: CheckResult, file: str | None, flags: list[str]) -> None:
    if not result:
        terminal.say(f"Rejected: {result.sentence}", "bad")
        return
    terminal.say(f"Verified: {result.sentence}", "good")
    terminal.say(f"Problem SHA-256: {result.sha256}")
    if file is None:
        terminal.say("That is the problem inside the certificate; --problem FILE ties it to yours.")
    else:
        display.show_caveats(result)
        with_flags = f", with the flags {shlex.join(flags)}" if flags else ""
        terminal.say(f"That is the problem in {file}{with_flags}.")
