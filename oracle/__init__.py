"""Slow and exact: sympy, mpmath, enumeration and Monte Carlo."""
