from digits import agree
from one_design import system

from blife.model import (
    Exponential,
)
from blife.oracle import values


def test_fit_is_in_hours_whatever_the_time_unit():
    one = system([(Exponential(fit=1000), 1)], time_unit="y")
    assert agree(values.loss(*one, 1), "0.00876")
