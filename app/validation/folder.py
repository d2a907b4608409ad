"""The folder of reports: what may be replaced in it, and writing it."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..files import FilePath, require_writable, write_atomic
from ..model import InputError
from ..solving import certificate_text
from . import markdown
from .pages import Picture
from .regression import read_results
from .result import Validation
from .running import AnySection, Chapter

RESULTS = "results.json"


def stored_results(folder: FilePath) -> dict[str, Any] | None:
    """The results of the validation that the folder holds, if it holds one."""
    try:
        return read_results(Path(folder, RESULTS))
    except InputError:
        return None


def holds_full_report(folder: FilePath) -> bool:
    stored = stored_results(folder)
    return stored is not None and not stored["quick"]


def prepare(
    folder: FilePath, sections: Sequence[AnySection], *, quick: bool, against: FilePath | None
) -> None:
    """Before the long work: makes the folder, and refuses one in which something would be lost."""
    name = os.fspath(folder)
    if not name:
        raise InputError("the name of the output is empty; give a folder's name")
    if quick and holds_full_report(folder):
        message = "holds a full report, which a quick one would replace; choose another folder"
        raise InputError(message, name)
    pages = [*markdown.OTHER_PAGES, *(markdown.file_of(section.name) for section in sections)]
    if stored_results(folder) is None:
        for entry in (RESULTS, *pages, "figures", "certificates"):
            if os.path.lexists(Path(folder, entry)):
                message = f"holds {entry} but no earlier validation; choose a new or empty folder"
                raise InputError(message, name)
    _make(Path(folder))
    require_writable(*(Path(folder, entry) for entry in (RESULTS, *pages)), inputs=[against])


def write(folder: FilePath, validation: Validation, chapters: Sequence[Chapter]) -> None:
    """All is drawn before anything is written, so that a report is seldom left half new."""
    from ..reporting.drawing.canvas import own_style, render

    files: dict[str, str | bytes] = {RESULTS: results_text(validation)}
    files |= markdown.pages(validation, chapters)
    for chapter in chapters:
        for name, certificate in chapter.page.certificates.items():
            files[f"certificates/{name}.json"] = certificate_text(certificate)
        for block in chapter.page.blocks:
            if isinstance(block, Picture):
                with own_style():
                    files[f"figures/{block.name}.png"] = render(block.draw(), "png")
    for name, content in files.items():
        _make(Path(folder, name).parent)
        write_atomic(Path(folder, name), content)


def results_text(validation: Validation) -> str:
    """With a line for each check, so that a diff shows which ones moved."""
    data = validation.to_dict()
    rows = (json.dumps(row, ensure_ascii=False, allow_nan=False) for row in data.pop("checks"))
    head = json.dumps(data, indent=1, ensure_ascii=False).removesuffix("\n}")
    return f'{head},\n "checks": [\n' + ",\n".join(rows) + "\n ]\n}\n"


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"cannot be made a folder ({reason}); choose another place"
        raise InputError(message, str(folder)) from None
