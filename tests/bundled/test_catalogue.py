import pytest

from blife import InputError, bundled, example
from blife.reference import data


@pytest.mark.parametrize(
    ("name", "source", "data_set"),
    [
        ("example1", data.example1, "table3"),
        ("example1-printed", data.example1, "printed"),
        ("example2", data.example2, "8-decimals"),
        ("example2-printed", data.example2, "printed"),
    ],
)
def test_the_papers_examples_hold_its_data_to_the_digit(name, source, data_set):
    assert repr(example(name)) == repr(source(data_set))
    assert all(subsystem.max_units is None for subsystem in example(name).subsystems)
    assert "Coit & Smith" in bundled.text(name).splitlines()[0]


@pytest.mark.parametrize("name", [n for n in bundled.names() if not n.startswith("example")])
def test_invented_data_say_so(name):
    assert "invented" in bundled.names()[name] and "invented" in example(name).name


def test_overrides_apply_and_set_expect_aside():
    problem = example("pump-skid", budget={"weight": 700})
    assert problem.budget["weight"] == 700
    assert example("pump-skid").expect and problem.expect is None


@pytest.mark.parametrize("name", ["exmaple1", "../pyproject", None])
def test_an_unknown_name(name):
    with pytest.raises(InputError, match="no example named"):
        example(name)
