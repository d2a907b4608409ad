import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import systems

from blife.model import Exponential, Objective, Option, Problem, Subsystem, total_uses
from blife.reference.penalty import LAMBDA, NFT_SHARE, Budgets, Penalty

lives = st.floats(1e-3, 1e6)
generations = st.integers(0, 5000)
breaches = st.lists(st.floats(1e-6, 10), min_size=1, max_size=3)
penalties = st.builds(lambda feasible, gap: Penalty(feasible + gap, feasible), lives, lives)


def test_the_formula():
    """(12 − 10) · ((0.1/NFT)² + (0.2/NFT)²), with NFT = NFT₀ / (1 + 25Λ)."""
    nft = NFT_SHARE / (1 + 25 * LAMBDA)
    assert Penalty(12, 10)((0.1, 0.2), 25) == pytest.approx(2 * 0.05 / nft**2)


@given(systems(paper=True, tight=True), penalties, generations)
def test_zero_exactly_when_feasible(system, penalty, g):
    problem, counts = system
    uses = total_uses(problem, counts)
    feasible = all(uses[name] <= budget for name, budget in problem.budget.items())
    value = penalty(Budgets(problem).violations(counts), g)
    assert value == 0 if feasible else value > 0


@given(penalties, breaches, generations, st.floats(0.1, 10))
def test_quadratic_in_the_violation(penalty, excess, g, factor):
    scaled = [factor * b for b in excess]
    assert penalty(scaled, g) == pytest.approx(factor**2 * penalty(excess, g), rel=1e-12)


@given(penalties, breaches, generations)
def test_grows_with_the_generation(penalty, excess, g):
    assert penalty(excess, g + 1) > penalty(excess, g)


@given(lives, breaches, generations)
def test_defined_before_any_feasible_design(life, excess, g):
    penalty = Penalty()
    penalty.observe(life, excess)
    assert penalty.v_feas is None
    assert 0 < penalty(excess, g) == Penalty(life, 0.0)(excess, g)


def test_vanishes_while_no_infeasible_design_is_better():
    penalty = Penalty()
    penalty.observe(10, (0,))
    penalty.observe(9, (0.5,))
    assert penalty((0.5,), 1) == 0
    penalty.observe(11, (0.5,))
    assert penalty((0.5,), 1) > 0


@pytest.mark.parametrize(("budget", "kept"), [("0.3", 3), ("0.2999999999999999999999", 2), (0, 0)])
def test_budgets_are_exact_decimals(budget, kept):
    part = Option("o", Exponential(rate=1), {"cost": "0.1"})
    budgets = Budgets(Problem([Subsystem("s", [part])], Objective(alpha="0.1"), {"cost": budget}))
    assert budgets.violations(((kept,),)) == (0,)
    assert budgets.violations(((kept + 1,),))[0] > 0
