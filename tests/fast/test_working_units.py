import numpy as np
import pytest
from scipy import stats

from blife.fast import working_units

HAZARDS = np.array([0, 1e-9, 0.1, 0.7, 30, np.inf])


@pytest.mark.parametrize(("k", "n"), [(1, 0), (1, 7), (3, 2), (3, 9), (40, 0), (40, 39), (90, 100)])
@pytest.mark.parametrize("repeats", [1, 20])  # few counts are computed singly, many from a table
def test_the_distribution_is_binomial_in_both_tails(k, n, repeats):
    option = np.tile(np.arange(len(HAZARDS)), repeats)
    found = working_units.of_units(HAZARDS, 0 * option[:6], k, option, np.full(len(option), n))
    for j, hazard in enumerate(HAZARDS):
        if hazard < 0.5:  # scipy is given the smaller probability, which has the digits
            terms = stats.binom.pmf(n - np.arange(max(n, k) + 1), n, -np.expm1(-hazard))
        else:
            terms = stats.binom.pmf(np.arange(max(n, k) + 1), n, np.exp(-hazard))
        assert found[:, j] == pytest.approx([*terms[:k], terms[k:].sum()], rel=1e-12, abs=1e-300)


@pytest.mark.parametrize("k", [1, 2, 6])
def test_two_sets_of_one_option_combine_to_their_sum(k):
    option = np.arange(len(HAZARDS))
    three, five, eight = (
        working_units.of_units(HAZARDS, 0 * option, k, option, np.full(6, n)) for n in (3, 5, 8)
    )
    np.testing.assert_allclose(working_units.combine(three, five), eight, rtol=1e-13)
    np.testing.assert_allclose(
        working_units.combined_tails(three, five), working_units.tails(eight), rtol=1e-13
    )
