"""Pictures of the exact distribution, and of the work that it took."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...analytic.solution import Solution
from .. import style
from ..page import Block, Chart
from .scenario import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FAN_SHARES = (0.005, 0.05, 0.25, 0.75, 0.95, 0.995)
_FAN = (("99% of days", "#deedf5"), ("90% of days", "#b2d4e8"), ("50% of days", "#7db7d8"))


def draw_fan(axes: Axes, exact: Solution, *, waiting_only: bool = False) -> None:
    """The range of the calls in the system, or of those that wait, around the exact mean."""
    scenario, curve = exact.scenario, exact.curve
    moments, edges, hours = curve.moments, curve.quantiles(FAN_SHARES), curve.times / 3600
    dense = len(hours) > 2000
    if waiting_only:
        edges = np.maximum(edges - moments["agents"].to_numpy()[:, None], 0)
    for place, (label, shade) in enumerate(_FAN):
        axes.fill_between(
            hours, edges[:, place], edges[:, -1 - place], color=shade, lw=0,
            label=label, rasterized=dense,
        )  # fmt: skip
    if waiting_only:
        axes.plot(hours, moments["mean_queue"], color=style.EXACT, label="Average")
    else:
        axes.plot(hours, curve.mean, color=style.EXACT, label="Average")
        style.stairs(axes, scenario, scenario.staffing, color=style.INK, lw=0.9, label="Agents")
    axes.set(ylabel="Callers waiting" if waiting_only else "Calls in the system", ylim=(0, None))
    style.time_axis(axes, scenario)


def accuracy(exact: Solution) -> str:
    """The error bound, in a sentence."""
    if exact.error_estimate is None:
        return f"Every probability is exact to within {exact.error_bound:.1e}."
    return (
        f"The paper's method estimates its error at {exact.error_estimate:.1e}. "
        f"Its proven bound is {exact.error_bound:.1e}."
    )


def effort_blocks(exact: Solution) -> list[Block]:
    """Where detection fired, and how the error budget was spent."""
    scenario, steps = exact.scenario, exact.steps
    middles = style.hours(scenario)[1:] - scenario.interval / 7200
    fired = steps["detected"].to_numpy()

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2, sharex=True)
        both = steps["products"] + steps["solves"]
        style.stairs(above, scenario, both, fill=True, color=style.SKY, label="Rational solves")
        style.stairs(
            above, scenario, steps["products"], fill=True, color=style.BLUE, label="Products"
        )
        above.plot(
            middles[fired], np.zeros(fired.sum()), "^", color=style.ORANGE, clip_on=not fired.any(),
            label="Steady state detected", rasterized=len(scenario) > 2000,
        )  # fmt: skip
        above.set(ylabel="Passes over the states", ylim=(0, None))
        style.legend(above)
        spent = np.append(0, steps["error_bound"] / exact.tolerance)
        below.plot(style.hours(scenario), spent, color=style.EXACT)
        below.set(ylabel="Error budget spent", ylim=(0, None))
        style.percent_axis(below)
        style.time_axis(below, scenario)

    detection = (
        f"It found the day settled, and skipped ahead, in {fired.sum():,} of "
        f"{counted(len(scenario), 'interval')}."
        if fired.any()
        else "No interval came near enough to a steady state for it to skip ahead."
    )
    caption = (
        "Above, the work in each interval. Below, the error bound so far, as a share of the "
        f"tolerance of {exact.tolerance:g}."
    )
    text = f"The solver keeps account of all that it leaves out. {accuracy(exact)} {detection}"
    return [text, Chart(draw, caption, height=4)]
