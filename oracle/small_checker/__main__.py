"""Run `command.py` and print its report. Whatever goes wrong on the way gives exit status 2."""

import contextlib
import importlib.util
import os
import sys
from typing import TextIO


def own_package() -> str:
    """Run as a folder, this file has no package. Load the folder as one, but nothing beside it."""
    if __package__:
        return __package__
    start = os.path.join(os.path.dirname(__file__), "__init__.py")
    spec = importlib.util.spec_from_file_location("small", start)
    assert spec and spec.loader
    sys.modules["small"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["small"])
    return "small"


def report(arguments: list[str] | None) -> tuple[int, str]:
    """The exit status, and what is still to be printed."""
    try:
        command = importlib.import_module(f"{own_package()}.command")
        status, text = command.run(arguments)
        return status, text + "\n"
    except SystemExit as leaving:  # argparse has printed the help, or a mistake in the arguments.
        return (0 if leaving.code == 0 else 2), ""
    except Exception as fault:
        if isinstance(fault, ImportError) and str(fault.name).split(".")[0] == "flint":
            return 2, "error: python-flint is missing. Run: python -m pip install python-flint\n"
        return 2, f"error: the checker failed, and gives no verdict: {fault!a:.300}\n"


def delivered(text: str, stream: TextIO | None) -> bool:
    """Write to a stream that may be closed or full, or a pipe that nobody reads."""
    if stream is None:
        return False
    try:
        encoding = stream.encoding or "ascii"
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        with contextlib.suppress(OSError):
            stream.close()  # Or Python would try again on exit, and print a complaint.
        return False
    return True


def main(arguments: list[str] | None = None) -> int:
    try:
        status, text = report(arguments)
        if status == 2:
            delivered(text, sys.stderr)
        elif not delivered(text, sys.stdout):
            delivered("error: the verdict could not be written to standard output\n", sys.stderr)
            return 2
    except KeyboardInterrupt:
        return 130
    return status


if __name__ == "__main__":
    sys.exit(main())
