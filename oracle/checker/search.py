"""The search for a design, made of candidates, that is within the limits.

The values of one vector at many prices lie side by side in one long integer, a field to each
list of prices, so that one addition and one AND try a state against all of a step's cuts.
"""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from math import gcd
from operator import sub

from flint import fmpq

from .limits import SEARCH_STEPS, Work
from .vectors import Vector, dot, whole_prices


def survives(
    candidates: list[list[Vector]],
    limits: Vector,
    prices: list[fmpq],
    cuts: list[list[fmpq]],
    steps: dict[int, list[int]],
) -> bool:
    """False only if no choice of a candidate for each subsystem is within the limits."""
    work = Work("the search", SEARCH_STEPS)
    least = [[min(column) for column in zip(*rows, strict=True)] for rows in candidates]
    limits = tuple(b - sum(low) for b, low in zip(limits, zip(*least, strict=True), strict=True))
    if min(limits) < 0:
        return False
    # Only a subsystem with a choice is searched, and only for what it adds to its least.
    order = [i for i in range(len(candidates)) if i not in steps] + list(steps)
    order = [i for i in order if len(candidates[i]) > 1]
    if not order:
        return True
    choices = [[tuple(map(sub, row, least[i])) for row in candidates[i]] for i in order]
    spans = tuple(sum(max(row[d] for row in rows) for rows in choices) for d in range(len(limits)))
    divisors = [gcd(*(row[d] for rows in choices for row in rows)) or 1 for d in range(len(limits))]
    limits = tuple(
        min(b // g * g, span) for b, g, span in zip(limits, divisors, spans, strict=True)
    )

    # Every value is at most 2^bits, so a field has a bit to spare.
    bits = max(spans).bit_length() + 36
    alone = [[fmpq(int(d == e)) for e in range(len(limits))] for d in range(len(limits))]
    used = sorted({cut for i in order for cut in steps.get(i, ())})
    tests = [prices, *alone, *(cuts[cut] for cut in used)]
    work.spend(len(tests) * len(limits) * (3 + bits // 64))
    work.hold(len(tests) * len(limits) * (bits // 2 + 64))
    fields = _Fields([whole_prices(test, spans, bits)[0] for test in tests], bits // 8 + 2)
    place = {cut: 1 + len(alone) + n for n, cut in enumerate(used)}
    chosen = [[*range(1 + len(alone)), *(place[cut] for cut in steps.get(i, ()))] for i in order]

    # A field overflows into its top bit just when a value and the rest exceed the allowance.
    offsets, rest, held = [], fields.tops - fields.ones - dot(fields.columns, limits), 0
    for rows, picks in zip(reversed(choices), reversed(chosen), strict=True):
        work.spend((1 + len(rows)) * fields.cost * 3 + len(picks))
        work.hold(held := held + len(picks) * fields.size)
        offsets.append(fields.pick(rest, picks))
        rest += fields.lowest(dot(fields.columns, row) for row in rows)

    states = {0: 0}  # from the totals of the resources, side by side, to the least loss
    for rows, picks in zip(choices, chosen, strict=True):
        step = _Fields([fields.prices[pick] for pick in picks], fields.size)
        states = _advance(states, rows, step, offsets.pop(), spans, work)
        if not states:
            return False
    return True


class _Fields:
    """Lists of prices, each with a field of `size` bytes."""

    def __init__(self, prices: list[Vector], size: int) -> None:
        self.prices, self.size, self.top = prices, size, 8 * size - 1
        self.columns = [self._pack(column) for column in zip(*prices, strict=True)]
        self.ones = self._pack([1] * len(prices))
        self.tops = self.ones << self.top
        self.cost = 1 + len(prices) * size * (len(self.columns) + size // 8) // 1500  # of a dot

    def _pack(self, values: Iterable[int]) -> int:
        return int.from_bytes(b"".join(v.to_bytes(self.size, "little") for v in values), "little")

    def pick(self, packed: int, picks: list[int]) -> int:
        size = self.size
        data = packed.to_bytes(len(self.prices) * size, "little")
        return int.from_bytes(b"".join(data[i * size : (i + 1) * size] for i in picks), "little")

    def lowest(self, packs: Iterable[int]) -> int:
        """The least in each field, for values that leave the top bit clear."""
        low = self.tops - self.ones
        for pack in packs:
            higher = (low + self.tops - pack) & self.tops  # the fields where low ≥ pack
            low ^= (low ^ pack) & (higher - (higher >> self.top))
        return low


def _advance(
    states: dict[int, int],
    rows: list[Vector],
    step: _Fields,
    offset: int,
    spans: Vector,
    work: Work,
) -> dict[int, int]:
    """Each state with each candidate, but for those that some price rules out."""
    widths = [span.bit_length() for span in spans[1:]]
    *shifts, width = accumulate(widths, initial=0)
    per_loss, *per_resource = step.columns
    layout = [(s, (1 << w) - 1, p) for s, w, p in zip(shifts, widths, per_resource, strict=True)]
    work.spend((len(rows) + len(step.prices)) * (len(spans) + step.cost))
    work.hold(len(rows) * len(step.prices) * step.size)
    rows = sorted(rows, key=lambda row: dot(step.prices[0], row))
    values = [dot(step.prices[0], row) for row in rows]
    moves = [
        (dot(step.columns, row), sum(x << s for x, s in zip(row[1:], shifts, strict=True)), row[0])
        for row in rows
    ]
    tops, first, full = step.tops, (2 << step.top) - 1, (1 << step.top) - 1
    size = 140 + (width + spans[0].bit_length()) // 7
    per_move = 1 + len(step.prices) * step.size // 1500
    after: dict[int, int] = {}
    while states:
        tried = 0
        for _ in range(min(len(states), 1 + 2**16 // len(rows))):
            totals, loss = states.popitem()
            value = offset + per_loss * loss
            for shift, mask, column in layout:
                value += column * (totals >> shift & mask)
            # The first field is at the main prices, by which the candidates are sorted.
            affordable = moves[: bisect_right(values, full - (value & first))]
            tried += per_move * len(affordable) + 1 + step.cost
            for more_value, more_totals, more_loss in affordable:
                if not (value + more_value) & tops:
                    key, new = totals + more_totals, loss + more_loss
                    if after.setdefault(key, new) > new:
                        after[key] = new
        work.spend(tried)
        work.hold(len(after) * size)
    return after
