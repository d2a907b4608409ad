"""Block diagrams. This folder is imported only for a problem that has blocks."""

from .modules import series_of
from .reader import read_blocks, read_modules

__all__ = ["read_blocks", "read_modules", "series_of"]
