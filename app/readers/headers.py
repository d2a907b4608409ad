"""What the words at the top of a column mean."""

from __future__ import annotations

import difflib
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from .grid import Grid, Likeness, folded
from .units import TIMES, is_unit

REQUIRED = ("subsystem", "option", "law")
COUNTS = ("k", "min_units", "max_units")
SETTINGS = (*COUNTS, "mixing", "redundancy", "switch")  # a subsystem's
WORDS = (*REQUIRED, "mixing", "redundancy")  # the columns that hold no numbers
NEEDED = (
    "a parts table needs the columns subsystem, option and law (weibull, exponential, lognormal, "
    "gamma or fixed), the law's parameters and one column for each resource"
)

# The first name of each is its key. The model decides, law by law, what a Greek letter means.
_NAMES = (
    "subsystem, subsystems, sub system, subsystem name",
    "option, options, option name",
    "law, life law, distribution, life distribution",
    "k, units required, required units, units needed, must work",
    "min_units, minimum units",
    "max_units, maximum units",
    "mixing, allow mixing, mixing allowed",
    "redundancy, redundancy type",
    "switch, switch probability, switch reliability",
    "common_cause, common cause beta, common cause β, common cause factor, beta factor, β factor, "
    "ccf, ccf beta",
    "shape, weibull shape, shape parameter",
    "scale, weibull scale, scale parameter, characteristic life",
    "pseudo_scale, pseudoscale",
    "mean, mean life",
    "b10, b10 life",
    "location",
    "rate, failure rate",
    "mtbf",
    "mttf",
    "fit, fits, fit rate",
    "fpmh, failures per million hours",
    "mu, μ",
    "sigma, σ",
    "reliability",
    "unreliability, failure probability",
    "eta, η, weibull eta",
    "theta, θ",
    "beta, β, weibull beta",
    "alpha, α, weibull alpha",
    "lambda, λ, weibull lambda",
)
_KEYS = {folded(name): names.split(",")[0] for names in _NAMES for name in names.split(",")}
# Names that only repeat each other, as in "Shape (β)". The first is the plainest.
_SAME = (
    ("shape", "beta", "alpha", "k"),
    ("scale", "eta", "theta", "alpha", "lambda"),
    ("pseudo_scale", "lambda"),
    ("rate", "lambda"),
    ("mean", "mttf"),
    ("mtbf", "mttf", "theta"),
    ("common_cause", "beta"),
)
# Other tools' and engineers' words for a column that changes the answer. They are too loose to be
# taken at their word, and too likely to be passed over.
_COUNT = r"(n|no|nr|number|qty|quantity|count|units?|parts?|channels?|of|#)"
_OTHER_WORDS = {
    "k": rf"({_COUNT} |min |minimum )*(required|req|reqd|needed|working|duty|voting|vote|quorum)"
    rf"( {_COUNT}| logic| scheme| to work)*|[km] ?(oo|of|out of) ?n"
    r"|hft|(hardware )?fault tolerance",
    "max_units": rf"({_COUNT} )*(max|maximum|cap|limit|allowed|slots)( {_COUNT}| allowed)*|nmax",
    "min_units": rf"({_COUNT} )*(min|minimum)( {_COUNT})*|nmin",
    "location": r"(weibull )?(gamma|γ|t ?0|threshold|offset|shift|loc)( parameter)?"
    r"|failure free( time| life| period)?|(min|minimum|guaranteed) life",
    "redundancy": r"(cold |hot |warm )?stand ?by( type| mode)?|(cold|hot|warm)( spares?)?|sparing",
    "b10": r"l10h?( life)?",
    "switch": r"(switch ?over|change ?over|take ?over|fail ?over)( success| probability)*",
    "common_cause": r"(common mode|cmf|cc|dependent failures?)( factor| fraction| failures?)*",
}
_VOTING = re.compile(r"\d+ ?(oo|of|out of) ?\d+d?", re.I)
_NOTES = re.compile(
    r"\b(notes?|comments?|remarks?|description|source|ref|reference|supplier|vendor|manufacturer"
    r"|number|no|nr|id|pn|p/n|sku|code|item|row|index|tag|date|year|rev|revision|qty|quantity)\b|#"
)
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Heading:
    """`key` is a problem file's key, or "" for a resource or notes. `name` is without the unit."""

    key: str
    name: str
    unit: str


@lru_cache(maxsize=1024)
def heading(text: str) -> Heading:
    text = text[:300].translate(_WIDE_BRACKETS)
    name = " ".join(_BRACKETS.sub(" ", text).split()).strip(" :*")
    extras = [extra.strip() for extra in _BRACKETS.findall(text)]
    key, rest = _leading_key(name)
    if rest and not (_merged(key, rest) or is_unit(rest)):
        key, rest = "", ""
    units = []
    for extra in filter(None, [rest, *extras]):
        if merged := _merged(key, extra):
            key = merged
        else:
            units.append(extra)
    return Heading(key, name, " ".join(dict.fromkeys(units)))


def _leading_key(name: str) -> tuple[str, str]:
    """The key of the longest known name that `name` begins with, and the words after it."""
    ends = [found.start() for found in re.finditer(r"[\s_,/%-]|$", name[:100])]
    for end in reversed(ends[:8]):
        if key := _KEYS.get(folded(name[:end].replace(".", " "))):
            # In "MTBF / h" the stroke only sets off the unit, and in "rate /h" it is part of it.
            return key, name[end:].strip(" _,-/" if key in TIMES else " _,-")
    return "", ""


def _merged(key: str, words: str) -> str:
    """The key that remains if the words are just another name for it, else ""."""
    other = _KEYS.get(folded(words))
    if other == key:
        return key
    pair = {key, other}
    return next((same[0] for same in _SAME if pair <= set(same) and same[0] in pair), "")


def is_notes(name: str) -> bool:
    return bool(_NOTES.search(folded(name)))


def synonym(name: str, cells: Iterable[str]) -> str:
    """The key that an unknown column is often another word for, else ""."""
    words = folded(name.replace(".", " "))
    for key, pattern in _OTHER_WORDS.items():
        if re.fullmatch(pattern, words):
            return key
    return "k" if not is_notes(name) and any(map(_VOTING.fullmatch, cells)) else ""


def lookalike(name: str) -> str:
    """The key that an unknown column may be meant as, else ""."""
    words = folded(name)
    if key := _leading_key(name)[0]:
        return key
    for typed in (words, words.partition(" ")[0]):
        for close in difflib.get_close_matches(typed, _KEYS, n=1, cutoff=0.8):
            return _KEYS[close]
        for known, key in _KEYS.items():
            if len(known) > 2 and sorted(known) == sorted(typed):
                return key
    inside = (key for known, key in _KEYS.items() if f" {known} " in f" {words} ")
    return next((key for key in inside if key not in REQUIRED), "")


def header_score(cells: Iterable[str]) -> int:
    """How many different known columns these cells name."""
    keys = {heading(cell).key for cell in itertools.islice(cells, 300)}
    return len(keys - {""})


def find_header(grid: Grid) -> tuple[int, bool]:
    """The row that names most known columns (0 if none names two), and whether it is whole."""
    first = itertools.islice(grid.rows.items(), 100)
    scores = {n: header_score(row.values()) for n, row in first}
    best = max(scores, key=scores.__getitem__, default=0)
    if scores.get(best, 0) < 2:
        return 0, False
    keys = {heading(cell).key for cell in grid.rows[best].values()}
    return best, keys.issuperset(REQUIRED)


def likeness(grid: Grid) -> Likeness:
    header, whole = find_header(grid)
    return Likeness.OPTIONS_TABLE if whole else Likeness(bool(header))
