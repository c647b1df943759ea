"""The view of a `Solution`: a planner's page."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...analytic.solution import Solution
from ...model.values import spoken
from .. import style
from ..page import Block, Chart, Page, Section
from . import single_days
from .scenario import (
    abandoned_label,
    brief,
    counted,
    day_chart,
    describe,
    inputs_section,
    intervals_table,
    is_left_waiting,
    service_level_rule,
    tiles,
)
from .states import accuracy, draw_fan, effort_blocks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def summary(exact: Solution) -> list[str]:
    """The day and its totals."""
    figures = tiles(exact.scenario, exact.totals)
    width = max(map(len, figures))
    return [
        *describe(exact.scenario),
        "",
        *(f"  {label:<{width}}  {value:>9}" for label, value in figures.items()),
        "",
        *remarks(exact),
        accuracy(exact),
    ]


def figure(exact: Solution) -> Figure:
    """Calls in the system and the service level. On an uncertain day, single days too."""
    days = exact.single_days

    def draw(canvas: Figure) -> None:
        grid = canvas.add_gridspec(2, height_ratios=[5.5, 2.5]) if days else canvas.add_gridspec()
        day = grid[0].subgridspec(2, 1, height_ratios=[3, 2])
        above, below = day.subplots(sharex=True, squeeze=False).flat
        draw_fan(above, exact)
        style.legend(above)
        draw_service_level(below, exact)
        style.legend(below)
        if days:
            single_days.draw_days(canvas.add_subplot(grid[1]), days)

    return style.make_figure(draw, 8 if days else 5.5)


def page(exact: Solution) -> Page:
    """The exact day, for a planner."""
    scenario, level = exact.scenario, exact.totals["service_level"]
    settings = {"Solver": f"Method {exact.method}, kernel {exact.kernel}"}
    return Page(
        title=scenario.name or "The exact day",
        subtitle="What callers and agents can expect",
        headline="No calls count towards the service level."
        if math.isnan(level)
        else f"The day's service level is {level:.1%}{' on average' * scenario.is_uncertain}.",
        lead=remarks(exact),
        tiles=tiles(scenario, exact.totals),
        sections=[
            Section("Calls and agents", [day_chart(scenario)]),
            Section("Service level", [_service_chart(exact)]),
            *([single_days.section(exact.single_days)] if exact.single_days else []),
            *([Section("Redials", [_redials_chart(exact)])] if scenario.redial else []),
            Section("The queue", [_queue_chart(exact), *_waiting_blocks(exact)]),
            Section("Interval by interval", [intervals_table(exact.intervals, scenario=scenario)]),
            Section("How exact is this?", effort_blocks(exact)),
            inputs_section(scenario, settings),
        ],
    )


def remarks(exact: Solution) -> list[str]:
    """Where the day misses its target, how single days vary, and how long callers wait."""
    levels, target = exact.columns["service_level"], f"{100 * exact.target:.4g}%"
    with_calls = int(np.isfinite(levels).sum())
    if not with_calls:
        return []
    worst, missed = int(np.nanargmin(levels)), int((levels < exact.target).sum())
    start = brief(exact.scenario, exact.columns["start"][worst])
    lines = [
        (
            f"The target of {target} is missed in {missed:,} of {counted(with_calls, 'interval')}."
            if missed
            else f"Every interval meets the target of {target}."
        )
        + f" The lowest service level is {levels[worst]:.1%}, from {start}."
    ]
    if exact.single_days:
        lines.append(single_days.sentence(exact.single_days))
    if is_left_waiting(exact.scenario) and (left := exact.totals["abandoned"]) >= 0.05:
        lines.append(
            f"On average {left:,.1f} callers are left waiting at closing. Files count them as "
            "abandoned."
        )
    if exact.has_quick_waits and exact.totals["answered"]:
        lines.append(_waits_sentence(exact))
    return lines


def _waits_sentence(exact: Solution) -> str:
    # Of the shares that are answered at once, only the largest stays.
    shares = {
        f"within {spoken(wait)}" if wait else "at once": share
        for share, wait in exact.wait_quantiles([0.5, 0.9, 0.99]).items()
    }
    (when, share), *others = shares.items()
    parts = [f"{share:.0%} of all answers come {when}"]
    parts += [f"{share:.0%} {when}" for when, share in others]
    if others:
        parts[-1] = f"and {parts[-1]}"
    return ", ".join(parts) + "."


def draw_service_level(axes: Axes, exact: Solution) -> None:
    """The service level of each interval, against its target."""
    scenario = exact.scenario
    level = exact.intervals["service_level"]
    style.stairs(axes, scenario, level, color=style.EXACT, lw=2, label="Exact", zorder=3)
    axes.axhline(exact.target, color=style.INK, ls="--", lw=1, label="Target")
    axes.set(ylabel="Service level", ylim=(0, 1.04))
    style.percent_axis(axes)
    style.time_axis(axes, scenario)


def _service_chart(exact: Solution) -> Chart:
    scenario, table = exact.scenario, exact.intervals

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2, sharex=True, height_ratios=[3, 2])
        draw_service_level(above, exact)
        style.legend(above)
        style.stairs(below, scenario, table["asa"], color=style.EXACT)
        below.set(ylabel="Speed of answer (s)", ylim=(0, None))
        style.time_axis(below, scenario)

    return Chart(draw, service_level_rule(scenario), height=4.4)


def _redials_chart(exact: Solution) -> Chart:
    scenario, table = exact.scenario, exact.intervals

    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        style.stairs(axes, scenario, table["redials"], fill=True, color=style.SKY, label="Redials")
        style.stairs(axes, scenario, table["lost"], color=style.RED, label="Callers lost")
        axes.set(ylabel=f"Calls per {spoken(scenario.interval)}", ylim=(0, None))
        style.time_axis(axes, scenario)
        style.legend(axes)

    caption = (
        "Redials come on top of the forecast's calls, and count as calls offered. "
        "A caller who is not answered and does not ring again is lost."
    )
    return Chart(draw, caption, height=2.8)


def _queue_chart(exact: Solution) -> Chart:
    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        draw_fan(axes, exact, waiting_only=True)
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
        style.legend(axes)

    caption = (
        "Days with the same forecast differ by chance. The shading shows how long the queue can be "
        "at each moment, and the line is its average."
    )
    return Chart(draw, caption)


def _waiting_blocks(exact: Solution) -> list[Block]:
    if not (exact.has_quick_waits and exact.totals["offered"]):
        return []
    waiting = exact.waiting()

    def draw(canvas: Figure) -> None:
        axes, seconds = canvas.subplots(), waiting["seconds"]
        axes.plot(seconds, waiting["answered"], color=style.EXACT, label="Answered")
        if waiting["abandoned"].any():
            label = abandoned_label(exact.scenario)
            axes.plot(seconds, waiting["abandoned"], "--", color=style.RED, label=label)
        axes.set(xlabel="Wait (s)", ylabel="Share of all callers", ylim=(0, 1.04))
        axes.margins(x=0)
        style.percent_axis(axes)
        style.legend(axes)

    return [Chart(draw, "What has become of the day's callers after each length of wait.", 2.8)]
