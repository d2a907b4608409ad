import dataclasses
import json
import math
import pickle
from decimal import Decimal

import pytest

import blife
from blife.model.results import json_number


@pytest.mark.parametrize(
    ("value", "text"),
    [(math.inf, '"inf"'), (Decimal("24.0"), "24"), (Decimal("0.3"), "0.3"), (None, "null")],
)
def test_numbers_are_strict_json(value, text):
    assert json.dumps(json_number(value), allow_nan=False) == text


def results():
    problem = blife.example("example1")
    return [
        blife.solve(problem, method="ga", runs=2, generations=20),
        blife.evaluate(problem, "3333,111,22,11"),
        blife.CheckResult(valid=False, sentence="no"),
    ]


def test_results_are_frozen_values_with_an_attribute_for_each_key():
    for result in results():
        assert all(hasattr(result, key) for key in result.to_dict())
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and hash(copy) == hash(result)
        assert len(repr(result)) < 1000
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.life = 1


def test_a_rejection_is_false():
    assert not blife.CheckResult(valid=False, sentence="no")
    assert blife.CheckResult(valid=True, sentence="yes")
