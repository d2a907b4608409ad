from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from blife.oracle.checker import vectors
from blife.oracle.checker.limits import Work

rows = st.integers(1, 4).flatmap(lambda n: st.lists(st.tuples(*[st.integers(0, 4)] * n)))


def beats(one, other):
    return all(a <= b for a, b in zip(one, other, strict=True))


def front(given):
    return sorted({v for v in given if not any(beats(u, v) and u != v for u in given)})


@given(rows)
def test_undominated_is_the_pareto_front(given):
    assert vectors.undominated(given, Work("", 10**6)) == front(given)


def test_undominated_keeps_the_front_across_blocks():
    line = [(i, 9000 - i) for i in range(9000)]
    worse = [(a + 1, b + 1) for a, b in line]
    assert vectors.undominated(worse + line, Work("", 10**6)) == line


def test_whole_prices_keep_their_ratio():
    """(2, 3) is worth 2/2 + 3 = 4, and 2^5 / 4 = 8."""
    assert vectors.whole_prices([fmpq(1, 2), fmpq(1)], (2, 3), 5) == ((4, 8), 8)
    assert vectors.whole_prices([fmpq(0), fmpq(0)], (2, 3), 5) == ((0, 0), 0)
    assert vectors.whole_prices([fmpq(1)], (0,), 5) == ((32,), 32)
