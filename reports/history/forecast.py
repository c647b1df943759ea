"""The view of a `Forecast`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...history.forecast.result import Forecast
from ...model.scenario import Scenario
from ...model.values import spoken
from .. import style
from ..day.scenario import counted
from ..page import Block, Bullets, Chart, Facts, Page, Section, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LISTED_DAYS = 14
_DRAWN_INTERVALS = 2500
_DRAWN_PAST = 90  # days, or three times the forecast's own
_DAY_COLUMNS = {
    "date": ("Day", "{:%a %Y-%m-%d}"),
    "calls": ("Calls", "{:,.0f}"),
    "calls_low": ("From", "{:,.0f}"),
    "calls_high": ("To", "{:,.0f}"),
    "volume_error": ("Volume error", "{:.1%}"),
    "note": ("Note", "{}"),
}
_INTERVAL_COLUMNS = {
    "start": ("Start", "{}"),
    "calls": ("Calls", "{:,.1f}"),
    "calls_low": ("From", "{:,.0f}"),
    "calls_high": ("To", "{:,.0f}"),
    "volume_error": ("Volume error", "{:.1%}"),
    "period_error": ("Period error", "{:.1%}"),
    "aht": ("Handle time (s)", "{:,.0f}"),
}
_RANGE = "The calls that come will be between From and To 9 times in 10."


def summary(coming: Forecast) -> list[str]:
    """The days' calls, the errors, and how past forecasts did."""
    return [
        f"{coming.name}: {_basis(coming)}.",
        *coming.notes,
        "",
        *_day_lines(coming.days),
        "",
        *_errors(coming),
        _accuracy(coming),
    ]


def figure(coming: Forecast) -> Figure:
    """The intervals to come above, and the days among those of the history below."""

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2)
        _draw_intervals(above, coming)
        _draw_days(below, coming)

    return style.make_figure(draw, 6)


def page(coming: Forecast) -> Page:
    """The forecast with its range, and its past accuracy."""
    figures, table = coming.summary, coming.intervals
    tiles = {
        "Calls expected": f"{figures['calls']:,.0f}",
        "Volume error": f"{figures['volume_error']:.1%}",
        "Period error": f"{figures['period_error']:.1%}",
        **({"Handle time": f"{figures['aht']:,.0f} s"} if "aht" in figures else {}),
    }
    cut = " The first days are drawn." * (len(table) > _DRAWN_INTERVALS)
    columns = {name: form for name, form in _INTERVAL_COLUMNS.items() if name in table}
    files = ", ".join(path.name for path in coming.inputs)
    facts = {**({"Files": files} if files else {}), "History": _basis(coming)}
    return Page(
        title="Forecast",
        subtitle=coming.name,
        headline=_headline(coming),
        lead=[*coming.warnings, *_errors(coming)],
        tiles=tiles,
        sections=[
            Section("The calls to come", [
                Chart(
                    lambda canvas: _draw_intervals(canvas.subplots(), coming),
                    f"The range allows for the forecast's errors and for chance.{cut}",
                ),
            ]),
            Section("Day by day", [
                Chart(
                    lambda canvas: _draw_days(canvas.subplots(), coming),
                    "Each open day's calls: the latest of the history, and those to come.",
                ),
                Table(coming.days, _DAY_COLUMNS, _RANGE),
            ]),
            Section("How good were past forecasts?", _accuracy_blocks(coming)),
            Section("Interval by interval", [Table(table[table["calls"] > 0], columns, _RANGE)]),
            Section("Inputs", [Facts(facts), *([Bullets(coming.notes)] if coming.notes else [])]),
        ],
    )  # fmt: skip


def _basis(coming: Forecast) -> str:
    past = coming.history["date"]
    return (
        f"{counted(len(past), 'open day')} from {past.iloc[0]} to {past.iloc[-1]}, "
        f"in intervals of {spoken(coming.interval)}"
    )


def _headline(coming: Forecast) -> str:
    first, last = (coming.days.iloc[end] for end in (0, -1))
    if len(coming.days) > 1:
        calls = counted(coming.days["calls"].sum(), "call")
        return f"Expect about {calls} from {first['date']} to {last['date']}."
    if not first["calls"]:
        return f"The center is closed on {first['date']:%A %Y-%m-%d}."
    when = "in the rest of" if coming.is_begun else "on"
    return (
        f"Expect about {counted(first['calls'], 'call')} {when} "
        f"{first['date']:%A %Y-%m-%d}: between {first['calls_low']:,.0f} and "
        f"{first['calls_high']:,.0f}, 9 times in 10."
    )


def _day_lines(days: pd.DataFrame) -> list[str]:
    rows = [("", "Calls", "9 times in 10", "")]
    for day in days.head(_LISTED_DAYS).to_dict("records"):
        span = f"{day['calls_low']:,.0f} to {day['calls_high']:,.0f}" if day["calls"] else ""
        rows.append((f"{day['date']:%a %Y-%m-%d}", f"{day['calls']:,.0f}", span, day["note"]))
    a, b, c = (max(len(row[place]) for row in rows) for place in range(3))
    lines = [f"  {w:<{a}}  {x:>{b}}  {y:>{c}}  {z}".rstrip() for w, x, y, z in rows]
    if (more := len(days) - _LISTED_DAYS) > 0:
        lines.append(f"  and {counted(more, 'more day')}: {days['calls'].sum():,.0f} calls in all")
    return lines


def _errors(coming: Forecast) -> list[str]:
    errors, figures = coming.days["volume_error"].dropna(), coming.summary
    if errors.empty:
        return []
    low, high = f"{errors.min():.1%}", f"{errors.max():.1%}"
    volume = low if low == high else f"{low} to {high}"
    return [
        f"Beyond chance, a day's total is typically off by {volume} (volume_error), and each "
        f"{spoken(coming.period)} by a further {figures['period_error']:.1%} (period_error). "
        "A plan made from this forecast allows for both."
    ]


def _accuracy(coming: Forecast) -> str:
    past = coming.accuracy
    if past.days.empty:
        return "The history is too short to try the forecast on its own days."
    return (
        f"Tried on {counted(len(past.days), 'past day')}, it missed by {past.interval_miss:,.1f} "
        f"calls per {spoken(coming.interval)}. The same day last week missed by "
        f"{past.interval_miss_last_week:,.1f}, and chance alone gives "
        f"{past.interval_miss_chance:,.1f}."
    )


def _accuracy_blocks(coming: Forecast) -> list[Block]:
    past = coming.accuracy
    if past.days.empty:
        return [_accuracy(coming)]

    def draw(canvas: Figure) -> None:
        axes, days = canvas.subplots(), past.days
        axes.axhline(0, color=style.INK, lw=0.8)
        for name, label, mark, color in (
            ("last_week", "The same day last week", "x", style.ORANGE),
            ("forecast", "This method", "o", style.BLUE),
        ):
            miss = days[name] - days["calls"]
            axes.plot(days["date"], miss, mark, ms=4, color=color, label=label)
        axes.set(ylabel="Forecast less real calls")
        _date_axis(axes)

    misses = pd.DataFrame(
        [
            ("This method", past.interval_miss, past.day_miss),
            ("The same day last week", past.interval_miss_last_week, past.day_miss_last_week),
            ("Chance alone", past.interval_miss_chance, np.sqrt(past.days["calls"].mean())),
        ],
        columns=["method", "interval", "day"],
    )
    columns = {
        "method": ("Forecast", "{}"),
        "interval": (f"Miss per {spoken(coming.interval)}", "{:,.1f}"),
        "day": ("Miss per day", "{:,.0f}"),
    }
    return [
        f"Each of {counted(len(past.days), 'past day')} was forecast from the days before it, and "
        "the errors above come from those misses.",
        Chart(draw, "The miss in each day's total. Nearer the line is better."),
        Table(misses, columns, "Root mean squares, in calls. No forecast can beat chance alone."),
    ]


def _draw_intervals(axes: Axes, coming: Forecast) -> None:
    table = coming.intervals.head(_DRAWN_INTERVALS)
    axis = Scenario(coming.interval, table["calls"], aht=1, start=list(table["start"]))
    low, high = (np.pad(table[name], (0, 1), "edge") for name in ("calls_low", "calls_high"))
    axes.fill_between(
        style.hours(axis), low, high, step="post", color=style.SKY, alpha=0.35, lw=0,
        label="9 times in 10",
    )  # fmt: skip
    style.stairs(axes, axis, table["calls"], color=style.BLUE, lw=1.3, label="Forecast")
    axes.set(ylabel=f"Calls per {spoken(coming.interval)}", ylim=(0, None))
    style.time_axis(axes, axis)
    if len(coming.days) > 1:
        axes.set_xlabel("")
    style.legend(axes)


def _draw_days(axes: Axes, coming: Forecast) -> None:
    past = coming.history.tail(max(_DRAWN_PAST, 3 * len(coming.days)))
    days = coming.days[coming.days["calls"] > 0]
    axes.plot(past["date"], past["calls"], ".-", color=style.GREY, lw=0.5, ms=4, label="History")
    axes.vlines(
        days["date"],
        days["calls_low"],
        days["calls_high"],
        style.SKY,
        lw=2.5,
        label="9 times in 10",
    )
    axes.plot(days["date"], days["calls"], "o", color=style.BLUE, ms=3.5, label="Forecast")
    axes.set(ylabel="Calls per day", ylim=(0, None))
    _date_axis(axes)


def _date_axis(axes: Axes) -> None:
    """Ticks on Mondays. Matplotlib counts days from 1970-01-01, which was a Thursday."""
    left, right = axes.get_xlim()
    step = 7 * math.ceil((right - left) / 7 / (4 if axes.figure.bbox.width < 600 else 9))
    ticks = np.arange(math.ceil((left - 4) / 7) * 7 + 4, right, step).astype(int)
    form = "%d %b %Y" if right - left > 365 else "%d %b"
    axes.set_xticks(ticks, [f"{day:{form}}" for day in ticks.astype("datetime64[D]").tolist()])
    axes.yaxis.set_major_formatter("{x:,.0f}")
    style.legend(axes)
