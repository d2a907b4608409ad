"""The XML parts of an xlsx file, as streams of events within the limits.

Spreadsheet libraries build a part's whole tree, and fill in the area that a sheet claims, so a
file of a few kilobytes can take gigabytes. Here the cost is bounded by what is really stored.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.parsers import expat

from blife.model import InputError, limits

Attributes = dict[str, str]
_CHUNK = 2**20
_MOST_DEPTH = 64
_MOST_NAMES = 5_000
_MOST_LISTED = 200_000


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        ArithmeticError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(
            f"is not a readable xlsx workbook ({str(error)[:100]}); save it again as .xlsx or CSV"
        ) from None


class Package:
    def __init__(self, content: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        self.bytes = self.tags = 0

    def parse(
        self,
        name: str,
        opened: Callable[[str, Attributes], None],
        closed: Callable[[str, str], None],
    ) -> None:
        """Calls `opened(tag, attributes)` and `closed(tag, text)`, with tags unprefixed."""
        self._admit(name)
        pieces: list[str] = []
        depth = 0

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            if depth > _MOST_DEPTH:
                raise ValueError("its XML is nested too deeply")
            pieces.clear()
            opened(tag.rpartition(":")[2], attributes)

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            closed(tag.rpartition(":")[2], "".join(pieces))
            pieces.clear()

        def doctype(*_: object) -> None:
            raise ValueError("its XML declares a document type, as no spreadsheet program does")

        names: dict[str, str] = {}
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, doctype
        for count, chunk in enumerate(self._chunks(name)):
            parser.Parse(chunk)
            pending = max(count * _CHUNK - parser.CurrentByteIndex, sum(map(len, pieces)))
            if pending > _CHUNK or len(names) > _MOST_NAMES:
                raise ValueError("its XML has an oversized element")
        parser.Parse(b"", True)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements with these tags, in order."""
        found: list[tuple[str, Attributes]] = []

        def opened(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, attributes))
                if len(found) > _MOST_LISTED:
                    raise ValueError(f"{name} lists over {_MOST_LISTED} items")

        self.parse(name, opened, lambda tag, text: None)
        return found

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by its id."""
        folder, base = posixpath.split(name)
        listed = self.elements(posixpath.join(folder, "_rels", f"{base}.rels"), "Relationship")
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, link in listed
        }

    def _admit(self, name: str) -> None:
        """Sizes up a part before the slow work of parsing it."""
        info = self.archive.getinfo(name)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by an unusual method")
        self.bytes += info.file_size  # zipfile yields no more than this
        if self.bytes <= limits.MAX_UNPACKED_BYTES:
            self.tags += 100 + sum(chunk.count(b"<") for chunk in self._chunks(name))
        if self.bytes > limits.MAX_UNPACKED_BYTES or self.tags > limits.MAX_XML_TAGS:
            raise InputError(
                f"unpacks past the limit of {limits.MAX_UNPACKED_BYTES >> 20} MiB or "
                f"{limits.MAX_XML_TAGS} XML tags; save the parts table alone, or as CSV"
            )

    def _chunks(self, name: str) -> Iterator[bytes]:
        with self.archive.open(name) as part:
            while chunk := part.read(_CHUNK):
                yield chunk
