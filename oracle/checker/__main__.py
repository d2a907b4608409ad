"""Starts `command`, and gives exit status 2 to every failure that is not a verdict.

Python's own status for an uncaught exception is 1, which would read as "rejected".
"""

import io
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TextIO


def main(arguments: list[str] | None = None) -> int:
    if sys.stdout is None:
        return _fail("standard output is closed, so no verdict can be given")
    try:
        try:
            status: int = import_module(".command", __package__ or _load_folder()).run(arguments)
        except SystemExit as stop:  # from argparse, after the help or a mistake in the arguments
            status = 2 if stop.code else 0
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 2
    except OSError as error:
        return _fail(f"the verdict cannot be given ({error})")
    except Exception as error:
        if isinstance(error, ImportError) and (error.name or "").partition(".")[0] == "flint":
            return _fail("the checker needs python-flint: python -m pip install python-flint")
        return _fail(f"the checker failed, so the claim is not verified: {error!a:.300}")
    return status


def _load_folder() -> str:
    """`python checker` runs this file outside its package, where relative imports do not work.

    The folder above stays off the import path, since any file there could then be run.
    """
    spec = spec_from_file_location("checker", Path(__file__).with_name("__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = package = module_from_spec(spec)
    spec.loader.exec_module(package)
    return spec.name


def _fail(reason: str) -> int:
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"error: {reason}", file=sys.stderr)
    return 2


def _close(stream: TextIO | None) -> None:
    """Drops what could not be written, which Python would otherwise try again as it exits."""
    if stream is not None:
        with suppress(OSError):
            stream.close()


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    exit_status = main()
    _close(sys.stdout)
    _close(sys.stderr)
    sys.exit(exit_status)
