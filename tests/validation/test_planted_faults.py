"""The validation can fail: realistic faults, planted one at a time in the engines' own code.

Each fault is one edit to the source of one function. It is tried on just the job that should catch
it, a job that the quick validation does too, and that passes without the fault.
"""

import __future__

import inspect
import textwrap
from dataclasses import replace
from functools import cache
from pkgutil import resolve_name
from typing import NamedTuple

import pytest

from blife.validation.running import run
from blife.validation.sections import SECTIONS


class Fault(NamedTuple):
    function: str
    old: str
    new: str
    section: str
    job: str


FAULTS = {
    "k off by one": Fault(
        "fast.working_units:of_options",
        "beta.ravel(), k,",
        "beta.ravel(), max(k - 1, 1),",
        "laws",
        "2 of 4 must work",
    ),
    "k off by one in eq. (1)": Fault(
        "reference.equation1:fewer_than_k_work",
        "_failed_states(k, x_i)",
        "_failed_states(k + 1, x_i)",
        "laws",
        "2 of 3 must work, mixed",
    ),
    "alpha for 1 - alpha": Fault(
        "fast.metrics:life", "EXACT.subtract(1, alpha)", "alpha", "designs", "Table 5 no. 1"
    ),
    "scale for pseudo-scale": Fault(
        "fast.laws:_parameters",
        "law.scale or ",
        "law.scale or law.pseudo_scale or ",
        "table3",
        "Subsystem 1, choice 1",
    ),
    "1 - R in the tail": Fault(
        "fast.metrics:tails",
        "0.0 - math.expm1(-total)",
        "1 - math.exp(-total)",
        "accuracy",
        "α from 1e-15 to 1e-9",
    ),
    "a strict budget comparison": Fault(
        "model.resources:whole_resources",
        "math.floor(Fraction(limit) * below / above)",
        "math.ceil(Fraction(limit) * below / above) - 1",
        "answers",
        "A budget used in full",
    ),
    "a budget as a float": Fault(
        "model.resources:whole_resources",
        "Fraction(limit)",
        "Fraction(str(float(limit)))",
        "answers",
        "A budget just short",
    ),
    "a flipped penalty": Fault(
        "fast.ga.penalty:penalty",
        "return result",
        "return -result",
        "penalty",
        "fast GA on Example 2",
    ),
    "a threshold that never tightens": Fault(
        "reference.penalty:threshold",
        "LAMBDA * generation",
        "LAMBDA / (1 + generation)",
        "penalty",
        "reference GA on Example 1",
    ),
    "a dropped mix": Fault(
        "fast.exact.pruned_enumeration:PrunedEnumeration._extend",
        "positions(keep)",
        "positions(keep & ((count == 0) | (count == units)))",
        "optima",
        "Table 5 no. 22, a cap of 7",
    ),
    "mixing never allowed": Fault(
        "model.parts:Subsystem.single_option.fget",
        "not (self.mixing and mixes_options(self.kind))",
        "True",
        "answers",
        "A mix is best",
    ),
    "a bisection that stops early": Fault(
        "reference.bisection:bisect",
        "TOLERANCE * t_low",
        "100 * TOLERANCE * t_low",
        "laws",
        "Three Weibull units in parallel",
    ),
    "common cause ignored": Fault(
        "fast.working_units:of_units",
        "if not beta.any()",
        "if True",
        "laws",
        "Common cause, two alike",
    ),
    "takeovers that never fail": Fault(
        "fast.kinds.cold_standby:_takeover",
        "float(subsystem.switch)",
        "1.0",
        "laws",
        "Cold standby, 2 run and 2 wait",
    ),
    "FIT in the wrong time unit": Fault(
        "fast.laws:Laws.__init__",
        "HOURS_PER_UNIT.get(problem.time_unit, 1)",
        "1",
        "laws",
        "Exponential by FIT, in years",
    ),
    "a simulated shock that is not shared": Fault(
        "oracle.kinds.active:_group_lives", "(size, 1)", "(size, n)", "coverage", "Common cause"
    ),
    "a checker that accepts what it should reject": Fault(
        "solving.certificates:verify", "valid=False", "valid=True", "checker", "Example 1"
    ),
}


def failures(name, job):
    (section,) = (section for section in SECTIONS if section.name == name)
    (job,) = (each for each in section.quick if str(each) == job)
    (chapter,) = run([replace(section, quick=[job])], quick=True)
    assert chapter.checks
    return [check for check in chapter.checks if check.status == "failed"]


sound_failures = cache(failures)


def plant(monkeypatch, fault):
    """Swaps the function's code, so that every module that has imported it gets the fault."""
    function = resolve_name(f"blife.{fault.function}")
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(fault.old) == 1, "the code has changed: plant this fault anew"
    flags = __future__.annotations.compiler_flag
    module = compile(source.replace(fault.old, fault.new), "<planted>", "exec", flags)
    (code,) = (c for c in module.co_consts if getattr(c, "co_name", "") == function.__name__)
    monkeypatch.setattr(function, "__code__", code)


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_turns_the_validation_red(monkeypatch, name):
    fault = FAULTS[name]
    assert sound_failures(fault.section, fault.job) == []
    plant(monkeypatch, fault)
    red = failures(fault.section, fault.job)
    assert red
    # A fault that merely broke the code would show nothing about the checks.
    crashes = ("NameError", "TypeError", "AttributeError", "IndexError", "ValueError")
    assert not any(str(check.obtained).startswith(crashes) for check in red)
