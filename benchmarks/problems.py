"""Seeded synthetic problems. `python -m benchmarks.problems 200 3 0 1` prints one as JSON."""

from __future__ import annotations

import json
import math
import random
import sys
from typing import Any

RESOURCES = ("cost", "weight", "volume", "power", "heat")


def make_problem(subsystems: int, resources: int, decimals: int, seed: int) -> dict[str, Any]:
    """Better parts tend to use more, and the budgets allow about one spare per subsystem."""
    rng = random.Random(seed)
    names = RESOURCES[:resources]
    budget = dict.fromkeys(names, 0.0)
    rows = []
    for i in range(subsystems):
        k = rng.choice((1, 1, 1, 2))
        options = [_option(rng, f"p{j + 1}", names, decimals) for j in range(rng.choice((3, 4)))]
        for n in names:
            budget[n] += 0.85 * (k + 1.7) * sum(o["uses"][n] for o in options) / len(options)
        rows.append({"name": f"s{i + 1}", "k": k, "max_units": 6, "option": options})
    return {
        "name": f"synthetic {subsystems} {resources} {decimals} {seed}",
        "objective": {"alpha": 0.1},
        "budget": {n: int(total) for n, total in budget.items()},
        "subsystem": rows,
    }


def _option(rng: random.Random, name: str, names: tuple[str, ...], decimals: int) -> dict[str, Any]:
    shape, reliability = rng.choice((0.5, 1, 2, 5)), rng.uniform(0.8, 0.99)
    scale = round(1000 / (-math.log(reliability)) ** (1 / shape), 1)
    premium = 0.6 + 4 * (reliability - 0.8)
    uses = {n: round(1 + rng.uniform(1, 10) * premium, decimals or None) for n in names}
    return {"name": name, "law": "weibull", "scale": scale, "shape": shape, "uses": uses}


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit("usage: python -m benchmarks.problems SUBSYSTEMS RESOURCES DECIMALS SEED")
    print(json.dumps(make_problem(*map(int, sys.argv[1:]))))
