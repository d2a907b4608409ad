"""The checker as a command. Exit status: 0 verified, 1 rejected, 2 malformed or past a limit."""

import argparse
import io
import runpy
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

CURE = """
Alone, the checker reads JSON or TOML 1.0, and only the keys of problem format 1: no parts table and
no shorthand. If blife reads this file, write each inline table on one line with no trailing comma,
or run `blife check CERT --problem FILE`, or save the problem with `blife.to_toml`."""


def main(arguments: list[str] | None = None) -> int:
    from . import MAX_BYTES, Malformed, Rejected, verify
    from .problem import read_problem
    from .reading import load, printable, table

    def read(path: str) -> bytes:
        try:
            with open(path, "rb") as file:
                return file.read(MAX_BYTES + 1)
        except OSError as error:
            raise Malformed(f"cannot be read ({error.strerror}); check the path") from None

    parser = argparse.ArgumentParser(prog="checker", description="Verify a blife certificate.")
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("--problem", metavar="FILE", help="TOML or JSON; it must be CERT's problem")
    given = parser.parse_args(arguments)
    problem, path, cure = None, given.problem, ""
    try:
        if path is not None:
            data = read(path)
            cure = CURE
            toml = not data.lstrip(b"\0\t\n\r \xef\xbb\xbf\xfe\xff").startswith(b"{")
            problem = table(load(data, toml=toml), "the problem")
            read_problem(problem)  # here, so that a fault is laid at this file's door
        path, cure = given.certificate, ""
        verdict = verify(read(path), problem)
    except Malformed as error:
        print(f"error: {printable(path)}: {error}{cure}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"Rejected: {error}")
        return 1
    print(f"Verified: {verdict.sentence}\nProblem SHA-256: {verdict.sha256}")
    if problem is not None:
        print(f"That is the problem in {printable(given.problem)}.")
    return 0


if __name__ == "__main__":
    if __package__:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            sys.exit(main())
        except KeyboardInterrupt:
            sys.exit(130)
    # `python checker` runs this file outside its package, where relative imports do not work.
    # The folder above stays off the import path, since any file there could then be run.
    spec = spec_from_file_location("checker", Path(__file__).with_name("__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules["checker"] = package = module_from_spec(spec)
    spec.loader.exec_module(package)
    runpy.run_module("checker", run_name="__main__")
