"""Problem files, parts tables and designs: from what users save to the model's types."""

from .design import read_design
from .loading import load, read_json
from .writing import to_toml

__all__ = ["load", "read_design", "read_json", "to_toml"]
