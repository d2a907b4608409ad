"""A design as `--design` takes it: the paper's notation, JSON, or a file that holds either."""

from __future__ import annotations

import os
import re

from blife.model import Counts, InputError, Problem, to_counts
from blife.model.errors import shown

from .loading import reading, strict_json
from .log import Notify
from .text import PathLike, decode, read_bytes


def read_design(problem: Problem, design: PathLike, *, notify: Notify | None = None) -> Counts:
    """A file may also hold the JSON of `solve`, of `evaluate`, or a certificate."""
    if isinstance(design, str):
        # Notation is never taken for a path, so a stray file cannot change a command's meaning.
        inline = re.fullmatch(r"[\d,\s]*", design) or design.lstrip().startswith(("{", "["))
        if inline or ("," in design and not os.path.exists(design)):
            return _from_text(problem, design)
        if not os.path.exists(design):
            raise InputError(
                f"design {shown(design)} is neither a file nor a design; write the paper's "
                'notation (333,11,122), JSON such as {"pump": {"standard": 2}}, or a file\'s path'
            )
    content = read_bytes(design)
    with reading(design, notify) as tell:
        return _from_text(problem, decode(content, None, tell))


def _from_text(problem: Problem, text: str) -> Counts:
    if not text.lstrip().startswith(("{", "[", '"')):
        return to_counts(problem, text.strip())
    data = strict_json(text)
    # A design's values are all objects, whatever its subsystems are called. A result's are not.
    if isinstance(data, dict) and (
        ("design" in data and "design" not in (s.name for s in problem.subsystems))
        or any(not isinstance(data.get(key, {}), dict) for key in ("status", "feasible", "format"))
    ):
        data = data.get("design")
        if data is None:
            raise InputError("this result holds no design; give one from a solve that found one")
    return to_counts(problem, data)
