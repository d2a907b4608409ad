"""Each kind of claim, on problems small enough to solve in one's head."""

import hashlib
import json

import pytest
from both_checkers import verify
from flint import ctx
from hand_certificates import certificate, changed, check, option, problem, subsystem, three_units

from blife.oracle.checker import Malformed, Rejected, exclusion

NOT_EXCLUDED = "the proof does not rule out a design"
DECAY = option(law="exponential", rate=1)


def rejected(claim, reason):
    with pytest.raises(Rejected, match=reason) as caught:
        check(claim)
    return not isinstance(caught.value, Malformed)


def median(lower, upper, units=2):
    """Two units in parallel have (1 − e^−t)² = 1/4 at t = ln 2 = 0.69314718056."""
    return certificate(
        problem(subsystem(DECAY), cost=2, alpha="0.25"), {"s": {"a": units}}, lower, upper
    )


def cheapest(lower, upper, units=2, cost=None):
    """Two units at 0.1 each reach 0.99 exactly."""
    goal = {"minimize": "cost", "mission_time": 5, "min_reliability": "0.99"}
    posed = problem(subsystem(option(cost="0.1")), cost=cost, **goal)
    return certificate(posed, units and {"s": {"a": units}}, lower, upper)


def test_the_longest_life():
    verdict = check(median("0.6931471805", "0.6931471806"))
    assert (verdict.claim, verdict.lower, verdict.upper) == (
        "optimal",
        "0.6931471805",
        "0.6931471806",
    )
    assert verdict.sentence == (
        "The design is within the budgets and has a life of at least 0.6931471805 h at alpha = "
        "0.25, and no design within the budgets has a life above 0.6931471806 h: it is optimal to "
        "one part in a billion."
    )
    assert rejected(median("0.6931471806", "0.6931471807"), "life is below lower")
    assert rejected(median("0.6931471804", "0.6931471805"), NOT_EXCLUDED)
    assert rejected(median("0.2876820724", "0.2876820725", units=1), NOT_EXCLUDED)  # ln(4/3)
    assert rejected(median("0", "0"), NOT_EXCLUDED)


@pytest.mark.parametrize(("lower", "upper"), [("0.6", "0.7"), ("0", "1"), ("0.5", "inf")])
def test_a_wide_bracket_is_not_called_optimal(lower, upper):
    verdict = check(median(lower, upper))
    assert verdict.claim == "bounded"
    assert verdict.sentence.endswith("only a bracket, and does not prove the design optimal.")
    assert ("no bound on other designs" in verdict.sentence) == (upper == "inf")


def test_optimal_means_one_part_in_a_billion():
    edge = three_units() | {"lower": "0.0009999999999"}
    assert check(edge | {"upper": "0.0010000000008999999999"}).claim == "optimal"
    assert check(edge | {"upper": "0.0010000000009"}).claim == "bounded"


@pytest.mark.parametrize(("lower", "upper"), [("0.7", "0.6"), ("inf", "1")])
def test_a_bracket_must_be_in_order(lower, upper):
    assert rejected(median(lower, upper), "lower is above upper")


def test_an_endless_life_and_a_life_of_zero():
    """Two fixed units fail with 0.01 at all times."""
    design = {"s": {"a": 2}}
    endless = certificate(problem(cost=2, alpha="0.01"), design, "inf", "inf") | {"proof": None}
    assert check(endless).claim == "optimal"
    assert "an endless life at alpha = 0.01, and no life is longer" in check(endless).sentence
    assert rejected(changed(endless, "problem.objective.alpha", "0.0099"), "life is below lower")
    zero = certificate(problem(cost=2, alpha="0.0099"), design, "0", "0")
    assert check(zero).sentence.endswith("a life above 0 h: it is optimal.")
    assert rejected(changed(zero, "problem.objective.alpha", "0.01"), NOT_EXCLUDED)


@pytest.mark.parametrize("redundancy", ["active", "cold"])
def test_parts_that_age_have_no_endless_life(redundancy):
    posed = problem(subsystem(DECAY, redundancy=redundancy), alpha="0.999")
    assert rejected(certificate(posed, {"s": {"a": 2}}, "inf", "inf"), "life is below lower")


def test_the_highest_reliability():
    assert check(three_units()).sentence == (
        "The design is within the budgets and has an unreliability of at most 0.001 at 1 h, and no "
        "design within the budgets has one below 0.0009999999999: it is optimal to one part in a "
        "billion."
    )
    assert rejected(three_units() | {"upper": "0.00099999999999"}, "above upper")
    assert rejected(three_units() | {"lower": "0.001"}, NOT_EXCLUDED)
    assert rejected(changed(three_units(), "problem.budget.cost", 4), NOT_EXCLUDED)
    assert check(changed(three_units(), "problem.budget.cost", "3.999")).claim == "optimal"
    assert rejected(three_units() | {"proof": None}, "needs a proof")


def test_unreliabilities_of_0_and_1():
    perfect = certificate(problem(subsystem(option(q="0"))), {"s": {"a": 1}}, "0", "0")
    assert check(perfect | {"proof": None}).claim == "optimal"
    doomed = problem(subsystem(option(law="exponential", rate="1e9")))
    assert check(certificate(doomed, {"s": {"a": 1}}, "0.9999999999", "1")).claim == "optimal"
    assert rejected(certificate(doomed, {"s": {"a": 1}}, "1", "1"), "lower must be below 1")
    assert rejected(certificate(doomed, {"s": {"a": 1}}, "0", "0.99999"), "above upper")


@pytest.mark.parametrize(("q", "best"), [("1e-5", -30), ("1e-50", -300)])
def test_with_room_for_six_the_answer_is_six(q, best):
    posed, hints = problem(subsystem(option(q=q)), cost=6), {"quantum": f"1e{best - 40}"}
    bracket = f"0.9999999999e{best}", f"1e{best}"
    assert check(certificate(posed, {"s": {"a": 6}}, *bracket, **hints)).claim == "optimal"
    bracket = f"0.9999999999e{best * 5 // 6}", f"1e{best * 5 // 6}"
    assert rejected(certificate(posed, {"s": {"a": 5}}, *bracket, **hints), NOT_EXCLUDED)


def test_the_least_of_a_resource():
    assert check(cheapest("0.2", "0.2")).sentence == (
        "The design is within the budgets and reaches a reliability of 0.99 at 5 h with at most "
        '0.2 of "cost", and no design within the budgets does so with less than 0.2: it is optimal.'
    )
    assert check(cheapest("0.19999999999", "0.2", cost=7)).claim == "bounded"
    assert check(cheapest("0", "0.3", 3) | {"proof": None}).claim == "bounded"
    assert rejected(cheapest("0.3", "0.3", 3), NOT_EXCLUDED)
    assert rejected(cheapest("0.2000001", "0.3", 3), NOT_EXCLUDED)
    assert rejected(cheapest("0.2", "0.2", 3), 'uses more "cost" than upper')
    assert rejected(cheapest("0.1", "0.1", 1), "below the requirement")


def test_minimizing_one_resource_leaves_the_other_budgets_whole():
    """The cheap option is heavy. It fits a weight of 9, and not one of 8."""
    options = option(uses={"cost": 2, "weight": 1}), option("b", uses={"cost": 1, "weight": 9})
    posed = problem(subsystem(*options), minimize="cost", alpha="0.1", min_life=7)
    light = certificate(posed | {"budget": {"weight": 8}}, {"s": {"a": 1}}, "2", "2")
    assert "reaches a life of 7 h at alpha = 0.1 with" in check(light).sentence
    assert rejected(changed(light, "problem.budget.weight", 9), NOT_EXCLUDED)


def test_a_requirement_that_no_design_meets():
    verdict = check(cheapest(None, None, None, cost="0.19"))
    assert (verdict.claim, verdict.lower, verdict.upper) == ("infeasible", None, None)
    assert verdict.sentence == "No design within the budgets reaches a reliability of 0.99 at 5 h."
    assert rejected(cheapest(None, None, None, cost="0.2"), NOT_EXCLUDED)
    assert rejected(
        changed(cheapest(None, None, None, "0.19"), "proof.quantum", None), NOT_EXCLUDED
    )


def test_a_resource_without_a_limit_takes_no_part():
    """However many units there are, the shock is survived with 0.9^β: 0.9895 or 0.9906."""
    claim = changed(cheapest(None, None, None), "proof.prices", ["1", "1e9"])
    path = "problem.subsystem.0.option.0.common_cause"
    assert check(changed(claim, path, "0.1")).claim == "infeasible"
    assert rejected(changed(claim, path, "0.09"), NOT_EXCLUDED)


@pytest.mark.parametrize("objective", [{"alpha": "0.001"}, {"mission_time": 1}])
def test_budgets_that_fail_only_in_combination(objective):
    """Three units weigh and cost 12 together, and reliability does not come into it."""
    options = option(uses={"cost": 1, "weight": 3}), option("b", uses={"cost": 3, "weight": 1})
    posed = problem(subsystem(*options, k=2), subsystem(*options, name="t"), **objective)
    short = certificate(posed | {"budget": {"cost": 6, "weight": 6}})
    assert check(short).sentence == "No design is within the budgets."
    assert rejected(changed(short, "problem.budget.cost", 7), NOT_EXCLUDED)
    assert check(changed(short, "problem.budget.cost", 2)).claim == "infeasible"


def test_a_problem_may_have_no_resources():
    posed = problem(subsystem(max_units=3), cost=None)
    assert check(certificate(posed, {"s": {"a": 3}}, "0.00099", "0.001")).claim == "bounded"
    assert rejected(certificate(posed, {"s": {"a": 2}}, "0.0099", "0.01"), NOT_EXCLUDED)


@pytest.mark.parametrize(
    ("row", "good", "bad", "reason"),
    [
        (subsystem(option(cost="0.1")), {"a": 3}, {"a": 4}, 'over the budget for "cost"'),
        (subsystem(option(cost=0), k=2), {"a": 2}, {"a": 1}, "min_units or max_units"),
        (subsystem(option(cost=0), min_units=3), {"a": 3}, {"a": 2}, "min_units or max_units"),
        (subsystem(option(cost=0), max_units=2), {"a": 2}, {"a": 3}, "min_units or max_units"),
        (subsystem(option(cost=0, max_units=2)), {"a": 2}, {"a": 3}, "min_units or max_units"),
        (subsystem(option("a", 0, min_units=1), option("b", 0)), {"a": 1}, {"b": 1}, "min_units"),
        (
            subsystem(option("a", 0), option("b", 0), mixing=False),
            {"a": 2, "b": 0},
            {"a": 1, "b": 1},
            "mixes options",
        ),
        (
            subsystem(*(DECAY | {"name": n, "uses": {"cost": 0}} for n in "ab"), redundancy="cold"),
            {"b": 2},
            {"a": 1, "b": 1},
            "mixes options",
        ),
    ],
)
def test_the_design_must_be_valid_and_within_the_budgets(row, good, bad, reason):
    posed = problem(row, cost="0.3")
    assert check(certificate(posed, {"s": good}, "0", "1")).claim == "bounded"
    assert rejected(certificate(posed, {"s": bad}, "0", "1"), reason)
    assert rejected(certificate(posed, {}, "0", "1"), "min_units or max_units")


@pytest.mark.parametrize(
    "floors", [["0", "0"], ["9", "9"], ["0", "9"], ["0.14", "0"], ["1e700"] * 2]
)
@pytest.mark.parametrize("prices", [["1", "0.01"], ["0", "1"], ["1", "0"], ["1e-700", "1e700"]])
def test_hints_are_not_trusted(prices, floors):
    """Two units in each subsystem give 1 − 0.99² = 0.0199, and three and one give 0.1009."""
    posed, hints = (
        problem(subsystem(), subsystem(name="t"), cost=4),
        {"prices": prices, "floors": floors},
    )
    best, other = ({"s": {"a": n}, "t": {"a": 4 - n}} for n in (2, 3))
    assert check(certificate(posed, best, "0.01989999999999", "0.0199", **hints)).claim == "optimal"
    for lower in ("0.0199", "0.1"):
        assert rejected(certificate(posed, other, lower, "0.1009", **hints), NOT_EXCLUDED)


@pytest.mark.parametrize("quantum", ["1e700", "1", "0.001", "0.0007"])
def test_a_coarse_quantum_proves_nothing_false(quantum):
    assert rejected(
        changed(three_units() | {"lower": "0.001"}, "proof.quantum", quantum), NOT_EXCLUDED
    )


def test_the_listing_has_a_limit_of_work(monkeypatch):
    monkeypatch.setattr(exclusion, "LISTING_STEPS", 10**4)
    posed = problem(subsystem(option(q="0.999999")), cost=10**5)
    with pytest.raises(Malformed, match="listing the mixes is past the checker's limit"):
        check(certificate(posed, {"s": {"a": 1}}, "0.5", "1"))


def test_the_hash_ignores_layout_and_key_order():
    text = (
        '{"budget":{"cost":3},"name":"\\u00e9","objective":{"mission_time":1},"subsystem":[{"name":'
        '"s","option":[{"law":"fixed","name":"a","unreliability":"0.1","uses":{"cost":1}}]}]}'
    )
    written = json.dumps(changed(three_units(), "problem.name", "é"), indent=3, ensure_ascii=False)
    for data in (written.encode(), written.replace('"0.1"', "0.1").encode("utf-16")):
        assert verify(data).sha256 == hashlib.sha256(text.encode()).hexdigest()


def test_the_precision_of_flint_is_restored():
    before = ctx.prec
    check(three_units())
    assert rejected(three_units() | {"lower": "0.001"}, NOT_EXCLUDED)
    assert ctx.prec == before


def test_names_cannot_redraw_a_terminal():
    claim = changed(three_units(), "problem.time_unit", "\x1b[2J\r\u202e時間")
    assert "at 1 \\x1b[2J\\r\\u202e時間, and" in check(claim).sentence
    assert rejected(changed(claim, "design.s.a", 0), 'in "s"')
    with pytest.raises(Malformed, match=r'unknown key "\\n\\""'):
        check(claim | {'\n"': 1})


def test_a_time_unit_cannot_pass_for_the_checker_s_words():
    words = "h: it is optimal. And a bracket"
    assert (
        f'at 1 "{words}", and' in check(changed(three_units(), "problem.time_unit", words)).sentence
    )


def test_a_bracket_may_hold_a_design_that_is_not_the_best():
    assert check(cheapest("0.2", "0.3", 3)).claim == "bounded"
    doomed = certificate(problem(cost=3, alpha="0.001"), {"s": {"a": 1}}, "0", "inf")
    assert check(doomed).claim == "bounded"


def test_a_life_at_a_high_alpha():
    """One unit has 1 − e^−t = 0.9 at t = ln 10 = 2.302585093."""
    posed, design = problem(subsystem(DECAY), cost=1, alpha="0.9"), {"s": {"a": 1}}
    assert check(certificate(posed, design, "2.302585092", "2.302585093")).claim == "optimal"
    assert rejected(certificate(posed, design, "2.302585091", "2.302585092"), NOT_EXCLUDED)


def test_cold_spares_that_do_not_fit():
    posed = problem(subsystem(DECAY, redundancy="cold", min_units=3), cost=2)
    assert check(certificate(posed)).claim == "infeasible"
    assert rejected(changed(certificate(posed), "problem.budget.cost", 3), NOT_EXCLUDED)


@pytest.mark.parametrize("places", range(44, 54))
def test_a_mix_just_above_its_ceiling_is_listed_again(places):
    """A unit in each subsystem fits exactly. The floors put one ceiling a hair below its mix."""
    posed = problem(subsystem(option(cost=2)), subsystem(option(cost=2), name="t"), cost=4)
    floors = [f"{2 * 10**places + 5**places}e-{places}", "2"]
    assert rejected(certificate(posed, prices=["0", "1"], floors=floors), NOT_EXCLUDED)


def test_a_free_option_is_not_endless_if_it_has_a_cap():
    posed = problem(subsystem(option(cost=0, max_units=3)))
    assert check(certificate(posed, {"s": {"a": 3}}, "0.0009999999999", "0.001")).claim == "optimal"


def test_free_units_are_not_counted_one_by_one():
    """Units that work with 1e-12 need about 7e11 to reach one half, and that many are free."""
    posed = problem(subsystem(option(cost=0, q="0.999999999999")))
    assert rejected(certificate(posed, {"s": {"a": 1}}, "0.5", "1"), NOT_EXCLUDED)


def test_units_are_not_counted_past_all_effect():
    """10^30 units fit, and none averts the shock, which strikes with 1 − √0.81 = 0.1."""
    posed = problem(subsystem(option(q="0.19", common_cause="0.5")), cost=10**30)
    bracket = "0.09999999999", "0.10000000001"
    assert check(certificate(posed, {"s": {"a": 20}}, *bracket)).claim == "optimal"


def test_free_cold_spares_still_need_their_takeovers():
    """Failed takeovers come at the rate 0.1, so no number of spares beats 1 − e^−0.1 = 0.09516."""
    free = DECAY | {"uses": {"cost": 0}}
    posed, design = problem(subsystem(free, redundancy="cold", switch="0.9")), {"s": {"a": 20}}
    assert check(certificate(posed, design, "0.09516", "0.09517")).claim == "bounded"
    assert rejected(certificate(posed, {"s": {"a": 1}}, "0.09517", "1"), NOT_EXCLUDED)


def test_an_endless_life_rests_on_the_fixed_parts_alone():
    """In the end only the fixed unit is left, and it fails with 0.1."""
    posed = problem(subsystem(DECAY, option("b")), alpha="0.1")
    endless = certificate(posed, {"s": {"a": 1, "b": 1}}, "inf", "inf")
    assert check(endless).claim == "optimal"
    assert rejected(changed(endless, "problem.objective.alpha", "0.0999"), "life is below lower")


def test_a_large_amount_is_not_taken_for_a_probability():
    posed = problem(subsystem(option(cost=10**60)), cost=10**60)
    assert rejected(certificate(posed), NOT_EXCLUDED)
