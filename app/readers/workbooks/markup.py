"""XML as a stream of the elements that a reader knows, each where it belongs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from xml.parsers import expat

Attributes = dict[str, str]
"""The name of an attribute with a namespace is that namespace, a space and the local name."""
Opened = Callable[[str, Attributes], None]
Closed = Callable[[str, str], None]
"""Takes a tag and the text before its end. Text before a child's start has the tag ""."""

CHUNK = 2**20
_MOST_DEPTH = 64
_MOST_NAMES = 5_000
_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_EXCELS_OWN = "http://schemas.microsoft.com/office/"


class Schema:
    """`children` gives, for the tags in each key, the tags that are read inside them.

    Any other element is skipped with all that it holds, so that a comment, an extension or a
    phonetic reading is never taken for a cell. The root's parent is "/".
    """

    def __init__(self, prefixes: dict[str, str], children: dict[str, str]) -> None:
        self.prefixes = prefixes  # by namespace
        self.children = {
            parent: frozenset(tags.split())
            for parents, tags in children.items()
            for parent in parents.split()
        }
        self.tags = frozenset().union(*self.children.values())


@dataclass
class _Alternatives:
    """An mc:AlternateContent element (ECMA-376 part 3), of which one branch counts."""

    taken: list[object] | None = None  # what the branch that is read holds
    excels: list[object] | None = None  # and an earlier one, which Excel would take instead
    outer: list[object] | None = None  # the trace of the branch around this element


def parse(chunks: Iterable[bytes], schema: Schema, opened: Opened, closed: Closed) -> None:
    _Stream(schema, opened, closed).run(chunks)


class _Stream:
    def __init__(self, schema: Schema, opened: Opened, closed: Closed) -> None:
        self.schema, self.opened, self.closed = schema, opened, closed
        self.tags: dict[str, str] = {}
        self.bindings: dict[str | None, list[str]] = {}
        self.path = [("/", schema.children["/"])]  # each open tag, and its children that count
        self.skipped = 0  # the depth inside an element that is being skipped
        self.pieces: list[str] = []
        self.alternatives: list[_Alternatives] = []
        self.trace: list[object] | None = None  # of the branch that is open

    def run(self, chunks: Iterable[bytes]) -> None:
        names: dict[str, str] = {}
        parser = expat.ParserCreate(namespace_separator=" ", intern=names)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.pieces.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartNamespaceDeclHandler = self._bind
        parser.EndNamespaceDeclHandler = lambda prefix: self.bindings[prefix].pop()
        for count, chunk in enumerate(chunks):
            parser.Parse(chunk if count else _with_root_prefix_bound(chunk, self.schema))
            pending = max(count * CHUNK - parser.CurrentByteIndex, sum(map(len, self.pieces)))
            if pending > CHUNK or len(names) > _MOST_NAMES or len(self.trace or ()) > CHUNK:
                raise ValueError("its XML has an oversized element")
        parser.Parse(b"", True)

    def _bind(self, prefix: str | None, namespace: str | None) -> None:
        self.bindings.setdefault(prefix, []).append(namespace or "")

    def _tag(self, name: str) -> str:
        namespace, _, local = name.rpartition(" ")
        known = self.schema.prefixes.get(namespace, "mc:" if namespace == _COMPATIBILITY else "?")
        return self.tags.setdefault(name, known + local)

    def _start(self, name: str, attributes: Attributes) -> None:
        tag = self.tags.get(name) or self._tag(name)
        if len(self.path) + self.skipped > _MOST_DEPTH:
            raise ValueError("its XML is nested too deeply")
        if self.pieces:
            if not self.skipped:
                self.closed("", "".join(self.pieces))
            self.pieces.clear()
        if self.trace is not None and tag in self.schema.tags:
            self.trace.append((tag, attributes))
        if self.skipped:
            self.skipped += 1
        elif tag in self.path[-1][1]:
            if len(self.path) == 1 and f"{_COMPATIBILITY} ProcessContent" in attributes:
                raise ValueError("its XML wraps cells in another program's elements")
            self.path.append((tag, self.schema.children.get(tag, frozenset())))
            self.opened(tag, attributes)
        elif len(self.path) == 1:
            raise ValueError(f"it holds a {name.rpartition(' ')[2]}, not a spreadsheet")
        elif tag == "mc:AlternateContent":
            self.alternatives.append(_Alternatives(outer=self.trace))
            self.path.append((tag, frozenset()))
        elif self.path[-1][0] == "mc:AlternateContent" and self._takes(tag, attributes):
            self.path.append(("mc:branch", self.path[-2][1]))
        else:
            self.skipped = 1

    def _takes(self, tag: str, attributes: Attributes) -> bool:
        """The first Choice that requires only known namespaces counts, or else the Fallback."""
        choice, self.trace = self.alternatives[-1], None
        if choice.taken is not None or tag not in ("mc:Choice", "mc:Fallback"):
            return False
        required = [
            (self.bindings.get(prefix) or ["?"])[-1]
            for prefix in attributes.get("Requires", "").split()
        ]
        unknown = [space for space in required if self.schema.prefixes.get(space) != ""]
        if not unknown:
            self.trace = choice.taken = []
        elif choice.excels is None and all(space.startswith(_EXCELS_OWN) for space in unknown):
            self.trace = choice.excels = []
        return not unknown

    def _end(self, name: str) -> None:
        text = "".join(self.pieces)
        self.pieces.clear()
        if self.trace is not None and text.strip() and self.tags[name] in self.schema.tags:
            self.trace.append(text)
        if self.skipped:
            self.skipped -= 1
            return
        tag = self.path.pop()[0]
        if tag == "mc:AlternateContent":
            choice = self.alternatives.pop()
            self.trace = choice.outer
            if choice.excels is not None and choice.excels != (choice.taken or []):
                raise ValueError("it holds one content for Excel and another for other programs")
        elif tag != "mc:branch":
            self.closed(tag, text)


def _with_root_prefix_bound(start: bytes, schema: Schema) -> bytes:
    """A root whose prefix is never declared is taken to be in the schema's own namespace."""
    root = re.match(rb"(?:<\?[^>]*>)?\s*<(\w+):[\w-]+", start)
    if not root or b"xmlns:" + root[1] in start:
        return start
    own = next(filter(None, schema.prefixes)).encode()
    return b'%s xmlns:%s="%s"%s' % (root[0], root[1], own, start[root.end() :])


def _refuse_doctype(*_: object) -> None:
    raise ValueError("its XML declares a document type, as no spreadsheet program does")
