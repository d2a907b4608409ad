"""Expected values at a precision far above any that a test asks of the oracle."""

import mpmath

mp = mpmath.MPContext()
mp.dps = 400


def agree(found, expected, digits=30):
    return abs(mp.mpf(found) / mp.mpf(expected) - 1) < mp.mpf(10) ** -digits
