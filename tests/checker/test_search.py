from itertools import product

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from blife.oracle.checker import Malformed, limits, search


@st.composite
def searches(draw):
    """The limits lie at or just beside some design's totals, where a slip would show."""
    size = draw(st.integers(1, 3))
    units = draw(st.lists(st.sampled_from([1, 3, 10**20]), min_size=size, max_size=size))
    vector = st.tuples(*(st.integers(0, 7).map(unit.__mul__) for unit in units))
    candidates = draw(st.lists(st.lists(vector, min_size=1, max_size=4), min_size=1, max_size=4))
    totals = map(sum, zip(*(draw(st.sampled_from(rows)) for rows in candidates), strict=True))
    bounds = tuple(total + draw(st.sampled_from([0, -1, 0, 1, -3])) for total in totals)
    price = st.sampled_from([fmpq(0), fmpq(1), fmpq(7, 3), fmpq(1, 10**20), fmpq(10**700)])
    prices = st.lists(price, min_size=size, max_size=size)
    cuts = draw(st.lists(prices, min_size=1, max_size=4))
    order = draw(st.lists(st.integers(0, len(candidates) - 1), unique=True))
    steps = {i: draw(st.lists(st.integers(0, len(cuts) - 1), max_size=3)) for i in order}
    return candidates, bounds, draw(prices), cuts, steps


@settings(max_examples=max(300, settings().max_examples))
@given(searches())
def test_whatever_the_hints_a_state_survives_just_when_a_design_fits(arguments):
    candidates, bounds, *_ = arguments
    fits = any(
        all(sum(column) <= b for column, b in zip(zip(*design, strict=True), bounds, strict=True))
        for design in product(*candidates)
    )
    assert search.survives(*arguments) == fits


def test_equal_totals_keep_the_least_loss():
    """Both (1, 1) + (0, 0) and (0, 0) + (2, 1) use 1, and only the first leaves room for (3, 0)."""
    first, second, third = [(1, 1), (4, 0)], [(0, 1), (2, 0)], [(3, 0), (0, 9)]
    for order in ([first, second, third], [second, first, third]):
        for prices in ([fmpq(1), fmpq(0)], [fmpq(0), fmpq(1)]):
            assert search.survives(order, (6, 1), prices, [], {})
            assert not search.survives(order, (5, 1), prices, [], {})


def trade(subsystems):
    """Each choice adds 2^i to the loss or to the resource: 2^n designs, all with the same sum."""
    return [[(2**i, 0), (0, 2**i)] for i in range(subsystems)]


@pytest.mark.parametrize("as_cut", [False, True])
def test_a_good_price_spares_the_search(monkeypatch, as_cut):
    monkeypatch.setattr(search, "SEARCH_STEPS", 10_000)
    good, none = [fmpq(1), fmpq(1)], [fmpq(0), fmpq(0)]
    hints = (none, [none, good], {i: [1] for i in range(20)}) if as_cut else (good, [], {})
    assert not search.survives(trade(20), (2**19 - 1, 2**19 - 1), *hints)
    with pytest.raises(Malformed, match="the search is past the checker's limit of 10,000 steps"):
        search.survives(trade(20), (2**19 - 1, 2**19 - 1), none, [], {})


def test_a_common_divisor_lowers_the_limits(monkeypatch):
    """The sums are all 2^21 − 2, and even totals within the odd limits make 2^21 − 4 at most."""
    monkeypatch.setattr(search, "SEARCH_STEPS", 10_000)
    assert not search.survives(trade(21)[1:], (2**20 - 1, 2**20 - 1), [fmpq(1)] * 2, [], {})


def test_memory_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_HELD_BYTES", 2**20)
    with pytest.raises(Malformed, match="limit of 1 MiB"):
        search.survives(trade(17), (2**16 - 1, 2**16 - 1), [fmpq(0)] * 2, [], {})
