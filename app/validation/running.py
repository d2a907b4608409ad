"""Does the sections' jobs and makes their pages. Whatever raises becomes a failed check."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model import Progress
from ..parallel import run_all
from .checks import Check, CheckGroup
from .pages import Page, Section

if TYPE_CHECKING:
    from concurrent.futures import Executor

AnySection = Section[Any, Any]


class Chapter(NamedTuple):
    section: AnySection
    page: Page
    checks: list[Check]


@dataclass(frozen=True)
class _Crash:
    error: str


def run(
    sections: Sequence[AnySection],
    quick: bool,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Chapter]:
    plan = [(s, job) for s in sections for job in (s.quick if quick else s.jobs)]
    results = run_all(
        _attempt,
        [(section.work, job) for section, job in plan],
        jobs=jobs,
        executor=executor,
        progress=progress,
        label="validating",
    )
    done: dict[str, dict[Any, Any]] = {section.name: {} for section in sections}
    for (section, job), result in zip(plan, results, strict=True):
        done[section.name][job] = result
    return [_chapter(section, done[section.name]) for section in sections]


def _attempt(call: tuple[Callable[[Any], Any], Any]) -> Any:
    function, argument = call
    try:
        return function(argument)
    except Exception as error:
        return _Crash(f"{type(error).__name__}: {error}")


def _chapter(section: AnySection, results: dict[Any, Any]) -> Chapter:
    page = _page(section, results)
    short = _page(section, {job: results[job] for job in section.quick})
    quick = {check.id for check in short.checks}
    checks = [replace(c, id=f"{section.name}/{c.id}", quick=c.id in quick) for c in page.checks]
    return Chapter(section, page, checks)


def _page(section: AnySection, results: dict[Any, Any]) -> Page:
    errors = CheckGroup("errors", "Work that ended in an error", source="the validation's own plan")
    for job, result in results.items():
        if isinstance(result, _Crash):
            errors.add(str(job), "a result", result.error)
    sound = {job: result for job, result in results.items() if not isinstance(result, _Crash)}
    page = _attempt((section.page, sound)) if sound else Page("", [])
    if isinstance(page, _Crash):
        errors.add("making the page", "a result", page.error)
        page = Page("", [])
    assert isinstance(page, Page)
    return replace(page, blocks=[errors, *page.blocks]) if errors.checks else page
