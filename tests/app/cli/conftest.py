import json
from typing import NamedTuple

import pytest

from blife.cli import main

PUMPS = """
name = "Skid"
[objective]
alpha = 0.1
[budget]
cost = 7
[[subsystem]]
name = "pump"
[[subsystem.option]]
name = "standard"
law = "exponential"
mtbf = 1000
uses = { cost = 2 }
"""


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds `pumps.toml`: up to three units, each of MTBF 1000."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pumps.toml").write_text(PUMPS)

    def run(line, *more):
        status = main([*line.split(), *more])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def edit(run, tmp_path):
    """Replaces text in `pumps.toml`."""

    def edit(old, new):
        path = tmp_path / "pumps.toml"
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")

    return edit
