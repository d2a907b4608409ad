"""Both checkers must reject false claims about block diagrams."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ....model import Block, Counts, Problem, to_counts, to_names
from ....oracle import values
from ....oracle.enumeration import enumerate_designs
from ... import engines
from ...checks import CheckGroup
from ...pages import Page, Section
from .diagrams import DIAGRAMS
from .optima import problem_of
from .verdicts import verdicts

Certificate = dict[str, Any]

_STEP = Decimal("1e-8")


def _problem(label: str) -> Problem:
    return problem_of(DIAGRAMS[label], "reliability")


def _true(problem: Problem) -> Certificate:
    return dict(engines.certificate_of(engines.prove(problem)))


def _bracket(value: Decimal) -> dict[str, str]:
    return {"lower": str(value * (1 - _STEP / 100)), "upper": str(value * (1 + _STEP / 100))}


def _unreliability(problem: Problem, counts: Counts) -> Decimal:
    assert problem.objective.mission_time is not None
    return Decimal(str(values.unreliability(problem, counts, problem.objective.mission_time)))


def _runner_up(label: str) -> Certificate:
    """With its true figure, and the hints that prove the best design."""
    problem = _problem(label)
    _, (second, _) = enumerate_designs(problem, keep=2).best
    design = {name: dict(row) for name, row in to_names(problem, second).items()}
    return _true(problem) | {"design": design, **_bracket(_unreliability(problem, second))}


def _moved(factor: Decimal) -> Certificate:
    true = _true(_problem("A bridge"))
    return true | _bracket(Decimal(true["lower"]) * factor)


def _rewired(label: str, blocks: Sequence[Block]) -> Certificate:
    """A true proof for the same parts in these other blocks, said to be of the diagram."""
    problem = _problem(label)
    return _true(replace(problem, blocks=tuple(blocks))) | {"problem": _true(problem)["problem"]}


def _split() -> Certificate:
    """The design's figure as if the blocks that share a failed independently, each with its own."""
    problem = _problem("A member shared by two blocks")
    true = _true(problem)
    a, b, c = to_counts(problem, true["design"])
    twin = replace(problem.subsystems[0], name="twin")
    blocks = problem.blocks[0], Block("second", parallel=["twin", "c"])
    apart = replace(problem, subsystems=(*problem.subsystems, twin), blocks=blocks)
    modules = [{"members": [0, 1]}, {"members": [0, 2]}]
    claim = _bracket(_unreliability(apart, (a, b, c, a)))
    return true | claim | _with_modules(true, modules)


def _with_modules(true: Certificate, modules: list[Any]) -> Certificate:
    hints = {"floors": ["0"] * len(modules), "steps": []}
    return {"modules": modules, "proof": true["proof"] | hints}


def _as_series() -> Certificate:
    """The best design of the same parts in series, and its figure there."""
    problem = _problem("A bridge")
    series = _true(replace(problem, blocks=()))
    modules = _with_modules(series, list(range(len(problem.subsystems))))
    return series | modules | {"format": 2, "problem": _true(problem)["problem"]}


def _blocks(label: str) -> Sequence[Block]:
    return DIAGRAMS[label].blocks


_TRUE = "The solver's own certificate"
_FALSE: dict[str, Callable[[], Certificate]] = {
    "The runner-up of a bridge, passed off as best": lambda: _runner_up("A bridge"),
    "The runner-up of a bridge of blocks": lambda: _runner_up("A bridge of blocks"),
    "The runner-up of parallel strings": lambda: _runner_up("Parallel strings"),
    "The bracket lowered by one part in 10⁸": lambda: _moved(1 - _STEP),
    "The bracket raised by one part in 10⁸": lambda: _moved(1 + _STEP),
    "A link added": lambda: _rewired("A bridge that crosses one way", _blocks("A bridge")),
    "A link removed": lambda: _rewired("A bridge", _blocks("A bridge that crosses one way")),
    "A vote's k lowered": lambda: _rewired(
        "A vote of 3 in 4", [Block("vote", vote=list("abcd"), k=2)]
    ),
    "A member that matters, called irrelevant": lambda: _rewired(
        "A vote of 2 in 3", _blocks("A member that cannot matter")
    ),
    "One branch valued as the whole": lambda: _rewired(
        "A member that cannot matter", [Block("paths", paths=[["a"], ["a", "b"], ["a", "c"]])]
    ),
    "The modules of another diagram": lambda: _rewired("A bridge", _blocks("Parallel strings")),
    "A shared member split in two": _split,
    "A bridge valued as a series": _as_series,
    "A bridge called infeasible": lambda: (
        _true(_problem("A bridge")) | {"design": None, "lower": None, "upper": None}
    ),
}
_MISPLACED = "A true certificate, offered for other links"


def work(label: str) -> dict[str, str]:
    if label in _FALSE:
        return verdicts(_FALSE[label]())
    about = "A bridge" if label == _TRUE else "A bridge that crosses one way"
    return verdicts(_true(_problem("A bridge")), _problem(about))


def page(done: dict[str, dict[str, str]]) -> Page:
    table = CheckGroup(
        "forgeries",
        "Forged certificates",
        "Certificates of the least unreliability, altered to claim what is not so. Where the "
        "wiring is changed, the proof is a true one for the changed blocks.",
        "whether the claim is true",
    )
    for label, found in done.items():
        for checker, verdict in found.items():
            table.add(f"{label}: {checker}", "optimal" if label == _TRUE else "rejected", verdict)
    false = [{*found.values()} == {"rejected"} for label, found in done.items() if label != _TRUE]
    return Page("", [table], f"Both checkers reject {sum(false)} of {len(false)} forgeries.")


_JOBS = [_TRUE, *_FALSE, _MISPLACED]
PART = Section("forgeries", "Forged certificates", _JOBS, _JOBS, work, page)
