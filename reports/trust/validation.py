"""The view of a `Validation`."""

from typing import TYPE_CHECKING

from ...validation.agreement.validation import Validation
from .. import style
from ..day.scenario import counted, day_chart, describe, inputs_section, known_as, tiles
from ..day.states import effort_blocks
from ..page import Bullets, Page, Section
from .grounds import (
    HEADLINES,
    families_table,
    findings_sections,
    grounds,
    intervals_table,
    reach,
    settings,
    source,
    totals_table,
)
from .validation_charts import callers_chart, distance_chart, fan_chart, moments_chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summary(check: Validation) -> list[str]:
    """The day, the verdict and its grounds."""
    figures = tiles(check.scenario, check.curve.totals)
    return [
        *describe(check.scenario),
        *source(check),
        "",
        f"Verdict: {check.verdict}. {HEADLINES[check.verdict]}",
        *(f"  {line}" for line in grounds(check)),
        "",
        "The exact day: " + ", ".join(f"{k.lower()} {v}" for k, v in figures.items()) + ".",
    ]


def figure(check: Validation) -> "Figure":
    """The exact distribution over the day, with the simulated mean on it."""
    chart = fan_chart(check.evidence.first)
    return style.make_figure(chart.draw, chart.height)


def page(check: Validation) -> Page:
    """The validation report."""
    scenario, queue = check.scenario, check.evidence.first
    solver = {"Solver": f"Method {check.curve.method}, kernel {check.curve.kernel}"}
    return Page(
        title="Validation report",
        subtitle=known_as(scenario),
        verdict=check.verdict,
        headline=HEADLINES[check.verdict],
        lead=[
            "The day was worked out in two independent ways: calculated exactly, and simulated "
            f"call by call {counted(check.replications, 'time')}.",
            Bullets(grounds(check)),
            reach(check),
        ],
        tiles=tiles(scenario, check.curve.totals),
        sections=[
            *findings_sections(check),
            Section("The day", [day_chart(scenario)]),
            Section("Calls in the system", [fan_chart(queue), moments_chart(queue)]),
            Section("How close are the two?", [distance_chart(check), families_table(check)]),
            Section("What callers experience", [callers_chart(check), totals_table(check)]),
            Section("How exact is the exact answer?", effort_blocks(check.curve)),
            Section("Interval by interval", [intervals_table(check)]),
            inputs_section(scenario, settings(check) | solver),
        ],
    )
