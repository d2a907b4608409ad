"""Audits of a user's own problem: every engine that applies, held against the others."""

from .result import Audit, Check
from .running import audit_problem, expectation_check, figure_checks

__all__ = ["Audit", "Check", "audit_problem", "expectation_check", "figure_checks"]
