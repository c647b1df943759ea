"""The view of a `Validation`."""

from decimal import ROUND_CEILING, Context

import pandas as pd
from matplotlib.figure import Figure

from ...model.scenario import KEYS, Scenario
from ...validation.agreement.validation import Validation
from .. import style
from ..day.scenario import (
    INTERVAL_COLUMNS,
    counted,
    day_chart,
    describe,
    formatted,
    inputs_section,
    known_as,
    tiles,
)
from ..day.simulation import engine_note
from ..day.states import effort_blocks
from ..page import Block, Bullets, Page, Section, Table
from .findings import FAMILY_NAMES, in_words, sentences
from .validation_charts import callers_chart, distance_chart, fan_chart, moments_chart

_HEADLINES = {
    "agree": "The exact answer and the simulation describe the same day.",
    "disagree": "The simulation differs from the exact answer by more than chance.",
    "inconclusive": "There are too few simulated days to decide.",
}
_MOST_FINDINGS = 60


def summary(check: Validation) -> list[str]:
    """The day, the verdict and its grounds."""
    figures = tiles(check.scenario, check.exact.totals)
    return [
        *describe(check.scenario),
        *_source(check),
        "",
        f"Verdict: {check.verdict}. {_HEADLINES[check.verdict]}",
        *(f"  {line}" for line in _grounds(check)),
        "",
        "The exact day: " + ", ".join(f"{k.lower()} {v}" for k, v in figures.items()) + ".",
    ]


def figure(check: Validation) -> Figure:
    """The exact distribution over the day, with the simulated mean on it."""
    chart = fan_chart(check)
    return style.make_figure(chart.draw, chart.height)


def page(check: Validation) -> Page:
    """The validation report."""
    scenario = check.scenario
    settings = {
        "Simulation": " ".join(_source(check)),
        "Margin": f"{check.margin:g}",
        "Alpha": f"{check.alpha:g}",
        "Solver": f"Method {check.exact.method}, kernel {check.exact.kernel}",
    }
    return Page(
        title="Validation report",
        subtitle=known_as(scenario),
        verdict=check.verdict,
        headline=_HEADLINES[check.verdict],
        lead=[
            "The day was worked out in two independent ways: calculated exactly, and simulated "
            f"call by call {counted(check.replications, 'time')}.",
            Bullets(_grounds(check)),
            _reach(check),
        ],
        tiles=tiles(scenario, check.exact.totals),
        sections=[
            *_findings(check),
            Section("The day", [day_chart(scenario)]),
            Section("Calls in the system", [fan_chart(check), moments_chart(check)]),
            Section("How close are the two?", [distance_chart(check), _families(check)]),
            Section("What callers experience", [callers_chart(check), _totals(check)]),
            Section("How exact is the exact answer?", effort_blocks(check.exact)),
            Section("Interval by interval", [_intervals(check)]),
            inputs_section(scenario, settings),
        ],
    )


def _points(distance: float) -> str:
    """Percentage points, to three digits and never rounded down."""
    return f"{Context(3, ROUND_CEILING).create_decimal(f'{100 * distance:.9g}'):f}"


def _grounds(check: Validation) -> list[str]:
    tests, margin = f"{len(check.tests):,}", _points(check.margin)
    if check.verdict == "disagree":
        return [
            *sentences(check.findings, check.scenario),
            f"{len(check.findings):,} of {tests} tests found a difference. Chance alone raises "
            f"such an alarm in at most {100 * check.alpha:g}% of reports.",
        ]
    found = f"None of {tests} tests found a difference beyond chance."
    close = (
        f"With {100 * (1 - check.alpha):.10g}% confidence, their distributions of calls in the "
        f"system are within {_points(check.distance_bound)} percentage points at every time."
    )
    if check.verdict == "agree":
        return [found, f"{close} The margin allowed is {margin}."]
    return [
        found,
        f"{close} That does not meet the margin of {margin}.",
        f"About {check.replications_needed:,} replications would decide.",
    ]


def _reach(check: Validation) -> str:
    if check.verdict == "agree":
        return (
            "This shows that the figures follow from the inputs and the model's rules. It does not "
            "show that the forecast is right, or that real callers keep to those rules: "
            "calltide backtest and calltide stress look into that."
        )
    if check.verdict == "inconclusive":
        return "This shows neither agreement nor a fault. Run it again with more replications."
    return (
        "This shows that the two do not follow the same inputs and rules. It does not show which "
        "one is right for your center, or that the difference is large enough to matter."
    )


def _source(check: Validation) -> list[str]:
    if check.seed is None:
        return [f"Judged from {check.log.name if check.log else 'a call log'}.", *check.notes]
    run = f"{counted(check.replications, 'replication')}, seed {check.seed}."
    lines = [f"{run} {engine_note(check.simulation)}" if check.simulation else run]
    if isinstance(check.against, Scenario):
        own, other = check.scenario.to_dict(), check.against.to_dict()
        keys = [key for key in KEYS[2:] if own.get(key) != other.get(key)]
        name = check.against.inputs[0].name if check.against.inputs else "another scenario"
        differs = f"differs in {', '.join(keys)}" if keys else "has the same inputs"
        lines.append(f"The simulation is of {name}, which {differs}.")
    elif check.against is not None:
        lines.append(f"A fault was planted. {check.against.description}")
    return lines


def _findings(check: Validation) -> list[Section]:
    if check.findings.empty:
        return []
    headings = {
        "when": "When", "what": "Quantity", "exact": "Exact", "simulated": "Simulated",
        "difference": "The simulation is",
    }  # fmt: skip
    frame = in_words(check.findings.head(_MOST_FINDINGS), check.scenario)
    rest = f" The JSON holds all {len(check.findings):,}." * (len(check.findings) > len(frame))
    caption = f"Figures are for an average day, with the strongest evidence first.{rest}"
    table = Table(frame, {key: (heading, "{}") for key, heading in headings.items()}, caption)
    return [Section("Where they differ", [table])]


def _families(check: Validation) -> Block:
    columns = {
        "family": ("What is compared", FAMILY_NAMES.__getitem__),
        "tests": ("Tests", "{:,}"),
        "rejected": ("Found a difference", "{:,}"),
        "p_value": ("Smallest p-value", lambda p: f"{p:.2g}" if p > 1e-9 else "below 1e-09"),
    }
    caption = (
        "Each p-value allows for all the tests together. A test finds a difference when its "
        f"p-value is {check.alpha:g} or less."
    )
    return Table(check.families, columns, caption)  # type: ignore[arg-type]


def _totals(check: Validation) -> Block:
    rows = []
    for measure, exact, simulated, low, high in check.totals.values:
        label, form = INTERVAL_COLUMNS[measure]
        if exact or simulated:
            limits = f"{formatted(low, form)} to {formatted(high, form)}"
            rows.append((label, formatted(exact, form), formatted(simulated, form), limits))
    headings = ["The whole day", "Exact", "Simulated", "Its 95% confidence limits"]
    caption = "About one exact figure in twenty falls outside such limits by chance."
    return Table(pd.DataFrame(rows, columns=headings), {h: (h, "{}") for h in headings}, caption)


def _intervals(check: Validation) -> Block:
    columns = {name: INTERVAL_COLUMNS[name] for name in ("start", "agents", "offered")}
    for name in ("service_level", "asa", "abandoned", "mean_in_system"):
        columns[name] = INTERVAL_COLUMNS[name]
        columns[f"simulated_{name}"] = ("sim.", INTERVAL_COLUMNS[name][1])
    columns["distance"] = ("Distance", "{:.1%}")
    caption = "To the right of each exact figure is the simulated one. The JSON holds every column."
    return Table(check.intervals, columns, caption)
