from collections import Counter
from random import Random

from hypothesis import given
from hypothesis import strategies as st
from strategies import problems

from blife.model.design import mix_violations
from blife.reference import data
from blife.reference.operators import crossover, mutate, parent, random_design


@given(problems(paper=True, tight=True), st.integers(0, 1000))
def test_operators_keep_designs_valid(problem, seed):
    rng = Random(seed)
    design = random_design(problem, 2, rng)
    for _ in range(15):
        other = random_design(problem, 2, rng)
        child = crossover(problem, design, other, rng)
        design = mutate(problem, child, rng)
        for x in (other, child, design):
            for subsystem, mix in zip(problem.subsystems, x, strict=True):
                assert mix_violations(subsystem, mix) == []


def test_crossover_keeps_what_the_parents_share():
    """Slots 1,1,3 and 1,2: the first is shared, the second is 1 or 2, the third 3 or empty."""
    rest = ((1, 0, 0), (1, 0, 0, 0), (0, 2, 0))
    first, second, rng = ((2, 0, 1, 0), *rest), ((1, 1, 0, 0), *rest), Random(0)
    problem = data.example1()
    children = {crossover(problem, first, second, rng) for _ in range(100)}
    mixes = [(2, 0, 1, 0), (2, 0, 0, 0), (1, 1, 1, 0), (1, 1, 0, 0)]
    assert children == {(mix, *rest) for mix in mixes}


def test_mutation_adds_removes_and_replaces():
    problem, rng = data.example1(), Random(0)
    design = ((2, 0, 0, 0), (1, 0, 0), (1, 0, 0, 0), (1, 0, 0))
    seen = {mutate(problem, design, rng)[0] for _ in range(1000)}
    assert {(3, 0, 0, 0), (1, 0, 0, 0), (1, 0, 0, 1)} <= seen


def test_parents_are_biased_by_rank():
    """P(rank < 10 of 40) = P(u² < 1/4) = 1/2; 4000 draws give it to ±0.008."""
    rng = Random(0)
    ranks = Counter(parent(range(40), rng) for _ in range(4000))
    assert len(ranks) == 40
    assert 0.46 < sum(ranks[r] for r in range(10)) / 4000 < 0.54
