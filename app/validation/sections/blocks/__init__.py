"""Block diagrams. Each job belongs to one of the parts below, which makes its tables."""

from __future__ import annotations

from typing import Any

from ...pages import Page, Section
from . import answers, example, forgeries, forms, optima

_PARTS = (forms.PART, answers.PART, optima.PART, example.PART, forgeries.PART)


def work(job: str) -> Any:
    (part,) = (part for part in _PARTS if job in part.jobs)
    return part.work(job)


def page(done: dict[str, Any]) -> Page:
    shares = ((part, {job: done[job] for job in part.jobs if job in done}) for part in _PARTS)
    pages = [part.page(results) for part, results in shares if results]
    return Page(
        "\n\n".join(each.text for each in pages if each.text),
        [block for each in pages for block in each.blocks],
        " ".join(each.headline for each in pages if each.headline),
        {name: problem for each in pages for name, problem in each.inputs.items()},
        {name: proof for each in pages for name, proof in each.certificates.items()},
    )


SECTION = Section(
    "blocks",
    "Block diagrams",
    [job for part in _PARTS for job in part.jobs],
    [job for part in _PARTS for job in part.quick],
    work,
    page,
)
