import itertools
import math
import warnings
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import blife
from blife import Exponential, Objective, Option, Problem, Subsystem
from blife.reporting.drawing import canvas, plots


def series(*names, **settings):
    rows = [Subsystem(name, [Option("o", Exponential(mtbf=100))], **settings) for name in names]
    return Problem(rows, Objective(alpha="0.1"))


@pytest.mark.parametrize("log", [False, True])
def test_the_curve_is_the_reliability_with_the_life_marked(log):
    (axes,) = blife.plot_reliability(series("a"), "1", log=log).axes
    curve, dot = axes.lines[:2]
    t = curve.get_xdata()
    assert list(curve.get_ydata()) == pytest.approx(
        -np.expm1(-t / 100) if log else np.exp(-t / 100)
    )
    assert list(dot.get_xydata()[0]) == pytest.approx([-100 * math.log(0.9), 0.1 if log else 0.9])
    assert axes.get_yscale() == ("log" if log else "linear")


@pytest.mark.parametrize("mtbf", [3e-3, 100, 2.4e4, 1.7e5, 2.4e5])
def test_the_labels_of_time_do_not_run_together_in_half_a_page(mtbf):
    problem = Problem([Subsystem("a", [Option("o", Exponential(mtbf=mtbf))])], Objective(alpha=0.1))
    figure = plots.curves(problem, {"": ((1,),)}, False, canvas.WIDTH / 2)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    shown = [
        text for text in axes.get_xticklabels() if text.get_position()[0] <= axes.get_xlim()[1]
    ]
    boxes = [text.get_window_extent() for text in shown]
    assert len(boxes) >= 3 and all(a.x1 < b.x0 for a, b in itertools.pairwise(boxes))


def test_the_diagram_has_a_box_for_each_unit_and_dashes_cold_spares():
    (axes,) = blife.plot_design(series("a", k=2, redundancy="cold"), "11111").axes
    assert [box.get_linestyle() == "solid" for box in axes.patches] == [True] * 2 + [False] * 3
    assert "2 of 5 must work" in [text.get_text() for text in axes.texts]


def test_many_units_share_a_box_and_many_subsystems_take_several_rows():
    figure = blife.plot_design(series(*map(str, range(30))), [[90]] * 30)
    boxes = figure.axes[0].patches
    assert [text.get_text() for text in figure.axes[0].texts].count("90 × o") == len(boxes) == 30
    assert len({box.get_y() for box in boxes}) > 1
    assert all(0 < box.get_x() < figure.axes[0].get_xlim()[1] - box.get_width() for box in boxes)


def test_bars_are_in_order_of_size():
    result = blife.sensitivity(series("a", "b", "c"), "11,1,111")
    for figure in (result.plot_importance(2), result.plot_elasticities(2)):
        assert isinstance(figure, Figure)
        assert [text.get_text()[0] for text in figure.axes[0].texts[2:]] == ["b", "a"]


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_a_picture_has_the_same_bytes_every_time(tmp_path, kind):
    paths = [tmp_path / f"{n}.{kind}" for n in range(2)]
    for path in paths:
        canvas.save(blife.plot_reliability(series("a"), "1"), path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_without_fonts_svg_keeps_the_name_and_png_says_what_is_lacking(tmp_path, monkeypatch):
    monkeypatch.setattr(canvas, "_font_with", lambda _: None)
    figure = blife.plot_design(series("冷却 $a$\x1b"), "1")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        canvas.save(figure, tmp_path / "a.svg")
    assert "冷却 $a$\\x1b" in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    with pytest.warns(UserWarning, match="no installed font has 冷 却") as caught:
        canvas.save(figure, tmp_path / "a.png")
    assert len(caught) == 1


def test_the_users_settings_neither_reach_our_figures_nor_are_changed(tmp_path):
    problem = series("a")
    draws = (
        lambda: blife.plot_reliability(problem, "1", log=True),
        lambda: blife.plot_design(problem, "1"),
        lambda: blife.sensitivity(problem, "1").plot_importance(),
        lambda: blife.sensitivity(problem, "1").plot_elasticities(),
        lambda: blife.sweep(problem, "alpha=0.1:0.2", points=2, max_units=2).plot(),
    )
    plain = [canvas.render(draw(), "svg") for draw in draws]
    theirs = {"text.usetex": True, "font.size": 30, "axes.facecolor": "black", "figure.dpi": 20}
    with matplotlib.rc_context(theirs):
        assert [canvas.render(draw(), "svg") for draw in draws] == plain
        for draw in draws:  # as a notebook would draw it
            draw().savefig(tmp_path / "own.png")
        assert matplotlib.rcParams["font.size"] == 30
