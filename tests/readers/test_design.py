import json

import pytest
from samples import PROBLEM

from blife import Exponential, InputError, Objective, Option, Problem, Subsystem
from blife.readers import read_design

COUNTS = ((2, 1), (0, 1))
NAMED = {"pump": {"standard": 2, "Förderer": 1}, "valve": {"gate": 1}}
FORMS = [
    "112,2",
    " 121 , 2\n",
    json.dumps(NAMED, ensure_ascii=False),
    json.dumps({"status": "optimal", "life": 1.5, "design": NAMED}),
    json.dumps({"design": NAMED}),
    "[[2, 1], [0, 1]]",
]


@pytest.mark.parametrize("text", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_form_inline_and_in_a_file(tmp_path, text, encoding):
    path = tmp_path / "a,b.txt"
    path.write_text(text, encoding)
    for given in (text, path, str(path)):
        assert read_design(PROBLEM, given) == COUNTS


def test_subsystems_may_be_named_like_the_keys_of_a_result():
    part = [Option("a", Exponential(rate=1))]
    problem = Problem([Subsystem("design", part), Subsystem("status", part)], Objective(alpha=0.1))
    design = {"design": {"a": 1}, "status": {"a": 2}}
    for data in (design, {"status": "optimal", "design": design}):
        assert read_design(problem, json.dumps(data)) == ((1,), (2,))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("best.json", "neither a file nor a design"),
        ("11,2x", "paper's notation"),
        ('{"status": "infeasible", "design": null}', "holds no design"),
        ('{"status": "infeasible"}', "holds no design"),
        ('{"pump": {"standard": 2, "standard": 3}}', "duplicate key"),
        ('{"pump": ', "not valid JSON"),
        ('["11", "22"]', "a design is"),
    ],
)
def test_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_design(PROBLEM, text)


def test_a_fault_in_a_file_names_the_file(tmp_path):
    (tmp_path / "d.txt").write_text("113,2")
    with pytest.raises(InputError, match=r'd\.txt: design, subsystem "pump": there is no option 3'):
        read_design(PROBLEM, tmp_path / "d.txt")
