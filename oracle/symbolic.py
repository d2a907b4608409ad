"""R(t) as a sympy expression, built from the units' states, and the proof that it is eq. (1)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Any, TypeAlias

import sympy

from ..model import Counts, Exponential, Fixed, Gamma, Law, Lognormal, Problem, Subsystem, Weibull
from ..model.laws import HOURS_PER_UNIT, parameters
from .mixes import mixes_of

Expr: TypeAlias = Any  # a sympy expression

T = sympy.Symbol("t", positive=True)


@dataclass(frozen=True)
class Symbolic:
    """R(t), in layers that can each be differentiated.

    `system` is in the `reliabilities`, one symbol for each subsystem. `subsystems` gives each of
    those in `T` and the `parameters`, which are keyed by subsystem index, option index and the
    parameter's name in a problem file (`common_cause` included). `values` has what was typed.
    """

    system: Expr
    reliabilities: tuple[Expr, ...]
    subsystems: tuple[Expr, ...]
    parameters: Mapping[tuple[int, int, str], Expr]
    values: Mapping[Expr, Expr]

    @property
    def reliability(self) -> Expr:
        """R in `T` and the parameters."""
        return self.system.xreplace(dict(zip(self.reliabilities, self.subsystems, strict=True)))

    def at(self, expression: Expr, t: Decimal | float | str, digits: int = 30) -> Expr:
        """The value at time t of any expression in these symbols, such as a derivative."""
        whole = expression.xreplace(dict(zip(self.reliabilities, self.subsystems, strict=True)))
        # Exact rationals would make sympy work out powers such as (3/7)^(123/100) in integers.
        given = {**self.values, T: sympy.Rational(*Decimal(t).as_integer_ratio())}
        floats = {symbol: sympy.Float(value, digits + 320) for symbol, value in given.items()}
        return whole.xreplace(floats).evalf(digits)


def build(problem: Problem, counts: Counts) -> Symbolic:
    mixes_of(problem, counts)  # refuses what the model does not define
    symbols: dict[tuple[int, int, str], Expr] = {}
    values: dict[Expr, Expr] = {}
    subsystems = []
    for i, (subsystem, row) in enumerate(zip(problem.subsystems, counts, strict=True)):
        used = []
        for j, (option, n) in enumerate(zip(subsystem.options, row, strict=True)):
            if n:
                typed = parameters(option.law)
                typed |= {"common_cause": option.common_cause} if option.common_cause else {}
                named = {name: sympy.Symbol(f"{name}_{i + 1}_{j + 1}", real=True) for name in typed}
                for name, symbol in named.items():
                    symbols[i, j, name] = symbol
                    values[symbol] = sympy.Rational(*typed[name].as_integer_ratio())
                used.append((option.law, named, n))
        subsystems.append(_subsystem(subsystem, used, HOURS_PER_UNIT.get(problem.time_unit, 1)))
    reliabilities = sympy.symbols(f"R_1:{len(subsystems) + 1}")
    return Symbolic(sympy.Mul(*reliabilities), reliabilities, tuple(subsystems), symbols, values)


def reliability(problem: Problem, counts: Counts) -> Expr:
    """R as an expression in `T` alone, with exact rationals for the parameters."""
    built = build(problem, counts)
    return built.reliability.xreplace(built.values)


def _subsystem(s: Subsystem, used: list[tuple[Law, dict[str, Expr], int]], hours: int) -> Expr:
    if s.cold and used:
        law, p, n = used[0]
        if isinstance(law, Exponential):
            x = s.k * _rate(p, hours) * T
            exactly = [sympy.exp(-x) * x**j / sympy.factorial(j) for j in range(n - s.k + 1)]
        else:
            fewer = [0, *(_upper_gamma(j * p["shape"], T / p["scale"]) for j in range(1, n + 1))]
            exactly = [fewer[j + 1] - fewer[j] for j in range(n)]
        switch = sympy.Rational(*s.switch.as_integer_ratio())
        return sympy.Add(*(switch**j * chance for j, chance in enumerate(exactly)))
    groups = []
    for law, p, n in used:
        r, beta = _survival(law, p, hours), p.get("common_cause", sympy.S.Zero)
        groups.append((n, r**beta, r ** (1 - beta)))
    return from_states(s.k, groups)


def _survival(law: Law, p: Mapping[str, Expr], hours: int) -> Expr:
    if isinstance(law, Fixed):
        return p["reliability"] if "reliability" in p else 1 - p["unreliability"]
    if isinstance(law, Exponential):
        return sympy.exp(-_rate(p, hours) * T)
    if isinstance(law, Lognormal):
        return sympy.erfc((sympy.log(T) - p["mu"]) / (p["sigma"] * sympy.sqrt(2))) / 2
    if isinstance(law, Gamma):
        return _upper_gamma(p["shape"], T / p["scale"])
    assert isinstance(law, Weibull)
    shape = p["shape"]
    if "pseudo_scale" in p:
        return sympy.exp(-p["pseudo_scale"] * T**shape)
    if "b10" in p:
        return sympy.Rational(9, 10) ** ((T / p["b10"]) ** shape)
    scale = p["mean"] / sympy.gamma(1 + 1 / shape) if "mean" in p else p["scale"]
    if "location" not in p:
        return sympy.exp(-((T / scale) ** shape))
    age = T - p["location"]
    return sympy.Piecewise((sympy.exp(-((age / scale) ** shape)), age > 0), (1, True))


def _rate(p: Mapping[str, Expr], hours: int) -> Expr:
    if "mtbf" in p:
        return 1 / p["mtbf"]
    if "rate" in p:
        return p["rate"]
    return hours * (p["fit"] / 10**9 if "fit" in p else p["fpmh"] / 10**6)


def _upper_gamma(a: Expr, x: Expr) -> Expr:
    return sympy.uppergamma(a, x) / sympy.gamma(a)


def from_states(k: int, groups: Sequence[tuple[int, Expr, Expr]]) -> Expr:
    """P(k or more units work). A group is its number of units, the probability that their shock
    is survived (1 without common cause) and the probability that one unit survives alone.

    Each shock, then each unit, is either up or down, and the probabilities of the states in which
    the subsystem works are added. States with equally many units up are carried together.
    """
    ring, *generators = sympy.ring(f"x:{4 * len(groups) + 1}", sympy.ZZ)
    states, meanings = {0: ring.one}, []  # by the number of units up, or k for k and more
    for g, (n, shock, alone) in enumerate(groups):
        spared, struck, up, down = generators[4 * g : 4 * g + 4]
        meanings += [shock, 1 - shock, alone, 1 - alone]
        if shock == 1:
            spared, struck = ring.one, ring.zero
        before, states = states, {w: p * spared for w, p in states.items()}
        for _ in range(n):
            after = {w: p * down for w, p in states.items()}
            for w, p in states.items():
                after[min(w + 1, k)] = after.get(min(w + 1, k), ring.zero) + p * up
            states = after
        for w, p in before.items():
            states[w] += p * struck
    return states.get(k, ring.zero).as_expr(*meanings, sympy.S.One)


def equation_1(k: int, groups: Sequence[tuple[int, Expr]]) -> Expr:
    """One subsystem's factor in the paper's eq. (1). A group is x_j and r_j."""
    return 1 - sympy.Add(
        *(
            sympy.Mul(
                *(
                    sympy.binomial(x, v) * r**v * (1 - r) ** (x - v)
                    for v, (x, r) in zip(working, groups, strict=True)
                )
            )
            for working in product(*(range(min(x + 1, k)) for x, _ in groups))
            if sum(working) < k
        )
    )


def proves_equation_1(subsystems: Sequence[tuple[int, Sequence[int]]]) -> bool:
    """Whether eq. (1) and the sum over states are the same polynomial in the r_ij, and so equal
    for every life law at every time. Each subsystem is its k and its counts."""
    by_states, by_paper = [], []
    for i, (k, row) in enumerate(subsystems):
        groups = [(x, sympy.Symbol(f"r_{i + 1}_{j + 1}")) for j, x in enumerate(row)]
        by_states.append(sympy.expand(from_states(k, [(x, sympy.S.One, r) for x, r in groups])))
        by_paper.append(sympy.expand(equation_1(k, groups)))
    return bool(sympy.expand(sympy.Mul(*by_states) - sympy.Mul(*by_paper)) == 0)
