"""Check a blife certificate. Exit status: 0 verified, 1 rejected, 2 malformed or past a limit."""

import argparse
import sys
from importlib import import_module, util

if not __package__:  # Run as a folder: load it as a package, but nothing that lies beside it.
    spec = util.spec_from_file_location("small", __file__.replace("__main__.py", "__init__.py"))
    assert spec and spec.loader
    spec.loader.exec_module(sys.modules.setdefault("small", util.module_from_spec(spec)))
    sys.exit(import_module("small.__main__").main())

from . import Rejected, verify
from .reading import load, read_file, read_problem

ADVICE = """
This checker reads TOML 1.0 or JSON with the keys of problem format 1, so neither a parts table nor
blife's shorthand. Keep every inline table on one line with no trailing comma, or save the problem
with `blife.to_toml`, or use `blife check CERT --problem FILE`."""


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="small_checker", description=__doc__)
    parser.add_argument("certificate")
    parser.add_argument("--problem", help="a TOML or JSON problem that the claim must be about")
    given, problem = parser.parse_args(arguments), None
    problem_read = False
    try:
        if (path := given.problem) is not None:
            problem = load(read_file(path), toml=not path.lower().endswith(".json"))
            read_problem(problem)  # So that a mistake is reported against this file.
        problem_read = True
        verdict = verify(read_file(path := given.certificate), problem)
    except (Rejected, OSError, ValueError) as error:
        label, status = ("Rejected", 1) if type(error) is Rejected else ("error", 2)
        advice = ADVICE if isinstance(error, Rejected | ValueError) and not problem_read else ""
        print(f"{label}: {path!a}: {error}{advice}", file=sys.stdout if status == 1 else sys.stderr)
        return status
    except KeyboardInterrupt:
        return 130
    print(f"Verified: {verdict.sentence}\nProblem SHA-256: {verdict.sha256}")
    print(f"The same as {given.problem!a}." if problem else "Not compared with any --problem.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
