"""The table from requirements to checks and tests, and the known limits: requirements.toml."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple


class Requirement(NamedTuple):
    text: str
    checks: Sequence[str] = ()  # section/table
    tests: Sequence[str] = ()  # file::function, under tests/


def groups() -> dict[str, list[Requirement]]:
    return {title: [Requirement(**r) for r in rows] for title, rows in _data()["groups"].items()}


def limits() -> list[str]:
    return list(_data()["limits"])


def _data() -> dict[str, Any]:
    text = files(__package__).joinpath("requirements.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)
