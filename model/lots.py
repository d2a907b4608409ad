"""More units than a subsystem may hold, all of which must work, taken as one unit: a lot.

Hazards add, so a lot has the law of its units with another scale or rate.
"""

from __future__ import annotations

from dataclasses import replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction

from .errors import InputError
from .fields import EXACT
from .laws import Exponential, Fixed, Law, Weibull, data_behind, parameters
from .time_units import ROUNDED, converted

_RATES = frozenset({"rate", "fit", "fpmh", "pseudo_scale"})
_TIMES = frozenset({"mtbf", "scale", "mean", "b10"})
_WIDE = Context(prec=400, traps=[])  # keeps 30 digits of an unreliability of 1e-300
_SCALING = Context(prec=50, Emin=-700, traps=[])


def law_of_lot(law: Law, units: int, common_cause: Decimal) -> Law:
    """The units' shared shock counts once, so the hazard is β + (1 − β) · units times a unit's."""
    with localcontext(EXACT):
        times = common_cause + (1 - common_cause) * units
    if isinstance(law, Fixed):
        one = law.reliability or EXACT.subtract(1, law.unreliability or 0)
        whole = _WIDE.power(one, times)
        if whole < Decimal("0.5"):
            return Fixed(reliability=ROUNDED.plus(whole))
        return Fixed(unreliability=ROUNDED.subtract(1, whole))
    if not isinstance(law, Exponential | Weibull):
        raise InputError(f"the first failure among so many has no {law.name} law")
    given = parameters(law)
    shrink = 1 / Fraction(times)
    if isinstance(law, Weibull) and law.pseudo_scale is None:
        shrink = Fraction(_SCALING.power(times, _SCALING.divide(-1, law.shape)))
    for key, value in given.items():
        if key in _RATES | _TIMES:
            given[key] = converted(value, Fraction(times) if key in _RATES else shrink)
    lot = type(law)(**given)
    if data := data_behind(law):
        vars(lot)["_data"] = replace(data, typed=f"{data.typed}, for each unit")
    return lot
