"""Seeded block diagrams, and published ones from a file that the user gives."""

from __future__ import annotations

import itertools
import json
import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from blife.model import Problem, problem_from_dict

RESOURCES = ("cost", "weight")


def ladders(
    count: int, rungs: int, options: int, budget: float, decimals: int, seed: int
) -> Problem:
    """A series of ladders of 3 · rungs + 2 subsystems each. With one rung, a ladder is a bridge.

    The budgets are `budget` times the least that a design can use.
    """
    rng, blocks = random.Random(seed), []
    subsystems: list[dict[str, Any]] = []
    for i in range(count):
        links = ladder_links(f"l{i + 1}", rungs)
        blocks.append({"name": f"ladder {i + 1}", "links": links})
        for name in dict.fromkeys(end for _, end in links if end != "out"):
            parts = [_option(rng, f"p{j + 1}", decimals) for j in range(options)]
            subsystems.append({"name": name, "option": parts})
    least = {r: sum(min(o["uses"][r] for o in s["option"]) for s in subsystems) for r in RESOURCES}
    return _problem(subsystems, blocks, {r: round(budget * total) for r, total in least.items()})


def ladder_links(name: str, rungs: int) -> list[tuple[str, str]]:
    """Two rails. Between neighbours, a rung lets either rail go on as the other."""
    upper, lower = ([f"{name} {rail}{i + 1}" for i in range(rungs + 1)] for rail in "ab")
    links = [link for rail in (upper, lower) for link in itertools.pairwise(["in", *rail, "out"])]
    for i, rail in itertools.product(range(rungs), (upper, lower)):
        links += [(rail[i], f"{name} r{i + 1}"), (f"{name} r{i + 1}", rail[i + 1])]
    return links


def _option(rng: random.Random, name: str, decimals: int) -> dict[str, Any]:
    """Amounts of 1.3 to 4.3 in hundredths, or of 3 to 9 in whole numbers."""
    uses = {
        r: round(rng.uniform(1.3, 4.3), decimals) if decimals else rng.randint(3, 9)
        for r in RESOURCES
    }
    return {
        "name": name,
        "law": "fixed",
        "reliability": round(rng.uniform(0.6, 0.85), 2),
        "uses": uses,
    }


def _problem(subsystems: Sequence[object], blocks: Sequence[object], budget: object) -> Problem:
    parts = {"subsystem": subsystems, "block": blocks, "budget": budget}
    return problem_from_dict({"format": 2, "objective": {"mission_time": 1}, **parts})


class Published(NamedTuple):
    system: str
    problem: Problem
    shuffled: Problem  # the same, with its subsystems and paths in another order
    unreliability: float
    seconds: float  # that its authors' fastest method took


def published(path: Path, seed: int) -> Iterator[Published]:
    """The instances in a file that is laid out as docs/benchmarks.md says."""
    data, rng = json.loads(path.read_text(encoding="utf-8")), random.Random(seed)
    for instance in data["instances"]:
        subsystems = [
            {
                "name": f"s{i + 1}",
                "option": [
                    {
                        "name": f"p{j + 1}",
                        "law": "fixed",
                        "reliability": reliability,
                        "uses": {
                            r: uses[i][j]
                            for r, uses in zip(RESOURCES, instance["uses"], strict=True)
                        },
                    }
                    for j, reliability in enumerate(row)
                ],
            }
            for i, row in enumerate(instance["reliability"])
        ]
        paths = [[f"s{i}" for i in members] for members in data["paths"][instance["system"]]]
        budget = dict(zip(RESOURCES, instance["budget"], strict=True))
        mixed_paths = [
            rng.sample(members, len(members)) for members in rng.sample(paths, len(paths))
        ]
        yield Published(
            instance["system"],
            _problem(subsystems, [{"name": "network", "paths": paths}], budget),
            _problem(
                rng.sample(subsystems, len(subsystems)),
                [{"name": "network", "paths": mixed_paths}],
                budget,
            ),
            instance["optimum_unreliability"],
            instance["published_seconds"],
        )
