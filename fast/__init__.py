"""Floats and numpy: evaluation, the GA, the exact solver and trade-offs."""
