"""The line of each key. The parsers do not give it, so text that they took is walked again."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import tomli

from blife.model import Fault
from blife.model.errors import Path

from .syntax import JSON_STRING, TOML_STRING


def with_lines(faults: Sequence[Fault], text: str, *, toml: bool) -> list[Fault]:
    """Puts each fault's line before its place: that of its key, or else of the nearest table."""
    wanted = {fault.path[:n] for fault in faults for n in range(1, len(fault.path) + 1)}
    lines: dict[Path, int] = {}
    for path, line in _walk(text, toml) if wanted else ():
        if path in wanted:
            lines[path] = line
            if len(lines) == len(wanted) and toml:  # in JSON a duplicate may be yet to come
                break
    placed = []
    for fault in faults:
        prefixes = (fault.path[:n] for n in range(len(fault.path), 0, -1))
        line = next((lines[path] for path in prefixes if path in lines), 0)
        place = fault.place or ".".join(map(str, fault.path))
        placed.append((line, replace(fault, place=f"line {line}, {place}") if line else fault))
    return [fault for _, fault in sorted(placed, key=lambda pair: pair[0])]


def _walk(text: str, toml: bool) -> Iterator[tuple[Path, int]]:
    skipped = rf"{TOML_STRING}|#[^\n]*" if toml else JSON_STRING
    assign = "=" if toml else ":"
    line, depth, in_value = 1, 0, not toml
    words: list[str] = []
    table: Path = ()  # the last TOML header
    target: Path = ()  # where the next value goes
    inside: list[tuple[Path, int | None]] = []  # open brackets, with the index in a list
    counts: dict[Path, int] = {}  # members so far of each list of tables
    for match in re.finditer(rf"{skipped}|[\w-]+|[\n,\[\]{{}}{assign}]", text):
        token = match[0]
        if token == "\n":
            line += 1
            if toml and not inside:
                words, depth, in_value = [], 0, False
        elif token == assign:
            target = (*(inside[-1][0] if inside else table), *(_key(w, toml) for w in words))
            words, in_value = [], True
            yield target, line
        elif token == "[" and not in_value:
            depth += 1
        elif token == "]" and not in_value:
            if words:
                table, words = _header([_key(w, toml) for w in words], depth == 2, counts), []
                yield table, line
        elif token in ("[", "{"):
            if inside and (index := inside[-1][1]) is not None:
                target = (*inside[-1][0], index)
                yield target, line
            inside.append((target, 0 if token == "[" else None))
            words = []
        elif token in ("]", "}"):
            inside.pop()
        elif token == ",":
            path, index = inside[-1]
            inside[-1], words = (path, None if index is None else index + 1), []
        elif token[0] != "#":
            words.append(token)
            line += token.count("\n")


def _header(keys: list[str], member: bool, counts: dict[Path, int]) -> Path:
    path: Path = ()
    for n, key in enumerate(keys, 1):
        path = (*path, key)
        if member and n == len(keys):
            counts[path] = counts.get(path, 0) + 1
        if path in counts:
            path = (*path, counts[path] - 1)
    return path


def _key(word: str, toml: bool) -> str:
    if word[0] not in "\"'":
        return word
    if "\\" not in word:
        return word[1:-1]
    return str(tomli.loads(f"key = {word}")["key"] if toml else json.loads(word))
