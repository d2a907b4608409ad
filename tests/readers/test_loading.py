import gc
import json
import subprocess
import sys
from decimal import Decimal

import pytest
from samples import CSV, PROBLEM, TOML

from blife import InputError, load
from blife.model import problem_to_dict
from blife.readers import read_json

JSON = json.dumps(problem_to_dict(PROBLEM), indent=1)
EXPECT = "[expect]\nlife = 100\n"


@pytest.mark.parametrize("text", [TOML, JSON, CSV, "sep=,\n" + CSV], ids=range(4))
def test_an_unknown_extension_is_read_by_its_content(files, text):
    assert files.load("problem.txt", text) == PROBLEM


def test_numbers_are_the_decimals_typed(files):
    typed = "0.12345678901234567890123"
    assert files.load("p.toml", TOML.replace("0.10", typed)).objective.alpha == Decimal(typed)
    assert files.load("p.json", JSON.replace('"0.1"', typed)).objective.alpha == Decimal(typed)


def test_all_faults_come_together_in_order_with_their_lines(files):
    text = (
        TOML.replace("k = 2", "kk = 2")
        .replace("shape = 1.2", "beta = -1")
        .replace("cost = 5,", "cost = nan,")
        .replace("0.995", "99.5")
        .replace("weight = 40", '"wei\\u0067ht" = inf')
    )
    assert [line.partition(": ")[0] for line in files.refusal("p.toml", text).splitlines()] == [
        "line 6, budget.weight",
        'line 10, subsystem "pump", kk',
        'line 16, subsystem "pump", option "standard", beta',
        'line 26, subsystem "pump", option "Förderer", uses.cost',
        'line 33, subsystem "valve", option "gate", reliability',
    ]


def test_a_missing_key_is_placed_at_its_table_past_strings_and_comments(files):
    text = 'name = """a [\n= b""" # [[x]]\n' + TOML.replace("shape = 1.85\n", "")
    assert files.refusal("p.toml", text).startswith('line 23, subsystem "pump", option "Förderer"')


def test_json_duplicates_are_reported_with_the_other_faults(files):
    text = JSON.replace('"k": 2,', '"k": 2,\n"k": 3,').replace('"0.995"', "NaN")
    first, second = files.refusal("p.json", text).splitlines()
    lines = text.splitlines()
    second_k = lines.index('"k": 3,') + 1
    assert first.startswith(f"line {second_k},") and "duplicate key" in first
    assert "NaN" in lines[int(second.split()[1][:-1]) - 1]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("k = 2", "k = 2\nk = 3", "line 11: duplicate key"),
        ("cost = 5,", "cost = 5, cost = 6,", "line 26: duplicate key"),
        ("[budget]", "[objective]", "line 4: duplicate table"),
        ("0.10", "10%", 'percentage in quotes ("10%")'),
        ("1.85", "1,85", "decimal point"),
        ('"pump"', "“pump”", "straight quotes"),
        ("k = 2", "k =\u00a02", "U+00A0"),
        ("= 6000", "= 1e99999999999999999999", "line 17"),
        ("= 6000", "= 2024-01-05", "2024-01-05 is not a number"),
        ("shape = 1.2", "k = 1\nshape = 1.2", "belongs to the subsystem"),
    ],
)
def test_toml_slips(files, old, new, words):
    assert words in files.refusal("p.toml", TOML.replace(old, new))


@pytest.mark.parametrize("text", ["[]", "3", "null", JSON[:-20], JSON + "}"], ids=range(5))
def test_json_that_is_no_problem(files, text):
    assert any(words in files.refusal("p.json", text) for words in ("a table", "not valid JSON"))


def test_a_result_is_not_taken_for_a_problem(files):
    assert "is a result" in files.refusal("p.json", '{"status": "optimal", "design": {}}')


def test_a_bad_flag_is_blamed_and_not_the_file(files):
    lines = files.refusal("p.toml", TOML, alpha="10", budget={"cots": 1}, max_units=0).splitlines()
    assert [line.split(":")[0] for line in lines] == ["--alpha", "--max-units", "--budget cots"]
    assert "0.10" in lines[0]


def test_flags_complete_a_file(files):
    text = TOML.replace("alpha = 0.10", "")
    assert "--alpha" in files.refusal("p.toml", text)
    assert files.load("p.toml", text, alpha="10%") == PROBLEM
    assert files.load("p.toml", text + EXPECT, alpha="10%").expect.life == 100


@pytest.mark.parametrize(
    "flags", [{"alpha": 0.2}, {"budget": {"cost": 1}}, {"max_units": 4}, {"mixing": False}]
)
def test_expect_is_set_aside_when_flags_change_the_problem(files, flags):
    assert files.load("p.toml", TOML + EXPECT, **flags).expect is None
    assert "[expect] is set aside" in files.said


def test_expect_stays_when_flags_repeat_the_file(files):
    assert files.load("p.toml", TOML + EXPECT, alpha="10%", budget={"weight": 40}).expect
    assert not files.said


def test_a_time_unit_never_relabels_a_file_that_states_its_own(files):
    assert files.load("p.toml", TOML, time_unit="cycles").time_unit == "cycles"
    assert "--time-unit" in files.refusal("p.toml", 'time_unit = "h"\n' + TOML, time_unit="y")


def test_notices_are_warnings_by_default(tmp_path):
    (tmp_path / "p.toml").write_bytes(TOML.encode("cp1252"))
    with pytest.warns(UserWarning, match="cp1252") as caught:
        load(tmp_path / "p.toml")
    assert caught[0].filename == __file__


def test_the_collector_runs_again_after_a_refusal(files):
    files.refusal("p.toml", "a = ")
    assert gc.isenabled()


def test_read_json(tmp_path):
    path = tmp_path / "r.json"
    path.write_text('{"life": 1.5, "runs": [2]}', "utf-16")
    assert read_json(path) == {"life": 1.5, "runs": [2]}
    path.write_text('{"runs": [{"a": 1,\n"a": 2}]}')
    with pytest.raises(InputError, match=r"r\.json: line 2, runs\.0\.a: duplicate key"):
        read_json(path)


def test_a_small_toml_file_imports_nothing_heavy(tmp_path):
    (tmp_path / "p.toml").write_text(TOML, "utf-8")
    code = "import sys, blife; blife.load(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "p.toml"], text=True)
    assert not {"numpy", "openpyxl", "charset_normalizer", "csv"} & set(loaded.split())
