"""The examples in the manual's pages on the commands and on Python, run as they are written."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import blife
from blife.cli import main
from blife.cli.root import COMMANDS, root

DOCS = Path(__file__).parents[2] / "docs"
COMMANDS_PAGE = (DOCS / "commands.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_python_page():
    ran = doctest.testfile(str(DOCS / "python.md"), module_relative=False, encoding="utf-8")
    assert ran.attempted and not ran.failed


def test_the_commands_page(capsys):
    sessions = re.findall(r"^\$ blife (.*)\n((?:(?!\$ |```).*\n)*)", COMMANDS_PAGE, re.M)
    assert len(sessions) == COMMANDS_PAGE.count("$ blife") > 0
    for line, expected in sessions:
        line, _, file = line.partition(" > ")
        assert main(shlex.split(line)) == 0
        out = capsys.readouterr().out
        if file:
            Path(file).write_text(out, "utf-8")
        else:
            assert doctest.OutputChecker().check_output(expected, out, doctest.ELLIPSIS), out


def test_every_public_name_and_flag_is_in_the_manual():
    page = (DOCS / "python.md").read_text("utf-8")
    assert [name for name in blife.__all__ if f"`{name}`" not in page] == []
    assert [name for name in COMMANDS if f"`blife {name}" not in COMMANDS_PAGE] == []
    manual = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    flags = {flag for c in COMMANDS for p in root.get_command(None, c).params for flag in p.opts}
    assert [flag for flag in flags if flag.startswith("--") and flag not in manual] == []
