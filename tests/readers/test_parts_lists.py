"""Lists as engineers keep them. Parts in series have the sum of their rates, so each case's
expected figure is that sum, in failures per million hours."""

import csv
import io
import math

import pytest
from lists import RATES, YEAR, ask
from samples import workbook
from scipy import stats

import blife


def rate_of(answer):
    assert answer.status == 0, answer.err
    return 1e6 / answer.data["mean_life"]


@pytest.mark.parametrize("case", RATES)
def test_a_list_loads_with_no_edit(tmp_path, case):
    text, rate = RATES[case]
    assert rate_of(ask(tmp_path, text)) == pytest.approx(rate, rel=1e-9)


def resaved(text, delimiter=",", change=lambda cell: cell):
    saved = io.StringIO()
    rows = csv.reader(io.StringIO(text.replace(" ; ", "\n")))
    csv.writer(saved, delimiter=delimiter).writerows(map(change, row) for row in rows)
    return saved.getvalue()


SAVED = {
    "semicolons": lambda text: resaved(text, ";").encode(),
    "tabs, UTF-16": lambda text: resaved(text, "\t").encode("utf-16"),
    "upper case": lambda text: resaved(text, ",", str.upper).encode("utf-8-sig"),
    "lower case": lambda text: resaved(text, ",", str.lower).encode(),
    "title": lambda text: f"Parts list, rev. B\nIssued: May\n\n{resaved(text)}".encode(),
    "workbook": lambda text: workbook(text=resaved(text), convert=False),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(tmp_path, way):
    for case, (text, rate) in RATES.items():
        if "\n" not in text and not (way == "workbook" and "#DIV" in text):
            (tmp_path / "parts.csv").write_bytes(SAVED[way](text))
            problem = blife.load(tmp_path / "parts.csv", alpha=0.1, notify=lambda _: None)
            assert 1e6 / blife.evaluate(problem).mean_life == pytest.approx(rate, rel=1e-9), case


def test_names_come_from_the_naming_columns(tmp_path):
    text = "Area,Item,Cost,FPMH ; air,fan,1,1 ; ,fan,1,1 ; ,fan (2),1,1 ; water,fan,1,1"
    names = ["air / fan", "air / fan (2)", "air / fan (2) (2)", "water / fan"]
    answer = ask(tmp_path, text)
    assert list(answer.data["design"]) == names and 'each is counted: "air / fan"' in answer.said
    text = "Item,Description,Tag,FPMH ; 1,feed pump,P-101,1 ; 2,valve,,1"
    assert list(ask(tmp_path, text).data["design"]) == ["P-101", "valve"]


@pytest.mark.parametrize(
    "columns",
    [
        "k ; 2oo3",
        "Voting ; 2 of 3",
        "k ; 2/3",
        "Architecture ; 2-out-of-3",
        "Redundancy ; 2+1",
        "Configuration ; 3 x 50%",
        "Qty,Redundancy ; 3,N+1",
        "Qty,k ; 3,2",
        "Qty ; 2+1",
        "Qty,Qty for success ; 3,2",
        "Installed,Required ; 3,2",
        "Qty,Voting ; 3,2oo3",
    ],
)
def test_two_of_three(tmp_path, columns):
    """Q = 3q² − 2q³."""
    titles, cells = columns.split(" ; ")
    data = ask(tmp_path, f"Part,FIT,{titles} ; a,1000,{cells}", "--mission-time 1y").data
    q = -math.expm1(-YEAR / 1e6)
    assert data["unreliability"] == pytest.approx(3 * q**2 - 2 * q**3, rel=1e-12)
    assert data["design"] == {"a": {"a": 3}}


@pytest.mark.parametrize(
    "titles", ["Weibull slope,L10h", "Weibull β,B10 life (h)", "e (slope),L10 [h]"]
)
def test_bearings(tmp_path, titles):
    """Two in series have the L10 life of one, times 2^(−1/slope)."""
    flags = '--alpha 0.1 --column "e (slope)=shape (-)"' if "e (slope)" in titles else "--alpha 0.1"
    answer = ask(tmp_path, f"Bearing,Qty,{titles} ; 6205,2,1.5,20000", flags)
    assert answer.data["life"] == pytest.approx(20000 * 2 ** (-1 / 1.5), rel=1e-12)
    assert "Weibull law" in answer.said


@pytest.mark.parametrize(
    ("titles", "cells", "law"),
    [
        ("shape,scale (h)", "2,90000", stats.weibull_min(2, scale=90000)),
        ("shape,scale (h),location (h)", "2,90000,200", stats.weibull_min(2, 200, 90000)),
        ("shape,MTTF (h)", "0.5,4e12", stats.weibull_min(0.5, scale=2e12)),
        ("mu,sigma", "11,1", stats.lognorm(1, scale=math.exp(11))),
        ("law,shape,scale (h)", "gamma,3,20000", stats.gamma(3, scale=20000)),
    ],
)
def test_a_quantity_past_the_limit_on_units(tmp_path, titles, cells, law):
    answer = ask(tmp_path, f"Part,Qty,{titles} ; a,4500,{cells}", "--mission-time 1000")
    assert math.log(answer.data["reliability"]) == pytest.approx(4500 * law.logsf(1000), rel=1e-9)
    assert "no spares" in answer.said


def test_a_lot_counts_its_units_and_gets_no_spares(tmp_path):
    text = "Ref,Qty,FIT,Unit cost ($) ; R,5000,2,0.01 ; U,1,50,3 ; TP,2,0,0"
    flags = f"--mission-time 1y --budget cost=57 --certificate {tmp_path / 'proof.json'}"
    data = ask(tmp_path, text, flags, "solve").data
    assert data["design"] == {"R": {"R (lot of 5000)": 1}, "U": {"U": 2}, "TP": {"TP": 2}}
    assert (data["status"], data["uses"]) == ("optimal", {"cost": 56})
    assert ask(tmp_path, text, "--alpha 0.1 --budget units=6000").data["uses"]["units"] == 5003


@pytest.mark.parametrize("title", ["Total cost", "Cost (total $)", "Extended cost", "Cost for all"])
def test_a_total_cost_is_shared_out(tmp_path, title):
    text = f"Part,Qty,FPMH,{title} ; a,3,1,200 ; b,1,9,50"
    data = ask(tmp_path, text, "--alpha 0.1 --budget cost=250").data
    assert data["feasible"] and data["uses"]["cost"] == pytest.approx(250)
    assert ask(tmp_path, text).data["uses"] == {}


@pytest.mark.parametrize(("failures", "level"), [(0, 0.6), (0, 0.9), (3, 0.95), (500, 0.9)])
def test_an_upper_bound_on_a_rate(tmp_path, failures, level):
    answer = ask(tmp_path, f"Part,Hours,Failures ; a,2e6,{failures}", f"--confidence {level}")
    assert rate_of(answer) == pytest.approx(stats.chi2.ppf(level, 2 * failures + 2) / 4, rel=1e-11)


@pytest.mark.parametrize(("time", "warned"), [("4y", False), ("4.1y", True)])
def test_wear_out_begins_at_b10d_cycles(tmp_path, time, warned):
    answer = ask(
        tmp_path, "Part,B10d,Cycles per year ; valve,800000,200000", f"--mission-time {time}"
    )
    assert any('"valve" wears out at 4 y' in w for w in answer.data["warnings"]) == warned


@pytest.mark.parametrize("titles", ["β", "Beta (%)", "βD", "Beta D"])
def test_a_percentage_beside_a_rate_is_common_cause(tmp_path, titles):
    text = f"Subsystem,Option,Law,FIT,{titles} ; v,a,exponential,1000,5%"
    answer = ask(tmp_path, text, "--mission-time 1000 --design 11")
    shock, alone = math.exp(-0.05e-3), math.exp(-0.95e-3)
    assert answer.data["reliability"] == pytest.approx(shock * (1 - (1 - alone) ** 2), rel=1e-13)
    assert "common" in " ".join(answer.data["assumptions"]) and not answer.data["uses"]


def test_a_skipped_row_still_names_the_subsystem_below_it(tmp_path):
    text = "Subsystem,k,Option,FPMH ; a,1,x,1 ; b,2,old,? ; ,,new,3 ; c,1,z,?"
    assert ask(tmp_path, text, "--skip-rows 3,5").data["design"] == {"a": {"x": 1}, "b": {"new": 2}}


def test_rows_as_options_under_other_headings(tmp_path):
    text = "Function,Model,MTBF (h),Cost ; pump,A,1000,1 ; ,B,9000,2"
    answer = ask(tmp_path, text, "--rows options --alpha 0.1 --budget cost=2", "solve")
    assert answer.data["design"] == {"pump": {"B": 1}}


def test_twenty_thousand_rows(tmp_path):
    rows = (f"board {i // 50},part {i},{1 + i % 4},{1 + i % 7}" for i in range(20_000))
    (tmp_path / "big.csv").write_text("\n".join(["Board,Part,Qty,FIT", *rows, "Total,,,1"]))
    problem = blife.load(tmp_path / "big.csv", mission_time=1, notify=lambda _: None)
    fit = sum(s.k * s.options[0].law.fit for s in problem.subsystems)
    assert fit == sum((1 + i % 4) * (1 + i % 7) for i in range(20_000))
