"""Audits as JUnit XML: a test suite for each file, and a test case for each check."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from ..model import InputError
from ..model.errors import printable
from .result import Audit

_ELEMENTS = {"failed": "failure", "skipped": "skipped", "error": "error"}
_TOTALS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_xml(results: Sequence[tuple[str, Audit | InputError]]) -> bytes:
    """A file that could not be audited is an error. There are no times, so nothing churns."""
    root = ElementTree.Element("testsuites", name="blife audit")
    for file, result in results:
        suite = ElementTree.SubElement(root, "testsuite", name=_text(file))
        rows: list[tuple[str, str, str]] = [("input", "error", str(result))]
        if isinstance(result, Audit):
            rows = [(check.name, check.outcome, check.detail) for check in result.checks]
            if not result.passed and not result.count("failed"):
                rows.append(("audit", "failed", "every check was skipped"))
        for name, outcome, detail in rows:
            case = ElementTree.SubElement(suite, "testcase", classname=_text(file), name=name)
            if outcome in _ELEMENTS:
                element = ElementTree.SubElement(case, _ELEMENTS[outcome], message=_text(detail))
            else:
                element = ElementTree.SubElement(case, "system-out")
            element.text = _text(detail)
    for parent in (root, *root):
        parent.set("tests", str(len(parent.findall(".//testcase"))))
        for total, tag in _TOTALS.items():
            parent.set(total, str(len(parent.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _text(text: str) -> str:
    """XML 1.0 can hold neither control characters nor U+FFFE and U+FFFF."""
    return re.sub("[\ufffe\uffff]", "\ufffd", "\n".join(map(printable, text.split("\n"))))
