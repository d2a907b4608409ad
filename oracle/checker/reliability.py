"""The model's probabilities, as Arb balls or, where they are rational, exactly."""

from collections.abc import Iterator
from itertools import count, islice
from operator import add, gt, le

from flint import arb, fmpq

from .balls import ONE, ZERO, Balls, Real, Time
from .certificate import Design
from .limits import DESIGN_STEPS, PRECISIONS, Rejected, Work
from .problem import Option, Problem, Subsystem


def unit_failure(option: Option, t: Time, balls: Balls) -> tuple[Real, Real]:
    """1 − r and −ln r for one unit; the second is None where r is 0 or 1."""
    given = option.parameters
    balls.work.spend(10 + balls.bits**2 // 2**12)
    if option.law == "fixed":
        q = given["unreliability"]
        return q, None if q == 0 else _hazard(arb(q), arb(1 - q))
    if t is None:
        return ONE, None
    age = t - given.get("location", ZERO)
    if age <= 0:
        return ZERO, None
    if option.law == "gamma":
        r = balls.gamma_survival(given["shape"], age / given["scale"])
        return 1 - r, -r.log()
    if option.law == "lognormal":
        balls.spend_on_special_function()
        z = (arb(age).log() - given["mu"]) / given["sigma"] / arb(2).sqrt()
        ball = (-z).erfc() / 2
        median = age == 1 and given["mu"] == 0
        return fmpq(1, 2) if median else ball, _hazard(ball, z.erfc() / 2)
    if option.law == "exponential":
        hazard = arb(given["rate"] * age)
    elif "scale" in given:
        hazard = arb(age / given["scale"]) ** given["shape"]
    elif "pseudo_scale" in given:
        hazard = arb(age) ** given["shape"] * given["pseudo_scale"]
    elif "mean" in given:
        balls.spend_on_special_function()
        hazard = (arb(1 + 1 / given["shape"]).gamma() * (age / given["mean"])) ** given["shape"]
    else:
        hazard = arb(age / given["b10"]) ** given["shape"] * arb(fmpq(10, 9)).log()
    return fmpq(1, 10) if given.get("b10") == age else -(-hazard).expm1(), hazard


def _hazard(q: arb, r: arb) -> arb:
    return -(-q).log1p() if q < r else -r.log()


def failures(option: Option, t: Time, balls: Balls) -> tuple[Real, Real]:
    """The probabilities that the common shock has struck, and that a unit has failed alone."""
    q, hazard = unit_failure(option, t, balls)
    beta = option.common_cause
    if beta == 0 or hazard is None:
        return ZERO, q
    if beta == 1:
        return q, ZERO
    return -(-hazard * beta).expm1(), -(-hazard * (1 - beta)).expm1()


def standby(
    subsystem: Subsystem, option: Option, t: fmpq, balls: Balls
) -> Iterator[tuple[arb, arb]]:
    """For 0, 1, ... cold spares: the probabilities of a failed takeover and of running out."""
    given = option.parameters
    if option.law == "gamma":
        shape, x = given["shape"], t / given["scale"]
    else:
        shape, x = ONE, subsystem.k * given["rate"] * t
    switch: Real = subsystem.switch

    def step(j: int, dropped: arb, switched: arb) -> tuple[arb, arb, arb]:
        # The j-th failure has come, after j − 1 good takeovers.
        needed = switched * (1 - balls.gamma_survival(j * shape, x))
        return needed, dropped + needed * (1 - switch), switched * switch

    dropped, switched = arb(0), arb(1)
    for j in count(1):
        needed, more_dropped, switched = balls.compute(step, j, dropped, switched)
        yield dropped, needed
        dropped = more_dropped


def _mix_failure(
    subsystem: Subsystem, mix: dict[str, int], t: Time, exact: bool, balls: Balls
) -> Real:
    if subsystem.switch is not None:
        if t is None:
            return ONE
        ((name, units),) = mix.items()
        ways = standby(subsystem, subsystem.options[name], t, balls)
        return balls.compute(add, *next(islice(ways, units - subsystem.k, None)))
    return balls.compute(_active_failure, subsystem, mix, t, exact, balls)


def _active_failure(
    subsystem: Subsystem, mix: dict[str, int], t: Time, exact: bool, balls: Balls
) -> Real:
    cdf: list[Real] = [ONE] * subsystem.k  # P(at most w units work)
    for name, units in mix.items():
        option = subsystem.options[name]
        # A lone unit survives with r^β · r^(1−β) = r, which may be rational.
        shock, q = failures(option._replace(common_cause=ZERO) if units == 1 else option, t, balls)
        if not exact:
            shock, q = arb(shock), arb(q)
        spared, r = cdf, 1 - q
        for _ in range(units):
            balls.work.spend(subsystem.k * balls.cost(spared[-1]))
            spared = [q * a + r * b for a, b in zip(spared, [ZERO, *spared], strict=False)]
        cdf = [shock * a + (1 - shock) * b for a, b in zip(cdf, spared, strict=True)]
    return ZERO if cdf[-1] == 0 else cdf[-1]


def fails_at_most(problem: Problem, design: Design, t: Time, most: fmpq) -> bool:
    """Whether Q(t) ≤ `most`. Rationals can grow long, so the first try is in balls alone."""
    work = Work("evaluating the design", DESIGN_STEPS)

    def in_series(total: Real, q: Real, balls: Balls) -> Real:
        work.spend(balls.cost(total))
        return total + q * (1 - total)

    for bits in PRECISIONS:
        balls = Balls(bits, work)
        total: Real = ZERO
        for name, subsystem in problem.subsystems.items():
            q = _mix_failure(subsystem, design[name], t, bits > PRECISIONS[0], balls)
            total = balls.compute(in_series, total, q, balls)
        # Each comparison is true only if it is true of the whole ball.
        if balls.compute(le, total, most):
            return True
        if balls.compute(gt, total, most):
            return False
    raise Rejected(f"the design's reliability is too near its bound to decide in {bits} bits")
