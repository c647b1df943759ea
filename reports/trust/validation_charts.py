"""The figures of a validation report. All but the distances are of one queue."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...validation.agreement.comparisons import Comparison
from ...validation.agreement.judgement import Judgement
from .. import style
from ..day.scenario import brief
from ..page import Chart
from .findings import reference

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 45
_FAN = {0.99: "#deedf5", 0.9: "#b2d4e8", 0.5: "#7db7d8"}  # shares of days


def _dots(count: int) -> dict[str, Any]:
    size = 4.5 if count <= 30 else 3.4 if count <= 120 else 2.2 if count <= 600 else 1
    return {"marker": "o", "ls": "", "ms": size, "mew": 0, "rasterized": count > 2000}


def draw_fan(axes: Axes, queue: Comparison) -> None:
    """The expected distribution through each interval, with the simulated means on it."""
    day, means = queue.scenario, queue.seen.mean(axis=1)
    curve = queue.curve([(1 + side * share) / 2 for share in _FAN for side in (-1, 1)])
    hours = curve.seconds / 3600
    for place, (share, shade) in enumerate(_FAN.items()):
        axes.fill_between(
            hours, *curve.quantiles.T[2 * place : 2 * place + 2], color=shade, lw=0,
            label=f"{share:.0%} of days", rasterized=len(hours) > 2000,
        )  # fmt: skip
    axes.plot(hours, curve.mean, color=style.EXACT, label=f"{reference(queue).capitalize()} mean")
    style.stairs(axes, day, day.staffing, color=style.INK, lw=0.9, label="Agents")
    dots = _dots(len(means))
    axes.plot(
        queue.moments.seconds / 3600, means, c=style.SIMULATED, label="Simulated mean", **dots
    )
    axes.set(ylabel="Calls in the system", ylim=(0, None))
    style.time_axis(axes, day)


def fan_chart(queue: Comparison) -> Chart:
    """The calls in the system through the day."""

    def draw(canvas: Figure) -> None:
        draw_fan(axes := canvas.subplots(), queue)
        style.legend(axes)

    caption = (
        f"Calls present, served or waiting. The shading is the {reference(queue)} range from day "
        "to day. A dot marks each moment that was compared, and should sit on the line."
    )
    return Chart(draw, caption, height=4)


def fans_chart(queues: Mapping[str, Comparison]) -> Chart:
    """The same for several queues, one above another, each under its title."""

    def draw(canvas: Figure) -> None:
        rows = canvas.subplots(len(queues), sharex=True, squeeze=False)[:, 0]
        for axes, (title, queue) in zip(rows, queues.items(), strict=True):
            draw_fan(axes, queue)
            axes.set_title(title)
        style.legend(rows[0])

    return Chart(draw, "", height=0.8 + 2.4 * len(queues))


def moments_chart(queue: Comparison) -> Chart:
    """Both distributions at up to three different moments."""
    labels, chosen = queue.moments.labels(queue.scenario.clock), _telling_moments(queue)

    def draw(canvas: Figure) -> None:
        panels = style.panels(canvas, len(chosen))
        for axes, (moment, title) in zip(panels, chosen, strict=True):
            _draw_moment(axes, queue, moment)
            axes.set_title(f"{title.capitalize()}: {brief(queue.scenario, labels[moment])}")
            style.legend(axes)

    caption = "The whole distribution at single moments. The dots should sit on top of the bars."
    return Chart(draw, caption, height=3)


def _telling_moments(queue: Comparison) -> list[tuple[int, str]]:
    mean, seconds = queue.mean, queue.moments.seconds
    pace = np.abs(np.diff(mean, prepend=queue.scenario.initial)) / np.diff(seconds, prepend=0)
    after_opening = queue.moments.within > 0  # a day that starts empty always fills
    candidates = {
        "worst fit": queue.gaps.distance,
        "busiest": mean,
        "changing fastest": pace * (after_opening if after_opening.any() else 1),
        "quietest": -mean,
    }
    chosen: dict[int, str] = {}
    for title, scores in candidates.items():
        chosen.setdefault(int(scores.argmax()), title)
    return sorted(list(chosen.items())[:3])


def _draw_moment(axes: Axes, queue: Comparison, moment: int) -> None:
    (first, p), seen = queue.law(moment), queue.seen[moment]
    ends = first + np.searchsorted(p.cumsum()[:-1], [5e-4, 1 - 5e-4])
    low, high = min(ends[0], np.quantile(seen, 1e-3)), max(ends[1], np.quantile(seen, 1 - 1e-3))
    width = int(high - low) // _MOST_BARS + 1
    edges = np.arange(int(low), int(high) + width + 1, width) - 0.5
    exact = np.histogram(first + np.arange(len(p)), edges, weights=p)[0]
    middles = edges[:-1] + width / 2
    axes.bar(middles, exact, 0.85 * width, color=style.SKY, label=reference(queue).capitalize())
    simulated = np.histogram(seen, edges)[0] / len(seen)
    axes.plot(middles, simulated, "o", ms=3.2, color=style.SIMULATED, label="Simulated")
    grouped = f", in steps of {width}" * (width > 1)
    axes.set(xlabel=f"Calls in the system{grouped}", ylabel="Share of days")
    axes.locator_params("x", nbins=5, integer=True, min_n_ticks=1)
    style.percent_axis(axes)


def distance_chart(check: Judgement) -> Chart:
    """The distance at each moment, inside the band that chance can explain."""
    queues, first = check.evidence.shown.values(), check.evidence.first
    distance = np.max([queue.gaps.distance for queue in queues], axis=0)

    def draw(canvas: Figure) -> None:
        axes, hours = canvas.subplots(), first.moments.seconds / 3600
        axes.axhspan(0, min(check.band, 1), color=style.PALE, alpha=0.7, label="Within chance")
        axes.axhline(check.margin, color=style.INK, ls="--", lw=1.1, label="Margin")
        beyond = distance > check.band
        dots: dict[str, Any] = _dots(len(hours)) | {"clip_on": False, "in_layout": False}
        axes.plot(hours[~beyond], distance[~beyond], color=style.EXACT, label="Distance", **dots)
        if beyond.any():
            crosses: dict[str, Any] = dots | {"marker": "X", "ms": 7}
            axes.plot(hours[beyond], distance[beyond], color=style.RED, label="Beyond", **crosses)
        top = 1.15 * max(check.margin, min(check.band, 1), check.distance)
        axes.set(ylabel="Distance", ylim=(0, top))
        style.percent_axis(axes)
        style.time_axis(axes, first.scenario)
        style.legend(axes)

    caption = (
        "The distance is the most by which the two differ on the chance of at most so many calls"
        f"{', in any queue' * (len(queues) > 1)}. The band holds for all times together: a correct "
        f"simulation keeps every dot inside it in at least {100 * (1 - check.alpha):.10g}% of "
        "reports."
    )
    return Chart(draw, caption, height=2.8)


def callers_chart(check: Judgement) -> Chart:
    """Service level, speed of answer, abandonment and redials, expected and simulated."""
    queue, table = check.evidence.first, check.intervals
    day, compared = queue.scenario, [n for n in table.columns if f"simulated_{n}" in table]
    labels = {"service_level": "Service level", "asa": "Speed of answer (s)"}
    if "service_level" not in compared:
        labels = {"p_immediate": "No wait", "mean_queue": "Mean queue"}
    for name, label in (("abandoned", "Callers who hang up"), ("redials", "Redials")):
        if name in compared and (table[name].any() or table[f"simulated_{name}"].any()):
            labels[name] = label

    def draw(canvas: Figure) -> None:
        middles = style.hours(day)[1:] - day.interval / 7200
        rows = canvas.subplots(len(labels), sharex=True)
        line = {"color": style.EXACT, "lw": 1.2, "label": reference(queue).capitalize()}
        dots = _dots(len(day)) | {"color": style.SIMULATED, "label": "Simulated"}
        for axes, (name, label) in zip(rows, labels.items(), strict=True):
            style.stairs(axes, day, table[name], **line)
            axes.plot(middles, table[f"simulated_{name}"], **dots)
            axes.set(ylabel=label, ylim=(0, None))
            style.time_axis(axes, day)
        rows[0].set_ylim(0, 1.04)
        style.percent_axis(rows[0])
        style.legend(rows[0])

    return Chart(draw, "By the interval in which callers arrive.", height=0.4 + 1.7 * len(labels))
