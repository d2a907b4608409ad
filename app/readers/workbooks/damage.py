"""The refusals that all kinds of workbook share."""

from __future__ import annotations

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers import expat

from blife.model import InputError

HAS_PASSWORD = "has a password; save a copy without one"


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        struct.error,
        ArithmeticError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        why = (
            "it is cut short or damaged" if isinstance(error, struct.error | IndexError) else error
        )
        raise InputError(
            f"is not a readable {kind} workbook ({str(why)[:100]}); save it as plain .xlsx or CSV"
        ) from None
