"""Problem files, parts tables and designs: from what users save to the model's types."""

from .design import read_design
from .loading import load, read_json, read_problem
from .settings import Reading, flag_words, require_stated
from .writing import to_toml

__all__ = [
    "Reading",
    "flag_words",
    "load",
    "read_design",
    "read_json",
    "read_problem",
    "require_stated",
    "to_toml",
]
