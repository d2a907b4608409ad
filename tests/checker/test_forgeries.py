"""The solver's own certificates verify, and every false claim made from them is rejected."""

import random
from decimal import Decimal
from functools import cache

import pytest
from hand_certificates import changed, check

from blife.fast import exact
from blife.model import override, problem_from_dict, problem_hash, problem_to_dict, to_counts
from blife.oracle import values
from blife.oracle.checker import Malformed, Rejected, exclusion, search
from blife.reference import data

OBJECTIVES = {
    "life": {"alpha": "0.05"},
    "reliability": {"mission_time": 10},
    "minimize": {"minimize": "cost", "mission_time": 10, "min_reliability": "0.98"},
}
kinds = pytest.mark.parametrize("kind", OBJECTIVES)


@cache
def solved(kind, weight=191):
    posed = override(data.example2("8-decimals", weight), **OBJECTIVES[kind])
    return posed, exact.solve(posed, certify=True).certificate


def refuted(certificate, reason="does not rule out"):
    with pytest.raises(Rejected, match=reason) as caught:
        check(certificate)
    return not isinstance(caught.value, Malformed)


def scaled(number, factor):
    return str(Decimal(number) * Decimal(factor))


def lighter(kind):
    """The best design for a weight of 183, with its own bracket, under the budget of 191."""
    true, other = solved(kind)[1], solved(kind, 183)[1]
    assert other["lower"] != true["lower"]
    return true | {key: other[key] for key in ("design", "lower", "upper")}


@kinds
def test_the_true_claim_takes_little_work(monkeypatch, kind):
    """With no cap, the first subsystem alone has over 100,000 mixes within the budgets."""
    posed, certificate = solved(kind)
    monkeypatch.setattr(exclusion, "LISTING_STEPS", 100_000)
    monkeypatch.setattr(search, "SEARCH_STEPS", 100_000)
    verdict = check(certificate, problem_to_dict(posed))
    assert (verdict.claim, verdict.sha256) == ("optimal", problem_hash(posed))


@kinds
def test_a_worse_design_passed_off_as_optimal(kind):
    assert refuted(lighter(kind))
    assert refuted(solved(kind)[1] | {"design": lighter(kind)["design"]}, "the design")


@kinds
def test_a_bracket_moved_off_the_optimum(kind):
    true = solved(kind)[1]
    lowered = {"lower": "0", "upper": scaled(true["lower"], "0.999999999999")}
    raised = {"lower": scaled(true["upper"], "1.000000000001"), "upper": scaled(true["upper"], 2)}
    assert refuted(true | lowered, "does not rule out" if kind == "life" else "than upper|above up")
    assert refuted(true | raised, "below lower" if kind == "life" else "does not rule out")


@kinds
def test_a_budget_raised(kind):
    forged = changed(solved(kind, 183)[1], "problem.budget.weight", 191)
    assert refuted(forged)
    with pytest.raises(Rejected, match="another problem"):
        check(solved(kind, 183)[1], forged["problem"])


@kinds
def test_a_part_improved(kind):
    """An option that the design leaves out becomes almost perfect, light and cheap."""
    true = solved(kind)[1]
    row = true["problem"]["subsystem"][3]
    j = next(j for j, o in enumerate(row["option"]) if o["name"] not in true["design"][row["name"]])
    better = row["option"][j] | {"pseudo_scale": "1e-20", "uses": {"cost": 2, "weight": 4}}
    assert refuted(changed(true, f"problem.subsystem.3.option.{j}", better))


def test_a_part_improved_by_one_part_in_a_million():
    """The same design then outlives `upper`, as the oracle confirms."""
    true = solved("life")[1]
    row = true["problem"]["subsystem"][0]
    j = next(j for j, o in enumerate(row["option"]) if o["name"] in true["design"][row["name"]])
    path = f"problem.subsystem.0.option.{j}.pseudo_scale"
    forged = changed(true, path, scaled(row["option"][j]["pseudo_scale"], "0.999999"))
    posed = problem_from_dict(forged["problem"])
    assert values.reaches(posed, to_counts(posed, true["design"]), true["upper"], "0.95")
    assert refuted(forged)


@kinds
def test_a_claim_of_infeasibility(kind):
    posed = override(data.example1("table3"), **OBJECTIVES[kind])
    true = exact.solve(posed, certify=True).certificate
    assert true["design"] is not None
    assert refuted(true | dict.fromkeys(("design", "lower", "upper")))


@kinds
@pytest.mark.parametrize("seed", range(2))
def test_any_multipliers_whatever(kind, seed):
    """Other prices, floors, cuts and steps neither prove the false claim nor lose the true one."""
    rng, true = random.Random(seed), solved(kind)[1]

    def shaken(numbers, factors):
        return [scaled(number, rng.choice(factors)) for number in numbers]

    prices = true["proof"]["prices"]
    proof = true["proof"] | {
        "prices": shaken(prices, ["0.8", "1", "1.3"]),
        "floors": shaken(true["proof"]["floors"], ["0.9", "1", "1.1", "3"]),
        "cuts": [shaken(prices, ["0", "1", "0.5", "1e300"]) for _ in range(9)],
        "steps": [
            {"subsystem": i, "cuts": rng.sample(range(9), 3)} for i in rng.sample(range(14), 9)
        ],
    }
    assert refuted(lighter(kind) | {"proof": proof})
    assert check(true | {"proof": proof}).claim == "optimal"
