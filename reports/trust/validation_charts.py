"""The figures of a validation report."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...validation.agreement.validation import Validation
from .. import style
from ..day.scenario import brief
from ..day.states import draw_fan
from ..page import Chart

_MOST_BARS = 45


def _dots(check: Validation) -> dict[str, Any]:
    count = len(check.scenario)
    size = 4.5 if count <= 50 else 2.6 if count <= 400 else 1
    return {"marker": "o", "ls": "", "ms": size, "mew": 0, "rasterized": count > 2000}


def fan_chart(check: Validation) -> Chart:
    """The exact distribution over time, with the simulated mean on it."""

    def draw(canvas: Figure) -> None:
        axes, hours = canvas.subplots(), style.hours(check.scenario)
        draw_fan(axes, check.exact)
        means = check.states.mean(axis=0)
        axes.plot(hours, means, color=style.SIMULATED, label="Simulated mean", **_dots(check))
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * means.max()))
        style.legend(axes)

    caption = (
        "Calls present, served or waiting, at the end of each interval. The shading is the exact "
        "range from day to day. The simulated dots should sit on the exact line."
    )
    return Chart(draw, caption, height=4)


def moments_chart(check: Validation) -> Chart:
    """Both distributions at the quietest, the busiest and the worst-fitting time."""
    table, labels = check.intervals, check.scenario.clock.labels()
    moments = {
        "Quietest": table["end_mean"].to_numpy().argmin(),
        "Busiest": table["end_mean"].to_numpy().argmax(),
        "Worst fit": table["distance"].to_numpy().argmax(),
    }

    def draw(canvas: Figure) -> None:
        for axes, (title, i) in zip(style.panels(canvas, 3), moments.items(), strict=True):
            _draw_moment(axes, check, int(i) + 1)
            axes.set_title(f"{title}: {brief(check.scenario, labels[i + 1])}")
            style.legend(axes)

    caption = "The whole distribution at three times. The dots should sit on top of the bars."
    return Chart(draw, caption, height=3)


def _draw_moment(axes: Axes, check: Validation, row: int) -> None:
    (first, p), seen = check.exact.row(row), check.states[:, row]
    ends = first + np.searchsorted(p.cumsum()[:-1], [5e-4, 1 - 5e-4])
    low, high = min(ends[0], np.quantile(seen, 1e-3)), max(ends[1], np.quantile(seen, 1 - 1e-3))
    width = int(high - low) // _MOST_BARS + 1
    edges = np.arange(int(low), int(high) + width + 1, width) - 0.5
    exact = np.histogram(first + np.arange(len(p)), edges, weights=p)[0]
    middles = edges[:-1] + width / 2
    axes.bar(middles, exact, 0.85 * width, color=style.SKY, label="Exact")
    simulated = np.histogram(seen, edges)[0] / len(seen)
    axes.plot(middles, simulated, "o", ms=3.2, color=style.SIMULATED, label="Simulated")
    grouped = f", in steps of {width}" * (width > 1)
    axes.set(xlabel=f"Calls in the system{grouped}", ylabel="Share of days")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    style.percent_axis(axes)


def distance_chart(check: Validation) -> Chart:
    """The distance at each time, inside the band that chance can explain."""
    scenario, distance = check.scenario, check.intervals["distance"].to_numpy()

    def draw(canvas: Figure) -> None:
        axes, hours = canvas.subplots(), style.hours(scenario)[1:]
        axes.axhspan(0, min(check.band, 1), color=style.PALE, alpha=0.7, label="Within chance")
        axes.axhline(check.margin, color=style.INK, ls="--", lw=1.1, label="Margin")
        beyond = distance > check.band
        dots: dict[str, Any] = _dots(check) | {"clip_on": False, "in_layout": False}
        axes.plot(hours[~beyond], distance[~beyond], color=style.EXACT, label="Distance", **dots)
        if beyond.any():
            crosses: dict[str, Any] = dots | {"marker": "X", "ms": 7}
            axes.plot(hours[beyond], distance[beyond], color=style.RED, label="Beyond", **crosses)
        top = 1.15 * max(check.margin, min(check.band, 1), check.distance)
        axes.set(ylabel="Distance", ylim=(0, top))
        style.percent_axis(axes)
        style.time_axis(axes, scenario)
        style.legend(axes)

    caption = (
        "The distance is the most by which the two differ on the chance of at most so many calls. "
        "The band holds for all times together: a correct simulation keeps every dot inside it in "
        f"at least {100 * (1 - check.alpha):.10g}% of reports."
    )
    return Chart(draw, caption, height=2.8)


def callers_chart(check: Validation) -> Chart:
    """Service level, speed of answer and abandonment, exact and simulated."""
    scenario, table = check.scenario, check.intervals
    labels = {"service_level": "Service level", "asa": "Speed of answer (s)"}
    if table["abandoned"].any() or table["simulated_abandoned"].any():
        labels["abandoned"] = "Callers who hang up"

    def draw(canvas: Figure) -> None:
        middles = style.hours(scenario)[1:] - scenario.interval / 7200
        rows = canvas.subplots(len(labels), sharex=True)
        for axes, (name, label) in zip(rows, labels.items(), strict=True):
            style.stairs(axes, scenario, table[name], color=style.EXACT, lw=1.2, label="Exact")
            simulated = table[f"simulated_{name}"]
            axes.plot(middles, simulated, color=style.SIMULATED, label="Simulated", **_dots(check))
            axes.set(ylabel=label, ylim=(0, None))
            style.time_axis(axes, scenario)
        rows[0].set_ylim(0, 1.04)
        style.percent_axis(rows[0])
        style.legend(rows[0])

    return Chart(draw, "By the interval in which callers arrive.", height=0.4 + 1.7 * len(labels))
