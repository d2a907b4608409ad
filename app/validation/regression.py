"""Stored results, and what has drifted from them. Versions and the platform are not compared."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping
from typing import Any

from ..files import FilePath
from ..model import InputError
from ..model.errors import shown
from ..readers import read_json
from .checks import Check
from .result import FORMAT, Drift, Validation

# Ten times the error allowed in a life, so that two platforms that both keep the guarantee agree.
RELATIVE = 1e-9

_COMPARED = ("status", "expected", "obtained", "tolerance")
_CURE = "give the results.json that `blife validate` wrote"


def read_results(path: FilePath) -> dict[str, Any]:
    data = read_json(path)
    if flaw := _flaw(data):
        raise InputError(flaw, os.fspath(path))
    assert isinstance(data, dict)
    return data


def _flaw(data: Any) -> str:
    if not isinstance(data, dict) or not isinstance(data.get("checks"), list):
        return f"holds no results of a validation; {_CURE}"
    if data.get("format") != FORMAT:
        return f"has format {shown(data.get('format'))}, and this release reads {FORMAT}; upgrade"
    if not isinstance(data.get("quick"), bool) or not isinstance(data.get("inputs"), dict):
        return f'lacks "quick" or "inputs"; {_CURE}'
    seen = set()
    for number, row in enumerate(data["checks"], 1):
        kinds = {"id": str, "details": dict, "quick": bool, **dict.fromkeys(_COMPARED, object)}
        for key, kind in kinds.items():
            if not (isinstance(row, dict) and key in row and isinstance(row[key], kind)):
                return f'check {number} has no valid "{key}"; {_CURE}'
        if row["id"] in seen:
            return f"check {shown(row['id'])} comes twice; {_CURE}"
        seen.add(row["id"])
    return "" if seen else f"holds no checks; {_CURE}"


def new_sections(now: Validation, stored: Mapping[str, Any]) -> tuple[str, ...]:
    """The sections of which nothing is stored, as when the results are an earlier release's."""
    old = {_section(row["id"]) for row in stored["checks"]}
    return tuple(s for s in dict.fromkeys(_section(c.id) for c in now.checks) if s not in old)


def _section(check_id: str) -> str:
    return check_id.partition("/")[0]


def compare(now: Validation, stored: Mapping[str, Any]) -> tuple[Drift, ...]:
    """If either run is a quick one, the rows that only a full run has are not missed. Nor are
    those of a new section."""
    rows, new = {row["id"]: row for row in stored["checks"]}, new_sections(now, stored)
    drift = [
        Drift(f"input {name}", "SHA-256", stored["inputs"][name], digest)
        for name, digest in now.inputs.items()
        if stored["inputs"].get(name, digest) != digest
    ]
    for check in now.checks:
        if check.id in rows:
            drift += _changes(check, rows.pop(check.id))
        elif (check.quick or not stored["quick"]) and _section(check.id) not in new:
            drift.append(Drift(check.id, "check", "absent", "present"))
    drift += [
        Drift(name, "check", "present", "absent")
        for name, row in rows.items()
        if row["quick"] or not now.quick
    ]
    return tuple(drift)


def _changes(check: Check, before: Mapping[str, Any]) -> Iterator[Drift]:
    old, new = (
        {key: row[key] for key in _COMPARED} | row["details"] for row in (before, check.to_dict())
    )
    for key in old | new:
        noise = 0.0 if key == "expected" else check.noise
        if not _same(old.get(key), new.get(key), noise):
            yield Drift(check.id, key, old.get(key), new.get(key))


def _same(old: Any, new: Any, noise: float) -> bool:
    if isinstance(old, bool) != isinstance(new, bool):
        return False
    if old == new or not all(isinstance(x, int | float) and abs(x) < 1e308 for x in (old, new)):
        return bool(old == new)
    return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=noise)
