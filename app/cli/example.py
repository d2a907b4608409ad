"""`blife example`."""

from __future__ import annotations

import click

from .. import bundled
from ..model import problem_to_dict
from . import options, terminal
from .status import Exit


@click.command("example")
@click.argument("name", required=False)
@options.json_option
def command(name: str | None, as_json: bool) -> Exit:
    """List the bundled problems, or print one as TOML."""
    if as_json and name is None:
        terminal.print_json({"examples": bundled.names()})
    elif name is None:
        terminal.table(("Name", "Problem"), bundled.names().items())
        terminal.say()
        terminal.say("To save one: blife example NAME > problem.toml")
    elif as_json:
        terminal.print_json(problem_to_dict(bundled.example(name)))
    else:
        terminal.print_file(bundled.text(name))
    return Exit.DONE
