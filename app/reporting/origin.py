"""Where a report's problem came from, so that the document can say it and check against it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..files import FilePath
from ..model import Problem
from ..readers import load


@dataclass(frozen=True)
class Origin:
    """`arguments` make a command read the same problem again. `notices` are the reader's."""

    file: str = ""
    arguments: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


def read(
    path: FilePath, flags: Mapping[str, Any], notify: Callable[[str], None]
) -> tuple[Problem, Origin]:
    """`flags` are the keywords of `load`."""
    name, notices = os.fspath(path), []

    def keep(notice: str) -> None:
        notify(notice)
        notices.append(notice.removeprefix(f"{name}: "))

    problem = load(path, notify=keep, **flags)
    # A pipe cannot be read again, and no flag allows mixing where a file forbids it.
    repeatable = Path(path).is_file() and flags.get("mixing") is not True
    arguments = (name, *_words(flags)) if repeatable else ()
    return problem, Origin(Path(path).name, arguments, tuple(notices))


def _words(flags: Mapping[str, Any]) -> list[str]:
    words = []
    for key, value in flags.items():
        if isinstance(value, Mapping):
            for resource, amount in value.items():
                words += ["--budget", f"{resource}={amount}"]
        elif value is False:
            words.append(f"--no-{key}")
        elif value is not None:
            words += [f"--{key.replace('_', '-')}", str(value)]
    return words
