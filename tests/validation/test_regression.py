import json
from dataclasses import replace
from pathlib import Path

import pytest

from blife import InputError, Validation
from blife.validation.checks import CheckGroup
from blife.validation.regression import compare, read_results

FROZEN = Path(__file__).parents[1] / "frozen" / "validation-results-1.json"


def validation(quick=False, inputs=None, **figures):
    """Rows whose names begin with q are in the quick run."""
    table = CheckGroup("t", "")
    for name, value in figures.items():
        noise = 1.5 if name == "digits" else 0.0
        table.add(name, None, value, explanation="any", details={"copy": value}, noise=noise)
    checks = tuple(replace(c, quick=c.label.startswith("q")) for c in table.checks)
    return Validation(quick, 0, checks, inputs or {}, {"platform": str(figures)})


def drift(now, before):
    stored = json.loads(json.dumps(before.to_dict()))
    return [(d.id, d.field, d.stored, d.now) for d in compare(now, stored)]


def test_last_digits_and_the_platform_are_no_drift():
    before = validation(life=195.49970098713, tiny=1e-300, digits=14.0)
    assert drift(validation(life=195.49970099, tiny=1.00000000001e-300, digits=13.1), before) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [(195.4997, 195.499701), (1e-300, 2e-300), (0.0, 1e-30), ("12", "21"), (True, 1), (3, None)],
)
def test_a_changed_figure_is_named(old, new):
    assert drift(validation(x=new), validation(x=old)) == [
        ("t/x", "obtained", old, new),
        ("t/x", "copy", old, new),
    ]


def test_rows_that_come_or_go():
    full, quick = validation(q=1, slow=2), validation(True, q=1)
    assert drift(quick, full) == drift(full, quick) == []
    assert drift(validation(q=1), full) == [("t/slow", "check", "present", "absent")]
    assert drift(full, validation(q=1)) == [("t/slow", "check", "absent", "present")]
    assert drift(validation(True, q2=1), full) == [
        ("t/q2", "check", "absent", "present"),
        ("t/q", "check", "present", "absent"),
    ]


def test_a_changed_input_is_named():
    now, before = validation(inputs={"a": "1"}), validation(inputs={"a": "2"})
    assert drift(now, before) == [("input a", "SHA-256", "2", "1")]


def test_format_1_still_opens():
    stored = read_results(FROZEN)
    gone = compare(validation(), stored)
    assert [d.id for d in gone] == [row["id"] for row in stored["checks"]] != []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: [], "holds no results"),
        (lambda data: data | {"format": 2}, "has format 2"),
        (lambda data: data | {"inputs": []}, "lacks"),
        (lambda data: data | {"checks": []}, "holds no checks"),
        (lambda data: data | {"checks": [3]}, 'check 1 has no valid "id"'),
        (lambda data: data | {"checks": data["checks"] * 2}, "comes twice"),
    ],
)
def test_a_file_that_is_no_results_is_refused(tmp_path, change, message):
    path = tmp_path / "results.json"
    path.write_text(json.dumps(change(json.loads(FROZEN.read_bytes()))))
    with pytest.raises(InputError, match=message):
        read_results(path)
