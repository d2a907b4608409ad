"""The drawing of a problem with blocks means what its blocks mean."""

import itertools
import random
import subprocess
import sys

import drawings
import pytest
import wirings
from drawings import wired

import blife
from blife import Block
from blife.reporting.drawing import canvas, diagram, layers, panels
from blife.reporting.drawing.members import TALLEST
from blife.reporting.drawing.pieces import Outline, Piece, Units
from blife.reporting.drawing.stacks import WIDTH


def draw(problem, ranking=None, marked=()):
    size = len(problem.subsystems)
    most = size if size <= diagram.MOST_DRAWN else diagram.MOST_DRAWN // 2
    drawing = panels.drawing(problem, ((1,),) * size, ranking or range(size), marked, most)
    for row in drawing.rows:
        assert row.width <= WIDTH + 1e-6 and row.height <= TALLEST + 60
    return drawing


def with_units(drawing):
    pieces = (piece for row in drawing.rows for _, _, piece in drawings.marks(row, Piece))
    return sorted(p.name for p in pieces if any(isinstance(part, Units) for *_, part in p.parts))


def random_network(seed):
    """With cycles, links both ways, dead ends and islands."""
    chance = random.Random(seed)
    names = [f"n{i}" for i in range(chance.randint(2, 11))]
    arrows = list(itertools.pairwise(["in", *chance.sample(names, 2), "out"]))
    for _ in range(chance.randint(0, 2 * len(names))):
        a, b = chance.sample(names, 2)
        arrows += chance.choice([[(a, b)], [(a, b)], [(a, b), (b, a)], [("in", a)], [(b, "out")]])
    return Block("network", links=list(dict.fromkeys(arrows)))


def rails(length):
    """A ladder whose rungs are links both ways."""
    arrows = [("in", "u0"), ("in", "d0"), (f"u{length}", "out"), (f"d{length}", "out")]
    for i, (rail, other) in itertools.product(range(length), ("ud", "du")):
        arrows += [(f"{rail}{i}", f"{rail}{i + 1}"), (f"{rail}{i}", f"{other}{i}")]
    return Block("rails", links=arrows)


@pytest.mark.parametrize(
    "block", [wirings.bridge(), wirings.ladder(8), rails(12), *map(random_network, range(25))]
)
def test_the_arrows_drawn_are_the_links_and_each_member_has_its_units_once(block):
    drawing = draw(wired([block]))
    assert set().union(*map(drawings.arrows, drawing.rows)) == set(block.links)
    assert with_units(drawing) == sorted(block.members)
    assert not drawing.left_out


@pytest.mark.parametrize("block", [wirings.bridge(), wirings.ladder(8), rails(5)])
def test_no_lines_cross_in_a_bridge_or_a_ladder_however_it_is_listed(block):
    for seed in range(5):
        members = random.Random(seed).sample(block.members, len(block.members))
        number = {name: n for n, name in enumerate(["in", "out", *members])}
        arrows = tuple((number[a], number[b]) for a, b in block.links)
        layout = layers.layering(len(number), arrows, 1, 1)
        at = {slot: (n, i) for n, layer in enumerate(layout.layers) for i, slot in enumerate(layer)}
        steps = [(at[a], at[b]) for line in layout.lines for a, b in itertools.pairwise(line.slots)]
        for (a, b), (c, d) in itertools.permutations(steps, 2):
            assert not (a[0] == c[0] != b[0] == d[0] and a < c and b > d)


LONG = [f"a rather long name {i}" for i in range(6)]


@pytest.mark.parametrize(
    "blocks",
    [
        [Block("bridge", paths=[list(path) for path in ("ac", "bd", "aed", "bec")])],
        [Block("bridge", cuts=[list(cut) for cut in ("ab", "cd", "aed", "bec")])],
        [
            Block("pair", parallel=["a", "b"]),
            Block("one", series=["c", "pair"]),
            Block("two", series=["d", "e", "a"]),
            Block("either", parallel=["one", "two"]),
        ],
        [Block("folded", series=LONG[:5]), Block("either", parallel=["folded", LONG[5]])],
    ],
)
def test_the_wires_conduct_in_just_the_states_in_which_the_system_works(blocks):
    problem = wired(blocks)
    names = [subsystem.name for subsystem in problem.subsystems]
    drawing = draw(problem)
    assert with_units(drawing) == sorted(names)
    for ups in itertools.product((False, True), repeat=len(names)):
        state = dict(zip(names, ups, strict=True))
        conducting = all(drawings.conducts(row, state.__getitem__) for row in drawing.rows)
        assert conducting == wirings.works(blocks, state)


def test_votes_shared_members_and_members_that_never_matter_are_marked():
    blocks = [
        Block("lane", series=["bus", "a"]),
        Block("lanes", vote=["lane", "b", "c"], k=2),
        Block("net", links=[("in", "bus"), ("bus", "out"), ("bus", "stub")]),
    ]
    drawing = draw(wired(blocks))
    labels = drawings.labels(drawing.rows)
    assert [labels.count(text) for text in ("2 of 3", "bus", "stub")] == [1, 2, 1]
    assert [labels.count(text) for text in ("shared", "the same one", "never matters")] == [1, 1, 1]
    assert labels[labels.index("never matters") - 2] == "stub"
    assert any("bought once and fails once" in sentence for sentence in drawing.key)


def test_a_subsystem_that_differs_is_shaded():
    (row,) = draw(wired([wirings.bridge()]), marked=[2]).rows
    shaded = [
        piece.name
        for _, _, piece in drawings.marks(row, Piece)
        if any(isinstance(part, Outline) and part.style == "shade" for *_, part in piece.parts)
    ]
    assert shaded == ["c"]


def test_of_200_bridges_those_with_the_first_of_the_ranking_are_drawn_whole():
    bridges = [wirings.bridge(*(f"{c}{i}" for c in "abcde"), name=f"B{i}") for i in range(200)]
    drawing = draw(wired(bridges), sorted(range(1000), key=lambda i: i not in range(502, 550, 5)))
    assert with_units(drawing) == sorted(f"{c}{i}" for c in "abcde" for i in range(100, 105))
    assert {"100 blocks", "95 blocks"} <= set(drawings.labels(drawing.rows))
    assert drawing.left_out == ["The block diagram shows 25 of 1,000 subsystems."]


def test_a_large_network_is_drawn_around_its_first_subsystem():
    problem = wired([wirings.ladder(30)])
    first = [subsystem.name for subsystem in problem.subsystems].index("r15")
    drawing = draw(problem, sorted(range(92), key=lambda i: i != first))
    shown = with_units(drawing)
    assert "r15" in shown
    assert drawing.left_out == [f"The block diagram shows {len(shown)} of 92 subsystems."]
    among = {arrow for arrow in problem.blocks[0].links if set(arrow) <= set(shown)}
    assert {a for a in drawings.arrows(drawing.rows[0]) if set(a) <= set(shown)} == among


def test_deep_and_wide_blocks_keep_to_the_page():
    deep = [Block("b0", parallel=["s", "s0"])] + [
        Block(f"b{i}", **{("parallel", "series")[i % 2]: [f"b{i - 1}", f"s{i}"]})
        for i in range(1, 40)
    ]
    wide = [Block("vote", vote=[f"s{i}" for i in range(40)], k=20)]
    for blocks, size in ((deep, 41), (wide, 40)):
        assert len(set(with_units(draw(wired(blocks))))) == size
    pairs = Block("pairs", paths=list(itertools.combinations("abcdefgh", 2)))
    drawing = draw(wired([pairs]))
    assert "4 more path sets" in drawings.labels(drawing.rows)
    assert drawing.left_out


def test_the_picture_has_the_same_bytes_in_another_process_and_networkx_waits_for_links():
    code = """if True:
        import dataclasses, sys, blife
        from blife.reporting.drawing import canvas
        problem = blife.example("cross-strap")
        design = [[1] * len(subsystem.options) for subsystem in problem.subsystems]
        blife.plot_design(dataclasses.replace(problem, blocks=problem.blocks[1:]), design)
        assert "networkx" not in sys.modules
        sys.stdout.buffer.write(canvas.render(blife.plot_design(problem, design), "svg"))
    """
    problem = blife.example("cross-strap")
    design = [[1] * len(subsystem.options) for subsystem in problem.subsystems]
    own = canvas.render(blife.plot_design(problem, design), "svg")
    assert subprocess.check_output([sys.executable, "-c", code]) == own
