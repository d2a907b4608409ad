"""The exact solver. docs/exact-solver.md explains the method."""

from .ranking import best_designs
from .solver import solve

__all__ = ["best_designs", "solve"]
