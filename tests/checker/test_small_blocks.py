"""The small checker on block diagrams, against derivations and brute force in rationals."""

import itertools
import json
import math
from fractions import Fraction

import pytest
import wirings
from hand_certificates import certificate, changed, option, problem, subsystem, three_units
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from blife import Block
from blife.oracle.small_checker import Malformed, Rejected, limits, verify
from blife.oracle.small_checker.blocks import dominance

KEYS = ("name", "series", "parallel", "vote", "k", "paths", "cuts", "links")
SEEDED = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


def written(block):
    return json.loads(json.dumps({key: getattr(block, key) for key in KEYS if getattr(block, key)}))


def table(*members, **hints):
    return {"members": list(members), **hints}


def wired(posed, blocks, modules, *claim, **hints):
    posed = posed | {"block": [b if isinstance(b, dict) else written(b) for b in blocks]}
    made = certificate(posed, *claim, **{"floors": ["0"] * len(modules), **hints})
    return made | {"format": 2, "modules": modules}


def verdict(claim, posed=None):
    try:
        return verify(json.dumps(claim).encode(), posed).claim
    except Malformed:
        raise
    except Rejected:
        return "rejected"


def decimal(number, nudge=0):
    """Exactly, for a fraction whose denominator divides 10^200; or off by parts in 10^12."""
    scaled = Fraction(number) * (1 + Fraction(nudge, 10**12)) * 10**212
    assert scaled.denominator == 1
    return f"{scaled}e-212"


def one_each(names, blocks, modules, lower="0", upper="1", q="0.1", **hints):
    """The budget buys one unit for each subsystem."""
    posed = problem(*(subsystem(option(q=q), name=name) for name in names), cost=len(names))
    design = {name: {"a": 1} for name in names}
    return wired(posed, blocks, modules, design, lower, upper, **hints)


def assert_best(claim, best):
    """The bracket around the best value is proved, and those just beside it are not."""
    for lower, upper, expected in [(-1, 0, "optimal"), (1, 2, "rejected"), (-2, -1, "rejected")]:
        ends = {"lower": decimal(best, lower), "upper": decimal(best, upper)}
        assert verdict(claim | ends) == expected


def bridge_failure(q):
    """The bridge is its own dual, so this is also its reliability polynomial."""
    return 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5


BRIDGES = [
    wirings.bridge(),
    Block("bridge", paths=[list(path) for path in ("ac", "bd", "aed", "bec")]),
    Block("bridge", cuts=[list(cut) for cut in ("ab", "cd", "aed", "bec")]),
]


@pytest.mark.parametrize("q", ["0.1", "1e-15", "0.999"])
@pytest.mark.parametrize("bridge", BRIDGES, ids=["links", "paths", "cuts"])
def test_a_bridge(bridge, q):
    claim = one_each("abcde", [bridge], [table(4, 0, 3, 1, 2)], q=q, quantum="1e-45")
    assert_best(claim, bridge_failure(Fraction(q)))


def test_a_member_may_be_all_but_sure_to_fail():
    """The spare goes to b, for 0.999999 * 0.01. The loss of a alone is far above the limit."""
    rows = subsystem(option(q="0.999999"), name="a"), subsystem(name="b")
    design = {"a": {"a": 1}, "b": {"a": 2}}
    claim = wired(problem(*rows), [Block("p", parallel=["a", "b"])], [table(0, 1)], design)
    assert_best(claim, Fraction("0.00999999"))


def test_an_irrelevant_subsystem_never_fails_but_is_bought():
    blocks = [Block("p", paths=[["a"], ["a", "b"]])]
    claim = one_each("ab", blocks, [1, 0])
    assert_best(claim, Fraction("0.1"))
    assert verdict(one_each("ab", blocks, [table(0, 1)])) == "rejected"
    assert verdict(changed(claim, "design.b.a", 0)) == "rejected"


def test_links_may_run_in_circles_and_only_they_reserve_in_and_out():
    """The ring is entered at a and left at c, so all three must work. "in" stands beside it."""
    ring = [["in", "a"], ["a", "b"], ["b", "c"], ["c", "a"], ["b", "a"], ["c", "out"]]
    claim = one_each(["a", "b", "c", "in"], [{"name": "out", "links": ring}], [2, 3, 0, 1])
    assert_best(claim, 1 - Fraction("0.9") ** 4)


STRINGS = [
    Block("ab", series=["a", "b"]),
    Block("cd", series=["c", "d"]),
    Block("p", parallel=["ab", "cd"]),
]


@pytest.mark.parametrize(
    ("modules", "true"),
    [
        ([table(table(0, 1), table(2, 3)), 4], True),
        ([table(4, 0, 2, 1, 3)], True),
        ([4, table(2, table(1, 0), 3)], True),
        ([0, 1, 2, 3, 4], False),
        ([table(0, 1), table(2, 3), 4], False),
        ([table(table(0, 2), table(1, 3)), 4], False),
        ([table(0, 1, 2, table(3, 4))], False),
        ([table(0, 1, 2, 3)], False),
        ([table(0, 1, 2, 3), 4, 4], False),
    ],
)
def test_modules_are_not_trusted(modules, true):
    assert verdict(one_each("abcde", STRINGS, modules)) == ("bounded" if true else "rejected")


def test_a_run_must_be_one_function_wherever_it_is_entered():
    """Two of three: b and c are in series if a has failed, and else in parallel."""
    blocks = [Block("v", vote=["a", "b", "c"], k=2)]
    assert verdict(one_each("abc", blocks, [table(0, table(1, 2))])) == "rejected"
    assert_best(one_each("abc", blocks, [table(0, 1, 2)]), Fraction("0.028"))


def test_problems_are_compared_by_meaning():
    blocks = [BRIDGES[2], Block("v", vote=["bridge", "f", "g"], k=2)]
    claim = one_each("abcdefg", blocks, [table(*range(7))])
    posed = claim["problem"]
    cuts = [list(cut) for cut in ("ceb", "dc", "ba", "dea", "ab")]
    same = [{"name": "v", "vote": ["g", "f", "bridge"], "k": 2}, {"name": "bridge", "cuts": cuts}]
    for version in ({}, {"format": 1}, {"format": 2}):
        assert verdict(claim, posed | {"block": same} | version) == "bounded"
    for path, other in [
        ("block", ...),
        ("block.1.k", 1),
        ("block.1.name", "w"),
        ("block.0", {"name": "bridge", "paths": cuts}),
        ("block.0.cuts.0", ["a", "c"]),
    ]:
        assert verdict(claim, changed(posed, path, other)) == "rejected"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("format", 1),
        ("modules", ...),
        ("modules.1", 5),
        ("modules.0.members", [0]),
        ("modules.0.cells", 0),
        ("modules.0.weightings", [["-1"]]),
        ("modules.0.weightings", [["1", "1"]]),
        ("proof.floors", ["0"] * 5),
        ("proof.steps", [{"module": 2, "cuts": []}]),
        ("proof.steps", [{"subsystem": 0, "cuts": []}]),
        ("problem.block", ...),
        ("problem.block.0.name", "e"),
        ("problem.block.0.series", ["a", "a"]),
        ("problem.block.0.series", ["a", "z"]),
        ("problem.block.0.series", ["a", "p"]),
        ("problem.block.0.series", []),
        ("problem.block.0.parallel", ["a", "b"]),
        ("problem.block.0.k", 1),
        ("problem.block.0", {"name": "ab", "vote": ["a", "b"], "k": 3}),
        ("problem.block.0", {"name": "ab", "links": [["in", "a", "b", "out"]]}),
    ],
)
def test_what_is_no_certificate(path, value):
    with pytest.raises(Malformed):
        verdict(changed(one_each("abcde", STRINGS, [table(0, 1, 2, 3), 4]), path, value))


def relaxed_bridge(cut_sets, modules):
    """Every q is 0.1. The bridge fails with 0.02152, and its cut sets are ab, cd, aed and bec."""
    claim = one_each("abcde", BRIDGES[:1], [table(4, 0, 3, 1, 2)], upper="0.02152")
    claim["proof"]["floors"] = ["0"] * len(modules)
    return claim | {"relaxation": {"cut_sets": cut_sets, "modules": modules}}


PAIRS = [[0, 1], [2, 3]], [table(0, 1), 4, table(3, 2)]


@pytest.mark.parametrize(
    ("cut_sets", "modules", "least"),
    [
        (*PAIRS, "0.0199"),  # 1 - 0.99^2
        ([[3, 2, 4]], [0, table(2, 3, 4), 1], "0.001"),
        ([[0, 1], [0, 1, 4], [1, 0]], [4, 3, 2, table(0, 1)], "0.01"),
        ([[0, 1], [0, 4, 3]], [table(0, table(1, table(3, 4))), 2], "0.0109"),  # 0.1 * 0.109
    ],
)
def test_a_relaxation_proves_its_own_bound_and_does_not_value_the_design(cut_sets, modules, least):
    claim = relaxed_bridge(cut_sets, modules)
    assert verdict(claim | {"lower": decimal(least, -1)}) == "bounded"
    assert verdict(claim | {"lower": least}) == "rejected"
    assert verdict(claim | {"upper": decimal("0.02152", -1)}) == "rejected"


def test_a_relaxation_with_every_cut_set_loses_nothing():
    claim = relaxed_bridge([[0, 1], [2, 3], [0, 4, 3], [1, 4, 2]], [table(*range(5))])
    assert_best(claim, Fraction("0.02152"))


def test_a_relaxation_proves_infeasibility_and_buys_what_it_leaves_out():
    claim = relaxed_bridge(*PAIRS) | {"design": None, "lower": None, "upper": None}
    assert verdict(claim) == "rejected"
    assert verdict(changed(claim, "problem.budget.cost", 4)) == "infeasible"
    for reliability, expected in [("0.9802", "infeasible"), ("0.9801", "rejected")]:
        goal = {"minimize": "cost", "mission_time": 1, "min_reliability": reliability}
        assert verdict(changed(claim, "problem.objective", goal)) == expected


@pytest.mark.parametrize(
    ("cut_sets", "modules"),
    [
        ([[0, 1], [2, 4]], [table(0, 1), table(2, 4), 3]),  # b and d are still a path.
        (PAIRS[0], [0, 1, 2, 3, 4]),
        (PAIRS[0], [table(0, 2), table(1, 3), 4]),
        (PAIRS[0], [table(0, 1), table(2, 3)]),
        (PAIRS[0], [table(0, 1, 2, 3, 4)]),
    ],
)
def test_a_relaxation_is_not_trusted_even_where_no_proof_is_needed(cut_sets, modules):
    assert verdict(relaxed_bridge(cut_sets, modules) | {"proof": None}) == "rejected"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("relaxation", []),
        ("relaxation.paths", []),
        ("relaxation.modules", ...),
        ("relaxation.modules.1", 5),
        ("relaxation.cut_sets", ...),
        ("relaxation.cut_sets", []),
        *(("relaxation.cut_sets.0", row) for row in (0, [], [0, 1, 0], [0, 5], [-1], ["a"])),
        ("proof.floors", ["0"]),
        ("proof.steps", [{"module": 3, "cuts": []}]),
    ],
)
def test_what_is_no_relaxation(path, value):
    with pytest.raises(Malformed):
        verdict(changed(relaxed_bridge(*PAIRS), path, value))


def test_a_null_leaves_the_relaxation_out():
    claim = one_each("abcde", BRIDGES[:1], [table(*range(5))])
    assert_best(claim | {"relaxation": None}, Fraction("0.02152"))


def test_format_1_has_no_relaxation():
    with pytest.raises(Malformed, match="unknown key 'relaxation'"):
        verdict(three_units() | {"relaxation": {"cut_sets": [[0]], "modules": [0]}})


@pytest.mark.parametrize("one_block", [False, True])
def test_a_series_of_200_bridges(one_block):
    groups = [[f"{letter}{i}" for letter in "abcde"] for i in range(200)]
    blocks = [wirings.bridge(*group, name=f"bridge {i}") for i, group in enumerate(groups)]
    if one_block:
        arrows = [a for block in blocks for a in block.links if not {"in", "out"} & set(a)]
        ends = [["in"], *(g[2:4] for g in groups)], [*(g[:2] for g in groups), ["out"]]
        arrows += [a for pair in zip(*ends, strict=True) for a in itertools.product(*pair)]
        blocks = [Block("chain", links=arrows)]
    modules = [table(*range(5 * i, 5 * i + 5), cells=1) for i in range(200)]
    claim = one_each(list(itertools.chain(*groups)), blocks, modules, q="0.01")
    best = float(1 - (1 - bridge_failure(Fraction("0.01"))) ** 200)
    assert verdict(claim | {"lower": best * (1 - 1e-12), "upper": best * (1 + 1e-12)}) == "optimal"


def test_deep_nesting_is_verified_or_refused():
    def nested(depth):
        names, module = [str(i) for i in range(depth + 1)], 0
        for index in range(1, depth + 1):
            module = table(index, module)
        return one_each(names, [Block("p", parallel=names)], [module], "0.1", q="0.999")

    assert verdict(nested(limits.MAX_NESTING)) == "bounded"
    with pytest.raises(Malformed, match="nesting of modules is past"):
        verdict(nested(limits.MAX_NESTING + 1))
    chain = [{"name": str(i), "series": [str(i + 1)]} for i in range(3000)]
    assert_best(one_each(["3000"], chain, [0]), Fraction("0.1"))


@pytest.mark.parametrize("limit", ["MAX_STEPS", "MAX_LIST_BYTES"])
def test_a_diagram_that_explodes_is_refused(monkeypatch, limit):
    """In this order the diagram must remember each of the first 40 subsystems."""
    monkeypatch.setattr(limits, limit, 500_000)
    blocks = [Block("p", paths=[[str(i), str(40 + i)] for i in range(40)])]
    with pytest.raises(Malformed, match="past the small checker's limit"):
        verdict(one_each([str(i) for i in range(80)], blocks, [table(*range(80))]))


@SEEDED
@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), max_size=40))
def test_the_pareto_front(vectors):
    def beaten(vector):
        return any(o != vector and all(map(int.__le__, o, vector)) for o in vectors)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dominance, "BATCH", 4)
        front = dominance.pareto_front(vectors, limits.Work())
    assert front == sorted({vector for vector in vectors if not beaten(vector)})


NAMES = "abcde"
HINT = st.sampled_from(["0", "0.01", "1", "3", "50"])


def flat(module):
    return [module] if isinstance(module, int) else [i for m in module["members"] for i in flat(m)]


def are_modules(modules, works):
    """The specification's three conditions, by the truth table."""

    def relevant(i):
        return any(works[s] != works[(*s[:i], not s[i], *s[i + 1 :])] for s in works)

    def is_module(module):
        """The ways to set its subsystems leave just two functions of the others."""
        if isinstance(module, int):
            return relevant(module)
        left = {}
        for state, up in works.items():
            left.setdefault(tuple(state[i] for i in flat(module)), []).append(up)
        return len(set(map(tuple, left.values()))) == 2 and all(map(is_module, module["members"]))

    def alone(state, module):
        return works[tuple(up or i not in flat(module) for i, up in enumerate(state))]

    in_series = all(up == all(alone(s, m) for m in modules) for s, up in works.items())
    return in_series and all(isinstance(m, int) or is_module(m) for m in modules)


@st.composite
def structures(draw):
    """Blocks, and lists of modules that are ever more nested, each with whether it is true."""
    blocks = draw(wirings.blocks(NAMES))
    states = itertools.product((False, True), repeat=len(NAMES))
    works = {s: wirings.works(blocks, dict(zip(NAMES, s, strict=True))) for s in states}
    random = draw(st.randoms(use_true_random=True))

    def grouped(modules):
        modules = list(modules)
        while len(modules) > 1 and random.random() < 0.7:
            start = random.randrange(len(modules) - 1)
            end = random.randint(start + 2, len(modules))
            modules[start:end] = [table(*modules[start:end])]
        return modules

    tried = [grouped(random.sample(range(len(NAMES)), len(NAMES))) for _ in range(12)]
    return blocks, works, tried


@settings(SEEDED, max_examples=60)
@given(structures())
def test_modules_are_accepted_just_when_true(structure):
    blocks, works, tried = structure
    for modules in tried:
        expected = "bounded" if are_modules(modules, works) else "rejected"
        assert verdict(one_each(NAMES, blocks, modules)) == expected


@st.composite
def rows_of(draw, name):
    """A subsystem of one or two units, and the unreliability, cost and weight of each mix."""
    chance = st.sampled_from(["0", "1e-9", "0.1", "0.25", "0.5", "0.999"])
    parts = draw(st.lists(st.tuples(chance, *[st.integers(0, 3)] * 2), min_size=1, max_size=2))
    options = [
        option(str(i), q=q, uses={"cost": cost, "weight": weight})
        for i, (q, cost, weight) in enumerate(parts)
    ]
    mixes = []
    for size in (1, 2):
        for units in itertools.combinations_with_replacement(range(len(parts)), size):
            qs, costs, weights = zip(*(parts[i] for i in units), strict=True)
            mix = {str(i): units.count(i) for i in units}
            mixes.append((mix, math.prod(map(Fraction, qs)), sum(costs), sum(weights)))
    return subsystem(*options, name=name, max_units=2), mixes


@settings(SEEDED, max_examples=60)
@given(structures(), st.tuples(*map(rows_of, NAMES)), st.data())
def test_a_claim_is_accepted_just_when_true(structure, rows, data):
    blocks, works, tried = structure
    idle = [
        i for i in range(5) if all(works[s] == works[(*s[:i], True, *s[i + 1 :])] for s in works)
    ]
    used = [i for i in range(5) if i not in idle]
    plain = [table(*used) if len(used) > 1 else used[0], *idle]
    modules = next(each for each in [*tried, plain] if are_modules(each, works))
    pair = st.lists(HINT, min_size=2, max_size=2)
    for module in modules:
        if isinstance(module, dict):
            module["weightings"] = data.draw(st.lists(pair, max_size=2))
            module["cells"] = data.draw(st.sampled_from([1, 2, 7, 40]))
    prices = st.lists(HINT, min_size=3, max_size=3)
    order = data.draw(st.permutations(range(len(modules))))
    hints = {
        "quantum": "1e-110",
        "prices": data.draw(prices),
        "floors": [data.draw(HINT) for _ in modules],
        "cuts": [data.draw(prices)],
        "steps": [{"module": index, "cuts": [0]} for index in order[1:]],
    }
    budget = {
        name: sum(min(mix[place] for mix in mixes) for _, mixes in rows)
        + data.draw(st.integers(0, 5))
        for place, name in [(2, "cost"), (3, "weight")]
    }
    designs = []
    for mixes in itertools.product(*(mixes for _, mixes in rows)):
        units, qs, costs, weights = zip(*mixes, strict=True)
        if sum(costs) <= budget["cost"] and sum(weights) <= budget["weight"]:
            failure = sum(
                math.prod(1 - q if up else q for q, up in zip(qs, state, strict=True))
                for state in works
                if not works[state]
            )
            designs.append((failure, sum(costs), dict(zip(NAMES, units, strict=True))))

    def claim(*bracket, **objective):
        posed = problem(*(row for row, _ in rows), **objective) | {"budget": budget}
        return wired(posed, blocks, modules, *bracket, **hints)

    assert verdict(claim()) == ("rejected" if designs else "infeasible")
    if not designs:
        return
    best, _, design = min(designs, key=lambda each: each[0])
    if best > 0:
        assert verdict(claim(design, decimal(best, -1), decimal(best))) == "optimal"
        assert verdict(claim(design, decimal(best), "1")) == "rejected"  # It is attained.
        assert verdict(claim(design, "0", decimal(best, -1))) == "rejected"
    allowed = data.draw(st.sampled_from(designs))[0]
    _, cost, design = min((each for each in designs if each[0] <= allowed), key=lambda e: e[1])
    goal = {"minimize": "cost", "mission_time": 1, "min_reliability": decimal(1 - allowed)}
    if allowed > 0:
        assert verdict(claim(design, cost, cost, **goal)) == "optimal"
        assert verdict(claim(design, cost + 1, cost + 1, **goal)) == "rejected"
