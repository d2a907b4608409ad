"""Three pumps in parallel have Q(t) = (1 − exp(−t/1000))³, so B10 = −1000·ln(1 − 0.1^(1/3))."""

import math
from pathlib import Path

import pytest

from blife.cli.solve import _bytes

LIFE = -1000 * math.log1p(-(0.1 ** (1 / 3)))
METHODS = ["exact", "enumerate", "ga --generations 3", "reference --generations 3"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_same_figures(run, method):
    ran = run(f"solve pumps.toml --json --method {method}")
    data, proved = ran.json, method in ("exact", "enumerate")
    assert (ran.status, ran.err) == (0, "")
    assert data["status"] == ("optimal" if proved else "feasible")
    assert data["design"] == {"pump": {"standard": 3}}
    assert data["uses"] == {"cost": 6}
    assert data["life"] == pytest.approx(LIFE, rel=1e-11)
    assert data["unreliability"] == pytest.approx(0.1, rel=1e-10)
    if proved:
        assert data["life"] <= data["bound"] <= data["life"] * (1 + 1e-9)
    else:
        assert data["bound"] is None
        assert [(r["life"], r["generations"]) for r in data["runs"]] == [(data["life"], 3)] * 10


@pytest.mark.parametrize("method", METHODS)
def test_output_for_people(run, method):
    out = run(f"solve pumps.toml --method {method}").out
    assert "pump       1 of 3 must work  3 × standard" in out
    assert "cost         6       7     1" in out
    assert f"{LIFE:.4f} h" in out
    assert ("Proved best" in out) == (method in ("exact", "enumerate"))


@pytest.mark.parametrize("method", METHODS)
def test_a_short_budget_is_named_with_its_shortfall(run, method):
    ran = run(f"solve pumps.toml --budget cost=1.5 --method {method}")
    assert ran.status == 3
    assert "infeasible" in ran.out and "cost" in ran.out and "0.5" in ran.out
    data = run(f"solve pumps.toml --json --budget cost=1.5 --method {method}").json
    assert (data["status"], data["design"], data["life"]) == ("infeasible", None, None)


@pytest.mark.parametrize(("method", "status"), [*zip(METHODS, [3, 3, 4, 4], strict=True)])
def test_only_a_proof_says_that_a_combination_is_infeasible(run, edit, method, status):
    """One part is too dear and the other too heavy, yet each budget alone can be kept."""
    light = '[[subsystem.option]]\nname = "b"\nlaw = "exponential"\nmtbf = 9\n'
    edit("{ cost = 2 }", f"{{ cost = 2, weight = 9 }}\n{light}uses = {{ cost = 9, weight = 2 }}")
    ran = run(f"solve pumps.toml --budget weight=7 --method {method}")
    assert ran.status == status
    assert ("Proved infeasible" in ran.out) == (status == 3)


@pytest.mark.parametrize("method", METHODS[:3])
def test_the_other_objectives(run, method):
    """Q(100) is 0.0952, 0.00906 and 0.000862 with one, two and three units."""
    data = run(f"solve pumps.toml --json --mission-time 100 --method {method}").json
    assert data["unreliability"] == pytest.approx((-math.expm1(-0.1)) ** 3, rel=1e-12)
    assert (data["alpha"], data["life"], data["mission_time"]) == (None, None, 100)
    least = f"solve pumps.toml --mission-time 100 --minimize cost --method {method}"
    assert run(f"{least} --min-reliability 99% --json").json["uses"] == {"cost": 4}
    assert run(f"{least} --min-reliability 0.9999").status == (4 if "ga" in method else 3)


def test_a_reliability_near_one_is_never_printed_as_one(run, edit):
    """Six parts that fail with probability 1e-5 all fail with 1e-30."""
    edit('"exponential"\nmtbf = 1000', '"fixed"\nunreliability = 1e-5')
    line = "solve pumps.toml --mission-time 1 --budget cost=12"
    assert "1 − 1e-30" in run(line).out
    data = run(f"{line} --json").json
    assert data["design"] == {"pump": {"standard": 6}}
    assert data["unreliability"] == pytest.approx(1e-30, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", METHODS[:3])
@pytest.mark.parametrize(("part", "life", "word"), [(0.99, "inf", "unbounded"), (0.1, 0, "zero")])
def test_lives_of_fixed_parts_are_said_in_words(run, edit, method, part, life, word):
    edit('"exponential"\nmtbf = 1000', f'"fixed"\nreliability = {part}')
    data = run(f"solve pumps.toml --json --method {method}").json
    assert data["life"] == life and word in data["notes"][0]
    assert f"The life is {word}" in run(f"solve pumps.toml --method {method}").out


@pytest.mark.parametrize("method", METHODS)
def test_a_free_part_without_a_cap_is_unbounded(run, edit, method):
    edit("cost = 2", "cost = 0")
    ran = run(f"solve pumps.toml --method {method}")
    assert (ran.status, ran.out) == (2, "") and "unbounded" in ran.err and "pumps.toml" in ran.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--seed 1", "--seed does not apply to the exact method"),
        ("--method ga --certificate c.json", "--certificate does not apply to the ga method"),
        ("--method reference --no-polish", "--no-polish does not apply"),
        ("--method enumerate --time-limit 1", "--time-limit does not apply"),
        ("--method ga --runs 0", "--runs must be a whole number from 1"),
        ("--time-limit nan", "--time-limit must be a number of seconds"),
        ("--memory-limit 500", "such as 500MB"),
        ("--jobs 0", "jobs"),
        ("--method best", "'exact', 'ga'"),
        ("--alpha 10", "0.10"),
        ("--alpha 0.1 --mission-time 5", "keep one"),
        ("--alpha 0.1 --alpha 0.5", "--alpha is given twice"),
        ("--budget cost", "write NAME=VALUE"),
        ("--budget cost=", "write NAME=VALUE"),
        ("--budget cost=1,weight=2", "one budget to a flag"),
        ("--budget cost=1 --budget cost=2", "given twice"),
        ("--budget cots=5", 'did you mean "cost"'),
        ("--budget cost=lots", "not a number"),
        ("--max-units 0", "--max-units"),
    ],
)
def test_bad_flags_are_refused_with_the_cure(run, flags, words):
    ran = run(f"solve pumps.toml --json {flags}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


def test_caps_and_percentages_reach_the_problem(run):
    data = run("solve pumps.toml --json --max-units 1 --no-mixing --alpha 50%").json
    assert data["life"] == pytest.approx(1000 * math.log(2), rel=1e-11)


def test_a_parts_table_takes_the_readers_flags(run):
    table = "subsystem;option;law;mtbf;cost;Notes\npümp;a;exponential;1,5;2;spare\n"
    Path("t.csv").write_bytes(table.encode("cp850"))
    flags = "--encoding cp850 --decimal , --time-unit y --alpha 0.1 --budget cost=7"
    ran = run(f"solve t.csv --json {flags}")
    assert (ran.json["time_unit"], list(ran.json["design"])) == ("y", ["pümp"])
    assert ran.json["life"] == pytest.approx(LIFE * 1.5e-3, rel=1e-11)
    assert ran.err.startswith("warning: ") and "Notes" in ran.err


@pytest.mark.parametrize("out", ["pumps.toml", "./pumps.toml", "missing/c.json", "."])
def test_an_unusable_output_is_found_before_the_search(run, monkeypatch, out):
    monkeypatch.setattr(
        "blife.solving.solve_problem", lambda *a, **k: pytest.fail("the search began")
    )
    before = Path("pumps.toml").read_text()
    assert run(f"solve pumps.toml --certificate {out}").status == 2
    assert Path("pumps.toml").read_text() == before


@pytest.mark.parametrize(
    ("text", "size"), [("500MB", 5 * 10**8), ("1.5GiB", 3 * 2**29), ("2g", 2**31), ("1 kb", 1000)]
)
def test_sizes(text, size):
    assert _bytes(text) == size


def test_a_requirement_without_minimize_is_the_flags_fault(run):
    ran = run("solve pumps.toml --min-life 300")
    assert ran.status == 2
    assert "--min-life: minimize and min_life go together" in ran.err


def test_enumeration_ranks_by_unreliability_whose_digits_differ(run):
    out = run("solve pumps.toml --method enumerate --mission-time 1").out
    ranking = out[out.index("Rank") :]
    assert ranking.split()[1] == "Unreliability"
    assert "9.985012e-10" in ranking  # (1 − exp(−0.001))³


def test_a_requirements_flag_is_not_blamed_for_the_files_minimize(run):
    text = Path("pumps.toml").read_text().replace("[objective]", '[objective]\nminimize = "cots"')
    Path("typo.toml").write_text(text)
    ran = run("solve typo.toml --min-life 300")
    assert ran.status == 2
    assert 'objective.minimize: no option uses a resource named "cots"' in ran.err


@pytest.mark.parametrize("method", ["ga", "reference"])
def test_ga_runs_that_were_cut_short_are_not_counted_as_finding_the_design(run, method):
    line = f"solve pumps.toml --method {method} --generations 1000000 --time-limit 0.2"
    out = run(line).out
    assert "GA runs that finished (seed 0)  0 of 10" in out and "found it" not in out
    assert not any(each["finished"] for each in run(line, "--json").json["runs"])
