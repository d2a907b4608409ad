"""The columns of the resources that a flag names, and what a resource's heading says."""

from __future__ import annotations

import re
from dataclasses import replace

from blife.model import InputError
from blife.model.errors import shown
from blife.model.problem import UNITS

from ..grid import folded
from . import unmodelled, vocabulary
from .headings import Heading, heading
from .layout import Column, Layout
from .numerals import has_numbers
from .vocabulary import words


def budgeted_columns(layout: Layout, declared: dict[int, str]) -> dict[int, str]:
    """The columns of the constrained resources. "Unit cost USD" will do for `cost`."""
    found: dict[int, str] = {}
    titles = {i: t for i, t in layout.titles.items() if i not in declared and not heading(t).plain}
    for name in layout.choices.constrained:
        if any(folded(heading(key).name) == folded(name) for key in declared.values()):
            continue
        spelt = [
            i for i, t in titles.items() if folded(name) in (folded(t), folded(heading(t).name))
        ]
        spelt += [
            i
            for i in declared
            if folded(heading(layout.titles.get(i, "")).name) == folded(name)
            and folded(declared[i]) == "resource"
        ]
        near = [i for i, t in titles.items() if resource_named(heading(t))[0] == words(name)]
        near = near or [i for i, t in titles.items() if _without_total(heading(t)) == words(name)]
        if name == UNITS:  # a column of "pcs" and "m" is not meant
            spelt, near = [i for i in spelt if has_numbers(layout.filled[i])], []
        found |= dict.fromkeys(spelt or near, name)
    return found


def as_budgeted(layout: Layout, index: int, name: str) -> Column:
    title = layout.titles[index]
    said = heading(title)
    if said.key == "quantity" and not layout.whole:
        raise InputError(
            f"may count the units that are fitted, or be the resource {shown(name)} that a flag "
            f"names; say which, with {layout.flags(index, 'quantity', 'resource')}"
        )
    if said.key or unmodelled.subject_of(words(title)):
        layout.log.assume(
            f"{shown(title)} is added up as a resource, since a flag names it, and has no effect "
            f"on reliability; {layout.flags(index, 'resource')} confirms that."
        )
    exact = folded(name) in (folded(title), folded(said.name))
    unit = said.unit if exact else resource_named(said)[1]
    counted = any(heading(other).key == "quantity" for other in layout.titles.values())
    said = replace(said, row_total=counted and is_row_total(said))
    unit = re.sub(r"(?i)\b(total|extended|sum)\b,?", "", unit).strip()
    return Column(index, title, name, unit, said, resource=True)


def resource_named(said: Heading) -> tuple[str, str]:
    """A heading's words for the resource itself, and its unit: "Unit mass kg" is mass, in kg."""
    *rest, last = re.split(r"[\s_]+", said.name.strip(" _")) or [""]
    if rest and not said.unit and vocabulary.RESOURCE_UNITS.fullmatch(words(last)):
        name, unit = " ".join(rest).removesuffix(" in"), last
    else:
        name, unit = said.name, said.unit
    return " ".join(vocabulary.PER_UNIT.sub(" ", words(name)).split()), unit


def is_row_total(said: Heading) -> bool:
    """Whether a resource's heading says that it is for a row's whole quantity."""
    in_brackets = any(map(vocabulary.ROW_TOTAL.fullmatch, re.findall(r"\w\w+", words(said.unit))))
    return in_brackets or _without_total(said) != resource_named(said)[0]


def _without_total(said: Heading) -> str:
    name = resource_named(said)[0].replace(" for all", " all")
    return " ".join(word for word in name.split() if not vocabulary.ROW_TOTAL.fullmatch(word))
