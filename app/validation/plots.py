"""The figures of the reports. matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..model import Generation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Line = tuple[Sequence[float], Sequence[float]]

_DASHES = ("-", "--", "-.", ":")
_MARKS = ("o", "s", "^", "x")


def _chart(lines: Mapping[str, Line], x: str, y: str, marks: bool = False) -> tuple[Figure, Axes]:
    """Lines differ in more than colour, so that they can be told apart in print."""
    from ..reporting.drawing import canvas

    figure, axes = canvas.chart(height=3.2)
    for i, (name, (xs, ys)) in enumerate(lines.items()):
        style: dict[str, Any] = {"linestyle": _DASHES[i], "linewidth": 1.4}
        if marks:
            style = {"linestyle": "", "marker": _MARKS[i], "markersize": 4, "fillstyle": "none"}
        axes.plot(xs, ys, label=name, color=canvas.COLOURS[i], **style)
    canvas.label(axes, x, y)
    canvas.legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=len(lines))
    return figure, axes


def curves(xs: Sequence[float], named: Mapping[str, Sequence[float]], x: str, y: str) -> Figure:
    return _chart({name: (xs, ys) for name, ys in named.items()}, x, y)[0]


def gains(percents: Mapping[str, Mapping[int, float]]) -> Figure:
    lines = {name: (list(points), list(points.values())) for name, points in percents.items()}
    return _chart(lines, "weight budget", "gain, %", marks=True)[0]


def shortfalls(optima: Sequence[float], means: Mapping[str, Sequence[float]]) -> Figure:
    """The cases are those of Table 4 and then those of Table 5."""
    places, half = range(len(optima)), len(optima) // 2
    lines = {
        name: (places, [100 * (1 - mean / best) for mean, best in zip(row, optima, strict=True)])
        for name, row in means.items()
    }
    x = "case: Table 4 (α = 0.5) on the left, Table 5 (α = 0.05) on the right"
    figure, axes = _chart(lines, x, "below the optimum, %", marks=True)
    ticks = [place for place in places if place % half % 5 == 0]
    axes.set_xticks(ticks, [str(place % half + 1) for place in ticks])
    axes.axvline(half - 0.5, color="grey", linewidth=0.8)
    return figure


def run(history: Sequence[Generation]) -> Figure:
    """Everything as a share, so that one axis serves."""
    last, first = history[-1], history[0]
    named = {
        "V_feas / final V_feas": [
            (g.best_feasible or 0) / (last.best_feasible or 1) for g in history
        ],
        "V_all / final V_feas": [g.best_overall / (last.best_feasible or 1) for g in history],
        "NFT / first NFT": [g.thresholds[0] / first.thresholds[0] for g in history],
        "feasible share": [g.feasible_share for g in history],
    }
    return curves([g.number for g in history], named, "generation", "ratio")


def digits(regions: Mapping[str, tuple[float, float]], guarantees: tuple[int, int]) -> Figure:
    """The fewest correct digits in each region: of a life, and of an unreliability."""
    from ..reporting.drawing import canvas

    places = range(len(regions))
    lines = {
        name: ([pair[i] for pair in regions.values()], places)
        for i, name in enumerate(("life", "unreliability"))
    }
    figure, axes = _chart(lines, "fewest correct digits; the lines are the guarantees", "", True)
    for colour, least in zip(canvas.COLOURS, guarantees, strict=False):
        axes.axvline(least, color=colour, linewidth=1, linestyle="--")
    axes.set_yticks(places, list(regions))
    axes.invert_yaxis()
    figure.set_figheight(1.2 + 0.17 * len(regions))
    return figure
