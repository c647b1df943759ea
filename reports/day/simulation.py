"""The view of a `Simulation`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...model.values import spoken
from ...simulation.results import Runs, Simulation
from ...simulation.simulate import REPLAYED_CALLS
from .. import style
from ..page import Chart, Page, Section, Table
from . import single_days
from .scenario import (
    abandoned_label,
    counted,
    day_chart,
    describe,
    formatted,
    inputs_section,
    interval_columns,
    intervals_table,
    tiles,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SAMPLE_DAYS = 5  # where the points are few enough to tell them apart
_SHAPES = {"handle_times": "Shape of handle times", "patience_times": "Shape of patience"}


def engine_note(runs: Runs) -> str:
    """Which engine ran, and how it was checked, in a sentence."""
    if runs.engine == "simpy":
        return "Simulated in SimPy."
    if not runs.replayed:
        return "Simulated by SimPy's compiled twin."
    what = "replication" if runs.replayed == 1 else f"{runs.replayed} replications"
    if runs.tallies.offered[: runs.replayed].sum(axis=1).max() > REPLAYED_CALLS:
        what += f", up to call {REPLAYED_CALLS:,},"
    return f"Simulated by SimPy's compiled twin. SimPy replayed the first {what} and matched it."


def run_lines(runs: Runs) -> list[str]:
    """The shapes that were given, and how the day was simulated, for a summary."""
    return [
        *(f"{_SHAPES[key]}: {name}." for key, name in runs.shapes.items()),
        f"{counted(runs.replications, 'replication')}, seed {runs.seed}. {engine_note(runs)}",
    ]


def run_settings(runs: Runs) -> dict[str, str]:
    """The same for a page."""
    return {
        **{_SHAPES[key]: name for key, name in runs.shapes.items()},
        "Replications": f"{runs.replications:,}",
        "Seed": str(runs.seed),
        "Engine": engine_note(runs),
    }


def summary(runs: Simulation) -> list[str]:
    """The day, the run, and the day's averages with their limits."""
    rows = _totals(runs)
    width = max(len(label) for label, _, _ in rows)
    figures = max(len(value) for _, value, _ in rows)
    heading = (
        "The average day, with 95% confidence limits:"
        if runs.replications > 1
        else "One simulated day, which is too few for confidence limits:"
    )
    return [
        *describe(runs.scenario),
        *run_lines(runs),
        "",
        heading,
        *(f"  {name:<{width}}  {value:>{figures}}  {span}".rstrip() for name, value, span in rows),
        "",
        single_days.sentence(runs.single_days),
    ]


def figure(runs: Simulation) -> Figure:
    """Calls in the system over the day."""
    chart = _states_chart(runs)
    return style.make_figure(chart.draw, chart.height)


def page(runs: Simulation) -> Page:
    """The simulated day."""
    scenario, level = runs.scenario, runs.totals["service_level"]
    totals = pd.DataFrame(_totals(runs), columns=["measure", "value", "limits"])
    headings = {"measure": "Measure", "value": "Average day", "limits": "95% confidence limits"}
    limits = "CSV, JSON and xlsx files add the limits."
    return Page(
        title=scenario.name or "A simulated day",
        subtitle=f"{counted(runs.replications, 'replication')}, call by call",
        headline="No calls count towards the service level"
        if math.isnan(level)
        else f"Service level {level:.1%} on the average simulated day",
        lead=[
            "These figures are averages over simulated days, so they carry some chance error. "
            "Confidence limits show how much, and four times the replications halves it. "
            "A single day varies far more than its average does."
        ],
        tiles=tiles(scenario, runs.totals),
        sections=[
            Section("Calls in the system", [_states_chart(runs)]),
            single_days.section(runs.single_days),
            Section("What callers experience", [_callers_chart(runs)]),
            Section("The whole day", [Table(totals, {k: (v, "{}") for k, v in headings.items()})]),
            Section("Calls and agents", [day_chart(scenario)]),
            Section("Interval by interval", [intervals_table(runs.intervals, limits, scenario)]),
            inputs_section(scenario, run_settings(runs)),
        ],
    )


def _totals(runs: Simulation) -> list[tuple[str, str, str]]:
    """A label, a value and its limits for each measure that can occur on this day."""
    rows = []
    for name, (label, form) in interval_columns(runs.scenario).items():
        if name not in runs.totals:
            continue
        value, low, high = (runs.totals[name + suffix] for suffix in ("", "_low", "_high"))
        if name in ("balked", "blocked") and not (value or high > 0):
            continue
        if name == "service_level":
            label += f" ({spoken(runs.scenario.answer_within)})"
        limits = "" if math.isnan(low) else f"{form.format(low)} to {form.format(high)}"
        rows.append((label, formatted(value, form), limits))
    return rows


def _states_chart(runs: Simulation) -> Chart:
    scenario = runs.scenario

    def draw(canvas: Figure) -> None:
        axes, hours = canvas.subplots(), runs.times / 3600
        low, high = runs.quantiles([0.05, 0.95])
        dense, shown = len(hours) > 2000, _SAMPLE_DAYS if len(hours) <= 100 else 1
        axes.fill_between(
            hours, low, high, color=style.SIMULATED, alpha=0.15, lw=0, label="9 days in 10",
            rasterized=dense,
        )  # fmt: skip
        days = axes.plot(
            hours, runs.states[:shown].T, color=style.GREY, lw=0.5, alpha=0.7,
            rasterized=dense,
        )  # fmt: skip
        days[0].set_label("Single days" if len(days) > 1 else "A single day")
        axes.plot(hours, runs.mean, color=style.SIMULATED, lw=2.2, label="Average")
        style.stairs(axes, scenario, scenario.staffing, color=style.INK, ls="--", label="Agents")
        axes.set(ylabel="Calls, served or waiting", ylim=(0, None))
        style.time_axis(axes, scenario)
        style.legend(axes)

    when = f"every {spoken(runs.every)}" if runs.every else "at the end of each interval"
    caption = f"Calls present {when}. Those beyond the agents are waiting."
    return Chart(draw, caption, height=3.8)


def _callers_chart(runs: Simulation) -> Chart:
    scenario = runs.scenario

    def measure(axes: Axes, name: str, label: str) -> None:
        table = runs.intervals
        low, high = (np.pad(table[name + end], (0, 1), "edge") for end in ("_low", "_high"))
        axes.fill_between(
            style.hours(scenario), low, high, step="post", color=style.SIMULATED, alpha=0.25, lw=0,
            rasterized=len(scenario) > 2000,
        )  # fmt: skip
        style.stairs(axes, scenario, table[name], color=style.SIMULATED, lw=1.2)
        axes.set(ylabel=label, ylim=None if name == "service_level" else (0, None))
        style.time_axis(axes, scenario)

    def draw(canvas: Figure) -> None:
        level, wait, lost = canvas.subplots(3, sharex=True)
        measure(level, "service_level", "Service level")
        style.percent_axis(level)
        measure(wait, "asa", "Speed of answer (s)")
        measure(lost, "abandoned", abandoned_label(scenario))

    caption = "By the interval in which callers arrive. Shading shows the 95% confidence limits."
    return Chart(draw, caption, height=5.6)
