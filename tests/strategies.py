"""Generated problems and designs, shared by the property tests."""

from decimal import Decimal

from hypothesis import strategies as st

from blife.model import (
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Objective,
    Option,
    Problem,
    Subsystem,
    Weibull,
)
from blife.model.resources import least_use, lightest_mix


def decimals(low, high, places):
    return st.integers(round(low * 10**places), round(high * 10**places)).map(
        lambda n: Decimal(n).scaleb(-places)
    )


times = decimals(20, 2000, 1)
shapes = st.sampled_from(["0.5", "0.8", "1", "1.5", "2", "3.5", "5"])
alphas = st.sampled_from(["0.000001", "0.001", "0.05", "0.1", "0.5", "0.9"])

exponentials = st.one_of(
    st.builds(Exponential, mtbf=times), st.builds(Exponential, rate=decimals(0.0005, 0.05, 4))
)
gammas = st.builds(Gamma, shape=shapes, scale=times)
paper_laws = st.one_of(
    st.builds(Weibull, shape=shapes, scale=times),
    st.builds(Weibull, shape=shapes, pseudo_scale=decimals(0.00001, 0.01, 5)),
    exponentials,
)
ageing_laws = st.one_of(
    paper_laws,
    gammas,
    st.builds(Weibull, shape=shapes, mean=times),
    st.builds(Weibull, shape=shapes, b10=times),
    st.builds(Weibull, shape=shapes, scale=times, location=decimals(0, 50, 0)),
    st.builds(Exponential, fit=decimals(500_000, 9_000_000, 0)),
    st.builds(Exponential, fpmh=decimals(500, 9000, 0)),
    st.builds(Lognormal, mu=decimals(3, 7, 1), sigma=decimals(0.2, 2, 1)),
)
fixed_laws = st.one_of(
    st.builds(Fixed, reliability=st.sampled_from(["0.5", "0.9", "0.95", "0.999"])),
    st.builds(Fixed, unreliability=st.sampled_from(["0.00001", "0.01", "0.1"])),
)
all_laws = st.one_of(ageing_laws, ageing_laws, fixed_laws)


@st.composite
def subsystems(draw, name="s", resources=("cost",), *, paper=False, fixed=False):
    """With `paper`, only what the paper's model holds; with `fixed`, fixed parts too."""
    k = draw(st.sampled_from([1, 1, 2, 3]))
    cold = not paper and draw(st.integers(0, 5)) == 5
    laws = paper_laws if paper else all_laws if fixed else ageing_laws
    if cold:
        laws = exponentials if k > 1 else st.one_of(exponentials, gammas)
    betas = st.sampled_from([0] if paper or cold else [0, 0, 0, "0.05", "0.3", 1])
    amounts = st.one_of(decimals(1, 4, 0), decimals(0.7, 4, 1))
    options = []
    for j in range(draw(st.integers(1, 3))):
        if options and draw(st.integers(0, 7)) == 7:  # a duplicate, to make ties
            law, uses, beta = options[-1].law, options[-1].uses, options[-1].common_cause
        else:
            law, uses, beta = draw(laws), {r: draw(amounts) for r in resources}, draw(betas)
        options.append(
            Option(
                f"o{j + 1}",
                law,
                uses,
                common_cause=beta,
                min_units=draw(st.sampled_from([0, 0, 0, 0, 1])) if j == 0 else 0,
                max_units=draw(st.sampled_from([None, None, None, 1, 2])) if j else None,
            )
        )
    least = k + draw(st.sampled_from([0, 0, 0, 1]))
    return Subsystem(
        name,
        options,
        k=k,
        min_units=least,
        max_units=draw(st.sampled_from([least + 2, least + 1, least, None])),
        mixing=draw(st.sampled_from([True, True, True, False])),
        redundancy="cold" if cold else "active",
        switch=draw(st.sampled_from([1, "0.99", "0.8"])) if cold else 1,
    )


@st.composite
def problems(draw, *, paper=False, fixed=False, kinds=("life",), tight=False):
    """Small enough to enumerate. With `tight`, budgets may be exactly used or too small;
    without it, at least one design is within them."""
    resources = ("cost", "weight", "power")[: draw(st.integers(1, 3))]
    parts = [
        draw(subsystems(f"s{i + 1}", resources, paper=paper, fixed=fixed))
        for i in range(draw(st.integers(1, 3)))
    ]
    budget = {}
    for r in resources:
        if tight:
            spare = draw(st.one_of(decimals(0, 7, 0), decimals(-1, 7, 1)))
            budget[r] = max(0, sum(least_use(s, r) for s in parts) + spare)
        else:
            budget[r] = draw(decimals(0, 6, 1)) + sum(
                o.uses[r] * n
                for s in parts
                for o, n in zip(
                    s.options, lightest_mix(s, [o.uses["cost"] for o in s.options]), strict=True
                )
            )
    return Problem(parts, draw(objectives(kinds, resources)), budget)


@st.composite
def objectives(draw, kinds, resources):
    kind = draw(st.sampled_from(kinds))
    time = draw(st.sampled_from(["0.01", "1", "10", "100"]))
    if kind == "life":
        return Objective(alpha=draw(alphas))
    if kind == "reliability":
        return Objective(mission_time=time)
    resource = draw(st.sampled_from(resources))
    if draw(st.booleans()):
        return Objective(minimize=resource, alpha=draw(alphas), min_life=time)
    required = draw(st.sampled_from(["0.5", "0.9", "0.99", "0.9999"]))
    return Objective(minimize=resource, mission_time=time, min_reliability=required)


@st.composite
def designs(draw, problem):
    """Counts with at least k units in each subsystem; caps and budgets may be broken."""
    rows = []
    for s in problem.subsystems:
        picks = st.integers(0, len(s.options) - 1)
        if s.single_option:
            picks = st.just(draw(picks))
        units = draw(st.lists(picks, min_size=s.k, max_size=s.k + 3))
        rows.append(tuple(units.count(j) for j in range(len(s.options))))
    return tuple(rows)


@st.composite
def systems(draw, **kwargs):
    """A problem and one design for it."""
    problem = draw(problems(**kwargs))
    return problem, draw(designs(problem))
