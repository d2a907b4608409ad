"""Problem files, parts tables and designs: from what users save to the model's types."""

from .design import read_design
from .loading import load, read_json, read_problem
from .origin import Origin, read_with_origin
from .settings import ProblemSettings, flag_words
from .writing import to_toml

__all__ = [
    "Origin",
    "ProblemSettings",
    "flag_words",
    "load",
    "read_design",
    "read_json",
    "read_problem",
    "read_with_origin",
    "to_toml",
]
