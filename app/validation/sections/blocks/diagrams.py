"""Small block diagrams, each with its reliability as derived by conditioning on a member."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ....model import Block


class Derived(NamedTuple):
    """The subsystems are named by the letters from a on. `reliability` takes theirs, in order."""

    blocks: Sequence[Block]
    subsystems: str
    formula: str
    reliability: Callable[..., Fraction]


def links(name: str, routes: str) -> Block:
    """From routes such as "in a out, in b out"."""
    return Block(name, links=[a for route in routes.split(",") for a in pairwise(route.split())])


def bridge(members: str = "a b c d e") -> Block:
    a, b, c, d, e = members.split()
    return links("bridge", f"in {a} {c} out, in {b} {d} out, {a} {e} {d}, {b} {e} {c}")


def _or(x: Fraction, y: Fraction) -> Fraction:
    return x + y - x * y


def _bridge(a: Fraction, b: Fraction, c: Fraction, d: Fraction, e: Fraction) -> Fraction:
    return e * _or(a, b) * _or(c, d) + (1 - e) * _or(a * c, b * d)


def _two_of(a: Fraction, b: Fraction, c: Fraction) -> Fraction:
    return a * b + a * c + b * c - 2 * a * b * c


def _sets(words: str) -> list[list[str]]:
    return [list(word) for word in words.split()]


def _strings(words: str) -> list[Block]:
    return [Block(word, series=list(word)) for word in words.split()]


_BRIDGE = "e(a ∨ b)(c ∨ d) + (1 − e)(ac ∨ bd)"

DIAGRAMS = {
    "A bridge": Derived([bridge()], "abcde", _BRIDGE, _bridge),
    "A bridge by its paths": Derived(
        [Block("bridge", paths=_sets("ac bd aed bec"))], "abcde", _BRIDGE, _bridge
    ),
    "A bridge by its cuts": Derived(
        [Block("bridge", cuts=_sets("ab cd aed bec"))], "abcde", _BRIDGE, _bridge
    ),
    "A bridge that crosses one way": Derived(
        [links("bridge", "in a c out, in b d out, a e d")],
        "abcde",
        "a(c ∨ d(b ∨ e)) + (1 − a)bd",
        lambda a, b, c, d, e: a * _or(c, d * _or(b, e)) + (1 - a) * b * d,
    ),
    "Links in a cycle": Derived(
        [links("tie", "in a c e out, in b d f out, c d c")],
        "abcdef",
        "cd(a ∨ b)(e ∨ f) + (1 − d)ace + (1 − c)bdf",
        lambda a, b, c, d, e, f: (
            c * d * _or(a, b) * _or(e, f) + (1 - d) * a * c * e + (1 - c) * b * d * f
        ),
    ),
    "Parallel strings": Derived(
        [*_strings("ab cde"), Block("either", parallel=["ab", "cde"])],
        "abcde",
        "ab ∨ cde",
        lambda a, b, c, d, e: _or(a * b, c * d * e),
    ),
    "A vote of 2 in 3": Derived(
        [Block("vote", vote=list("abc"), k=2)], "abc", "ab + ac + bc − 2abc", _two_of
    ),
    "A vote of 3 in 4": Derived(
        [Block("vote", vote=list("abcd"), k=3)],
        "abcd",
        "abc + abd + acd + bcd − 3abcd",
        lambda a, b, c, d: a * b * c + d * _two_of(a, b, c) - a * b * c * d,
    ),
    "A member shared by two blocks": Derived(
        [Block("first", parallel=list("ab")), Block("second", parallel=list("ac"))],
        "abc",
        "a ∨ bc",
        lambda a, b, c: _or(a, b * c),
    ),
    "A member shared within a vote": Derived(
        [*_strings("ad bd ce"), Block("vote", vote=["ad", "bd", "ce"], k=2)],
        "abcde",
        "d(ab + ace + bce − 2abce)",
        lambda a, b, c, d, e: d * _two_of(a, b, c * e),
    ),
    "A member that cannot matter": Derived(
        [Block("paths", paths=_sets("a ab c"))], "abc", "a ∨ c", lambda a, b, c: _or(a, c)
    ),
    "A bridge of blocks": Derived(
        [*_strings("af"), Block("eg", parallel=list("eg")), bridge("af b c d eg")],
        "abcdefg",
        "the bridge's, with af for a and e ∨ g for e",
        lambda a, b, c, d, e, f, g: _bridge(a * f, b, c, d, _or(e, g)),
    ),
    "A bridge in series with a subsystem and a pair": Derived(
        [bridge(), Block("pair", parallel=list("gh"))],
        "abcdefgh",
        "the bridge's, times f(g ∨ h)",
        lambda a, b, c, d, e, f, g, h: _bridge(a, b, c, d, e) * f * _or(g, h),
    ),
}
