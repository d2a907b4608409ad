"""The grammar of number format codes (ECMA-376 18.8.30 and 18.8.31)."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass
from functools import lru_cache

GENERAL = "General"
DATE = "yyyy-mm-dd"
# Only what changes the reading is kept. A built-in currency is that of the user's computer, so
# it names no unit.
BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),  # 67 and 68 are Thai
    **dict.fromkeys((*range(14, 23), 45, 46, 47), DATE),
    **dict.fromkeys((*range(27, 37), *range(50, 59)), DATE),  # Chinese, Japanese and Korean
    **dict.fromkeys(range(71, 82), DATE),  # Thai
}

_LONGEST = 1_000  # Excel's own limit is 255
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)"
    | \\(?P<escaped>.)
    | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | \[(?P<condition>(?:<=|>=|<>|[<>=])\ *[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\ *\]
    | \[(?P<elapsed>h+|m+|s+)\]
    | (?P<script>\[(?:DBNum|NatNum)[^\]]*\]|(?-i:t)(?=[0\#?]))
    | \[(?P<colour>[^\]<>=]*)\]
    | (?P<padding>_.|\*\D)
    | (?P<general>General|Standard|G/(?:標準|通用格式|표준))
    | (?P<exponent>(?<=[0\#?.,])e[+-][0\#?]+)
    | (?P<denominator>(?<=[0\#?])\ ?/\ ?(?:[1-9]\d*|[0\#?]+))
    | (?P<digit>[0\#?])
    | (?P<mark>[.,%@;])
    | (?P<calendar>[dmyhs]|A/P)
    | (?P<broken>["\[*])
    | (?P<bare>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LITERALS = ("quoted", "escaped", "currency", "bare")

Token = tuple[str, str]  # a group's name in _TOKEN or "literal", and the text
Condition = tuple[str, float]


@dataclass(frozen=True)
class Section:
    """One of the parts, between semicolons, of a code."""

    tokens: tuple[Token, ...]

    def has(self, *kinds: str) -> bool:
        return any(kind in kinds for kind, _ in self.tokens)

    @property
    def shows_digits(self) -> bool:
        return self.has("digit", "general")

    @property
    def is_date(self) -> bool:
        """The only digit placeholders of a time are the fractions of its seconds."""
        code = "".join(text for kind, text in self.tokens if kind != "literal")
        timely = not re.search("[0#?]", re.sub(r"[sS][.,]0+", "", code))
        return self.has("elapsed") or (self.has("calendar") and timely)

    @property
    def condition(self) -> Condition | None:
        for kind, text in self.tokens:
            if kind == "condition":
                bound = text.lstrip("<>=")
                return text.removesuffix(bound), float(bound)
        return None


@dataclass(frozen=True)
class NumberFormat:
    numbers: tuple[Section, ...]
    text: Section | None
    broken: bool

    def section(self, value: float) -> tuple[Section | None, bool]:
        """The section that shows a number, and whether it may leave out the minus sign."""
        usual: list[Condition | None] = [None]
        if len(self.numbers) == 2:
            usual = [(">" if self.numbers[1].condition else ">=", 0), None]
        elif len(self.numbers) == 3:
            usual = [(">", 0), ("<", 0), None]
        for section, default in zip(self.numbers, usual, strict=True):
            if (condition := section.condition or default) is None:
                # Programs differ on the sign in a last section that takes all the rest.
                return section, len(self.numbers) > 1
            sign, bound = condition
            if COMPARISONS[sign](value, bound):
                return section, sign in ("<", "<=", "=") and bound <= 0
        return (parse_format(GENERAL).numbers[0] if len(self.numbers) == 1 else None), False


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat:
    lists: list[list[Token]] = [[]]
    for found in _TOKEN.finditer(code[:_LONGEST] or GENERAL):
        kind = found.lastgroup or ""
        text = found[kind]
        if found[0] == ";":
            lists.append([])
        else:
            lists[-1].append(
                ("literal" if kind in _LITERALS else text if kind == "mark" else kind, text)
            )
    sections = [Section(tuple(tokens)) for tokens in lists]
    broken = len(code) > _LONGEST or len(sections) > 4 or any(s.has("broken") for s in sections)
    for_text = sections.pop() if len(sections) > 3 or sections[-1].has("@") else None
    if not sections and for_text:
        # Programs differ on whether a number gets the words of a format that is only for text.
        broken = broken or any(kind == "literal" and t.strip() for kind, t in for_text.tokens)
    return NumberFormat(tuple(sections) or parse_format(GENERAL).numbers, for_text, broken)
