import math
from pathlib import Path

import pytest


@pytest.mark.parametrize("design", ["11", '{"pump": {"standard": 2}}'])
def test_the_figures_of_a_design(run, design):
    """Two in parallel: Q = (1 − exp(−t/1000))², and a mean life of 1000·(1 + 1/2)."""
    data = run("evaluate pumps.toml --json --design", design).json
    assert data["life"] == pytest.approx(-1000 * math.log1p(-math.sqrt(0.1)), rel=1e-11)
    assert data["mean_life"] == pytest.approx(1500, rel=1e-11)
    assert (data["feasible"], data["uses"]) == (True, {"cost": 4})


def test_the_json_of_solve_and_a_certificate_are_designs(run):
    solved = run("solve pumps.toml --json --certificate proof.json")
    Path("best.json").write_text(solved.out)
    for file in ("best.json", "proof.json"):
        data = run(f"evaluate pumps.toml --json --design {file}").json
        shared = data.keys() & solved.json.keys()
        assert {"life", "reliability", "design", "uses"} <= shared
        assert all(data[key] == solved.json[key] for key in shared)


def test_an_infeasible_design_is_evaluated_and_its_faults_listed(run):
    ran = run("evaluate pumps.toml --design 1111 --max-units 3 --minimize cost --min-life 9000")
    assert ran.status == 0
    for words in ("not feasible", "at most 3", "over its budget of 7 by 1", "at least 9000 h"):
        assert words in ran.out


@pytest.mark.parametrize(
    ("k", "unreliability", "printed"),
    [(3, 5.9999200003e-10, "5.99992e-10"), (2, 3.99997e-15, "3.99997e-15"), (1, 1e-20, "1e-20")],
)
def test_k_counts_the_units_that_must_work(run, edit, k, unreliability, printed):
    """With q = 1e-5: 6q² − 8q³ + 3q⁴, 4q³ − 3q⁴ and q⁴."""
    edit('"exponential"\nmtbf = 1000', '"fixed"\nunreliability = 1e-5')
    edit('name = "pump"', f'name = "pump"\nk = {k}')
    line = "evaluate pumps.toml --design 1111 --mission-time 1"
    data, out = run(f"{line} --json").json, run(line).out
    assert data["unreliability"] == pytest.approx(unreliability, rel=1e-12, abs=0)
    assert data["mean_life"] == "inf"
    assert f"{k} of 4 must work" in out and f" {printed}\n" in out and "unbounded" in out


def test_too_few_units_have_no_life(run, edit):
    edit('name = "pump"', 'name = "pump"\nk = 2')
    data = run("evaluate pumps.toml --design 1 --json").json
    assert (data["life"], data["mean_life"], data["reliability"]) == (0, 0, 0)
    assert "2 must work, but has 1" in run("evaluate pumps.toml --design 1").out


@pytest.mark.parametrize("flags", ["--design 2", "--design 1,1", "--design none.json"])
def test_a_bad_design_is_refused(run, flags):
    ran = run(f"evaluate pumps.toml {flags}")
    assert (ran.status, ran.out) == (2, "") and "design" in ran.err
