from dataclasses import replace

import pytest
from samples import PROBLEM

from blife import Exponential, InputError, Weibull
from blife.model import problem_from_dict, problem_hash, problem_to_dict


def law_of(**option):
    subsystem = {"name": "s", "option": [{"name": "a", **option}]}
    data = {"objective": {"alpha": 0.1}, "subsystem": [subsystem]}
    return problem_from_dict(data).subsystems[0].options[0].law


@pytest.mark.parametrize("scale", ["eta", "η", "theta", "θ"])
@pytest.mark.parametrize("shape", ["beta", "β"])
def test_weibull_letters(scale, shape):
    assert law_of(law="Weibull", **{scale: 7, shape: 2}) == Weibull(shape=2, scale=7)


def test_lambda_has_one_meaning_for_the_exponential_law():
    assert law_of(law="exponential", λ=2, mtbf=None) == Exponential(rate=2)


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"law": "weibull", "alpha": 1, "beta": 2}, "ambiguous.*scale.*or shape"),
        ({"law": "weibull", "lambda": 1, "shape": 2}, "ambiguous.*pseudo_scale"),
        ({"law": "gamma", "beta": 1, "shape": 2}, "ambiguous"),
        ({"law": "weibull", "eta": 1, "scale": 1, "shape": 2}, "eta and scale both give"),
        ({"law": "weibull", "eta": 0, "shape": 2}, "eta: must be above 0"),
        ({"law": "weibull", "scael": 1, "shape": 2}, 'did you mean "scale"'),
        ({"law": "weibull", "scale": 1}, "shape: is missing"),
        ({"law": "weibull", "mtbf": 1, "shape": 2}, "no parameter of the weibull law"),
        ({"law": "exponential", "mtbf": 1, "beta": 0.1}, "common_cause"),
        ({"law": "weibul"}, 'did you mean "weibull"'),
        ({"mtbf": 1}, "law: is missing"),
        ({"law": "fixed", "reliability": 1, "uses": {"a": 1, "b": "x"}}, r"uses\.b"),
    ],
)
def test_one_mistake_gives_one_fault(option, words):
    with pytest.raises(InputError, match=f'subsystem "s", option "a".*{words}') as caught:
        law_of(**option)
    assert len(caught.value.faults) == 1


def test_a_newer_format_is_refused_before_its_keys_are_judged():
    with pytest.raises(InputError, match=r"^format: 3 .*upgrade blife$"):
        problem_from_dict({"format": 3, "future": 1})


def test_faults_at_every_level_come_together():
    data = problem_to_dict(PROBLEM) | {"objectiv": {}, "budget": {"mass": 1, 3: "x"}}
    data["subsystem"][0] |= {"k": 9, "name": "valve"}
    data["subsystem"][1]["option"][0]["mtbf"] = 0
    with pytest.raises(InputError) as caught:
        problem_from_dict(data)
    blamed = {fault.path[-1] for fault in caught.value.faults}
    assert blamed >= {"objectiv", "k", "mtbf", "name", "mass"}


def test_the_hash_follows_values_and_not_their_spelling():
    respelt = replace(PROBLEM, budget={"weight": "40.0", "cost": "9e3"})
    changed = replace(PROBLEM, budget={"weight": "40.000000000000000001", "cost": 9000})
    assert problem_hash(respelt) == problem_hash(PROBLEM) != problem_hash(changed)
