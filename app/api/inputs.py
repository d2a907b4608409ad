"""The forms in which the public functions take a problem and a design."""

from __future__ import annotations

import os
from typing import Unpack

from ..files import FilePath
from ..model import Counts, DesignLike, InputError, Overrides, Problem, override, to_counts
from ..model.errors import shown
from ..model.results import Figures
from ..readers import load, read_design

ProblemLike = Problem | FilePath
AnyDesign = DesignLike | Figures | FilePath


def as_problem(problem: ProblemLike, **overrides: Unpack[Overrides]) -> Problem:
    """A problem, or the one in a file, with the overrides in it."""
    if isinstance(problem, Problem):
        return override(problem, **overrides)
    if not isinstance(problem, str | os.PathLike):
        raise InputError(f"{shown(problem)} is not a problem; give a Problem, or a file's path")
    return load(problem, **overrides)


def as_counts(problem: Problem, design: AnyDesign) -> Counts:
    """The design of a result, or any form that `--design` or `to_counts` takes."""
    if isinstance(design, Figures):
        if design.design is None:
            raise InputError("this result holds no design; give one from a solve that found one")
        return to_counts(problem, design.design)
    if isinstance(design, str | os.PathLike):
        return read_design(problem, design)
    return to_counts(problem, design)
