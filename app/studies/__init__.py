"""Questions that take many solves or evaluations: sweeps, sensitivities and a design's review.

Each returns plain results, which `reporting` presents.
"""
