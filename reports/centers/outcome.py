"""What the views of a center's exact and simulated days share."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...model.values import spoken
from .. import style
from ..day import single_days
from ..day.scenario import brief, counted, formatted, intervals_table
from ..page import Block, Chart, Page, Section, Table
from . import skills
from .center import inputs_section, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ...analytic.centers.solution import CenterSolution
    from ...simulation.results import CenterSimulation

    Outcome = CenterSolution | CenterSimulation

QUEUE_CAPTION = (
    "A queue's service level against the target (dashed), and its calls, waiting or being served: "
    "the average, and the range of 9 days in 10."
)
_MOST_DRAWN = 6  # queues that get panels and tables of their own
_QUEUE_COLUMNS = {
    "queue": ("Queue", "{}"),
    "offered": ("Offered", "{:,.0f}"),
    "within": ("Within", "{}"),
    "service_level": ("Service level", "{:.1%}"),
    "limits": ("95% limits", "{}"),
    "asa": ("Speed of answer", "{:,.1f} s"),
    "abandoned": ("Hung up", "{:.1%}"),
    "balked": ("Left at once", "{:.1%}"),
    "blocked": ("Blocked", "{:.1%}"),
    "redials": ("Redials", "{:,.1f}"),
    "lost": ("Gave up", "{:,.1f}"),
}
_TEAM_COLUMNS = {
    "team": ("Team", "{}"),
    "hours": ("Agent-hours", "{:,.1f}"),
    "answered": ("Answered", "{:,.0f}"),
    "occupancy": ("Occupancy", "{:.1%}"),
    "work": ("Its calls", "{}"),
}


def summary_tables(day: "Outcome") -> list[str]:
    """The queues and the teams as text, and where the target is missed."""
    return ["", *_as_text(_queues_table(day)), "", *_as_text(_teams_table(day)), "", *remarks(day)]


def figure_of(day: "Outcome") -> "Figure":
    """The service level and the calls of the busiest queues."""
    chart = _queues_chart(day)
    return style.make_figure(chart.draw, chart.height)


def page_of(
    day: "Outcome", subtitle: str, trust: Sequence[Block], settings: Mapping[str, str]
) -> Page:
    """The page. `trust` says how far its figures can be relied on."""
    center, totals = day.scenario, day.totals
    offered = totals["offered"] or math.nan
    tables: list[Block] = [intervals_table(day.intervals, "All queues together.")]
    if 1 < len(day.queues) <= _MOST_DRAWN:
        tables += [
            intervals_table(queue.intervals, f"{name}. Its agents are all who have that skill.")
            for name, queue in day.queues.items()
        ]
    return Page(
        title=center.name or "A center's day",
        subtitle=subtitle,
        headline=_headline(day),
        lead=remarks(day),
        tiles={
            "Calls offered": f"{totals['offered']:,.0f}",
            "Service level": formatted(totals["service_level"], "{:.1%}"),
            "Speed of answer": formatted(totals["asa"], "{:,.1f} s"),
            "Hung up": formatted(totals["abandoned"] / offered, "{:.1%}"),
            "Occupancy": formatted(totals["occupancy"], "{:.1%}"),
        },
        sections=[
            Section("Who serves whom", [skills.chart(center, day.teams)]),
            Section("The queues", [_queues_table(day), _queues_chart(day)]),
            Section("The teams", [_teams_table(day), _teams_chart(day)]),
            *([single_days.section(day.single_days)] if day.single_days else []),
            Section("Interval by interval", tables),
            Section("How exact is this?", trust),
            inputs_section(center, settings),
        ],
    )


def remarks(day: "Outcome") -> list[str]:
    """Which queues miss the target over the day, and the worst interval of any."""
    levels, target = _levels(day), f"{100 * day.target:.4g}%"
    if not levels:
        return []
    missed = [name for name, level in levels.items() if level < day.target]
    lowest = {name: day.queues[name].intervals["service_level"] for name in levels}
    worst = min(lowest, key=lambda name: lowest[name].min())
    start = brief(day.scenario.shared, day.intervals["start"][int(np.nanargmin(lowest[worst]))])
    return [
        f"Over the day, the target of {target} is missed in {listed(missed)}."
        if missed
        else f"Over the day, every queue meets the target of {target}.",
        f"The lowest service level of an interval is {lowest[worst].min():.1%}, in {worst} "
        f"from {start}.",
    ]


def _levels(day: "Outcome") -> dict[str, float]:
    """The service levels of the queues that have one, from the lowest."""
    levels = {name: queue.totals["service_level"] for name, queue in day.queues.items()}
    known = (name for name, level in levels.items() if not math.isnan(level))
    return {name: levels[name] for name in sorted(known, key=levels.__getitem__)}


def _headline(day: "Outcome") -> str:
    levels = [f"{level:.1%} in {name}" for name, level in _levels(day).items()]
    if not levels:
        return "No calls count towards the service level."
    if len(levels) <= 3:
        return f"The day's service level is {listed(levels)}."
    return f"The day's service level runs from {levels[0]} to {levels[-1]}."


def _queues_table(day: "Outcome") -> Table:
    thresholds = {name: spoken(q.answer_within) for name, q in day.scenario.queues.items()}
    names, common = [*day.queues, "All queues"], set(thresholds.values())
    rows = pd.DataFrame([*(queue.totals for queue in day.queues.values()), day.totals])
    rows = rows.assign(queue=names, within=[*thresholds.values(), ""])
    for outcome in ("abandoned", "balked", "blocked"):
        rows[outcome] /= rows["offered"].where(rows["offered"] > 0)
    if "service_level_low" in rows and rows["service_level_low"].notna().any():
        limits = zip(rows["service_level_low"], rows["service_level_high"], strict=True)
        rows["limits"] = [f"{a:.1%} to {b:.1%}" * (not math.isnan(a)) for a, b in limits]
    unused = [name for name in ("balked", "blocked") if not rows[name].any()]
    columns = {
        key: form for key, form in _QUEUE_COLUMNS.items() if key in rows and key not in unused
    }
    if len(common) == 1:
        del columns["within"]
        columns["service_level"] = f"Service level ({common.pop()})", "{:.1%}"
    return Table(rows, columns)


def _teams_table(day: "Outcome") -> Table:
    rows = []
    teams: Mapping[str, Any] = day.teams
    for (name, team), agents in zip(teams.items(), day.scenario.staffing, strict=True):
        answered = sum(team.answered.values())
        most = sorted(team.answered.items(), key=lambda item: -item[1]) if answered else []
        work = ", ".join(f"{queue} {calls / answered:.0%}" for queue, calls in most[:3])
        hours = agents.sum() * day.scenario.interval / 3600
        rows.append(
            team.totals | {"team": name, "hours": hours, "work": work + ", …" * (len(most) > 3)}
        )
    return Table(pd.DataFrame(rows), _TEAM_COLUMNS)


def _as_text(table: Table) -> list[str]:
    rows = [[heading for heading, _ in table.columns.values()], *table.rows()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [str.rjust if kind == "number" else str.ljust for kind in table.alignments()]
    return [
        "  " + "  ".join(s(cell, w) for s, cell, w in zip(sides, row, widths, strict=True)).rstrip()
        for row in rows
    ]


def _busiest(parts: Mapping[str, Any], measure: str) -> list[str]:
    most = sorted(parts, key=lambda name: -parts[name].totals[measure])[:_MOST_DRAWN]
    return [name for name in parts if name in most]


def _queues_chart(day: "Outcome") -> Chart:
    names = _busiest(day.queues, "offered")

    def draw(canvas: "Figure") -> None:
        narrow = style.is_narrow(canvas)
        if narrow:
            canvas.set_figheight(0.4 + 2.9 * len(names))
        grid = canvas.subplots(len(names) * (1 + narrow), 2 - narrow, sharex=True, squeeze=False)
        for name, (level, calls) in zip(names, grid.reshape(-1, 2), strict=True):
            draw_queue(level, calls, day.queues[name], skills.color_of([*day.queues].index(name)))

    which = f" These are the {len(names)} busiest of {counted(len(day.queues), 'queue')}."
    return Chart(
        draw, QUEUE_CAPTION + which * (len(names) < len(day.queues)), 0.5 + 1.7 * len(names)
    )


def draw_queue(level: "Axes", calls: "Axes", queue: Any, color: str) -> None:
    """One queue's result, exact or simulated, on two axes."""
    shared, moments = queue.scenario, queue.moments
    style.stairs(level, shared, queue.intervals["service_level"], color=color, lw=2)
    level.axhline(queue.target, color=style.INK, ls="--", lw=1)
    level.set(title=skills.short(shared.name), ylabel="Service level", ylim=(0, 1.04))
    style.percent_axis(level)
    hours = np.asarray(moments["seconds"]) / 3600
    calls.fill_between(
        hours, moments["in_system_low"], moments["in_system_high"], color=color, alpha=0.2, lw=0,
        rasterized=len(hours) > 2000,
    )  # fmt: skip
    calls.plot(hours, moments["mean_in_system"], color=color)
    calls.set(ylabel="Calls in the system", ylim=(0, max(calls.get_ylim()[1], 1)))
    for axes in (level, calls):
        style.time_axis(axes, shared)


def _teams_chart(day: "Outcome") -> Chart:
    names, shared = _busiest(day.teams, "answered"), day.scenario.shared
    dashes = ("-", "--", ":")

    def draw(canvas: "Figure") -> None:
        above, below = canvas.subplots(2, sharex=True)
        for place, name in enumerate(names):
            look = {"color": (style.INK, style.GREY)[place // 3], "ls": dashes[place % 3]}
            table, label = day.teams[name].intervals, f" {skills.short(name, 18)}"
            style.stairs(above, shared, table["agents"], label=label, **look)
            style.stairs(below, shared, table["occupancy"], **look)
        above.set(ylabel="Agents", ylim=(0, max(above.get_ylim()[1], 1)))
        below.set(ylabel="Occupancy", ylim=(0, 1.04))
        style.percent_axis(below)
        style.legend(above)
        style.time_axis(below, shared)

    which = f" These are the {len(names)} busiest of {counted(len(day.teams), 'team')}."
    caption = "Each team's agents, and the share of their time that they spend on calls."
    return Chart(draw, caption + which * (len(names) < len(day.teams)), 4.0)
