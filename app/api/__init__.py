"""The public functions. Each reads its problem, has it solved or studied, and returns the result.

Importing this package loads no numerical library.
"""

from .results import Report, Sensitivity, Sweep
from .solving import audit, check, evaluate, solve
from .studying import plot_design, plot_reliability, report, sensitivity, sweep

__all__ = [
    "Report",
    "Sensitivity",
    "Sweep",
    "audit",
    "check",
    "evaluate",
    "plot_design",
    "plot_reliability",
    "report",
    "sensitivity",
    "solve",
    "sweep",
]
