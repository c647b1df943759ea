"""The one look of all figures: colours, sizes and axes."""

from __future__ import annotations

import io
import math
from collections.abc import Callable
from datetime import timedelta
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Floats
from ..model.clock import DAY
from ..model.scenario import Scenario

# A text summary uses this module too, and must not wait for matplotlib.
if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart. For print, vary the line too.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9",
)  # fmt: skip
INK, GREY, PALE = "#1c2733", "#66727e", "#dde3e9"
EXACT, SIMULATED = BLUE, RED
ERLANG_LINES: dict[str, dict[str, Any]] = {
    "erlang_c": {"color": ORANGE, "ls": "--", "lw": 1.2},
    "erlang_a": {"color": GREEN, "ls": ":", "lw": 1.5},
}
WIDE, NARROW = 9.0, 3.9  # inches: a desktop or a printed page, and a phone

Draw = Callable[["Figure"], None]

_SETTINGS: dict[Any, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler(color={[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]})",
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.6,
    "svg.hashsalt": "calltide",
}
_TICK_SECONDS = (
    1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 14400, 21600, 43200,
    DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY, 56 * DAY, 112 * DAY,
)  # fmt: skip


@cache
def _notebook_figure() -> type[Figure]:
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        """Shows in a notebook even though pyplot, with its global state, is never started."""

        def _repr_png_(self) -> bytes:
            buffer = io.BytesIO()
            self.savefig(buffer, format="png")
            return buffer.getvalue()

    return NotebookFigure


def make_figure(draw: Draw, height: float = 3.2, width: float = WIDE) -> Figure:
    """A figure in the house style. `draw` may change its height."""
    from matplotlib import rc_context

    with rc_context(_SETTINGS):
        figure = _notebook_figure()(figsize=(width, height), dpi=110, layout="constrained")
        draw(figure)
    return figure


def svg(draw: Draw, height: float, width: float) -> bytes:
    """The drawing as SVG, the same bytes on every run."""
    from matplotlib import rc_context

    buffer = io.BytesIO()
    with rc_context(_SETTINGS):
        figure = make_figure(draw, height, width)
        figure.savefig(buffer, format="svg", dpi=160, metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


def is_narrow(figure: Figure) -> bool:
    """Whether the figure is being drawn for a phone."""
    return figure.get_figwidth() < 6


def panels(figure: Figure, count: int, **shared: Any) -> list[Axes]:
    """Axes side by side, or one above another on a phone."""
    if is_narrow(figure):
        figure.set_figheight(2.4 * count)
        return list(figure.subplots(count, 1, squeeze=False, **shared).flat)
    return list(figure.subplots(1, count, squeeze=False, **shared).flat)


def legend(axes: Axes) -> None:
    """A legend in rows above the plot, where it hides no data. A title moves up to make room."""
    labels = axes.get_legend_handles_labels()[1]
    columns = 2 if _width(axes) < 6 else 4
    if columns == 4 and len(labels) == 5 and sum(map(len, labels)) < 7 * _width(axes):
        columns = 5  # a fifth short label would be alone in its row
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.1, borderpad=0.1,
        columnspacing=1.2, handlelength=1.8, handletextpad=0.5, labelspacing=0.25,
    )  # fmt: skip
    if title := axes.get_title(loc="left"):
        axes.set_title(title, pad=6 + 12 * math.ceil(len(labels) / columns))


def plain(text: str) -> str:
    """Users' text, safe from being read as a formula."""
    return text.replace("$", r"\$")


def percent_axis(axes: Axes) -> None:
    """Show shares from 0 to 1 on the vertical axis as percentages."""
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def hours(scenario: Scenario) -> Floats:
    """The horizontal position of every boundary: hours since the start."""
    return np.arange(len(scenario) + 1) * scenario.interval / 3600


def stairs(axes: Axes, scenario: Scenario, values: ArrayLike, **style: Any) -> None:
    """Draw one value for each interval as steps; `fill=True` shades the area beneath."""
    heights = np.asarray(values, dtype=float)
    heights = np.append(heights, heights[-1])
    if style.pop("fill", False):
        many = len(scenario) > 2000
        axes.fill_between(hours(scenario), heights, step="post", lw=0, rasterized=many, **style)
    else:
        axes.step(hours(scenario), heights, where="post", **style)


def time_axis(axes: Axes, scenario: Scenario) -> None:
    """Label a horizontal axis of `hours(scenario)` with round clock times, or dates."""
    clock, span = scenario.clock, len(scenario) * scenario.interval
    room = 4 if _width(axes) < 6 else 9
    step = next((size for size in _TICK_SECONDS if span / size <= room), span / room)
    first = clock.seconds[0]
    ticks = np.arange(-first % min(step, DAY), span + 1e-6, step)

    def label(position: float, _: object) -> str:
        index = int(np.clip(position * 3600 / scenario.interval + 1e-6, 0, len(scenario)))
        reading = round(clock.seconds[index] + position * 3600 - index * scenario.interval)
        days, rest = divmod(reading, DAY)
        text = f"{rest // 3600:02d}:{rest // 60 % 60:02d}" + (f":{rest % 60:02d}" * (step < 60))
        if span <= DAY:
            return text
        day = f"{clock.first_date + timedelta(days):%d %b}" if clock.first_date else None
        return (day or f"day {days + 1}") + ("" if step >= DAY else f"\n{text}")

    axes.set_xlim(0, span / 3600)
    axes.set_xticks(ticks / 3600)
    axes.xaxis.set_major_formatter(label)
    place = axes.get_subplotspec()
    if place is None or place.is_last_row():
        axes.set_xlabel("Time since the start (h:min)" if scenario.start is None else "Time of day")


def _width(axes: Axes) -> float:
    """Roughly how many inches the axes have."""
    place = axes.get_subplotspec()
    share = len(place.colspan) / place.get_gridspec().ncols if place else 1
    return float(axes.figure.bbox.width / axes.figure.dpi * share)
