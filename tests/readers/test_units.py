import copy
import pickle
from decimal import Decimal

import pytest

from blife.model.fields import last_place
from blife.model.laws import parameters


def table(heading, value):
    law = "weibull" if heading.startswith(("Scale", "B10", "pseudo")) else "exponential"
    shape = 2 if law == "weibull" else ""
    return f'subsystem,option,law,shape,"{heading}",cost,weight\na,b,{law},{shape},{value},1,1\n'


@pytest.mark.parametrize(
    ("heading", "value", "time_unit", "key", "expected"),
    [
        ("MTBF (years)", "2", None, "mtbf", "17520"),
        ("MTBF years", "2", None, "mtbf", "17520"),
        ("mtbf_yr", "2", "d", "mtbf", "730"),
        ("MTBF in days", "2", None, "mtbf", "48"),
        ("MTTF / h", "4380", "y", "mtbf", "0.5"),
        ("MTBF (1000 h)", "2.5", None, "mtbf", "2500"),
        ("MTBF (Mh)", "2.5", None, "mtbf", "2500000"),
        ("MTBF (million hours)", "2.5", None, "mtbf", "2500000"),
        ("MTBF (h)", "1", "d", "mtbf", "0.0416666666666666666666666666667"),
        ("Scale [months]", "2", "hours", "scale", "1460"),
        ("B10 (10⁶ cycles)", "2", "cycles", "b10", "2000000"),
        ("Failure rate (1/h)", "0.001", "d", "rate", "0.024"),
        ("λ (h⁻¹)", "0.001", None, "rate", "0.001"),
        ("rate per year", "8.76", None, "rate", "0.001"),
        ("Rate (%/1000 h)", "2", None, "rate", "0.00002"),
        ("Failure rate (FIT)", "50", None, "fit", "50"),
        ("λ (failures per 10^6 h)", "50", None, "fpmh", "50"),
        ("Rate (1e-6/h)", "50", "y", "fpmh", "50"),
        ("FIT (per 10⁹ h)", "50", None, "fit", "50"),
        ("Failures per million hours", "50", None, "fpmh", "50"),
    ],
)
def test_converted(files, heading, value, time_unit, key, expected):
    """A year is 8760 h, a month a twelfth of that, and a day 24 h."""
    problem = files.load("p.csv", table(heading, value), time_unit=time_unit)
    assert parameters(problem.subsystems[0].options[0].law)[key] == Decimal(expected)
    assert problem.time_unit == (time_unit or "h")


@pytest.mark.parametrize(
    ("heading", "time_unit"),
    [
        ("MTBF (cycles)", None),
        ("MTBF (m)", None),
        ("MTBF (ms)", "m"),
        ("MTBF (years)", "km"),
        ("MTBF (h) (years)", None),
        ("MTBF fortnights", None),
        ("Rate (h)", None),
        ("Rate (per demand)", None),
        ("FIT (per 1e6 h)", None),
        ("pseudo_scale (years)", None),
        ("Reliability (at 1000 h)", None),
    ],
)
def test_refused_and_never_dropped(files, heading, time_unit):
    message = files.refusal("p.csv", table(heading, "0.5"), time_unit=time_unit)
    assert message.startswith(f'cell E1, column "{heading}"')


def test_a_converted_number_remembers_how_finely_it_was_typed(files):
    problem = files.load("p.csv", table("MTBF (years)", "1.5"))
    for copied in (problem, pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)):
        assert last_place(copied.subsystems[0].options[0].law.mtbf) == 876
    assert last_place(Decimal("0.0010")) == Decimal("0.0001")


def test_a_cell_may_not_contradict_its_heading(files):
    assert "cell E2" in files.refusal("p.csv", table("MTBF (h)", "2 years"))


def test_a_location_needs_a_unit_if_its_scale_is_converted(files):
    text = "subsystem,option,law,shape,scale (y),location,cost,weight\na,b,weibull,2,3,1,1,1"
    assert files.refusal("p.csv", text).startswith("cell F1")
    law = files.load("p.csv", text.replace("location", "location (d)")).subsystems[0].options[0].law
    assert (law.scale, law.location) == (26280, 24)
