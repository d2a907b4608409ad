"""A problem as TOML that reads back to the same problem."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from blife.model import Problem, problem_to_dict

_TEXT_KEYS = frozenset({"name", "time_unit", "minimize", "source", "law", "redundancy"})


def to_toml(problem: Problem) -> str:
    """Written here because TOML writers take floats, which would round the decimals typed.

    What is only shown with results, such as units and caveats, is kept in comments.
    """
    data = problem_to_dict(problem, as_typed=True)
    blocks = [_pairs(data, "objective", "budget", "subsystem", "expect")]
    blocks.append("[objective]\n" + _pairs(data["objective"]))
    if problem.resource_units:
        units = (f"{name} in {unit}" for name, unit in problem.resource_units.items())
        blocks.insert(0, _comment(f"Resources: {', '.join(units)}."))
    caveats = [f"Assumed: {sentence}" for sentence in problem.assumptions]
    caveats += [f"Not modelled: {h}. {text}" for h, text in problem.caveats.not_modelled.items()]
    if caveats:
        blocks.insert(0, "\n".join(map(_comment, caveats)))
    if data["budget"]:
        blocks.append("\n".join(["[budget]", *_amounts(data["budget"])]))
    for subsystem, fitted in zip(data["subsystem"], problem.subsystems, strict=True):
        spared = fitted.quantity not in (None, fitted.min_units)
        quantity = f"\n# {fitted.quantity} units are now fitted." * spared
        blocks.append("[[subsystem]]\n" + _pairs(subsystem, "option") + quantity)
        for option in subsystem["option"]:
            uses = f"\nuses = {{ {', '.join(_amounts(option['uses']))} }}" if option["uses"] else ""
            blocks.append("[[subsystem.option]]\n" + _pairs(option, "uses") + uses)
    if "expect" in data:
        blocks.append("[expect]\n" + _pairs(data["expect"]))
    return "\n\n".join(blocks) + "\n"


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def _pairs(table: Mapping[str, Any], *left_out: str) -> str:
    return "\n".join(
        f"{key} = {_quoted(value) if key in _TEXT_KEYS else str(value).lower()}"
        for key, value in table.items()
        if key not in left_out
    )


def _amounts(table: Mapping[str, str]) -> list[str]:
    return [
        f"{name if re.fullmatch('[A-Za-z0-9_-]+', name) else _quoted(name)} = {amount}"
        for name, amount in table.items()
    ]


def _quoted(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)
