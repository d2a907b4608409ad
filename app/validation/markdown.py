"""The reports, as Markdown."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from . import requirements
from .checks import STATUSES, Check, CheckGroup, text_of
from .pages import Picture
from .result import Validation, discrepancies, rows_of, verdict
from .running import Chapter

OTHER_PAGES = ("README.md", "requirements.md", "provenance.md")

_MOST_FAILURES = 40  # on the first page
_STATUS = {"reproduced": "reproduced", "failed": "**FAILED**"}


def file_of(section: str) -> str:
    return f"{section}.md"


def pages(validation: Validation, chapters: Sequence[Chapter]) -> dict[str, str]:
    """The text of each page, by file name."""
    places = _places(chapters)
    others = (_front(validation, chapters, places), _requirements(places), _provenance(validation))
    found = dict(zip(OTHER_PAGES, others, strict=True))
    found |= {file_of(c.section.name): _chapter(c, validation.quick) for c in chapters}
    return {name: "\n\n".join(filter(None, blocks)) + "\n" for name, blocks in found.items()}


def _places(chapters: Sequence[Chapter]) -> dict[str, str]:
    """A link to each table, by section/table."""
    return {
        f"{section.name}/{table.id}": f"{file_of(section.name)}#{_anchor(table.title)}"
        for section, page, _ in chapters
        for table in page.blocks
        if isinstance(table, CheckGroup) and table.checks
    }


def _anchor(title: str) -> str:
    return re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")


def _front(
    validation: Validation, chapters: Sequence[Chapter], places: dict[str, str]
) -> Iterator[str]:
    def link(check: Check, text: str) -> str:
        return f"[{text}]({places[check.id.rpartition('/')[0]]})"

    yield "# Validation of blife"
    yield f"**{verdict(validation)}**"
    if failures := validation.failures:
        yield "## Failed"
        yield _grid(
            ("Check", "Expected", "Obtained", "Tolerance"),
            (
                (link(c, c.id), _cell(text_of(c.expected)), _cell(text_of(c.obtained)), c.tolerance)
                for c in failures[:_MOST_FAILURES]
            ),
        )
        if len(failures) > _MOST_FAILURES:
            yield f"The other {len(failures) - _MOST_FAILURES} are on the pages below."
    if explained := discrepancies(validation):
        yield "## Discrepancies"
        yield "\n".join(
            f"- {explanation} ({link(checks[0], rows_of(checks))})"
            for explanation, checks in explained.items()
        )
    yield (
        "The paper is Coit & Smith, “Redundancy Allocation to Maximize a Lower Percentile of the "
        "System Time-to-Failure Distribution”, IEEE Transactions on Reliability, 1998. Its figures "
        "come from a machine transcription, so a slip may be the transcription's and not the "
        "journal's."
    )
    yield "## Sections"
    yield _grid(
        ("Page", "Finding", "Reproduced", "Explained", "Failed"),
        (
            (
                f"[{section.title}]({file_of(section.name)})",
                page.headline,
                *(sum(check.status == status for check in checks) for status in STATUSES),
            )
            for section, page, checks in chapters
        ),
    )
    yield (
        "- [Requirements and known limits](requirements.md): the checks and tests that cover each "
        "requirement.\n"
        "- [Provenance](provenance.md): versions, platform, seeds and the hashes of the inputs.\n"
        "- [results.json](results.json): every check, for programs.\n"
        "- [certificates/](certificates): the proofs. `blife check FILE` verifies one again."
    )
    yield (
        f"`blife validate{' --quick' * validation.quick}` wrote this folder. *Reproduced* means "
        "within the stated tolerance. An *explained discrepancy* is outside it, and what is said "
        "of it was shown in the same run. Anything else has *failed*."
    )


def _chapter(chapter: Chapter, quick: bool) -> Iterator[str]:
    yield f"# {chapter.section.title}"
    yield "[All sections](README.md)" + ". This is a quick run, with some of the checks." * quick
    yield chapter.page.text
    for block in chapter.page.blocks:
        if isinstance(block, Picture):
            yield f"![{block.caption}](figures/{block.name}.png)"
            yield f"*{block.caption}*"
        elif block.checks:
            yield from _table(block)


def _table(table: CheckGroup) -> Iterator[str]:
    """A source or a tolerance that all rows share stands once, above them."""
    checks = table.checks
    notes = list(dict.fromkeys(check.explanation for check in checks if check.explanation))
    columns: dict[str, Callable[[Check], str]] = {
        "Check": lambda c: c.label,
        "Expected": lambda c: text_of(c.expected),
        "Obtained": lambda c: text_of(c.obtained),
        "Result": lambda c: (
            _STATUS.get(c.status) or f"**{c.status}** ({notes.index(c.explanation) + 1})"
        ),
    }
    for name in dict.fromkeys(name for check in checks for name in check.details):
        columns[name] = _detail(name)
    shared: dict[str, Callable[[Check], str]] = {
        "Source": lambda c: c.source,
        "Tolerance": lambda c: f"{c.tolerance} ({c.tolerance.reason})",
    }
    above = []
    for name, cell in shared.items():
        if len({cell(check) for check in checks}) == 1:
            above.append(f"- {name}: {cell(checks[0])}.")
        else:
            columns[name] = cell
    yield f"## {table.title}"
    yield table.text
    yield "\n".join(above)
    yield _grid(columns, ([_cell(cell(c)) for cell in columns.values()] for c in checks))
    yield "\n".join(f"{number}. {note}" for number, note in enumerate(notes, 1))


def _detail(name: str) -> Callable[[Check], str]:
    return lambda check: text_of(check.details.get(name, ""))


def _requirements(places: dict[str, str]) -> Iterator[str]:
    def link(name: str) -> str:
        return f"[{name}]({places[name]})" if name in places else f"{name} (not in this run)"

    yield "# Requirements and known limits"
    yield "[All sections](README.md)"
    yield (
        "Each requirement has the tables of this report and the tests of the source tree that "
        "cover it. `make test` runs the tests, and fails if a table or a test named here does not "
        "exist. `blife validate` does not run them."
    )
    for title, group in requirements.groups().items():
        yield f"## {title}"
        yield _grid(
            ("Requirement", "Checks", "Tests"),
            (
                (r.text, "<br>".join(map(link, r.checks)), "<br>".join(f"`{t}`" for t in r.tests))
                for r in group
            ),
        )
    yield "## Known limits"
    yield "\n".join(f"- {limit}" for limit in requirements.limits())


def _provenance(validation: Validation) -> Iterator[str]:
    yield "# Provenance"
    yield "[All sections](README.md)"
    yield "## Versions and platform"
    yield _grid(("Of", "Version"), validation.environment.items())
    yield "## Seeds"
    yield (
        f"Every GA has seed {validation.seed}, with runs numbered from 0. Random systems and Monte "
        f"Carlo samples have seeds from {validation.seed} up, as their pages say. The report "
        "holds no date and no timing, so the same code on the same platform writes the same bytes."
    )
    yield "## Inputs"
    yield (
        "The SHA-256 of each problem in its canonical form. `blife check` prints the same hash for "
        "the certificate of that name."
    )
    yield _grid(("Problem", "SHA-256"), ((name, f"`{h}`") for name, h in validation.inputs.items()))


def _grid(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    names = list(header)
    lines = [names, ["---"] * len(names), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _cell(text: str) -> str:
    """Keeps any text, such as an error's, inside its cell and out of the page's HTML."""
    return " ".join(text.split()).replace("|", "\\|").replace("<", "&lt;")
