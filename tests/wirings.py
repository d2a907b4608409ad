"""Block diagrams for tests: random ones, well-known ones, and their meaning by brute force."""

import itertools

from hypothesis import assume
from hypothesis import strategies as st

from blife import Block, InputError
from blife.model.structure import structure_of


def bridge(a="a", b="b", c="c", d="d", e="e", name="bridge"):
    """a and b come first, c follows a, d follows b, and e crosses over both ways."""
    arrows = [("in", a), ("in", b), (a, c), (b, d), (a, e), (b, e), (e, c), (e, d)]
    return Block(name, links=[*arrows, (c, "out"), (d, "out")])


def ladder(rungs):
    """Two rails of rungs + 1 members each, with a rung between neighbours: 3 · rungs + 2 in all."""
    arrows = [("in", "u0"), ("in", "d0"), (f"u{rungs}", "out"), (f"d{rungs}", "out")]
    for i, rail in itertools.product(range(rungs), "ud"):
        arrows += [
            (f"{rail}{i}", f"{rail}{i + 1}"),
            (f"{rail}{i}", f"r{i}"),
            (f"r{i}", f"{rail}{i + 1}"),
        ]
    return Block("ladder", links=arrows)


@st.composite
def blocks(draw, names):
    """One to four valid blocks of every wiring over these subsystems, often with shared members."""
    made, unused, every = [], list(draw(st.permutations(names))), list(names)
    for number in range(draw(st.integers(1, 4))):
        size = draw(st.integers(2, 5))
        shared = draw(st.lists(st.sampled_from(every), max_size=2, unique=True)) * draw(
            st.booleans()
        )
        members = list(dict.fromkeys([*unused[:size], *shared]))
        if len(members) < 2:
            break
        sets = st.lists(st.sampled_from(members), min_size=1, max_size=3, unique=True)
        form = draw(st.sampled_from(["parallel", "vote", "paths", "cuts", "links", "series"]))
        if form in ("paths", "cuts"):
            keys = {form: draw(st.lists(sets, min_size=2, max_size=5, unique_by=frozenset))}
        elif form == "links":
            ends = st.sampled_from(["in", *members]), st.sampled_from([*members, "out"])
            arrows = draw(st.lists(st.tuples(*ends), min_size=3, max_size=9))
            route = ["in", *draw(sets), "out"]
            arrows = [(a, b) for a, b in arrows if a != b and (a, b) != ("in", "out")]
            keys = {form: list(dict.fromkeys([*arrows, *itertools.pairwise(route)]))}
        else:
            keys = {
                form: members,
                "k": draw(st.integers(1, len(members))) if form == "vote" else None,
            }
        made.append(Block(f"block {number}", **keys))
        unused = [name for name in unused if name not in made[-1].members]
        unused.insert(draw(st.integers(0, len(unused))), made[-1].name)
        every.append(made[-1].name)
    try:
        structure_of(tuple(made), tuple(names))
    except InputError:  # two branches with the very same members
        assume(False)
    return made


def works(blocks, state):
    """Whether the system works, straight from the definitions. `state` has each subsystem's."""
    by_name = {block.name: block for block in blocks}

    def up(name):
        if name in state:
            return state[name]
        block = by_name[name]
        if block.links:
            live = {"in"}
            for _ in block.links:
                live |= {b for a, b in block.links if a in live and (b == "out" or up(b))}
            return "out" in live
        if block.paths:
            return any(all(map(up, path)) for path in block.paths)
        if block.cuts:
            return all(any(map(up, cut)) for cut in block.cuts)
        needed = block.k or (1 if block.parallel else len(block.series))
        return sum(map(up, block.members)) >= needed

    named = {name for block in blocks for name in block.members}
    return all(up(name) for name in (*state, *by_name) if name not in named)


def unreliability(blocks, failing):
    """The sum over every state in which the system fails. `failing` has each subsystem's chance."""
    total = 0
    for ups in itertools.product((False, True), repeat=len(failing)):
        if not works(blocks, dict(zip(failing, ups, strict=True))):
            chance = 1
            for up, q in zip(ups, failing.values(), strict=True):
                chance *= 1 - q if up else q
            total += chance
    return total
