"""Block diagrams. This folder is imported only for a problem that has blocks."""

from .modules import series_of
from .reader import read_blocks, read_modules, read_relaxation
from .relaxation import check_cut_sets

__all__ = ["check_cut_sets", "read_blocks", "read_modules", "read_relaxation", "series_of"]
