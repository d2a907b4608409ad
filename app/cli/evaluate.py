"""`blife evaluate`."""

from __future__ import annotations

import click

from .. import api, formatting
from ..model.results import Evaluation
from . import display, options, terminal
from .progress import progress_bar
from .status import Exit


@click.command("evaluate")
@click.argument("file", type=options.PATH)
@options.design_option(required=True)
@options.json_option
@options.problem_options
def command(file: str, design: str, as_json: bool, flags: options.ProblemFlags) -> Exit:
    """Give the figures of one design.

    FILE is a problem (TOML or JSON) or a parts table (CSV, TSV or xlsx). A design that breaks a
    budget, a cap or the requirement is evaluated too, and what it breaks is listed.
    """
    problem = flags.load(file)
    counts = options.design_of(problem, design)
    with options.about(file), progress_bar():
        result = api.evaluate(problem, counts)
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        _show(result)
    return Exit.DONE


def _show(result: Evaluation) -> None:
    display.show_title(result.problem, "the figures of one design")
    mean_life = formatting.time(result.mean_life, result.time_unit)
    display.show_design(result, [("Mean life", mean_life)])
    for note in result.notes:
        terminal.say(note)
    if result.feasible:
        terminal.say("This design is feasible.", "good")
    else:
        terminal.say("This design is not feasible:", "bad")
        for violation in result.violations:
            terminal.say(f"- {violation}")
