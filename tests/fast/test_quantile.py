import numpy as np
import pytest

from blife.fast.quantile import crossing

SHAPES, SCALES = np.array([0.1, 1, 50, 3]), np.array([1e-6, 1, 1e12, 1e-200])


@pytest.mark.parametrize(("method", "most"), [("newton", 25), ("bisection", 75)])
def test_many_power_laws_are_solved_at_once(method, most):
    """(t/θ)^b = L at t = θ·L^(1/b)."""
    calls = []

    def loss(rows, t):
        calls.append(rows)
        return (t / SCALES[rows]) ** SHAPES[rows]

    found = crossing(loss, 1e-3, np.ones(4), method)
    np.testing.assert_allclose(found, SCALES * 1e-3 ** (1 / SHAPES), rtol=1e-13)
    assert len(calls) <= most


@pytest.mark.parametrize("method", ["newton", "bisection"])
@pytest.mark.parametrize(
    ("loss", "expected"),
    [
        (lambda t: np.where(t <= 7, 0.1, 9.0), 7),
        (lambda t: np.maximum(t - 5, 0) + 1, 5),  # level at the limit: the last such time counts
        (lambda t: 0 * t + 0.5, np.inf),
        (lambda t: 0 * t + 2, 0),
        (lambda t: 1 + np.arctan(1e6 * np.log(t / 3)) / 2, 3),  # Newton alone would diverge
    ],
)
def test_steps_and_level_stretches(loss, expected, method):
    found = crossing(lambda _, t: loss(t), 1.0, np.array([1e-3, 1.0, 1e9]), method)
    np.testing.assert_allclose(found, expected, rtol=1e-13)
