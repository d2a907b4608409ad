"""A problem's blocks in words and figures, as the terminal shows them."""

import itertools
import math
from fractions import Fraction

import pytest
import wirings
from drawings import wired
from hypothesis import given, settings

import blife
from blife import Block, Fixed, Objective, Option, Problem, Subsystem
from blife.cli import main
from blife.model.blocks import reached
from blife.readers import to_toml
from blife.reporting import answers, wiring, words
from blife.studies.block_figures import block_figures


def fixed(failing, blocks):
    rows = [Subsystem(name, [Option("o", Fixed(unreliability=q))]) for name, q in failing.items()]
    return Problem(rows, Objective(mission_time=1), blocks=blocks)


@pytest.mark.parametrize(
    ("keys", "condition"),
    [
        ({"series": ["a", "b, c"]}, '"a" and "b, c" both work'),
        ({"parallel": ["a", "b"]}, 'at least one of "a" and "b" works'),
        ({"vote": ["a", "b", "c"], "k": 2}, 'at least 2 of "a", "b" and "c" work'),
        (
            {"paths": [["a", "b"], ["c"]]},
            'every member of at least one of these paths works: ("a" and "b"); ("c")',
        ),
        (
            {"cuts": [["a", "b"], ["c"]]},
            'at least one member of each of these cuts works: ("a" and "b"); ("c")',
        ),
        (
            {"links": [("a", "out"), ("in", "a"), ("a", "b"), ("b", "out")]},
            "arrows lead from in to out through working members. "
            'They run from in to "a"; from "a" to out and "b"; from "b" to out',
        ),
    ],
)
def test_each_wiring_in_words(keys, condition):
    assert wiring.sentence(Block("x", **keys)) == f'"x" works while {condition}.'


def test_the_system_in_words_names_what_is_shared_and_long_lists_say_that_they_are_cut():
    blocks = [Block("x", parallel=["a", "b"]), Block("y", parallel=["b", "c"])]
    assert wiring.system(wired(blocks, ["tank"])).startswith(
        'The system works while "tank", "x" and "y" all work. More than one block names "b". It is '
    )
    pairs = Block("x", cuts=list(itertools.combinations("abcdefghijk", 2)))
    assert wiring.sentence(pairs).endswith("; and 12 more.")  # 43 of 55


FAILING = dict(zip("abcdef", ("0.1", "0.25", "1e-9", "0.5", "3e-30", "0.9"), strict=True))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(wirings.blocks(list(FAILING)))
def test_each_blocks_figures_are_the_sum_over_its_own_states(blocks):
    design = blife.evaluate(fixed(FAILING, blocks), [[1]] * 6)
    members = {block.name: block.members for block in blocks}
    for block, row in zip(blocks, block_figures(design, blocks), strict=True):
        own = reached(members, block.name)
        failing = {name: Fraction(q) for name, q in FAILING.items() if name in own}
        q = wirings.unreliability([each for each in blocks if each.name in own], failing)
        assert row.block == block.name
        assert row.unreliability == pytest.approx(float(q), rel=1e-12, abs=0)
        assert row.reliability == pytest.approx(float(1 - q), rel=1e-12, abs=0)


def test_the_least_reliable_subsystem_need_not_be_the_most_critical():
    """Birnbaum · Q_i is 0.05 · (1 − 0.3 · 0.1) for c, and 0.95 · 0.3 · 0.1 for both a and b."""
    problem = fixed({"a": "0.3", "b": "0.1", "c": "0.05"}, [Block("x", parallel=["a", "b"])])
    result = blife.sensitivity(problem, "1,1,1")
    assert words.by_criticality(result)[0] == 2
    assert result.plot_importance().axes[0].texts[3].get_text() == "c"


def test_redundancy_between_subsystems_draws_the_warning_on_common_cause():
    def warning(block, design):
        return answers.common_cause_warning(blife.evaluate(wired([block]), design))

    either = Block("x", parallel=["a", "b"])
    assert warning(either, "1,1").startswith("The redundancy between the members of blocks takes")
    assert warning(either, "11,1").startswith("The redundancy in subsystem a, and that between")
    assert warning(Block("x", series=["a", "b"]), "1,1") == ""


def test_evaluate_states_the_structure_and_each_block_at_the_life(tmp_path, capsys):
    """The one block is the system, so its reliability at the B10 life is 0.9."""
    problem = wired([Block("x\x1b[31m", parallel=["a", "b"])], objective=Objective(alpha="0.1"))
    (tmp_path / "p.toml").write_text(to_toml(problem))
    assert main(["evaluate", str(tmp_path / "p.toml"), "--design", "1,1"]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert '- "x\\x1b[31m" works while at least one of "a" and "b" works.' in out
    assert "Reliability at the system's B10 life" in out
    assert "x\\x1b[31m 0.9 0.1 " in out
    assert "\x1b" not in out and "series" not in out


def test_solve_lists_each_block_at_the_mission_time(tmp_path, capsys):
    """The spare unit goes to the tank, which nothing backs up."""
    (tmp_path / "p.toml").write_text(to_toml(wired([Block("x", parallel=["a", "b"])], ["tank"])))
    assert main(["solve", str(tmp_path / "p.toml"), "--method", "enumerate"]) == 0
    q = math.expm1(-100 / 1100) * math.expm1(-100 / 1200)
    out = " ".join(capsys.readouterr().out.split())
    assert 'The system works while "tank" and "x" both work.' in out
    assert f" x {1 - q:.7g} {q:.7g} " in out
