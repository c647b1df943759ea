"""The paper's five figures, and two that it does not have."""

from collections.abc import Callable
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...validation.paper.printed import FIGURE_SIZE, TOLERANCES
from ...validation.paper.reproduce import Paper
from .. import style
from ..page import Chart

_COLOURS = dict(zip(TOLERANCES, (style.SKY, style.GREEN, style.ORANGE, style.RED), strict=True))
_ERRORS = {
    "state_error": ("One state", "o", style.BLUE, 0.94),
    "relative_error": ("Eq. 18's norm", "^", style.ORANGE, 1.0),
    "l1_error": ("All states (L1)", "x", style.RED, 1.06),
}
_TESTS = {16: ("s", style.RED), 17: ("^", style.ORANGE), 18: ("o", style.GREEN)}


def five_figures(paper: Paper) -> list[Chart]:
    """Figures 1 to 5."""
    size = f"size {FIGURE_SIZE:,}"
    figures = (
        (_load, "Figure 1. The load: the work that arrives, as a share of what the agents can do."),
        (
            _products,
            f"Figure 2. Matrix-vector products in each step, {size}. Detection fires mostly "
            "where the load turns, and so changes least.",
        ),
        (_mean, f"Figure 3. The expected number of calls in the system (eq. 21), {size}."),
        (
            _mean_error,
            "Figure 4. The relative error of that expectation, against a reference with a step "
            "error of 1e-13. A detected step runs ahead of the truth, which lags the load.",
        ),
        (_immediate, f"Figure 5. The chance that a caller is served at once, {size}."),
    )
    return [Chart(partial(_over_the_day, draw, paper), caption, 2.7) for draw, caption in figures]


def errors_chart(paper: Paper) -> Chart:
    """The true error of each detection setting, against its ε_T."""

    def draw(canvas: Figure) -> None:
        axes, rows = canvas.subplots(), paper.settings[paper.settings["method"] == "burak"]
        axes.set_xscale("log")
        axes.axhline(1, color=style.INK, ls="--", lw=1)
        for column, (label, marker, colour, shift) in _ERRORS.items():
            beside = rows["tolerance"] * shift
            axes.plot(
                beside, rows[column] / rows["tolerance"], marker, c=colour, mfc="none", label=label
            )
        axes.set_xticks(TOLERANCES, [f"{tolerance:g}" for tolerance in TOLERANCES])
        axes.minorticks_off()
        axes.set(xlabel="ε_T", ylabel="Worst error of the day / ε_T")
        style.legend(axes)

    return Chart(draw, "A mark for each size. A mark above the dashed line exceeds its ε_T.")


def slow_chain_chart(paper: Paper) -> Chart:
    """Where each test stops."""

    def draw(canvas: Figure) -> None:
        axes, stops = canvas.subplots(), paper.stops[paper.stops["stopped"]]
        axes.semilogx(*paper.slow_means[["products", "mean"]].to_numpy().T, color=style.EXACT)
        axes.axhline(paper.stops["true_mean"].max(), c=style.INK, ls="--", lw=1, label="The truth")
        for equation, (marker, colour) in _TESTS.items():
            at = stops[stops["equation"] == equation]
            axes.plot(at["products"], at["mean"], marker, c=colour, label=f"Eq. {equation} stops")
        axes.set(xlabel="Products", ylabel="Mean calls in the system", ylim=(0, None))
        style.legend(axes)

    return Chart(draw, "The mean of each iterate, and where each test declares a steady state.")


def _over_the_day(draw: Callable[[Axes, pd.DataFrame], None], paper: Paper, canvas: Figure) -> None:
    axes = canvas.subplots()
    draw(axes, paper.curves.assign(hour=paper.curves["minute"] / 60))
    axes.set(xlim=(0, 24), xticks=range(0, 25, 3), xlabel="Hour")


def _draw_plain(axes: Axes, curves: pd.DataFrame, column: str, label: str) -> None:
    rows = curves[curves["method"] == "uniformization"]
    axes.plot(rows["hour"], rows[column], color=style.EXACT, label="No detection", zorder=3)
    axes.set_ylabel(label)


def _draw_every_setting(axes: Axes, curves: pd.DataFrame, column: str, label: str) -> None:
    _draw_plain(axes, curves, column, label)
    for tolerance, colour in _COLOURS.items():
        rows = curves[(curves["method"] == "burak") & (curves["tolerance"] == tolerance)]
        layer = 2 - tolerance  # the tightest lies on top
        axes.plot(
            rows["hour"], rows[column], c=colour, lw=1, zorder=layer, label=f"ε_T = {tolerance:g}"
        )
    style.legend(axes)


def _immediate(axes: Axes, curves: pd.DataFrame) -> None:
    _draw_plain(axes, curves, "p_immediate", "Served at once")
    style.percent_axis(axes)


_load = partial(_draw_plain, column="load", label="Load")
_products = partial(_draw_every_setting, column="products", label="Products")
_mean = partial(_draw_plain, column="mean", label="Calls in the system")
_mean_error = partial(_draw_every_setting, column="mean_error", label="Relative error")
