import csv
import math
from pathlib import Path
from xml.etree import ElementTree

import pytest


def life(units):
    """Of so many parallel units of MTBF 1000: (1 − exp(−t/1000))ⁿ = 0.1."""
    return -1000 * math.log(1 - 0.1 ** (1 / units))


def test_the_table_has_a_row_for_each_step(run):
    ran = run("sweep pumps.toml --over cost=1:5")
    rows = [line.split() for line in ran.out.splitlines()[4:7]]
    assert ran.status == 0
    assert rows[0] == ["1", "<", "2", "proved", "infeasible"]
    assert rows[1][:5] == ["2", "<", "4", f"{life(1):.4f}", "h"]
    assert rows[2] == ["4", "5", f"{life(2):.4f}", "h", "4", "pump:", "2", "×", "standard"]
    assert "Every step is listed" in ran.out


def test_json_has_the_figures_at_each_segments_start(run):
    data = run("sweep pumps.toml --over cost=3:7 --json --jobs 2").json
    found = [(s["from"], s["to"], s["design"], s["life"]) for s in data["segments"]]
    assert found == [
        (start, end, {"pump": {"standard": n}}, pytest.approx(life(n), rel=1e-10))
        for start, end, n in ((3, 4, 1), (4, 6, 2), (6, 7, 3))
    ]
    assert (data["status"], data["over"], data["resolution"]) == ("optimal", "cost", 0)


def test_a_sweep_over_alpha_replaces_a_mission_time(run, edit):
    edit("alpha = 0.1", "mission_time = 5")
    data = run("sweep pumps.toml --over alpha=10%:0.5 --points 3 --json --plot alpha.pdf").json
    assert [s["life"] for s in data["segments"]] == [pytest.approx(life(3), rel=1e-10)]
    assert (data["points"], data["alpha"], data["mission_time"]) == (3, None, None)
    assert Path("alpha.pdf").read_bytes().startswith(b"%PDF")


def test_a_parts_table_needs_no_flag_for_what_is_swept(run):
    Path("parts.csv").write_text("subsystem,option,law,mtbf,cost\npump,a,exponential,1000,2\n")
    data = run("sweep parts.csv --alpha 0.1 --over cost=2:4 --json").json
    assert [s["uses"] for s in data["segments"]] == [{"cost": 2}, {"cost": 4}]


@pytest.mark.parametrize("name", ["=SUM(1;@A1)", "+1", "-2+3", "@cmd", " =1", "＝1"])
def test_a_formula_stays_text_in_csv(run, edit, name):
    edit('"pump"', f'"{name}"')
    edit('name = "Skid"', f'time_unit = "{name}"')
    assert run("sweep pumps.toml --over cost=1:4 --csv out.csv").status == 0
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        header, infeasible, one, two = csv.reader(file)
    assert header[-1] == two[6] == "'" + name.replace(";", ";'")
    assert infeasible[:4] == ["1", "2", "infeasible", ""]
    assert (float(one[3]), two[-1]) == (pytest.approx(life(1), rel=1e-12), "2 x standard")


def test_the_csv_keeps_the_columns_of_release_0_1(run):
    run("sweep pumps.toml --over cost=1:4 --csv out.csv")
    frozen = Path(__file__).parents[2] / "frozen" / "sweep.csv"
    old, new = (csv.DictReader(p.read_text().splitlines()) for p in (frozen, Path("out.csv")))
    for was, now in zip(old, new, strict=True):
        for column, cell in was.items():
            assert now[column] == cell or float(now[column]) == pytest.approx(float(cell))


def test_names_appear_as_typed_in_the_terminal_and_the_plot(run, edit):
    name = "[b]費用[/b] $a$ <وزن>"
    edit("cost", f'"{name}"')
    ran = run("sweep pumps.toml --plot out.svg --over", f"{name}=2:4")
    assert f"From {name}" in ran.out
    assert ran.err == ""
    assert f"Budget for {name}" in ElementTree.parse("out.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("flags", "status"), [("--over cost=0:1", 3), ("--over cost=2:4 --time-limit 0", 4)]
)
def test_the_status_says_when_there_is_no_design(run, flags, status):
    assert run(f"sweep pumps.toml {flags} --plot out.png").status == status
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--over cost", "write NAME=LOW:HIGH"),
        ("--over cost=4", "write NAME=LOW:HIGH"),
        ("--over cost=2:8:1", "a sweep finds itself"),
        ("--over cost=8:2", "runs backwards; write 2:8"),
        ("--over cost=-1:2", "must be 0 or more"),
        ("--over cost=a:2", '"a" is not a number'),
        ("--over cots=1:2", 'the range of cots: no option uses a resource named "cots"; did you'),
        ("--over alpha=1:50", "write 0.50"),
        ("--over alpha=0.1:0.5 --mission-time 5", "has no mission time"),
        ("--over alpha=0.1:0.5 --points 1", "from 2 to"),
        ("--over cost=1:2 --points 5", "has no grid"),
        ("--over cost=1:2 --time-limit -1", "number of seconds"),
        ("--over cost=1:2 --plot out.jpg", "must end in .png, .svg or .pdf"),
        ("--over cost=1:2 --csv pumps.toml", "is an input"),
    ],
)
def test_bad_input_names_its_cure(run, flags, message):
    ran = run(f"sweep pumps.toml {flags}")
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
