"""The search of modules. Problems small enough to enumerate fill its beams only if those shrink."""

import itertools
import json
import math
import random

import numpy as np
import pytest
import wirings
from against_enumeration import KINDS, assert_matches_enumeration, assert_ranks_as_enumeration
from both_checkers import verify
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from strategies import problems

from blife import Block, Exponential, Fixed, Objective, Option, Problem, Subsystem, Weibull
from blife.fast import exact
from blife.fast.exact import dominance, stage_enumeration
from blife.fast.exact.modules import layers
from blife.fast.exact.search_limits import SearchLimits
from blife.fast.exact.solver import Solver
from blife.model.structure import structure_of
from blife.oracle import values

some = settings(max_examples=settings().max_examples // 4, suppress_health_check=list(HealthCheck))
PACKAGE = "blife.fast.exact"


@pytest.fixture
def cramped(monkeypatch):
    """Every rule for large modules is used, and first rounds keep one state and a few mixes."""
    for name, value in {
        "stages._SMALL": 0,
        "modules.search._FEW": 0,
        "modules.search._NARROW": 0,
        "modules.search._GROUP": 2,
        "modules.search._MANY": 0,
        "modules.search._BATCH": 200,
        "modules.bounds._FEW": 0,
        "modules.choices._LIVE_MIXES": 0,
        "modules.enumeration._NARROWEST": 1,
        "modules.enumeration.cells_for": lambda _: 9,
        "dominance._FEW": 0,
    }.items():
        monkeypatch.setattr(f"{PACKAGE}.{name}", value)
    usual = stage_enumeration.module_candidates

    def narrow(subproblem, prices, floors, reach, width, search_limits):
        return usual(subproblem, prices, floors, reach, max(1, width // 2048), search_limits)

    monkeypatch.setattr(stage_enumeration, "module_candidates", narrow)


@some
@given(problems(kinds=KINDS, fixed=True, tight=True, wired=True))
def test_a_cramped_search_widens_until_it_proves_the_optimum(cramped, problem):
    assert_matches_enumeration(problem)


@settings(some, max_examples=some.max_examples // 2)
@given(problems(kinds=KINDS, wired=True).filter(lambda p: not p.structure.irrelevant))
def test_a_cramped_search_ranks_designs(cramped, problem):
    assert_ranks_as_enumeration(problem)


def parts(names, rng, most=None):
    def option(j):
        uses = {"cost": rng.randint(2, 5), "mass": rng.randint(2, 5)}
        return Option(f"o{j}", Fixed(reliability=f"0.{rng.randint(60, 90)}"), uses)

    return [Subsystem(name, [option(1), option(2)], max_units=most) for name in names]


NESTED = [
    Block("first", series=["a1", "a2"]),
    Block("pair", parallel=["b1", "b2"]),
    Block("second", series=["pair", "b3"]),
    wirings.bridge("first", "second"),
]


@pytest.mark.parametrize("blocks", [[wirings.ladder(2)], NESTED], ids=["ladder", "nested"])
@pytest.mark.parametrize("seed", range(2))
def test_a_round_that_drops_states_still_bounds_the_optimum(request, blocks, seed):
    names = dict.fromkeys(n for b in blocks for n in b.members if n not in {b.name for b in blocks})
    budget = {"cost": 48, "mass": 48}
    problem = Problem(
        parts(names, random.Random(seed)), Objective(mission_time=1), budget, blocks=blocks
    )
    best = exact.solve(problem, certify=True)
    assert verify(json.dumps(best.certificate).encode()).claim == "optimal"
    least = -math.log1p(-float(values.unreliability(problem, best.counts, 1)))
    request.getfixturevalue("cramped")
    bounds, solver = [], Solver(problem, SearchLimits(None, None))
    usual = solver.rounds.run

    def run(*arguments):
        done = usual(*arguments)
        bounds.append(done.bound * done.subproblem.unit)
        return done

    solver.rounds.run = run
    solver.run(None)
    assert any(0 < bound < 0.99 * least for bound in bounds)
    assert max(bounds) == pytest.approx(least, rel=1e-11)


def test_a_series_of_bridges_equals_a_table_of_every_total():
    """Room is ample here, so dearer fillings are dropped whatever their resources."""
    rng, subsystems, blocks, budget = random.Random(1), [], [], {"cost": 330, "mass": 310}
    best = np.zeros((budget["cost"] + 1, budget["mass"] + 1))  # the least loss within each total
    for i in range(12):
        names = [f"{letter}{i}" for letter in "abcde"]
        blocks.append(wirings.bridge(*names, name=f"bridge {i}"))
        subsystems += parts(names, rng, most=3)
        mixes = [
            [
                (
                    math.prod((1 - float(o.law.reliability)) ** n for o, n in pairs),
                    *(sum(int(o.uses[r]) * n for o, n in pairs) for r in budget),
                )
                for counts in itertools.product(range(4), repeat=2)
                if 1 <= sum(counts) <= 3 and (pairs := list(zip(s.options, counts, strict=True)))
            ]
            for s in subsystems[-5:]
        ]
        chosen = np.array(list(itertools.product(*mixes)))
        a, b, c, d, e = chosen[:, :, 0].T
        fails = (1 - e) * (a * b + c * d - a * b * c * d) + e * (a + c - a * c) * (b + d - b * d)
        table = np.full((76, 76), np.inf)
        np.minimum.at(table, tuple(chosen[:, :, 1:].sum(axis=1).astype(int).T), -np.log1p(-fails))
        before, best = best, np.full(best.shape, np.inf)
        for x, y in zip(*np.nonzero(table < np.inf), strict=True):
            np.minimum(best[x:, y:], before[:-x, :-y] + table[x, y], out=best[x:, y:])
    problem = Problem(subsystems, Objective(mission_time=1), budget, blocks=blocks)
    outcome = exact.solve(problem, certify=True)
    found = float(values.unreliability(problem, outcome.counts, 1))
    assert found == pytest.approx(-math.expm1(-best[-1, -1]), rel=1e-11)
    assert verify(json.dumps(outcome.certificate).encode()).claim == "optimal"


@pytest.mark.parametrize("dimensions", [2, 3, 5])
@pytest.mark.parametrize(
    ("size", "keep", "lead"), [(300, 1, 0), (300, 3, 0), (300, 1, 2), (2500, 1, 0)]
)
def test_only_dominated_points_are_dropped(dimensions, size, keep, lead):
    rng = np.random.default_rng(dimensions)
    owner, points = rng.integers(0, 3, size), rng.integers(0, 12, (size, dimensions)).astype(float)
    left = dominance.undominated(owner, points, np.zeros(dimensions), keep, lead)
    beating = points[left] + np.eye(dimensions)[-1] * lead
    beaten = (beating[:, None] <= points).all(axis=2) & (owner[left, None] == owner)
    beaten[np.arange(len(left)), left] = False
    counts = beaten.sum(axis=0)
    assert (np.delete(counts, left) >= keep).all()
    assert len(left) < size
    if size <= 1024 and keep == 1:
        assert not counts[left].any()


@some
@given(st.data())
def test_the_places_from_which_a_module_fails_are_a_bad_set(data):
    names = tuple("abcdef")
    blocks = (data.draw(st.sampled_from([wirings.bridge(), Block("v", vote=names, k=3)])),)
    module = structure_of(blocks, names).modules[0]
    fails = np.array([1.0, 0.0])
    for layer in reversed(layers.layers_of(module.diagram)):
        assert len(set(fails)) == 1 or (fails == layer.bad_sets.T).all(axis=1).any()
        fails = fails[layer.if_working if data.draw(st.booleans()) else layer.if_failed]


@pytest.mark.parametrize("rate", [30, 738, 8000])
def test_a_module_beside_a_subsystem_that_is_all_but_sure_to_fail(rate):
    rates = {"a": 1, "b": 2, "c": rate}
    subsystems = [
        Subsystem(n, [Option("u", Exponential(rate=r), {"cost": 1})]) for n, r in rates.items()
    ]
    blocks = [Block("pair", parallel=["a", "b"])]
    problem = Problem(subsystems, Objective(mission_time=1), {"cost": 4}, blocks=blocks)
    outcome = exact.solve(problem, memory_limit=10**7)
    assert (outcome.status, outcome.stopped) == ("optimal", None)
    if rate < 750:  # a second unit of c doubles the reliability, and one of a adds less than half
        assert outcome.counts == ((1,), (1,), (2,))


def test_a_branch_that_cannot_fail_yet_leaves_the_other_its_cheapest_parts():
    def subsystem(name, *laws):
        return Subsystem(
            name, [Option(f"o{j}", law, {"cost": 3 - j}) for j, law in enumerate(laws)]
        )

    late, early = Weibull(shape=2, scale=10, location=5), Weibull(shape=2, scale=10)
    subsystems = [subsystem("a", late, early), subsystem("b", late, early), subsystem("c", late)]
    blocks = [Block("string", series=["a", "b"]), Block("pair", parallel=["string", "c"])]
    problem = Problem(subsystems, Objective(mission_time=1), {"cost": 12}, blocks=blocks)
    assert exact.solve(problem).counts == ((0, 1), (0, 1), (1,))


def test_an_irrelevant_subsystem_gets_its_cheapest_mix_however_poor():
    good = Option("good", Fixed(unreliability="0.1"), {"cost": 3, "mass": 3})
    poor = Option("poor", Weibull(shape=2, scale=1), {"cost": 1, "mass": "3.8"}, max_units=1)
    wearing = [Option("u", Weibull(shape=2, scale=50), {"cost": 1, "mass": 2})]
    subsystems = [
        Subsystem("a", wearing),
        Subsystem("b", wearing),
        Subsystem("idle", [good, poor], k=2),
    ]
    blocks = [Block("both", paths=[["a", "b"], ["a", "b", "idle"]])]
    problem = Problem(subsystems, Objective(alpha="0.1"), {"cost": 14, "mass": 19}, blocks=blocks)
    assert exact.solve(problem).counts == ((3,), (3,), (1, 1))
