"""Whole runs: their answers, their independence and how they stop."""

import math
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import problems

from blife.fast.ga import genes, runs, search
from blife.model import (
    Exponential,
    Fixed,
    InputError,
    Objective,
    Option,
    Problem,
    Subsystem,
    Weibull,
    override,
    to_notation,
    violations,
)
from blife.oracle.enumeration import enumerate_designs
from blife.reference.data import cases, example1, example2

either_method = pytest.mark.parametrize("polish", [False, True])
KINDS = ("life", "reliability", "minimize")


def single(law, objective, use=1, **budget):
    return Problem([Subsystem("s", [Option("x", law, {"cost": use})])], objective, budget)


def best(problem, polish=False):
    return search(problem, seed=0, runs=[0], generations=40, polish=polish)[0]


@settings(max_examples=20)
@given(problems(fixed=True, kinds=KINDS, tight=True), st.booleans(), st.integers(0, 99))
def test_an_answer_is_feasible_and_never_beats_enumeration(problem, polish, seed):
    (run,) = search(problem, seed=seed, runs=[0], generations=15, polish=polish)
    listed = enumerate_designs(problem, keep=1).best
    if run.counts is not None:
        assert listed
        assert violations(problem, run.counts) == []
        if problem.objective.minimize:
            assert run.value >= float(listed[0][1])
        else:
            assert run.value <= float(listed[0][1]) * (1 + 1e-10)


@pytest.mark.parametrize(
    ("alpha", "design", "life", "published"),
    [("0.5", "3333,111,22,11", 195.499701, 9), ("0.1", "333,11,122,111", 46.585975, 10)],
)
def test_example_1_is_solved_as_often_as_in_table_2(alpha, design, life, published):
    found = search(example1("table3", alpha=alpha), seed=0, runs=range(10), stall=300, polish=False)
    optimal = [run for run in found if to_notation(run.counts) == design]
    assert len(optimal) >= published
    assert optimal[0].value == pytest.approx(life, abs=1e-6)


def test_example_2_is_solved_as_well_as_in_table_5():
    case = next(c for c in cases() if float(c.alpha) == 0.05 and c.weight_budget == 191)
    problem = example2("8-decimals", max_units=7)
    lives = [run.value for run in search(problem, seed=0, runs=range(10), polish=False)]
    assert max(lives) >= float(case.best) - 0.01
    assert sum(lives) / 10 >= float(case.mean) - 0.005


@pytest.mark.parametrize(
    "changes", [{}, {"mission_time": 10}, {"minimize": "cost", "min_life": 9}], ids=KINDS
)
@either_method
def test_a_run_depends_on_its_seed_and_number_alone(changes, polish, monkeypatch):
    problem = override(example2("8-decimals"), **changes)
    options = {"generations": 40, "stall": 15, "history": True, "polish": polish}
    together = search(problem, seed=3, runs=[0, 1, 2], **options)
    assert len({run.history for run in together}) == 3
    assert search(problem, seed=4, runs=[0], **options) != together[:1]
    monkeypatch.setattr(runs, "_MOST_CELLS", 1)
    monkeypatch.setattr(genes, "_MOST_ENTRIES", 1500)
    assert search(problem, seed=3, runs=[2, 0], **options) == together[::-2]


def test_bisection_and_newton_agree():
    newton, bisection = (
        search(example1("table3"), seed=0, runs=[0], generations=10, quantile=method)[0]
        for method in ("newton", "bisection")
    )
    assert replace(bisection, value=pytest.approx(bisection.value, rel=1e-12)) == newton


def test_history_and_the_two_stopping_rules():
    options = {"seed": 0, "runs": [0], "polish": False, "history": True}
    (run,) = search(example1("table3"), generations=80, **options)
    assert [g.number for g in run.history] == list(range(1, 81))
    assert (run.generations, run.evaluations) == (80, 81 * 40)
    last = run.history[-1]
    assert last.best_overall >= last.best_feasible == pytest.approx(run.value, rel=1e-6)
    assert last.thresholds == pytest.approx((32 * 0.4 / 13, 54 * 0.4 / 13))
    (run,) = search(example1("table3"), stall=25, **options)
    assert run.generations == run.best_generation + 25


def test_a_time_limit_returns_what_there_is():
    (run,) = search(example2("8-decimals"), seed=0, runs=[0], generations=10**9, time_limit=1e-9)
    assert run.generations == 0
    assert violations(example2("8-decimals"), run.counts) == []


def test_an_interrupt_returns_what_there_is():
    def interrupt(_, done, total):
        assert (done, total) == (20, 2400)
        raise KeyboardInterrupt

    found = search(example1("table3"), seed=0, runs=[0, 1], progress=interrupt)
    assert [(run.generations, run.value > 0) for run in found] == [(10, True)] * 2
    assert not any(run.finished for run in found)


@either_method
@pytest.mark.parametrize("rule", [{"generations": 0}, {"generations": 5}, {"stall": 3}])
def test_a_run_that_ends_by_its_own_rule_is_finished(polish, rule):
    found = search(example1("table3"), seed=0, runs=[0, 1], polish=polish, time_limit=1e6, **rule)
    assert [run.finished for run in found] == [True, True]


@either_method
def test_a_run_that_the_time_limit_cuts_short_or_never_begins_is_not_finished(polish):
    found = search(example1("table3"), seed=0, runs=range(3), polish=polish, time_limit=1e-9)
    assert [run.finished for run in found] == [False] * 3


@either_method
def test_an_interrupt_leaves_only_the_earlier_runs_finished(monkeypatch, polish):
    def interrupt(_, done, total):
        if done > 30:
            raise KeyboardInterrupt

    monkeypatch.setattr(runs, "_MOST_CELLS", 1)  # one run at a time
    settings = {"generations": 30, "polish": polish, "progress": interrupt}
    found = search(example1("table3"), seed=0, runs=range(3), **settings)
    assert [(r.generations, r.finished) for r in found] == [(30, True), (10, False), (0, False)]


@either_method
def test_a_run_is_not_finished_until_its_polish_is(polish):
    def interrupt(*_):
        raise KeyboardInterrupt

    settings = {"generations": 10, "polish": polish, "progress": interrupt}
    (run,) = search(example1("table3"), seed=0, runs=[0], **settings)
    assert (run.generations, run.finished) == (10, not polish)


@pytest.mark.parametrize(
    ("use", "budget", "units"), [("0.1", "0.3", 3), ("0.1", "0.2999999999999999999999", 2)]
)
def test_budgets_are_compared_in_decimals(use, budget, units):
    problem = single(Exponential(mtbf=1), Objective(alpha="0.1"), use, cost=budget)
    assert best(problem).counts == ((units,),)


@either_method
def test_amounts_that_no_float_can_add(polish):
    """Two heavy units take the whole budget, and so leave no room for the one light unit."""
    parts = [
        Subsystem(name, [Option("x", Exponential(mtbf=1), {"cost": use})], max_units=3)
        for name, use in [("heavy", "1e200"), ("light", "1e-200")]
    ]
    problem = Problem(parts, Objective(alpha="0.1"), {"cost": "2e200"})
    assert best(problem, polish).counts == ((1,), (3,))


@either_method
def test_an_unreliability_of_1e_30_still_improves(polish):
    problem = single(Fixed(unreliability="1e-5"), Objective(mission_time=1), cost=6)
    assert best(problem, polish).counts == ((6,),)


@pytest.mark.parametrize(("required", "units"), [("0.99", 2), ("0.99000000000000000001", 3)])
def test_a_requirement_that_is_met_exactly(required, units):
    """Two parts of 0.9 in parallel give 0.99."""
    objective = Objective(minimize="cost", mission_time=1, min_reliability=required)
    run = best(single(Fixed(reliability="0.9"), objective, "0.1"))
    assert (run.counts, run.value) == (((units,),), float(units * Decimal("0.1")))


@either_method
@pytest.mark.parametrize(("budget", "life"), [(1, 0), (2, math.inf)])
def test_fixed_parts_give_a_life_of_zero_or_without_end(budget, life, polish):
    problem = single(Fixed(reliability="0.9"), Objective(alpha="0.01"), cost=budget)
    assert best(problem, polish).value == life


def test_a_life_of_zero_is_no_plateau():
    """A life above 0 needs three units in all 12 subsystems: 0.999^12 > 0.98 > 0.99 · 0.999^11."""
    fixed = [
        Subsystem(f"s{i}", [Option("x", Fixed(reliability="0.9"), {"c": 1})]) for i in range(12)
    ]
    ageing = Subsystem("ageing", [Option("x", Exponential(mtbf=1), {"c": 0})], max_units=1)
    problem = Problem([*fixed, ageing], Objective(alpha="0.02"), {"c": 36})
    (run,) = search(problem, seed=0, runs=[0], generations=300, polish=False)
    assert run.value == pytest.approx(math.log(0.999**12 / 0.98), rel=1e-10)


def test_ninety_out_of_a_hundred():
    """The better part costs no more, so all 100 units are of it."""
    parts = [Option(f"x{scale}", Weibull(shape=2, scale=scale), {"cost": 1}) for scale in (9, 10)]
    problem = Problem([Subsystem("s", parts, k=90)], Objective(alpha="0.1"), {"cost": 100})
    assert best(problem).counts == ((0, 100),)


def test_a_free_part_with_no_cap_is_refused():
    with pytest.raises(InputError, match="unbounded"):
        best(single(Exponential(mtbf=1), Objective(alpha="0.1"), 0, cost=1))


@pytest.mark.parametrize(
    "wrong",
    [
        {"seed": -1},
        {"runs": [-1]},
        {"generations": 1.5},
        {"stall": 0},
        {"population": 1},
        {"population": 10**9},
        {"quantile": "secant"},
    ],
)
def test_bad_settings_are_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))[:3]):
        search(example1("table3"), **{"seed": 0, "runs": [0], **wrong})
