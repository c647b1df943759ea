"""How the page shows a day. Text from a file is escaped, and never passes through Markdown."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import marimo as mo
import numpy as np

import calltide as ct
from calltide.lessons import layout
from calltide.reports import style

from .desk import Day, Desk
from .opening import Opened

_BOX = "padding: .6rem 1rem; border-radius: .4rem; background: #80909c1c; overflow-wrap: anywhere"
_VERDICTS = {
    "agree": (layout.GREEN, "Validated: the exact day and an independent simulation agree."),
    "disagree": (layout.RED, "The exact day and the simulation disagree. Do not rely on either."),
    "inconclusive": (layout.ORANGE, "The simulation was too short to confirm the exact day."),
}


def heading(opened: Opened) -> mo.Html:
    """The day's name and how it was read, or why it cannot be."""
    day, notes = opened.day, opened.notes
    if day is None:
        return message(opened.refusal)
    name = f'<div data-name style="font-size: 1.2rem; font-weight: 650">{escape(day.name)}</div>'
    listed = "".join(f"<li>{escape(note)}</li>" for note in notes)
    how = f'<ul data-notes style="color: {layout.GREY}; font-size: .85rem">{listed}</ul>'
    return mo.Html(f'<div style="overflow-wrap: anywhere">{name}{how if notes else ""}</div>')


def message(text: str, colour: str = layout.RED, details: str = "") -> mo.Html:
    """A sentence in a box, with calltide's own summary behind a click."""
    more = (
        '<details><summary style="cursor: pointer">Details</summary>'
        f'<pre style="overflow-x: auto; font-size: .8rem">{escape(details)}</pre></details>'
    )
    return mo.Html(
        f'<div role="status" data-message style="{_BOX}; border-left: 6px solid {colour}; '
        f'white-space: pre-line">{escape(text)}{more if details else ""}</div>'
    )


def attempt(work: Callable[[], Any]) -> Any:
    """What the work returns. If calltide refuses it, the cell ends with the reason."""
    try:
        return work()
    except (ct.InputError, ct.TargetError) as error:
        mo.stop(True, message(str(error)))


def row(controls: Iterable[Any]) -> mo.Html:
    """Controls side by side, on as many lines as the screen needs."""
    return mo.hstack(list(controls), justify="start", align="end", wrap=True, gap=0.8)


def picture(desk: Desk, block: slice) -> mo.Html:
    """The agents and the service level through the day, with the block that is being edited."""
    hours = style.hours(desk.start.scenario)
    staffing = layout.chart("Agents", "Time of day", "Agents")
    service = layout.chart("Service level", "Time of day", "% answered in time")
    staffing.stairs(desk.now.scenario.load, hours, fill=True, color=layout.PALE, label="Workload")
    lowest = desk.target
    for day, label, colour, width in (
        (desk.start, "At the start", layout.ORANGE, 1.2),
        (desk.now, "Now", layout.BLUE, 2),
    ):
        levels = day.expected.intervals["service_level"].to_numpy()
        lowest = min(lowest, np.nanmin(levels, initial=1))
        line: dict[str, Any] = {"baseline": None, "color": colour, "lw": width, "label": label}
        staffing.stairs(day.scenario.staffing, hours, **line)
        service.stairs(100 * levels, hours, **line)
    service.axhline(100 * desk.target, color=layout.INK, ls="--", lw=1, label="Target")
    staffing.set_ylim(bottom=0)
    service.set_ylim(max(20 * np.floor(5 * lowest - 0.25), 0) - 1, 101)
    for axes in (staffing, service):
        axes.axvspan(hours[block.start], hours[block.stop], color=layout.SKY, alpha=0.18, lw=0)
        style.time_axis(axes, desk.start.scenario)
        axes.set_position((0.135, 0.16, 0.82, 0.62))  # room for the last time
    return layout.result([staffing, service], _reading(desk))


def tables(desk: Desk) -> mo.Html:
    """The day's totals and what one day may bring, at the start and now."""
    frame = "display: flex; flex-wrap: wrap; gap: 1rem 3rem; align-items: start"
    return mo.Html(f'<div style="{frame}">{_averages(desk)}{_single_days(desk)}</div>')


def findings(desk: Desk) -> mo.Html:
    """The plan and the check that stand for the day now."""
    boxes = []
    if plan := desk.plan:
        sure = f", and so do {plan.confidence:.0%} of whole days" if plan.confidence else ""
        text = f"Staffed: every block reaches {desk.target:.0%} on average{sure}."
        boxes.append(message(text, layout.GREEN, ct.describe(plan)))
    if check := desk.check:
        colour, text = _VERDICTS[check.verdict]
        boxes.append(message(text, colour, ct.describe(check)))
    return mo.vstack(boxes)


def _averages(desk: Desk) -> str:
    start, now = _totals(desk.start), _totals(desk.now)
    rows = [(name, start[name], now[name]) for name in start]
    return _table("figures", "On average", rows)


def _single_days(desk: Desk) -> str:
    start, now = desk.start.runs.single_days, desk.now.runs.single_days
    if not len(now):
        return ""
    chances = (f"{days.chance(desk.target):.0%}" for days in (start, now))
    rows = [
        ("Service level on 9 days in 10", *(f"{d.low:.0%} to {d.high:.0%}" for d in (start, now))),
        (f"Days that reach {desk.target:.0%}", *chances),
    ]  # fmt: skip
    return _table("single-days", f"A single day, from {len(now):,} simulated", rows)


def _reading(desk: Desk) -> str:
    level = desk.now.expected.totals["service_level"]
    if np.isnan(level):
        return "Nobody calls on this day."
    words = f"**{level:.1%}** of callers are answered within {desk.now.scenario.answer_within:g} s."
    levels = desk.now.expected.intervals["service_level"]
    if levels.min() < desk.target:
        worst = desk.now.scenario.clock.labels()[np.nanargmin(levels)].split()[-1]
        words += f" The worst interval begins at {worst}, with {levels.min():.1%}."
    if isinstance(desk.now.expected, ct.Simulation):
        words += " With redials, these are estimates from simulated days."
    return words


def _totals(day: Day) -> dict[str, str]:
    scenario, totals = day.scenario, day.expected.totals
    unanswered = 1 - totals["answered"] / totals["offered"] if totals["offered"] else np.nan
    forms = {
        "Calls": (totals["offered"], "{:,.0f}"),
        "Agent-hours on the plan": (scenario.staffing.sum() * scenario.interval / 3600, "{:,.1f}"),
        "Service level": (totals["service_level"], "{:.1%}"),
        "Not answered": (max(unanswered, 0), "{:.1%}"),
        "Mean wait of those answered": (totals["asa"], "{:,.0f} s"),
        "Agents' time on calls": (totals["occupancy"], "{:.0%}"),
    }
    return {name: "–" if np.isnan(v) else form.format(v) for name, (v, form) in forms.items()}


def _table(name: str, heading: str, rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        label, start, now = cells
        number = "text-align: right; white-space: nowrap; padding: .2rem 0 .2rem .5rem"
        weight = "; font-weight: 700" if start != now else ""
        return (
            f'<tr style="border-bottom: 1px solid {layout.PALE}">'
            f'<{tag} style="text-align: left">{label}</{tag}>'
            f'<{tag} style="{number}">{start}</{tag}>'
            f'<{tag} style="{number}{weight}">{now}</{tag}></tr>'
        )

    body = line((heading, "At the start", "Now"), "th") + "".join(line(r, "td") for r in rows)
    return f'<table data-{name} style="flex: 1 1 24rem">{body}</table>'
