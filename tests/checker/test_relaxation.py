"""An exclusion may be proved on a system that only some true cut sets fail, and nothing else may.

Most tests take a bridge of parts that fail with q = 0.1 and cost 1, relaxed to the cut sets {a, b}
and {c, d}. With e working the bridge is just that. With e failed it is a-c beside b-d. So:

    design           relaxed Q                     real Q
    a unit each      1 - 0.99 · 0.99  = 0.0199     0.9 · 0.0199 + 0.1 · 0.19²          = 0.02152
    a second at a    1 - 0.999 · 0.99 = 0.01099    0.9 · 0.01099 + 0.1 · 0.109 · 0.19  = 0.011962

A second unit at b, c or d does as well as at a, and one at e does worse.
"""

import json
from fractions import Fraction

import pytest
from block_certificates import (
    are_modules,
    decimal,
    failure,
    refused,
    subsets,
    table,
    truth_table,
    units,
    wired,
    with_modules,
    written,
)
from hand_certificates import changed, check, places, three_units
from wirings import bridge

from blife.oracle import checker
from blife.oracle.checker import Malformed, Rejected
from blife.oracle.checker.blocks import structure

NAMES = "abcde"
BRIDGE = [table(0, 1, 2, 3, 4)]
ENDS = {"cut_sets": [[0, 1], [2, 3]], "modules": [table(0, 1), table(2, 3), 4]}
FIVE, SIX = units(NAMES), units(NAMES, [2, 1, 1, 1, 1])
SURVIVOR = "does not rule out"


def posed(cost, **objective):
    return wired(NAMES, written(bridge()), cost=cost, **objective)


def relaxed(problem, *claim, relaxation=ENDS, **hints):
    hints = {"floors": ["0"] * len(relaxation["modules"]), **hints}
    return with_modules(problem, BRIDGE, *claim, **hints) | {"relaxation": relaxation}


def assert_true_but_unproved(problem, *claim):
    check(with_modules(problem, BRIDGE, *claim))
    assert SURVIVOR in refused(relaxed(problem, *claim))


CLAIM = relaxed(posed(6), SIX, "0.01098999999", "0.011962")
NO_EXCLUSION = CLAIM | {"lower": "0", "proof": None}


def test_a_bound_just_under_the_relaxed_optimum_is_verified():
    assert check(CLAIM).claim == "bounded"


@pytest.mark.parametrize("lower", ["0.01099", "0.0115", "0.01196199999"])
def test_a_bound_from_the_relaxed_optimum_up_to_the_real_one_is_not_proved(lower):
    assert_true_but_unproved(posed(6), SIX, lower, "0.011962")


@pytest.mark.parametrize("upper", ["0.01099", "0.01196199999"])
def test_the_unreliability_of_the_design_is_that_of_the_real_system(upper):
    assert "unreliability is above upper" in refused(CLAIM | {"upper": upper})


def test_the_hints_follow_the_relaxed_modules():
    """The floors are a little off the least values: 1000 · 0.001 + 3 · 3, and 3 for e."""
    steps = [{"module": 2, "cuts": []}, {"module": 0, "cuts": [0]}]
    hints = {"prices": ["1000", "3"], "floors": ["10", "10", "3"], "cuts": [["1", "1"]]}
    proof = CLAIM["proof"] | hints | {"steps": steps}
    assert check(CLAIM | {"proof": proof}).claim == "bounded"
    assert SURVIVOR in refused(CLAIM | {"proof": proof, "lower": "0.01099"})


def test_the_longest_life():
    """At a rate of 1, q = 0.1 at -ln 0.9 = 0.1053605, which is the relaxed life.

    The real Q is 2q² + 2q³ - 5q⁴ + 2q⁵: 0.01944 at t = 0.1, and 0.02059 at t = 0.103.
    """
    problem = posed(5, alpha="0.0199")
    for row in problem["subsystem"]:
        row["option"] = [{"name": "a", "law": "exponential", "rate": 1, "uses": {"cost": 1}}]
    assert check(relaxed(problem, FIVE, "0.1", "0.1053606")).claim == "bounded"
    assert_true_but_unproved(problem, FIVE, "0.1", "0.1053605")
    assert "life is below lower" in refused(relaxed(problem, FIVE, "0.103", "0.1053606"))


def least_cost(budget, reliability):
    return posed(budget, minimize="cost", mission_time=1, min_reliability=reliability)


def test_the_least_cost():
    """Five units reach 0.9801 in the relaxed system, and 0.97848 in the real one."""
    assert check(relaxed(least_cost(9, "0.98010001"), SIX, "6", "6")).claim == "optimal"
    problem = least_cost(9, "0.9801")
    assert_true_but_unproved(problem, SIX, "6", "6")
    assert check(relaxed(problem, SIX, "5", "6")).claim == "bounded"
    assert "below the requirement" in refused(relaxed(problem, FIVE, "5", "5"))


def test_a_requirement_that_cannot_be_met():
    assert check(relaxed(least_cost(5, "0.98010001"))).claim == "infeasible"
    assert_true_but_unproved(least_cost(5, "0.9801"))


@pytest.mark.parametrize("objective", [{"mission_time": 1}, {"alpha": "0.1"}])
def test_a_subsystem_that_the_relaxation_leaves_out_still_uses_its_resources(objective):
    assert check(relaxed(posed(4, **objective))).claim == "infeasible"
    assert SURVIVOR in refused(relaxed(posed(5, **objective)))


def test_with_every_minimal_cut_set_the_optimum_is_proved():
    every = {"cut_sets": [[0, 1], [2, 3], [0, 4, 3], [1, 4, 2]], "modules": [table(4, 2, 0, 3, 1)]}
    claim = relaxed(posed(6), SIX, "0.01196199999999", "0.011962", relaxation=every)
    assert check(claim).claim == "optimal"
    assert SURVIVOR in refused(claim | {"lower": "0.011962"})


def test_a_cut_set_may_be_repeated_or_hold_another():
    cut_sets = [[1, 0], [0, 1, 4], [3, 2], [0, 1]]
    assert check(changed(CLAIM, "relaxation.cut_sets", cut_sets)).claim == "bounded"


@pytest.mark.parametrize(
    ("cut_sets", "modules"),
    [
        ([[0, 2], [1, 3]], [table(0, 2), table(1, 3), 4]),
        ([[0], [2, 3]], [0, 1, table(2, 3), 4]),
        ([[0, 1], [2, 4]], [table(0, 1), table(2, 4), 3]),
    ],
    ids=["path sets", "too short", "the last is too short"],
)
@pytest.mark.parametrize("lower", ["0", "0.01"])
def test_what_is_no_cut_set_is_rejected(cut_sets, modules, lower):
    relaxation = {"cut_sets": cut_sets, "modules": modules}
    assert "is no cut set" in refused(
        relaxed(posed(6), SIX, lower, "0.011962", relaxation=relaxation)
    )


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (3, 4, 0, 2, 1)])
def test_a_list_is_accepted_just_when_the_truth_table_makes_it_a_cut_set(order):
    """By itself, a cut set of n parts fails with 0.1^n."""
    truth, every = truth_table([bridge()], NAMES), frozenset(range(5))
    for down in subsets(every)[1:]:
        modules = [table(*down) if len(down) > 1 else min(down), *(every - down)]
        relaxation = {"cut_sets": [list(down)], "modules": modules}
        q = Fraction(1, 10 ** len(down))
        claim = relaxed(posed(5), FIVE, decimal(q, -1), "1", relaxation=relaxation)
        claim["modules"] = [table(*order)]
        if truth[every - down]:
            assert "is no cut set" in refused(claim)
        else:
            assert check(claim).claim == "bounded"
            assert SURVIVOR in refused(claim | {"lower": decimal(q)})


def test_the_bound_and_the_modules_are_those_of_any_choice_of_cut_sets():
    minimal, verified = [{0, 1}, {2, 3}, {0, 3, 4}, {1, 2, 4}], 0
    layouts = [
        BRIDGE,
        ENDS["modules"],
        [table(1, 0), 4, 3, 2],
        [table(table(1, 2), 4, table(3, 0))],
        [2, table(0, 1, table(3, 4))],
        [1, table(3, table(0, 4), 2)],
    ]
    for chosen in subsets(range(4))[1:]:
        cut_sets = [minimal[i] for i in chosen]
        truth = {up: all(up & cut for cut in cut_sets) for up in subsets(range(5))}
        q = failure(truth, [Fraction(1, 10)] * 5)
        for modules in layouts:
            relaxation = {"cut_sets": [list(cut) for cut in cut_sets], "modules": modules}
            claim = relaxed(posed(5), FIVE, decimal(q, -1), "1", relaxation=relaxation)
            if are_modules(truth, modules):
                verified += check(claim).claim == "bounded"
                assert SURVIVOR in refused(claim | {"lower": decimal(q)})
            else:
                assert "the relaxation's modules are false" in refused(claim)
    assert verified >= len(layouts)


@pytest.mark.parametrize(
    "modules",
    [
        BRIDGE,
        [0, 1, 2, 3, 4],
        [table(0, 2), table(1, 3), 4],
        [table(0, 1), table(2, 3)],
        [table(0, 1), table(2, 3), 4, 4],
        [],
    ],
)
def test_false_relaxed_modules_are_rejected_even_with_no_exclusion(modules):
    claim = changed(NO_EXCLUSION, "relaxation.modules", modules)
    assert "the relaxation's modules are false" in refused(claim)


def test_the_relaxed_modules_cannot_stand_for_the_real_ones():
    assert "the modules are false" in refused(CLAIM | {"modules": ENDS["modules"]})


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("relaxation", [], "relaxation must be a table"),
        ("relaxation", False, "relaxation must be a table"),
        ("relaxation", {}, "relaxation lacks"),
        ("relaxation", ..., "proof.floors"),
        ("relaxation.paths", [[0, 2]], 'unknown key "paths"'),
        ("relaxation.cut_sets", ..., 'lacks the key "cut_sets"'),
        ("relaxation.modules", ..., 'lacks the key "modules"'),
        ("relaxation.cut_sets", [], "must not be empty"),
        ("relaxation.cut_sets", "01", "must be a list"),
        ("relaxation.cut_sets", [0, 1], "must be a list"),
        ("relaxation.cut_sets.1", [], r"cut_sets\[1\] must name at least one"),
        ("relaxation.cut_sets.1", [2, 3, 2], "none twice"),
        ("relaxation.cut_sets.1", [2, 3, "2"], "none twice"),
        *(
            ("relaxation.cut_sets.1.0", index, "a subsystem in")
            for index in (5, -1, 1.5, "c", True)
        ),
        ("relaxation.modules", {}, "relaxation: modules must be a list"),
        ("relaxation.modules.2", 5, "relaxation: a subsystem in modules"),
        ("relaxation.modules.0.members", [0], "two or more members"),
        ("modules", ..., 'lacks the key "modules"'),
        ("proof.floors", ["0"], "proof.floors"),
        ("proof.steps", [{"module": 3, "cuts": []}], "a step's module"),
    ],
)
def test_what_is_no_certificate(path, value, words):
    with pytest.raises(Malformed, match=words):
        check(changed(CLAIM, path, value))


@pytest.mark.parametrize("relaxation", [{"cut_sets": [[0]], "modules": [0]}, None])
def test_format_1_has_no_relaxation(relaxation):
    with pytest.raises(Malformed, match='unknown key "relaxation"'):
        check(three_units() | {"relaxation": relaxation})


def test_the_checkers_agree_on_any_damage():
    """`check` holds the two verdicts together, and any other exception fails the test."""
    verdicts = set()
    for path in (path for path in places(NO_EXCLUSION) if path[:1] == ("relaxation",)):
        for value in (..., None, 0, 4, "1", 1.0, True, "a", [], {}, [4], table(0, 1)):
            try:
                verdicts.add(check(changed(NO_EXCLUSION, path, value)).claim)
            except Rejected as error:
                verdicts.add(type(error))
    assert verdicts == {"bounded", Rejected, Malformed}


def assert_past_the_limit(claim):
    with pytest.raises(Malformed, match="working out the structure is past the checker's limit"):
        checker.verify(json.dumps(claim).encode())


def test_checking_the_cut_sets_counts_as_work(monkeypatch):
    """The last list is false, so a checker that reached it would reject."""
    monkeypatch.setattr(structure, "STRUCTURE_STEPS", 2_000)
    assert check(CLAIM).claim == "bounded"
    assert_past_the_limit(changed(CLAIM, "relaxation.cut_sets", [[0, 1]] * 2_000 + [[4]]))


def test_the_relaxed_diagram_counts_as_work(monkeypatch):
    """Any two of 60 fail the system. With first halves ahead, 30 pairs make 2^30 nodes."""
    names = [f"s{i}" for i in range(60)]
    problem = wired(names, {"name": "vote", "vote": names, "k": 59})
    claim = with_modules(problem, [table(*range(60))], units(names), "0", "1") | {"proof": None}
    pairs = [[i, 30 + i] for i in range(30)]
    monkeypatch.setattr(structure, "STRUCTURE_STEPS", 50_000)
    claim["relaxation"] = {"cut_sets": pairs, "modules": [table(*pair) for pair in pairs]}
    assert check(claim).claim == "bounded"
    assert_past_the_limit(changed(claim, "relaxation.modules", [table(*range(60))]))
