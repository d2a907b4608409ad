"""Audits of a user's own problem: every engine that applies, held against the others."""

from .result import Audit, Check
from .running import audit, figure_checks

__all__ = ["Audit", "Check", "audit", "figure_checks"]
