"""The paper's genetic algorithm, with all designs of all runs evaluated at once."""

from .constraints import Constraint
from .runs import search

__all__ = ["Constraint", "search"]
