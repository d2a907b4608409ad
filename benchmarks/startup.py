"""The command as a whole process, against the import of numpy."""

from __future__ import annotations

import statistics
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from .measuring import Result, Settings, figure, timed

_REPEATS = 11
_NUMERICAL = {"numpy", "scipy", "mpmath", "sympy", "flint", "matplotlib"}


def startup(_: Settings) -> Result:
    result = Result(("command", f"median of {_REPEATS}, s", "ratio"))
    blife = str(Path(sysconfig.get_path("scripts"), "blife"))
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "example2.toml")
        problem.write_bytes(_run(blife, "example", "example2").stdout)
        commands = {
            'python -c "import numpy"': (sys.executable, "-c", "import numpy"),
            "blife solve example2.toml": (blife, "solve", str(problem)),
            "blife --help": (blife, "--help"),
        }
        # In turns, so that a slow spell falls on all alike. The first round fills the file cache.
        rounds = [[timed(_run, *c).wall for c in commands.values()] for _ in range(_REPEATS + 1)]
    medians = [statistics.median(times) for times in zip(*rounds[1:], strict=True)]
    for name, median in zip(commands, medians, strict=True):
        result.row(f"`{name}`", figure(median), figure(median / medians[0]))
    ratio = medians[1] / medians[0]
    result.target("`blife solve` at most 6 times the import of numpy", figure(ratio), ratio <= 6)
    trace = _run(sys.executable, "-X", "importtime", blife, "--help").stderr.decode()
    modules = {line.rpartition("|")[2].strip().partition(".")[0] for line in trace.splitlines()}
    assert "blife" in modules
    loaded = ", ".join(sorted(modules & _NUMERICAL))
    result.target("`--help` loads no numerical library", loaded or "none", not loaded)
    return result


def _run(*command: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, capture_output=True, check=True)
