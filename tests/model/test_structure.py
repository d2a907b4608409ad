import itertools
import random

import pytest
import wirings
from hypothesis import given, settings
from hypothesis import strategies as st

import blife
from blife import Block, Fixed, InputError, Objective, Option, Problem, Subsystem
from blife.model import limits, problem_from_dict, problem_to_dict
from blife.model.modules import subsystems_of
from blife.model.structure import structure_of


def wired(*blocks, names=None):
    inner = {block.name for block in blocks}
    names = names or list(dict.fromkeys(m for b in blocks for m in b.members if m not in inner))
    subsystems = [Subsystem(name, [Option("x", Fixed(reliability="0.9"))]) for name in names]
    return Problem(subsystems, Objective(mission_time=1), blocks=blocks)


def up(module, state):
    if isinstance(module, int):
        return state[module]
    number = module.diagram.root
    while number > 1:
        level, *children = module.diagram.nodes[number]
        number = children[up(module.members[level], state)]
    return bool(number)


def shape(module, names):
    if isinstance(module, int):
        return names[module]
    return module.form, sorted((shape(member, names) for member in module.members), key=str)


def shapes(problem):
    names = [subsystem.name for subsystem in problem.subsystems]
    return [shape(module, names) for module in problem.structure.modules]


@settings(max_examples=300)
@given(st.data())
def test_the_modules_work_just_when_the_blocks_do(data):
    names = tuple("abcdefgh"[: data.draw(st.integers(2, 8))])
    blocks = data.draw(wirings.blocks(names))
    structure = structure_of(tuple(blocks), names)
    held = [i for module in structure.modules for i in subsystems_of(module)]
    assert sorted([*held, *structure.irrelevant]) == list(range(len(names)))
    table = {
        state: wirings.works(blocks, dict(zip(names, state, strict=True)))
        for state in itertools.product((False, True), repeat=len(names))
    }
    assert all(all(up(m, state) for m in structure.modules) == table[state] for state in table)
    for i in range(len(names)):
        matters = any(table[s] != table[(*s[:i], True, *s[i + 1 :])] for s in table)
        assert matters == (i in held)


def test_a_shared_bus_is_in_series_with_the_rest():
    problem = wired(
        Block("A", series=["a1", "bus", "a2"]),
        Block("B", series=["b1", "bus", "b2"]),
        Block("both", parallel=["A", "B"]),
    )
    strings = [("series", ["a1", "a2"]), ("series", ["b1", "b2"])]
    assert shapes(problem) == [("parallel", strings), "bus"]


def test_a_string_within_a_bridge_is_one_member():
    problem = wired(wirings.bridge(e="tie"), Block("tie", series=["e", "f", "g"]))
    assert shapes(problem) == [("network", [("series", list("efg")), *"abcd"])]


def test_bridges_in_one_block_of_links_come_apart():
    arrows, before = [], ["in"]
    for i in range(300):
        a, b, c, d, e = (f"{letter}{i}" for letter in "abcde")
        arrows += [*itertools.product(before, (a, b)), *wirings.bridge(a, b, c, d, e).links[2:8]]
        before = [c, d]
    arrows += [(name, "out") for name in before]
    random.Random(0).shuffle(arrows)
    assert [len(m.members) for m in wired(Block("all", links=arrows)).structure.modules] == [
        5
    ] * 300


def test_a_long_ladder_has_a_small_diagram():
    (module,) = wired(wirings.ladder(40)).structure.modules
    assert len(module.members) == 122 and len(module.diagram.nodes) < 4 * 122


def test_a_member_that_cannot_matter_draws_a_warning():
    problem = wired(Block("b", paths=[["a"], ["a", "c"]]))
    assert problem.structure.irrelevant == (1,)
    assert (
        'never depends on "c"'
        in blife.Solution(problem=problem, status="unknown", method="exact").warnings[0]
    )


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ([{"parallel": ["a", "pumpp"]}], 'unknown member "pumpp"; did you mean "pump"?'),
        ([{"series": ["a", "y"]}, {"name": "y", "series": ["x"]}], 'cycle "x" > "y" > "x"'),
        ([{"series": ["x"]}], 'cycle "x" > "x"'),
        ([{"links": [["in", "a"], ["pump", "out"]]}], 'no path leads from "in" to "out"'),
        ([{"links": [["in", "a"], ["out", "a"]]}], "points the wrong way"),
        ([{"links": [["in", "a", "out"]]}], "is no arrow"),
        ([{"links": [["in", "out"]]}], "passes through no other member"),
        ([{"vote": ["a", "pump"], "k": 3}], "is 3, but the vote has 2 members"),
        ([{"vote": ["a", "pump"], "k": 0}], "1 or more"),
        ([{"vote": ["a", "pump"]}], "k: is missing"),
        ([{"parallel": ["a", "pump"], "k": 1}], "goes with vote"),
        ([{"parallel": ["a", "a"]}], 'names "a" twice'),
        ([{"paths": [["a", "pump"], ["pump", "a"]]}], "paths 1 and 2 have the very same members"),
        (
            [
                {"parallel": ["y", "z"]},
                {"name": "y", "series": ["a", "pump"]},
                {"name": "z", "series": ["pump", "a"]},
            ],
            '"y" and "z" have the very same members',
        ),
        ([{"series": ["a"], "parallel": ["pump"]}], "give exactly one of"),
        ([{}], "has no members"),
        ([{"series": "a"}], "must be a list"),
        ([{"series": [1, 2]}], "each in quotes"),
        ([{"paths": ["a", "pump"]}], "list of lists"),
        ([{"paralel": ["a"]}], 'did you mean "parallel"'),
        ([{"series": ["a"]}, {"series": ["pump"]}], 'a block is also called "x"'),
    ],
)
def test_bad_structure_is_refused_by_its_block(blocks, words):
    data = problem_to_dict(wired(names=["a", "pump"]))
    with pytest.raises(InputError) as caught:
        problem_from_dict(data | {"block": [{"name": "x"} | block for block in blocks]})
    assert words in str(caught.value) and str(caught.value).startswith('block "x"')


def test_the_limits():
    depth = limits.MAX_DEPTH
    nest = [Block(f"b{i}", parallel=[f"s{i}", f"b{i + 1}"]) for i in range(depth + 1)]
    assert wired(*nest[:depth]).structure.modules[0].form == "parallel"
    with pytest.raises(InputError, match=f'block "b0": .*keep to {depth} levels'):
        wired(*nest)
    with pytest.raises(InputError, match=f"keep to {limits.MAX_LISTS} paths"):
        Block("b", paths=[["a"]] * (limits.MAX_LISTS + 1))
    rng = random.Random(0)
    paths = {frozenset(rng.sample(range(90), 4)) for _ in range(400)}
    with pytest.raises(InputError, match='block "b": its decision diagram is past the limit'):
        wired(Block("b", paths=[[f"s{i}" for i in sorted(path)] for path in paths]))


@given(st.data())
def test_blocks_are_written_as_format_2_and_read_again(tmp_path_factory, data):
    names = ["a", 'b "x"', "ç"]
    problem = wired(*data.draw(wirings.blocks(names)), names=names)
    path = tmp_path_factory.getbasetemp() / "wired.toml"
    path.write_text(blife.to_toml(problem), "utf-8")
    assert blife.load(path) == problem_from_dict(problem_to_dict(problem)) == problem
    assert (problem_to_dict(problem)["format"], problem_to_dict(wired(names=names))["format"]) == (
        2,
        1,
    )
