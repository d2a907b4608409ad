"""`solve`, `evaluate` and `check`. Importing this package loads no numerical library."""

from .checking import CertificateError, certificate_text, check
from .evaluating import evaluate, figures_of
from .inputs import ProblemLike, ProblemSettings, as_counts, as_problem
from .solving import solve

__all__ = [
    "CertificateError",
    "ProblemLike",
    "ProblemSettings",
    "as_counts",
    "as_problem",
    "certificate_text",
    "check",
    "evaluate",
    "figures_of",
    "solve",
]
