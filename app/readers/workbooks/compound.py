"""The streams of a compound file, which holds an .xls or an encrypted workbook (MS-CFB)."""

from __future__ import annotations

import struct

SIGNATURE = b"\xd0\xcf\x11\xe0"
_LAST_SECTOR = 0xFFFFFFFA  # the numbers above it mark the end of a chain, or a free sector
_MINI_SECTOR, _MINI_CUTOFF, _ENTRY = 64, 4096, 128
_STREAM = 2


class CompoundFile:
    def __init__(self, content: bytes) -> None:
        (shift,) = struct.unpack_from("<H", content, 30)
        if shift not in (9, 12):
            raise ValueError("its sectors have an unknown size")
        self._size = 2**shift
        self._sectors = content[self._size :]
        directory, self._mini_table, more = struct.unpack_from("<I8xI4xI", content, 48)
        tables = list(struct.unpack_from("<109I", content, 76))
        count = len(self._sectors) // self._size + 1
        while more < _LAST_SECTOR and len(tables) * self._size // 4 < count:
            *listed, more = _numbers(self._sector(more))
            tables += listed
        self._table = _numbers(b"".join(self._sector(n) for n in tables if n < _LAST_SECTOR))
        listing = self._read(directory)
        self._entries = [listing[at : at + _ENTRY] for at in range(0, len(listing), _ENTRY)]

    def top_streams(self) -> dict[str, int]:
        """The root's streams, by name in lower case. An embedded workbook's lie deeper."""
        found, seen = {}, set()
        waiting = list(struct.unpack_from("<I", self._entries[0], 76))
        while waiting:
            if (index := waiting.pop()) < _LAST_SECTOR and index not in seen:
                seen.add(index)
                name, length, kind, *siblings = struct.unpack_from(
                    "<64sHBxII", self._entries[index]
                )
                waiting += siblings
                if kind == _STREAM:
                    found[name[: length - 2].decode("utf-16-le", "replace").lower()] = index
        return found

    def stream(self, index: int) -> bytes:
        start, size = struct.unpack_from("<II", self._entries[index], 116)
        if size >= _MINI_CUTOFF:
            content = self._read(start)
        else:
            small = self._read(struct.unpack_from("<I", self._entries[0], 116)[0])
            content = _chain(small, _MINI_SECTOR, _numbers(self._read(self._mini_table)), start)
        if len(content) < size:
            raise ValueError("it is cut short")
        return content[:size]

    def _sector(self, number: int) -> bytes:
        return self._sectors[number * self._size : (number + 1) * self._size]

    def _read(self, start: int) -> bytes:
        return _chain(self._sectors, self._size, self._table, start)


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _chain(sectors: bytes, size: int, table: tuple[int, ...], number: int) -> bytes:
    pieces: dict[int, bytes] = {}
    while number < _LAST_SECTOR:
        if number in pieces or number * size >= len(sectors):
            raise ValueError("it is cut short, or its sectors form a loop")
        pieces[number] = sectors[number * size : (number + 1) * size]
        number = table[number]
    return b"".join(pieces.values())
