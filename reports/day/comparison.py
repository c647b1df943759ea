"""The view of a `Comparison`: the planner's page, with the usual methods beside the exact day."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analytic.formulas.approximations import NAMES
from ...analytic.formulas.comparison import COMPARED, MISLEADING, Comparison
from .. import style
from ..page import Block, Bullets, Chart, Page, Section, Table
from . import solution
from .scenario import INTERVAL_COLUMNS, brief, counted, formatted, interval_columns

_LINES: dict[str, dict[str, Any]] = {
    **style.ERLANG_LINES,
    "fluid": {"color": style.PURPLE, "ls": "-.", "lw": 1.2},
}


def summary(comparison: Comparison) -> list[str]:
    """The exact day, each method's totals, and where each misleads."""
    totals = _totals(comparison)
    widths = [max(len(name), totals[name].str.len().max()) for name in totals.columns]
    rows = (
        "  ".join(
            f"{cell:{'>' if place else '<'}{widths[place]}}" for place, cell in enumerate(row)
        )
        for row in (totals.columns, *totals.values)
    )
    return [
        *solution.summary(comparison.exact),
        "",
        *(f"  {row}" for row in rows),
        "",
        *_verdicts(comparison),
        *comparison.caveats,
    ]


def figure(comparison: Comparison) -> Figure:
    """Service level and speed of answer by each method."""
    chart = _chart(comparison)
    return style.make_figure(chart.draw, chart.height)


def page(comparison: Comparison) -> Page:
    """The planner's page, with one more section."""
    own, totals = solution.page(comparison.exact), _totals(comparison)
    levels = {"start": INTERVAL_COLUMNS["start"], "service_level": ("Exact", "{:.1%}")}
    levels |= {f"{key}_service_level": (name, "{:.1%}") for key, name in NAMES.items()}
    blocks: list[Block] = [
        "Both Erlang formulas take each interval to last for ever, so no queue carries over. "
        "Erlang C also assumes that nobody hangs up or is turned away. The fluid approximation "
        "follows the changing day, but leaves out chance.",
        *comparison.caveats,
        Bullets(_verdicts(comparison)),
        _chart(comparison),
        Table(totals, {name: (name, "{}") for name in totals.columns}),
        Table(comparison.intervals, levels, "The service level by each method."),
    ]
    added = Section("Beside the usual methods", blocks)
    return replace(own, sections=[*own.sections[:2], added, *own.sections[2:]])


def _totals(comparison: Comparison) -> pd.DataFrame:
    days = {"Exact": comparison.exact.totals}
    days |= {NAMES[row["method"]]: row for _, row in comparison.methods.iterrows()}  # type: ignore[misc]
    columns = {"Method": list(days)}
    for measure in COMPARED:
        label, form = interval_columns(comparison.scenario)[measure]
        figures = (day[measure] for day in days.values())
        columns[label] = ["unstable" if math.isinf(v) else formatted(v, form) for v in figures]
    return pd.DataFrame(columns)


def _verdicts(comparison: Comparison) -> list[str]:
    points, lines = f"{100 * MISLEADING:g} points", []
    for _, row in comparison.methods.dropna(subset="worst_exact").iterrows():
        faults = [
            f"over {points} too {way} in {counted(row[column], 'interval')}"
            for way, column in (("high", "too_hopeful"), ("low", "too_gloomy"))
            if row[column]
        ]
        finding = ", and ".join(faults) or f"always within {points}"
        start = brief(comparison.scenario, row["worst_start"])
        unstable = f" It calls {counted(row['unstable'], 'interval')} unstable: an endless queue."
        lines.append(
            f"{NAMES[row['method']]}: the service level is {finding}. It is furthest off at "
            f"{start}, with {row['worst_service_level']:.1%} where the exact figure "
            f"is {row['worst_exact']:.1%}." + unstable * bool(row["unstable"])
        )
    return lines


def _chart(comparison: Comparison) -> Chart:
    scenario, exact = comparison.scenario, comparison.exact

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2, sharex=True)
        solution.draw_service_level(above, exact)
        style.stairs(below, scenario, exact.intervals["asa"], color=style.EXACT, lw=2, zorder=3)
        for key, line in _LINES.items():
            level, wait = (comparison.intervals[f"{key}_{m}"] for m in ("service_level", "asa"))
            style.stairs(above, scenario, level, label=NAMES[key], **line)
            style.stairs(below, scenario, wait, **line)
        longest = float(np.nan_to_num(exact.intervals["asa"]).max())
        below.set(ylabel="Speed of answer (s)", ylim=(0, max(2.5 * longest, 1)))
        style.time_axis(below, scenario)
        style.legend(above)

    caption = "Waits far above the exact ones run off the top. Unstable intervals have no wait."
    return Chart(draw, caption, height=5.2)
