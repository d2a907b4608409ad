"""Options, and the k-out-of-n subsystems that are built from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeVar

from . import limits
from .errors import nearest, shown
from .fields import Fields, FrozenDict, Number
from .laws import Custom, Exponential, Gamma, Law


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
    """

    name: str
    options: tuple[Option, ...]
    k: int
    min_units: int
    max_units: int | None
    mixing: bool
    redundancy: Literal["active", "cold"]
    switch: Decimal

    def __init__(
        self,
        name: str,
        options: Iterable[Option],
        *,
        k: int = 1,
        min_units: int | None = None,
        max_units: int | None = None,
        mixing: bool = True,
        redundancy: Literal["active", "cold"] = "active",
        switch: Number = 1,
    ) -> None:
        f = Fields(self)
        k = f.units("k", k, 1)
        if not isinstance(mixing, bool):
            f.fail("mixing", f"must be true or false, not {shown(mixing)}")
        if redundancy not in ("active", "cold"):
            cure = nearest(shown(redundancy).strip('"'), ("active", "cold"))
            f.fail("redundancy", f"{shown(redundancy)} is unknown; {cure}")
        f.values.update(
            name=f.text("name", name),
            options=named_members(f, "option", options, Option, limits.MAX_OPTIONS),
            k=k,
            min_units=k if min_units is None else f.units("min_units", min_units, 1),
            max_units=None if max_units is None else f.units("max_units", max_units, 1),
            mixing=mixing,
            redundancy=redundancy,
            switch=f.fraction("switch", switch, zero=True, one=True),
        )
        if self.options and not f.failed("k", "min_units", "max_units"):
            self._check_counts(f)
        if self.cold:
            self._check_standby(f)
        elif self.switch != 1 and not f.failed("switch", "redundancy"):
            f.fail("switch", 'applies to cold standby only; add redundancy = "cold" or remove it')
        f.finish()

    @property
    def cold(self) -> bool:
        return self.redundancy == "cold"

    @property
    def single_option(self) -> bool:
        """Whether all units must be of one option."""
        return self.cold or not self.mixing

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
        if cap is not None and self.k > cap:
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

    def _check_standby(self, f: Fields) -> None:
        for j, option in enumerate(self.options):
            if not isinstance(option.law, Exponential | Gamma):
                f.fail(
                    ("option", j, "law"),
                    f"cold standby does not take the {option.law.name} law; use exponential "
                    "(or gamma with k = 1), or active redundancy",
                )
            elif isinstance(option.law, Gamma) and self.k > 1:
                f.fail(
                    ("option", j, "law"),
                    f"cold standby takes the gamma law at k = 1 only, not k = {self.k}; use "
                    "exponential, or active redundancy",
                )
            if option.common_cause:
                f.fail(
                    ("option", j, "common_cause"),
                    "common cause is not modelled in cold standby; remove it, or use active "
                    "redundancy",
                )


Member = TypeVar("Member", Option, Subsystem)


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
            f.fail((key, i, "name"), f"duplicate {key} name {shown(member.name)}; rename one")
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
    elif len(table) > limits.MAX_RESOURCES:
        f.fail(key, f"{len(table)} is past the limit; keep to {limits.MAX_RESOURCES} resources")
    else:
        return FrozenDict(
            {f.text(key, n): f.amount((key, str(n)), v, zero=True) for n, v in table.items()}
        )
    return FrozenDict()
