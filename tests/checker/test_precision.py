"""python-flint's precision is global, so another thread can change it between any two lines."""

import json
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from pathlib import Path

import flint
import pytest
from block_certificates import table, units, with_modules
from both_checkers import outcome
from flint import arb, ctx
from hand_certificates import certificate, option, problem, subsystem

from blife.model import problem_from_dict
from blife.oracle import checker, small_checker, values

each_checker = pytest.mark.parametrize("module", [checker, small_checker], ids=["main", "small"])
COLD = {"redundancy": "cold", "switch": "0.9"}
ROWS = {
    "weibull": subsystem(option(law="weibull", shape="1.7", mean=5)),
    "b10": subsystem(option(law="weibull", shape="1.7", b10="0.3", common_cause="0.1")),
    "exponential": subsystem(option(law="exponential", rate="0.3"), k=2),
    "lognormal": subsystem(option(law="lognormal", mu="0.7", sigma="1.1")),
    "gamma": subsystem(option(law="gamma", shape="1.3", scale=3)),
    "fixed": subsystem(option(q="0.3", common_cause="0.2")),
    "cold exponential": subsystem(option(law="exponential", rate="0.3"), k=2, **COLD),
    "cold gamma": subsystem(option(law="gamma", shape="1.3", scale="0.3"), **COLD),
}
OBJECTIVES = ("life", "reliability", "minimize", "infeasible")


@cache
def claims(name, objective):
    """A true claim, and those that are false by one part in 10^12 of the unreliability.

    The budget buys three units of the only option. Their unreliability at t = 1 is the oracle's.
    """
    row, three, four = ROWS[name], {"s": {"a": 3}}, {"s": {"a": 4}}
    q = Decimal(str(values.unreliability(problem_from_dict(problem(row)), ((3,),), "1")))
    below, above = q * (1 - Decimal("1e-12")), q * (1 + Decimal("1e-12"))

    def life(alpha, lower, upper):
        return certificate(problem(row, alpha=str(alpha)), three, lower, upper)

    def cheapest(allowed, *claim, cost=None):
        goal = {"minimize": "cost", "mission_time": 1, "min_reliability": str(1 - allowed)}
        return certificate(problem(row, cost=cost, **goal), *claim)

    def best(lower, upper):
        return certificate(problem(row), three, str(lower), str(upper))

    found = {
        "life": [life(below, "0", "1"), life(above, "0", "1"), life(below, "1", "inf")],
        "reliability": [best(below, above), best(above, 1), best(0, below)],
        "minimize": [
            cheapest(below, four, "4", "4"),
            cheapest(above, four, "4", "4"),
            cheapest(below, three, "0", "3"),
        ],
        "infeasible": [cheapest(below, cost=3), cheapest(above, cost=3)],
    }
    return [json.dumps(claim).encode() for claim in found[objective]]


def claims_of_a_vote():
    """Two of three, each with q = 1 − e^−0.3, fail with 3q² − 2q³."""
    q = 1 - Decimal("-0.3").exp()
    below, above = ((3 * q**2 - 2 * q**3) * (1 + sign * Decimal("1e-12")) for sign in (-1, 1))
    rows = [subsystem(option(law="exponential", rate="0.3"), name=name) for name in "abc"]
    posed = problem(*rows) | {"block": [{"name": "vote", "vote": list("abc"), "k": 2}]}
    return [
        json.dumps(with_modules(posed, [table(0, 1, 2, cells=2)], units("abc"), *ends)).encode()
        for ends in [(str(below), str(above)), (str(above), "1"), ("0", str(below))]
    ]


def accepts(module, data):
    """Any exception but `Rejected` fails the test."""
    return not isinstance(outcome(module, data)[1], module.Rejected)


@contextmanager
def tracing(tracer):
    before, precision = sys.gettrace(), ctx.prec
    sys.settrace(tracer)
    try:
        yield
    finally:
        sys.settrace(before)
        ctx.prec = precision


def moments(module, data, seen):
    """The lines that verifying runs, each as its code and the count of that code's lines so far.

    A line that can touch a ball is given once for each chain of calls that leads to it. Any other
    is given only if it is not among those `seen` for an earlier certificate.
    """
    folder, counts, chains, found = str(Path(module.__file__).parent), {}, set(), []

    def on_line(frame, event, _):
        if event == "line":
            code, chain, caller = frame.f_code, [], frame
            counts[code] = counts.get(code, 0) + 1
            while caller.f_code is not accepts.__code__:
                chain.append((caller.f_code, caller.f_lineno))
                caller = caller.f_back
            names_one = {"arb", "ctx"} & set(code.co_names)
            if names_one or any(isinstance(x, arb) for x in frame.f_locals.values()):
                known, key = chains, tuple(chain)
            else:
                known, key = seen, chain[0]
            if key not in known:
                known.add(key)
                found.append((code, counts[code]))
        return on_line

    accepts(module, data)  # fills the caches, so that later runs take one path
    with tracing(lambda frame, *_: on_line if folder in frame.f_code.co_filename else None):
        accepts(module, data)
    return found


def lowering(moment, bits, *, briefly):
    """A tracer that sets the precision at one line. If `briefly`, it is put back after the line."""
    (code, left), saved = moment, None

    def put_back():
        nonlocal saved
        if saved is not None and ctx.prec == bits:
            ctx.prec = saved
        saved = None

    def on_line(frame, event, _):
        nonlocal left, saved
        put_back()
        left -= event == "line"
        if event == "line" and left == 0:
            saved, ctx.prec = ctx.prec if briefly else None, bits
        return on_line

    return lambda frame, *_: on_line if frame.f_code is code else None


def cases():
    """Each row with two objectives, so that each objective meets four rows."""
    return [(name, OBJECTIVES[(i + j) % 4]) for i, name in enumerate(ROWS) for j in (0, 1)]


@each_checker
def test_no_false_claim_is_accepted_whichever_line_loses_its_precision(module):
    rng, seen, tries, accepted = random.Random(0), set(), 0, []
    for name, objective in cases():
        true, *false = claims(name, objective)
        assert accepts(module, true)
        for data in false:
            assert not accepts(module, data)
            for moment in moments(module, data, seen):
                for bits in (2, *rng.sample([3, 5, 10, 24], rng.randint(0, 1))):
                    tries += 1
                    with tracing(lowering(moment, bits, briefly=True)):
                        if accepts(module, data):
                            accepted.append((name, objective, moment[0].co_name, moment[1], bits))
    assert accepted == []
    assert tries > 1000


@each_checker
def test_a_precision_left_low_costs_no_true_claim_and_no_step(monkeypatch, module):
    counters, start = [], module.limits.Work.__init__

    def counted(self, *arguments):
        start(self, *arguments)
        counters.append(self)

    def verified_in_steps(data):
        counters.clear()
        return accepts(module, data), [work.spent for work in counters]

    monkeypatch.setattr(module.limits.Work, "__init__", counted)
    seen = set()
    for name, objective in cases()[::3]:
        true = claims(name, objective)[0]
        _, steps = verified_in_steps(true)
        assert sum(steps) > 0
        for moment in moments(module, true, seen):
            with tracing(lowering(moment, 2, briefly=False)):
                assert verified_in_steps(true) == (True, steps), (name, moment)


@each_checker
def test_no_line_that_touches_a_ball_changes_a_verdict_on_blocks(module):
    seen, tries = set(), 0
    for index, data in enumerate(claims_of_a_vote()):
        true = index == 0
        moments(module, data, seen)  # so that the other lines count as seen
        for moment in moments(module, data, seen):
            tries += 1
            with tracing(lowering(moment, 2, briefly=not true)):
                assert accepts(module, data) == true, (index, moment)
    assert tries > 100


@each_checker
def test_a_precision_that_never_holds_gives_no_verdict(module):
    def always(*_):
        ctx.prec = 2
        return always

    true = claims("gamma", "reliability")[0]
    with tracing(always), pytest.raises(module.Malformed, match="another thread"):
        module.verify(true)


@pytest.fixture
def short_turns():
    interval, precision = sys.getswitchinterval(), ctx.prec
    sys.setswitchinterval(5e-4)
    yield
    sys.setswitchinterval(interval)
    ctx.prec = precision


def wrong_verdicts_in_threads(rounds):
    jobs = [
        (module, data, index == 0)
        for module in (checker, small_checker)
        for case in cases()
        for index, data in enumerate(claims(*case))
    ] * rounds
    random.Random(0).shuffle(jobs)
    with ThreadPoolExecutor(4) as pool:
        verdicts = pool.map(lambda job: accepts(*job[:2]), jobs)
        return [job for job, verdict in zip(jobs, verdicts, strict=True) if verdict != job[2]]


def test_both_checkers_at_once_leave_the_precision_as_it_was(short_turns):
    ctx.prec = 7
    assert wrong_verdicts_in_threads(8) == []
    assert ctx.prec == 7


def test_both_checkers_beside_a_thread_that_keeps_lowering_the_precision(short_turns):
    done = threading.Event()

    def meddle():
        while not done.is_set():
            ctx.prec = 2

    meddler = threading.Thread(target=meddle)
    meddler.start()
    try:
        assert wrong_verdicts_in_threads(2) == []
    finally:
        done.set()
        meddler.join()


@each_checker
def test_a_checker_waits_for_the_lock_that_the_page_names(module):
    true = claims("gamma", "reliability")[0]
    assert accepts(module, true)
    with ThreadPoolExecutor(1) as pool:
        with flint._blife_precision_lock:
            verdict = pool.submit(accepts, module, true)
            with pytest.raises(TimeoutError):
                verdict.result(timeout=0.2)
        assert verdict.result()
