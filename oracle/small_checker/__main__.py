"""Check a blife certificate. Exit status: 0 verified, 1 rejected, 2 malformed or past a limit."""

import argparse
import runpy
import sys
from pathlib import Path

if not __package__:  # Run as `python small_checker`: start again as a package.
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    runpy.run_module(Path(__file__).resolve().parent.name, run_name="__main__")

from . import Rejected, verify
from .reading import load, read_file, read_problem


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="small_checker", description=__doc__)
    parser.add_argument("certificate")
    parser.add_argument("--problem", help="a TOML or JSON problem that the claim must be about")
    given, problem = parser.parse_args(arguments), None
    try:
        if (path := given.problem) is not None:
            problem = load(read_file(path), toml=not path.lower().endswith(".json"))
            read_problem(problem)  # So that a mistake is reported against this file.
        verdict = verify(read_file(path := given.certificate), problem)
    except (Rejected, OSError, ValueError) as error:
        label, status = ("Rejected", 1) if type(error) is Rejected else ("error", 2)
        print(f"{label}: {path!a}: {error}", file=sys.stdout if status == 1 else sys.stderr)
        return status
    except KeyboardInterrupt:
        return 130
    print(f"Verified: {verdict.sentence}\nProblem SHA-256: {verdict.sha256}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
