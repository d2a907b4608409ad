"""The checker must reject false claims, or its acceptance of the others means nothing."""

from __future__ import annotations

import copy
from decimal import Decimal
from typing import Any

from ... import api
from ...model import to_counts, to_names
from ...reference import data
from .. import engines
from ..checks import CheckGroup
from ..pages import Page, Section

_STEP = Decimal("1e-8")


def _falsified(true: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Claims about Example 1 at α = 0.5. Each is false, whatever proof comes with it."""
    problem, life = data.example1(), Decimal(true["lower"])
    second = to_counts(problem, "233,111,22,11")
    second_life = Decimal(engines.true_life(problem, second))
    richer, improved = copy.deepcopy(true["problem"]), copy.deepcopy(true["problem"])
    richer["budget"]["weight"] = "56"  # room for another unit of subsystem 1, option 3
    improved["subsystem"][0]["option"][2]["pseudo_scale"] = "0.0298"

    def bracket(value: Decimal) -> dict[str, str]:
        return {
            "lower": f"{value * (1 - _STEP / 100):.15f}",
            "upper": f"{value * (1 + _STEP / 100):.15f}",
        }

    design = {name: dict(row) for name, row in to_names(problem, second).items()}
    changes: dict[str, dict[str, Any]] = {
        "The second-best design, passed off as optimal": {"design": design, **bracket(second_life)},
        "The bracket lowered by one part in 10⁸": bracket(life * (1 - _STEP)),
        "The bracket raised by one part in 10⁸": bracket(life * (1 + _STEP)),
        "A budget raised": {"problem": richer},
        "A part improved": {"problem": improved},
        "The problem called infeasible": {"design": None, "lower": None, "upper": None},
    }
    return {label: true | change for label, change in changes.items()}


def work(_: str) -> dict[str, tuple[bool, bool]]:
    """For each claim: whether it is true, and whether the checker accepts it."""
    true = dict(engines.certificate_of(engines.prove(data.example1())))
    other = api.check(true, data.example1("printed"))
    return {
        "The solver's own certificate": (True, api.check(true).valid),
        **{label: (False, api.check(false).valid) for label, false in _falsified(true).items()},
        "The certificate, offered for another problem": (False, other.valid),
    }


def page(done: dict[str, dict[str, tuple[bool, bool]]]) -> Page:
    table = CheckGroup("claims", "Is the claim accepted?", source="whether the claim is true")
    (claims,) = done.values()
    for label, (true, accepted) in claims.items():
        table.add(label, true, accepted)
    false = [accepted for true, accepted in claims.values() if not true]
    return Page(
        "The certificate of Example 1 at α = 0.5 is altered, one way at a time, to claim what is "
        "not so.",
        [table],
        f"{false.count(False)} of {len(false)} false claims are rejected.",
    )


SECTION = Section("checker", "The certificate checker", ["Example 1"], ["Example 1"], work, page)
