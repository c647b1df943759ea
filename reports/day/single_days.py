"""What a single day may look like, for every page that says so."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...model.single_days import SingleDays
from .. import style
from ..page import Chart, Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ENOUGH_DAYS = 20  # with fewer, no day stands for the worst or the best one in 20


def sentence(days: SingleDays) -> str:
    """The range of a day's service level, and the chance of meeting the target."""
    if not len(days):
        return "No day has calls that count towards the service level."
    if len(days) < ENOUGH_DAYS:
        return f"The range of a single day needs at least {ENOUGH_DAYS} simulated days."
    digits = 0 if days.high - days.low >= 0.03 else 1
    low, high = (f"{level:.{digits}%}" for level in (days.low, days.high))
    span = low if low == high else f"between {low} and {high}"
    chance = days.chance()
    # A simulation cannot show that something always or never happens.
    often = (
        f"{chance:.0%}" if 0.01 <= chance <= 0.99 else "under 1%" if chance < 0.5 else "over 99%"
    )
    if chance in (0, 1) and len(days) < 300:
        often = f"{'all' if chance else 'none of the'} {len(days)} simulated days"
    else:
        often += " of days"
    return (
        f"On 9 days in 10 the service level is {span}. "
        f"It reaches {100 * days.target:g}% on {often}."
    )


def draw_days(axes: Axes, days: SingleDays) -> None:
    """A histogram of the days, split at the target."""
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    levels, weights = days.weighted
    if not len(levels):
        return
    least, most = min(levels.min(), days.target), max(levels.max(), days.target)
    wanted = (most - least) / np.clip(np.sqrt(len(levels)), 8, 32)
    step = next(size for size in (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.2) if size >= wanted)
    # Bars start at the target, so that none holds days from both sides of it.
    bars = np.floor((levels - days.target) / step + 1e-9).astype(int)
    bars = np.minimum(bars, max(int(np.ceil((1 - days.target) / step - 1e-9)) - 1, 0))
    shares = np.bincount(bars - bars.min(), weights) / weights.sum()
    places = np.arange(bars.min(), bars.max() + 1)
    axes.axvspan(days.low, days.high, color=style.PALE, alpha=0.7, lw=0, label="9 days in 10")
    for side, color, label in (
        (places < 0, style.ORANGE, "Misses the target"),
        (places >= 0, style.BLUE, "Meets it"),
    ):
        if side.any():
            axes.bar(
                days.target + step * places[side], shares[side], step, align="edge", color=color,
                edgecolor="white", lw=0.5, label=label,
            )  # fmt: skip
    axes.axvline(days.target, color=style.INK, ls="--", lw=1, label="Target")
    axes.set_xlim(max(least - 1.5 * step, 0), min(most + 1.5 * step, 1))
    axes.set(xlabel="Service level of a whole day", ylabel="Share of days")
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=int(most - least < 0.08)))
    style.percent_axis(axes)
    style.legend(axes)


def chart(days: SingleDays) -> Chart:
    """How often a day's service level takes each value."""

    def draw(canvas: Figure) -> None:
        draw_days(canvas.subplots(), days)

    caption = f"The service level of each of {len(days):,} simulated days, with the same agents."
    return Chart(draw, caption, height=3.0)


def section(days: SingleDays) -> Section:
    """The sentence and the chart."""
    charts = [chart(days)] if len(days) >= ENOUGH_DAYS else []
    return Section("A single day", [sentence(days), *charts])
