"""The view of one queue of a `CenterSolution`."""

from typing import TYPE_CHECKING

from ...analytic.centers.solution import QueueSolution
from .. import style
from ..day.scenario import formatted, inputs_section, intervals_table, tiles
from ..day.solution import remarks, summary
from ..day.states import accuracy
from ..page import Chart, Page, Section
from .outcome import QUEUE_CAPTION, draw_queue

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["figure", "page", "summary"]


def figure(exact: QueueSolution) -> "Figure":
    """Its service level and its calls."""
    return style.make_figure(_chart(exact).draw)


def page(exact: QueueSolution) -> Page:
    """The queue's day."""
    level = formatted(exact.totals["service_level"], "{:.1%}")
    return Page(
        title=exact.scenario.name or "All queues",
        subtitle="Part of a center's day",
        headline=f"The day's service level is {level}.",
        lead=[*remarks(exact), accuracy(exact)],
        tiles=tiles(exact.scenario, exact.totals),
        sections=[
            Section("Through the day", [_chart(exact)]),
            Section("Interval by interval", [intervals_table(exact.intervals)]),
            inputs_section(exact.scenario),
        ],
    )


def _chart(exact: QueueSolution) -> Chart:
    def draw(canvas: "Figure") -> None:
        level, calls = style.panels(canvas, 2)
        draw_queue(level, calls, exact, style.EXACT)

    return Chart(draw, QUEUE_CAPTION)
