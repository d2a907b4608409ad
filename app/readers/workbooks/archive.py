"""The parts of a zipped workbook, within the limits.

Spreadsheet libraries build a part's whole tree, and fill in the area that a sheet claims, so a
file of a few kilobytes can take gigabytes. Here the cost is bounded by what is really stored.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from blife.model import InputError, limits

from .damage import HAS_PASSWORD
from .markup import CHUNK, Attributes, Closed, Opened, Schema, parse

_MOST_LISTED = 200_000


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._members: dict[str, list[zipfile.ZipInfo]] = {}
        for member in self._zip.infolist():
            self._members.setdefault(_part_name(member.filename), []).append(member)
        self._bytes = self._tags = 0

    def __contains__(self, name: str) -> bool:
        return _part_name(name) in self._members

    def parse(self, name: str, schema: Schema, opened: Opened, closed: Closed) -> None:
        parse(self._chunks(self._admit(name)), schema, opened, closed)

    def elements(self, name: str, schema: Schema) -> list[tuple[str, Attributes]]:
        """The elements of a small part, in order."""
        found: list[tuple[str, Attributes]] = []

        def opened(tag: str, attributes: Attributes) -> None:
            found.append((tag, attributes))
            if len(found) > _MOST_LISTED:
                raise ValueError(f"{name} lists over {_MOST_LISTED} items")

        self.parse(name, schema, opened, lambda tag, text: None)
        return found

    def mentions(self, name: str, word: bytes) -> bool:
        """Whether the word is in the first megabyte of a part."""
        return word in next(self._chunks(self._admit(name)), b"")

    def _admit(self, name: str) -> zipfile.ZipInfo:
        """Sizes up a part before the slow work of parsing it."""
        if name not in self:
            raise ValueError(f"it has no part {name}")
        member, *twins = self._members[_part_name(name)]
        if any(twin.CRC != member.CRC for twin in twins):
            raise ValueError(f"it has two different parts named {name}")
        if member.flag_bits & 1:
            raise InputError(HAS_PASSWORD)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed by an unusual method")
        self._bytes += member.file_size  # zipfile yields no more than this
        if self._bytes <= limits.MAX_UNPACKED_BYTES:
            self._tags += 100 + sum(chunk.count(b"<") for chunk in self._chunks(member))
        if self._bytes > limits.MAX_UNPACKED_BYTES or self._tags > limits.MAX_XML_TAGS:
            raise InputError(
                f"unpacks past the limit of {limits.MAX_UNPACKED_BYTES >> 20} MiB or "
                f"{limits.MAX_XML_TAGS} XML tags; save the parts table alone, or as CSV"
            )
        return member

    def _chunks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._zip.open(member) as part:
            while chunk := part.read(CHUNK):
                yield chunk


def _part_name(name: str) -> str:
    """Part names are URIs that ignore letter case (ECMA-376 part 2)."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()
