"""Options, and the k-out-of-n subsystems that are built from them."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar, cast

from . import limits
from .errors import InputError, nearest, shown
from .fields import EXACT, Fields, FrozenDict, Number, narrow, to_decimal
from .kinds import (
    REDUNDANCIES,
    Active,
    ColdStandby,
    Kind,
    Redundancy,
    kind_of,
    mixes_options,
    option_faults,
)
from .laws import Custom, Exponential, Fixed, Law, never_fails
from .lots import law_of_lot

_VOTING = re.compile(r"(\d{1,9})[ -]?(?:oo|o-o|of|out[ -]of|/|aus|v)[ -]?(\d{1,9})", re.I | re.A)


class _Unstated(int):
    """The default of `k`, which a `quantity` replaces."""


_UNSTATED = _Unstated(1)


def voting(k: object) -> tuple[int, int] | None:
    """The units that must work and those fitted, if `k` is written as 2oo3, 2 of 3 or 2/3."""
    found = _VOTING.fullmatch(narrow(k).strip()) if isinstance(k, str) else None
    return (int(found[1]), int(found[2])) if found else None


@dataclass(frozen=True, init=False)
class Option:
    """A part that a subsystem may use. `uses` is what one unit takes of each resource.

    With `common_cause` β and survival r, the option's units share one shock, survived with
    probability r^β, and each also survives alone with probability r^(1−β).
    """

    name: str
    law: Law
    uses: FrozenDict[str, Decimal]
    min_units: int
    max_units: int | None
    common_cause: Decimal
    _lot: int = field(init=False, default=1, compare=False, repr=False)  # see `Subsystem`

    def __init__(
        self,
        name: str,
        law: Law | object,
        uses: Mapping[str, Number] | None = None,
        *,
        min_units: int = 0,
        max_units: int | None = None,
        common_cause: Number = 0,
    ) -> None:
        f = Fields(self)
        least = f.units("min_units", min_units, 0)
        most = None if max_units is None else f.units("max_units", max_units, 0)
        if most is not None and least > most and not f.failed("max_units"):
            f.fail("min_units", f"{least} is above max_units = {most}; lower it or raise the cap")
        if isinstance(law, Exponential) and never_fails(law):
            law = Fixed(unreliability=0)
        f.finish(
            name=f.text("name", name),
            law=law if isinstance(law, Law) else Custom(law),
            uses=resource_table(f, "uses", uses),
            min_units=least,
            max_units=most,
            common_cause=f.fraction("common_cause", common_cause, zero=True, one=True),
        )


@dataclass(frozen=True, init=False)
class Subsystem:
    """Works while at least `k` of its units work.

    In cold standby one option is chosen, k units run, spares do not age, and each takeover
    succeeds with probability `switch`.

    `quantity` is the number of units now fitted, which `evaluate` takes if it is given no design.
    Without `k`, all of them must work. `k="2oo3"` gives both. A quantity past the limit on units
    becomes one unit, a lot, which can have no spares.
    """

    name: str
    options: tuple[Option, ...]
    k: int
    min_units: int
    max_units: int | None
    mixing: bool
    redundancy: Redundancy
    switch: Decimal
    quantity: int | None = field(compare=False)

    def __init__(
        self,
        name: str,
        options: Iterable[Option],
        *,
        k: int | str = _UNSTATED,
        min_units: int | None = None,
        max_units: int | None = None,
        mixing: bool = True,
        redundancy: Redundancy = "active",
        switch: Number = 1,
        quantity: int | None = None,
    ) -> None:
        f = Fields(self)
        if isinstance(redundancy, str):
            redundancy = cast(Redundancy, narrow(redundancy))
        options = named_members(f, "option", options, Option, limits.MAX_OPTIONS)
        k, quantity = _needed_and_fitted(f, k, quantity)
        if k > limits.MAX_UNITS:
            options = _in_lots(f, options, k)
            k, quantity, mixing = 1, 1, mixing and len(options) == 1
            redundancy, switch = ("active", 1) if redundancy == "cold" else (redundancy, switch)
        elif redundancy == "cold" and options and all(never_fails(o.law) for o in options):
            redundancy, switch, mixing = "active", 1, False  # no spare is ever called on
        if not isinstance(mixing, bool):
            f.fail("mixing", f"must be true or false, not {shown(mixing)}")
        if redundancy not in REDUNDANCIES:
            cure = nearest(shown(redundancy).strip('"'), REDUNDANCIES)
            if str(redundancy).startswith("warm"):
                cure += ", and warm spares, which are not modelled, lie between the two"
            f.fail("redundancy", f"{shown(redundancy)} is unknown; {cure}")
            redundancy = "active"  # a stand-in, so that the other keys are checked too
        f.values.update(
            name=f.text("name", name),
            options=options,
            k=k,
            quantity=quantity,
            min_units=k if min_units is None else f.units("min_units", min_units, 1),
            max_units=None if max_units is None else f.units("max_units", max_units, 1),
            mixing=mixing,
            redundancy=redundancy,
            switch=f.fraction("switch", switch, zero=True, one=True),
        )
        if self.options and not f.failed("k", "min_units", "max_units"):
            self._check_counts(f)
        self._check_kind(f)
        f.finish()

    @property
    def kind(self) -> Kind:
        return kind_of(self.redundancy, self.switch)

    @property
    def cold(self) -> bool:
        """For programs of users. `blife` itself matches on `kind`, which has no "else"."""
        return isinstance(self.kind, ColdStandby)

    @property
    def single_option(self) -> bool:
        """Whether all units must be of one option."""
        return not (self.mixing and mixes_options(self.kind))

    def unit_range(self, index: int) -> tuple[int, int | None]:
        """The fewest and most units of one option that the stated caps allow; None is no cap."""
        option = self.options[index]
        caps = [cap for cap in (option.max_units, self.max_units) if cap is not None]
        if self.single_option:
            excluded = any(other.min_units for other in self.options if other is not option)
            if excluded or min(caps, default=self.min_units) < self.min_units:
                return 0, 0
        return option.min_units, min(caps, default=None)

    def _check_counts(self, f: Fields) -> None:
        cap = self.max_units
        required = [option for option in self.options if option.min_units]
        if cap is not None and cap < self.k == self.quantity:
            f.fail(
                "quantity",
                f"all {self.k} units must work, but max_units is {cap}; max_units counts them as "
                "well as any spares, so raise it, or limit the spares by a budget",
            )
        elif cap is not None and self.k > cap:
            f.fail(
                "k",
                f"{self.k} units must work, but max_units is {cap}; lower k (it counts the units "
                "that must work, not failures) or raise max_units",
            )
        elif self.min_units < self.k:
            f.fail("min_units", f"{self.min_units} is below k = {self.k}; raise it or leave it out")
        elif cap is not None and self.min_units > cap:
            f.fail("min_units", f"{self.min_units} is above max_units = {cap}; lower it")
        elif cap is not None and sum(option.min_units for option in required) > cap:
            f.fail("max_units", f"{cap} is below the sum of the options' min_units; raise it")
        elif self.single_option and len(required) > 1:
            f.fail((), "only one option may be used, but several have min_units; keep one")
        else:
            caps = [self.unit_range(j)[1] for j in range(len(self.options))]
            if None not in caps and sum(c or 0 for c in caps) < self.min_units:
                f.fail((), f"needs {self.min_units} or more units; raise the options' max_units")

    def _check_kind(self, f: Fields) -> None:
        kind, k = self.kind, self.k
        for j, option in enumerate(self.options):
            for key, message in option_faults(kind, k, option.law, option.common_cause).items():
                f.fail(("option", j, key), message)
        if isinstance(kind, Active) and self.switch != 1 and not f.failed("switch", "redundancy"):
            f.fail("switch", 'applies to cold standby only; add redundancy = "cold" or remove it')


def _needed_and_fitted(f: Fields, k: object, quantity: object) -> tuple[int, int | None]:
    """`k` and `quantity` as whole numbers. Both are past the limit on units only for a lot."""
    fitted = None if quantity is None else f.units("quantity", quantity, 1, limits.MAX_QUANTITY)
    if vote := voting(k):
        if fitted not in (None, vote[1]) and not f.failed("quantity"):
            f.fail(
                "quantity",
                f"is {fitted}, but {shown(k)} says that {vote[1]} are fitted; for "
                f"{fitted} such groups in series, give each a subsystem of its own",
            )
        k, fitted = vote
    if fitted is None:
        return f.units("k", k, 1), None
    needed = fitted if k is _UNSTATED else f.units("k", k, 1, max(fitted, limits.MAX_UNITS))
    if needed > fitted and not f.failed("quantity"):
        f.fail("k", f"{needed} units must work, but only {fitted} are fitted; correct one of them")
    elif needed < fitted > limits.MAX_UNITS:
        f.fail(
            "quantity",
            f"{fitted} is past the limit; keep to {limits.MAX_UNITS} units, unless all must work",
        )
        return 1, None
    return needed, fitted


def _in_lots(f: Fields, options: Sequence[Option], units: int) -> tuple[Option, ...]:
    """Each option as one unit that stands for so many."""
    lots = []
    for option in options:
        try:
            lot = Option(
                f"{option.name[: limits.MAX_NAME - 25]} (lot of {units})",
                law_of_lot(option.law, units, option.common_cause),
                {name: EXACT.multiply(use, units) for name, use in option.uses.items()},
                max_units=1,
            )
        except InputError as error:
            f.fail(
                "quantity",
                f"{units} units are past the limit of {limits.MAX_UNITS}, and cannot be taken as "
                f"one lot ({error.faults[0].message.partition(';')[0]}); split them into several "
                "subsystems",
            )
            return tuple(options)
        vars(lot)["_lot"] = units
        lots.append(lot)
    return tuple(lots)


def lot_size(option: Option) -> int:
    """How many parts one unit of this option stands for."""
    return option._lot


def with_unit_counts(subsystem: Subsystem, resource: str) -> Subsystem:
    """The subsystem with a further resource, of which each part uses 1."""
    options = tuple(map(copy.copy, subsystem.options))
    for option in options:
        vars(option)["uses"] = FrozenDict({**option.uses, resource: to_decimal(option._lot)})
    counted = copy.copy(subsystem)
    vars(counted)["options"] = options
    return counted


Member = TypeVar("Member", Option, Subsystem)
_REPEATED = {
    "subsystem": "rename one",
    "option": "options are alternatives, each with a name of its own. For failure modes of one "
    "part, give one option with the sum of their constant rates; for parts that must both work, "
    "give a subsystem to each",
}


def named_members(
    f: Fields, key: str, given: Iterable[Member], kind: type[Member], most: int
) -> tuple[Member, ...]:
    """At least one member, each with a name of its own."""
    members: Sequence[Member] = tuple(given) if isinstance(given, Iterable) else ()
    if not members or not all(isinstance(member, kind) for member in members):
        f.fail(key, f"give a list of at least one {key}")
        return ()
    if len(members) > most:
        f.fail(key, f"{len(members)} is past the limit; keep to {most} {key}s")
        return ()
    seen = set()
    for i, member in enumerate(members):
        if member.name and member.name in seen:
            f.fail((key, i, "name"), f"duplicate {key} name {shown(member.name)}; {_REPEATED[key]}")
        seen.add(member.name)
    return tuple(members)


def resource_table(
    f: Fields, key: str, table: Mapping[str, Number] | None
) -> FrozenDict[str, Decimal]:
    """Amounts of resources, by name."""
    if table is None:
        return FrozenDict()
    if not isinstance(table, dict | Mapping):
        f.fail(key, f"must be a table such as {{ cost = 2 }}, not {shown(table)}")
        return FrozenDict()
    if len(table) > limits.MAX_RESOURCES:  # they are kept, or each would be called missing too
        f.fail(key, f"{len(table)} is past the limit; keep to {limits.MAX_RESOURCES} resources")
    return FrozenDict(
        {f.text(key, n): f.amount((key, str(n)), v, zero=True) for n, v in table.items()}
    )
