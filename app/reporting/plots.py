"""Plots of one design."""

from .canvas import save

__all__ = ["save"]
