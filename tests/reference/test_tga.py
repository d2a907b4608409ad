import itertools

import pytest
from hypothesis import given, settings
from strategies import problems

from blife import reference
from blife.model import (
    Exponential,
    InputError,
    Objective,
    Option,
    Problem,
    Subsystem,
    override,
    to_notation,
    violations,
)
from blife.reference import data
from blife.reference.penalty import Penalty
from blife.reference.tga import Member, cull

EXAMPLE = data.example1()


@pytest.mark.parametrize(
    ("alpha", "design", "life"),
    [("0.5", "3333,111,22,11", 195.50), ("0.1", "333,11,122,111", 46.58)],
)
def test_finds_the_optima_of_table2(alpha, design, life):
    runs = reference.search(data.example1(alpha=alpha), seed=0, runs=range(2), stall=100)
    best = max(runs, key=lambda run: run.value)
    assert to_notation(best.counts) == design
    assert best.value == pytest.approx(life, abs=0.01)


def test_a_run_depends_on_its_seed_and_number_alone():
    def search(seed, runs):
        return reference.search(EXAMPLE, seed=seed, runs=runs, generations=2, history=True)

    first, second = search(3, [0, 1])
    assert search(3, [1]) == (second,)
    assert first != second != search(4, [1])[0]


def test_both_stopping_rules():
    (limited,) = reference.search(EXAMPLE, seed=0, runs=[0], generations=4, population=10)
    assert (limited.generations, limited.evaluations, limited.history) == (4, 50, ())
    (stalled,) = reference.search(EXAMPLE, seed=0, runs=[0], stall=3, population=10)
    assert stalled.generations == stalled.best_generation + 3


def test_the_best_feasible_design_is_never_lost():
    (run,) = reference.search(EXAMPLE, seed=1, runs=[0], generations=20, history=True)
    assert [state.number for state in run.history] == list(range(1, 21))
    for before, after in itertools.pairwise(run.history):
        assert (before.best_feasible or 0) <= (after.best_feasible or 0) <= after.best_overall
        assert all(a < b for a, b in zip(after.thresholds, before.thresholds, strict=True))
    assert run.value == run.history[-1].best_feasible == reference.life(EXAMPLE, run.counts, 0.5)


@settings(max_examples=25)
@given(problems(paper=True, tight=True))
def test_an_answer_is_feasible(problem):
    (run,) = reference.search(problem, seed=0, runs=[0], generations=4, population=8)
    assert run.value is None if run.counts is None else violations(problem, run.counts) == []


def test_no_feasible_design():
    poor = override(EXAMPLE, budget={"cost": 1})
    (run,) = reference.search(poor, seed=0, runs=[0], generations=3, history=True)
    assert (run.counts, run.value, run.history[-1].best_feasible) == (None, None, None)


def test_culling_ranks_by_penalized_life():
    """With V_all − V_feas = 10, a breach of 1 % costs under 1 and one of 100 % over 10."""
    feasible, near, far = Member("a", 10, (0,)), Member("b", 12, (0.01,)), Member("c", 20, (1,))
    assert cull([far, near, near, feasible], Penalty(20, 10), 1, 2) == [near, feasible]


def test_the_time_limit_and_ctrl_c_keep_what_was_found():
    (run,) = reference.search(EXAMPLE, seed=0, runs=range(5), time_limit=0)
    assert run.generations == 0
    assert not run.finished

    def interrupt(label, done, total):
        if done > 4:
            raise KeyboardInterrupt

    runs = reference.search(EXAMPLE, seed=0, runs=range(5), generations=3, progress=interrupt)
    assert [run.generations for run in runs] == [3, 2]
    assert [run.finished for run in runs] == [True, False]


def test_bad_input():
    with pytest.raises(InputError, match="population"):
        reference.search(EXAMPLE, seed=0, runs=[0], population=1)
    free = Problem([Subsystem("s", [Option("o", Exponential(rate=1))])], Objective(alpha="0.1"))
    with pytest.raises(InputError, match="unbounded"):
        reference.search(free, seed=0, runs=[0])
