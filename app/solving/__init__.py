"""From a `Problem` to a result: solving it, evaluating a design, and checking a certificate.

Nothing here reads a problem's file or presents a result. Importing it loads no numerical library.
"""

from .certificates import CertificateError, certificate_text, verify
from .evaluation import evaluate_design
from .methods import solve_problem

__all__ = ["CertificateError", "certificate_text", "evaluate_design", "solve_problem", "verify"]
