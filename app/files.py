"""Writing files so that nothing is lost: whole or not at all, and never over an input."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from .model import InputError

FilePath = str | os.PathLike[str]


def write_atomic(path: FilePath, content: str | bytes) -> None:
    """Writes bytes, or text as UTF-8. If that fails, the file keeps what it held."""
    data = content.encode() if isinstance(content, str) else content
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with _draft(path) as (draft, target):
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with contextlib.suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)


def require_writable(*outputs: FilePath | None, inputs: Iterable[FilePath | None] = ()) -> None:
    """Before long work: refuses an output that cannot be written, is an input, or comes twice.

    None is skipped, and so is an input that names no file, such as a design given as text.
    """
    taken = [(path, "is an input of this command") for path in inputs if path is not None]
    taken.append(("/dev/stdout", "also receives what is printed"))
    for path in outputs:
        if path is None:
            continue
        with _explained(path):
            if _is_stream(path):
                continue
            for other, why in taken:
                if _same_file(path, other):
                    raise InputError(f"{why}; choose another name for the output", os.fspath(path))
            with _draft(path):
                taken.append((path, "is named for two outputs"))


@contextlib.contextmanager
def _draft(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """A new, empty file beside the one that `path` leads to, and that one."""
    if os.fspath(path) in ("", "-"):
        raise InputError(f'"{os.fspath(path)}" is no name for an output; give a file name')
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError("is a folder; give the name of a file", os.fspath(path))
    with contextlib.suppress(FileNotFoundError):
        target.stat()  # `exists` would hide a name that is too long, from Python 3.14 on
        if not os.access(target, os.W_OK):
            raise InputError("is read-only; choose another name, or allow writing", os.fspath(path))
    draft = target.with_name(f".blife-{os.urandom(6).hex()}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft, target
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        message = "its folder does not exist; create the folder, or choose another"
        raise InputError(message, os.fspath(path)) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"cannot be written ({reason}); choose another place"
        raise InputError(message, os.fspath(path)) from None


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe, such as /dev/null, must be written to and not replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _same_file(one: FilePath, other: FilePath) -> bool:
    try:
        return os.path.realpath(one) == os.path.realpath(other) or os.path.samefile(one, other)
    except (OSError, ValueError):
        return False
