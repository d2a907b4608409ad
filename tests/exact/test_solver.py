"""The exact solver on published optima, and on cases whose answer can be derived by hand."""

import json
import math
import random
from decimal import Decimal

import pytest
from both_checkers import verify

from benchmarks.problems import make_problem
from blife.fast import exact
from blife.model import (
    Exponential,
    Fixed,
    InputError,
    Objective,
    Option,
    Problem,
    Subsystem,
    UnsupportedError,
    Weibull,
    override,
    problem_from_dict,
    to_notation,
    total_uses,
    violations,
)
from blife.oracle import values
from blife.oracle.enumeration import enumerate_designs
from blife.reference import data

B10 = Objective(alpha="0.1")
MISSION = Objective(mission_time=1)


def fixed(unreliability, name="part", **uses):
    return Option(name, Fixed(unreliability=unreliability), uses or {"cost": 1})


def one(options, objective, budget=None, **settings):
    return Problem([Subsystem("only", options, **settings)], objective, budget)


def synthetic(*size):
    return problem_from_dict(make_problem(*size))


def proved(problem, claim="optimal", **settings):
    """The outcome, after the checker has accepted its certificate."""
    outcome = exact.solve(problem, certify=True, **settings)
    assert verify(json.dumps(outcome.certificate).encode()).claim == claim
    assert outcome.status == {"bounded": "feasible"}.get(claim, claim)
    assert outcome.counts is None or not violations(problem, outcome.counts)
    return outcome


def life(problem, outcome):
    return float(values.life(problem, outcome.counts, problem.objective.alpha, 15))


@pytest.mark.parametrize(
    ("alpha", "design"), [("0.5", "3333,111,22,11"), ("0.1", "333,11,122,111")]
)
def test_example_1_gives_the_published_designs(alpha, design):
    assert to_notation(proved(data.example1("table3", alpha=alpha)).counts) == design


@pytest.mark.parametrize(
    ("weight", "alpha", "cap", "expected"),
    [
        (191, "0.5", None, 18.9079835207),
        (191, "0.5", 7, 18.6666689467),
        (191, "0.05", None, 13.0015290823),
        (170, "0.5", None, 18.3589103082),
        (170, "0.5", 7, 18.3503785004),
        (170, "0.05", 7, 10.9973269244),
        (159, "0.5", None, 17.9878311680),
        (159, "0.05", None, 10.2147769942),
    ],
)
def test_example_2(weight, alpha, cap, expected):
    """The expected lives come from a separate program, to ten decimals."""
    problem = data.example2("8-decimals", weight, alpha=alpha, max_units=cap)
    outcome = proved(problem)
    assert life(problem, outcome) == pytest.approx(expected, abs=1e-10)
    assert expected < outcome.bound < expected * (1 + 1e-9)


@pytest.mark.parametrize(
    ("size", "expected"), [((50, 2, 0, 1), 1163.3495635641), ((50, 3, 2, 1), 1045.6822806314)]
)
def test_synthetic_problems_agree_with_highs(size, expected):
    problem = synthetic(*size)
    assert life(problem, proved(problem)) == pytest.approx(expected, abs=1e-9)


def test_room_for_six_gives_six():
    """Six parts of unreliability 1e-5 fail together with probability 1e-30."""
    outcome = proved(one([fixed("1e-5")], MISSION, {"cost": 6}))
    assert outcome.counts == ((6,),)
    assert outcome.unreliability_bound == pytest.approx(1e-30, rel=1e-9, abs=0)


def test_units_are_shared_out_at_tiny_unreliabilities():
    """1e-5^a + 1e-4^b with a + b = 90 is least at a = 40, b = 50, where both are 1e-200."""
    parts = [Subsystem("a", [fixed("1e-5")]), Subsystem("b", [fixed("1e-4")])]
    assert proved(Problem(parts, MISSION, {"cost": 90})).counts == ((40,), (50,))


@pytest.mark.parametrize(
    ("cost", "budget", "units"),
    [("0.1", "0.3", 3), ("0.1" + "0" * 40 + "1", "0.3", 2), ("0." + "3" * 50, 1, 3)],
)
def test_budgets_are_exact_decimals(cost, budget, units):
    options = [fixed("0.1", cost=cost), fixed("0.5", "dear", cost=7)]
    assert proved(one(options, MISSION, {"cost": budget})).counts == ((units, 0),)


@pytest.mark.parametrize("seed", range(6))
def test_amounts_with_seventeen_digits(seed):
    """Their totals do not fit in a float. The budget is one design's total, to the last digit."""
    rng = random.Random(seed)

    def options():
        law = (Exponential(mtbf=rng.randint(100, 900)) for _ in range(2))
        return [Option(f"o{j}", x, {"cost": rng.uniform(1, 3)}) for j, x in enumerate(law)]

    objective = B10 if seed % 2 else Objective(minimize="cost", alpha="0.1", min_life=40)
    loose = Problem([Subsystem(n, options(), max_units=3) for n in "abc"], objective, {"cost": 14})
    total = total_uses(loose, proved(loose).counts)["cost"]
    for budget in (total, total - Decimal("1e-25")):
        problem = override(loose, budget={"cost": budget})
        listed = enumerate_designs(problem, keep=1).best
        outcome = proved(problem, "optimal" if listed else "infeasible")
        assert outcome.counts == (listed[0][0] if listed else None)


@pytest.mark.parametrize(("required", "units"), [("0.99", 2), ("0.99000000000000000001", 3)])
def test_a_requirement_met_exactly_counts(required, units):
    """Two parts of 0.9 in parallel reach 0.99 and not a hair more."""
    objective = Objective(minimize="cost", mission_time=1, min_reliability=required)
    assert proved(one([fixed("0.1")], objective)).counts == ((units,),)
    tight = one([fixed("0.1")], objective, {"cost": 2})
    proved(tight, "optimal" if units == 2 else "infeasible")


@pytest.mark.parametrize("order", [1, -1])
def test_equal_lives_go_to_the_leaner_design(order):
    """Parts with the same B10 life tie at α = 0.1, though their losses cross there."""
    options = [
        Option("gentle", Weibull(shape=1, b10=500), {"cost": 3}),
        Option("steep", Weibull(shape=4, b10=500), {"cost": 2}),
    ][::order]
    assert proved(one(options, B10, {"cost": 3})).counts == ((0, 1)[::order],)


def test_of_equal_costs_the_more_reliable_is_chosen():
    objective = Objective(minimize="cost", mission_time=1, min_reliability="0.9")
    assert proved(one([fixed("0.05"), fixed("0.01", "better")], objective)).counts == ((0, 1),)


@pytest.mark.parametrize(("unreliability", "bound"), [("0.05", math.inf), ("0.9", 0)])
def test_unbounded_and_zero_lives_take_the_least_resources(unreliability, bound):
    """One part of 0.95 never falls below 0.9, and five of 0.1 never reach it."""
    outcome = proved(one([fixed(unreliability)], B10, {"cost": 5}))
    assert (outcome.counts, outcome.bound) == (((1,),), bound)


def test_a_level_reliability_is_not_called_optimal():
    """R(0) is exactly 0.9, so the life is 0; but floats cannot see R fall just after."""
    ageing = Subsystem("ageing", [Option("x", Exponential(mtbf=10), {"cost": 1})])
    problem = Problem([Subsystem("flat", [fixed("0.1")], max_units=1), ageing], B10, {"cost": 2})
    outcome = proved(problem, "bounded")
    assert "too level" in outcome.reason
    assert 0 < outcome.bound < 1e-9


def test_a_short_budget_is_named_with_its_shortfall():
    outcome = proved(one([fixed("0.1", cost="2.5")], B10, {"cost": 4}, k=2), "infeasible")
    assert "the cost budget of 4 is short by 1" in outcome.reason


def test_budgets_that_fail_only_together():
    options = [fixed("0.1", "light", cost=5, mass=1), fixed("0.1", "cheap", cost=1, mass=5)]
    outcome = proved(one(options, B10, {"cost": 4, "mass": 4}), "infeasible")
    assert "together" in outcome.reason


def test_common_cause_puts_a_requirement_out_of_any_budgets_reach():
    """However many units there are, the shock fails them all with probability 1 − 0.9^0.1."""
    part = Option("part", Fixed(reliability="0.9"), {"cost": 1}, common_cause="0.1")
    objective = Objective(minimize="cost", mission_time=1, min_reliability="0.999")
    assert "at least 0.01048" in proved(one([part], objective), "infeasible").reason


def test_a_free_part_without_a_cap_is_unbounded():
    with pytest.raises(InputError, match="unbounded"):
        exact.solve(one([fixed("0.1", cost=0)], MISSION, {"cost": 1}))


def test_an_optimum_of_too_many_units_is_refused():
    problem = one([Option("x", Exponential(mtbf=9), {"cost": 1})], B10, {"cost": 10**6})
    with pytest.raises(UnsupportedError, match="2000 units"):
        exact.solve(problem)


def test_an_unreliability_past_the_range_of_floats_is_not_called_optimal():
    """43 parts of 1e-7 are the fewest that come below 1e-300, and there is room for 100."""
    outcome = proved(one([fixed("1e-7")], MISSION, {"cost": 100}), "bounded")
    assert outcome.counts == ((43,),)
    assert "below 1e-300" in outcome.reason


def test_a_thousand_units():
    """n like parts in parallel: (1 − exp(−t/100))^n = 0.1."""
    problem = one([Option("x", Exponential(mtbf=100), {"cost": 1})], B10, {"cost": 1000})
    assert proved(problem).bound == pytest.approx(-100 * math.log(1 - 0.1**0.001), rel=1e-9)


def catalogue(count, seed):
    rng = random.Random(seed)
    return [
        Option(
            f"o{j}",
            Weibull(shape=rng.choice([0.5, 1, 2]), scale=(scale := rng.randint(500, 5000))),
            {"cost": scale // 500 + rng.randint(1, 4), "mass": rng.randint(2, 9)},
        )
        for j in range(count)
    ]


def rivals(count):
    """Each part costs about what its reliability is worth, so none replaces another."""
    rng = random.Random(5)
    chances = [rng.uniform(0.01, 0.3) for _ in range(count)]
    return [
        Option(
            f"o{j}",
            Exponential(rate=-math.log1p(-q) / 1000),
            {name: round(-3 * math.log(q) * rng.uniform(0.9, 1.1), 2) for name in ("cost", "mass")},
        )
        for j, q in enumerate(chances)
    ]


@pytest.mark.parametrize(
    "problem",
    [
        one(catalogue(25, 1), B10, {"cost": 70, "mass": 60}),
        one(catalogue(25, 2), B10, {"cost": 70, "mass": 60}, k=3),
        one(rivals(30), B10, {"cost": 40, "mass": 40}, k=3, max_units=6),
        one(catalogue(100, 3), B10, {"cost": 50, "mass": 40}, k=2),
        one(catalogue(2, 4), B10, {"cost": 800, "mass": 900}, k=90, max_units=100),
    ],
    ids=["25 options", "25 options, k = 3", "30 close rivals", "100 options", "90 of 100"],
)
def test_wide_subsystems_are_proved(problem):
    outcome = proved(problem)
    assert outcome.bound == pytest.approx(life(problem, outcome), rel=1e-9)


def test_like_subsystems_share_a_budget_evenly():
    """The loss is convex in the units, so 750 units over 300 like subsystems go 2 or 3 each."""
    part = Option("x", Exponential(mtbf=10_000), {"cost": 2})
    problem = Problem([Subsystem(f"s{i}", [part]) for i in range(300)], B10, {"cost": 1501})
    assert sorted(proved(problem).counts) == [(2,)] * 150 + [(3,)] * 150


def test_a_start_is_only_a_hint():
    problem = data.example2("8-decimals", 170)
    over = exact.solve(data.example2("8-decimals", 191)).counts
    empty = tuple((0,) * len(row) for row in over)
    assert len({exact.solve(problem, start=start).counts for start in (None, over, empty)}) == 1


OBJECTIVES = [{}, {"mission_time": 900}, {"minimize": "cost", "min_life": 900}]


def assert_brackets(problem, stopped):
    """The certificate verifies, and its bracket holds the finished search's."""
    finished = exact.solve(problem, certify=True).certificate
    verdict = verify(json.dumps(stopped.certificate).encode())
    assert stopped.status == {"bounded": "feasible"}.get(verdict.claim, verdict.claim)
    assert Decimal(verdict.lower) <= Decimal(finished["lower"])
    assert Decimal(verdict.upper) >= Decimal(finished["upper"])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_time_limit_leaves_a_design_and_a_bound(objective):
    problem = override(synthetic(30, 3, 2, 1), **objective)
    outcome = exact.solve(problem, time_limit=0, certify=True)
    assert outcome.stopped == "time"
    if outcome.counts is None:  # no design met the requirement yet
        assert (outcome.status, problem.objective.kind) == ("unknown", "minimize")
    else:
        assert_brackets(problem, outcome)


def test_a_memory_limit_leaves_a_design_and_a_close_bound():
    problem = synthetic(30, 3, 2, 1)
    outcome = exact.solve(problem, memory_limit=50_000, certify=True)
    assert (outcome.status, outcome.stopped) == ("feasible", "memory")
    assert outcome.bound < math.inf
    assert_brackets(problem, outcome)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_ctrl_c_at_any_moment_leaves_a_true_claim(objective):
    problem = override(synthetic(12, 3, 2, 2), **objective)
    ticks = []
    exact.solve(problem, progress=lambda *_: ticks.append(1))
    claims = 0
    for moment in range(1, len(ticks), len(ticks) // 5):
        calls = iter(range(10**6))

        def progress(*_, calls=calls, moment=moment):
            if next(calls) == moment:
                raise KeyboardInterrupt

        outcome = exact.solve(problem, progress=progress, certify=True)
        assert outcome.stopped == "interrupt"
        if outcome.counts is not None:
            assert_brackets(problem, outcome)
            claims += 1
    assert claims >= 2
