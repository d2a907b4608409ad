"""The bundled example with blocks, through `blife audit`."""

from __future__ import annotations

from .... import bundled
from ....api import audit
from ....auditing import Audit
from ... import engines
from ...checks import CheckGroup
from ...pages import Page, Section

_NAME = "cross-strap"
_SKIPPED = ("reference", "reference GA")  # the paper has no blocks


def work(name: str) -> Audit:
    return audit(bundled.example(name), seed=engines.SEED)


def page(done: dict[str, Audit]) -> Page:
    table = CheckGroup(
        "audit",
        "An audit",
        f"`blife audit` on the example `{_NAME}`, which has a bridge and a vote.",
        "every engine against the others",
    )
    for check in done[_NAME].checks:
        outcome = check.detail if check.outcome == "failed" else check.outcome
        table.add(check.name, "skipped" if check.name in _SKIPPED else "passed", outcome)
    best = done[_NAME].solution
    if best is None or best.certificate is None:
        return Page("", [table])
    return Page("", [table], inputs={_NAME: best.problem}, certificates={_NAME: best.certificate})


PART = Section("example", "An audit", [_NAME], [_NAME], work, page)
