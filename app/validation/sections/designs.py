"""Tables 4 and 5: each published design, evaluated again as transcribed and as restored."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from ...model import Counts, to_counts, to_notation
from .. import engines
from ..checks import CheckGroup, Tolerance, last_place, rounding_of
from ..engines import LIFE_DIGITS, PAPER, SEPARATE, places
from ..pages import Page, Section
from .cases import CAP, CASES, missing_units, problem_of, restored, shortfall

_LACKS_A_3 = (
    "Tables 4 and 5: nearly every transcribed design costs and weighs less than is stated beside "
    "it. One more `3` in subsystem 1 gives the stated cost and weight, and the life to 0.01."
)
_LACKS_TWO = (
    "{}: even with that `3`, the design contradicts its own cost and weight. One further unit "
    "gives the stated cost, weight and life."
)
_LAST_PLACE = (
    "{}: the restored design's life agrees with the published one to 0.01, but not to rounding. "
    "The oracle confirms our figure; the cause is not known."
)
_MEAN_BELOW_MIN = "Table 5 no. 33 states a mean (10.16) below its own minimum (10.18)."
_NOT_MONOTONE = (
    "Table 5 no. 20 beats no. 19 on a smaller budget, so no. 19 is not optimal. Both lives "
    "reproduce."
)


class Evaluated(NamedTuple):
    transcribed_life: float
    transcribed_gap: tuple[int, int]  # stated cost and weight, less the design's
    counts: Counts  # restored, as are the rest
    gap: tuple[int, int]
    life: float
    printed_life: float  # with Table 3's λ as printed
    missing: list[tuple[int, int]]
    confirmed: bool  # by the oracle, where the life is not as published


def work(label: str) -> Evaluated:
    case = CASES[label]
    problem = problem_of(case)
    transcribed, counts = to_counts(problem, case.design), restored(case, problem)
    life = engines.life(problem, counts)
    return Evaluated(
        engines.life(problem, transcribed),
        shortfall(case, problem, transcribed),
        counts,
        shortfall(case, problem, counts),
        life,
        engines.life(problem_of(case, data_set="printed"), counts),
        missing_units(case, problem, counts),
        not _reproduces(label, life)
        and LIFE_DIGITS.admits(engines.true_life(problem, counts), life),
    )


def _reproduces(label: str, life: float) -> bool:
    return rounding_of(CASES[label].best).admits(CASES[label].best, life)


def _close(label: str, found: Evaluated) -> bool:
    published = CASES[label].best
    return not any(found.gap) and abs(found.life - float(published)) < last_place(published)


def _explanations(done: dict[str, Evaluated]) -> dict[str, str]:
    """Why a restored design does not give its published life, where that could be shown."""
    confirmed = {label: found for label, found in done.items() if found.confirmed}
    groups = {
        _LAST_PLACE: [label for label, found in confirmed.items() if _close(label, found)],
        _LACKS_TWO: [label for label, found in confirmed.items() if found.missing],
    }
    return {
        label: text.format(", ".join(labels)) for text, labels in groups.items() for label in labels
    }


def page(done: dict[str, Evaluated]) -> Page:
    exact = sum(_reproduces(label, found.life) for label, found in done.items())
    return Page(
        "Example 2 has 14 subsystems, a cost of 130 and a weight of 192 less the case's number. "
        "Table 4 is for α = 0.5 and Table 5 for α = 0.05. The paper omits costs and weights, so "
        "they come from Fyffe, Hines & Lee (1968). λ is −ln r / 10^β rounded to 8 decimals: that "
        "the paper computed with these is our inference, from the counts below.",
        [*([_findings(done)] if len(done) == len(CASES) else []), _totals(done), _restored(done)],
        f"{exact} of {len(done)} published lives reproduce to rounding, once a unit that the "
        "transcription lacks is restored.",
        {"example2-printed": problem_of(next(iter(CASES.values())), data_set="printed")},
    )


def _totals(done: dict[str, Evaluated]) -> CheckGroup:
    table = CheckGroup(
        "transcribed",
        "As transcribed",
        "The cost and weight stated beside each design, and those of the design itself.",
        f"{PAPER}, Tables 4 and 5, in the transcription used",
    )
    explained = _explanations(done)
    for label, found in done.items():
        case, (cost, weight) = CASES[label], found.transcribed_gap
        table.add(
            label,
            f"{case.cost}, {case.weight}",
            f"{case.cost - cost}, {case.weight - weight}",
            explanation=_LACKS_A_3 if _close(label, found) else explained.get(label, ""),
            details={
                "Published life": case.best,
                "Life as transcribed": places(found.transcribed_life, 4),
                "Design as transcribed": case.design,
            },
        )
    return table


def _restored(done: dict[str, Evaluated]) -> CheckGroup:
    table = CheckGroup(
        "restored",
        "As restored",
        "The life of each design with one more `3` in subsystem 1, where its totals call for more.",
        f"{PAPER}, Tables 4 and 5",
    )
    explained = _explanations(done)
    for label, found in done.items():
        case = CASES[label]
        lacking = " or ".join(f"a {j + 1} in subsystem {i + 1}" for i, j in found.missing)
        table.add(
            label,
            case.best,
            found.life,
            rounding_of(case.best),
            explanation=explained.get(label, ""),
            details={
                "With λ as printed": places(found.printed_life, 4),
                "Design": to_notation(found.counts),
                "Still lacks": lacking,
            },
        )
    return table


def _findings(done: dict[str, Evaluated]) -> CheckGroup:
    """The counts are fixed here, so that an explanation cannot excuse rows that are new to it."""
    table = CheckGroup("findings", "Findings", source=SEPARATE)
    off = {label: found for label, found in done.items() if not _reproduces(label, found.life)}
    table.add(
        "Designs whose totals are as stated, as transcribed",
        "Table 5 no. 21",
        "; ".join(label for label, found in done.items() if not any(found.transcribed_gap)),
    )
    with_printed = sum(_reproduces(label, found.printed_life) for label, found in done.items())
    table.add(
        "Restored lives that reproduce to rounding",
        61,
        len(done) - len(off),
        details={"With λ as printed": with_printed},
    )
    table.add(
        "Restored lives that agree to 0.01 only",
        "Table 4 no. 24; Table 5 no. 9; Table 5 no. 11",
        "; ".join(label for label, found in off.items() if _close(label, found)),
    )
    table.add(
        "Restored designs that contradict their totals",
        "Table 4 no. 3; Table 4 no. 14",
        "; ".join(label for label, found in done.items() if any(found.gap)),
    )
    table.add(
        "Most that λ as printed moves a life, in %",
        0.9,
        places(100 * max(abs(f.printed_life / f.life - 1) for f in done.values()), 3),
        Tolerance("absolute", "the expected figure is a bound, rounded up to one digit", 0.1),
    )
    table.add(
        "Most units in a published subsystem",
        CAP,
        max(sum(row) for found in done.values() for row in found.counts),
    )
    disordered = [label for label, c in CASES.items() if not c.worst <= c.mean <= c.best]
    table.add(
        "Rows whose mean is outside their range",
        0,
        len(disordered),
        source="the meaning of a mean",
        explanation=_MEAN_BELOW_MIN if disordered == ["Table 5 no. 33"] else "",
    )
    rises = [
        (first, second)
        for (first, a), (second, b) in pairwise(CASES.items())
        if a.table == b.table and b.best > a.best
    ]
    known = rises == [("Table 5 no. 19", "Table 5 no. 20")] and off.keys().isdisjoint(rises[0])
    table.add(
        "Rows that beat the row with a larger budget",
        0,
        len(rises),
        source="a larger budget admits every design of a smaller one",
        explanation=_NOT_MONOTONE if known else "",
    )
    return table


SECTION = Section("designs", "The published designs of Example 2", [*CASES], [*CASES], work, page)
