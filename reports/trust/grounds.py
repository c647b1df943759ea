"""The words and tables that every validation report has, for one queue or for a center."""

from decimal import ROUND_CEILING, Context
from typing import Any

import pandas as pd

from ...model.center import Center
from ...model.scenario import Scenario
from ...model.values import spoken
from ...validation.agreement.judgement import Judgement
from ..day.scenario import INTERVAL_COLUMNS, counted, formatted
from ..day.simulation import engine_note
from ..page import Block, Section, Table
from .findings import FAMILY_NAMES, in_words, reference, sentences

HEADLINES = {
    "agree": "The exact answer and the simulation describe the same day.",
    "disagree": "The simulation differs from the exact answer by more than chance.",
    "inconclusive": "There are too few simulated days to decide.",
}
_MOST_FINDINGS = 60
_COLUMNS = {
    "redials": ("Redials", "{:,.1f}"),
    "lost": ("Gave up for good", "{:,.2f}"),
} | INTERVAL_COLUMNS


def points(distance: float) -> str:
    """Percentage points, to three digits and never rounded down."""
    return f"{Context(3, ROUND_CEILING).create_decimal(f'{100 * distance:.9g}'):f}"


def grounds(check: Judgement) -> list[str]:
    """Why the verdict is what it is."""
    tests, margin = f"{len(check.tests):,}", points(check.margin)
    if check.verdict == "disagree":
        return [
            *sentences(check),
            f"{len(check.findings):,} of {tests} tests found a difference. Chance alone raises "
            f"such an alarm in at most {100 * check.alpha:g}% of reports.",
        ]
    found = f"None of {tests} tests found a difference beyond chance."
    close = (
        f"With {100 * (1 - check.alpha):.10g}% confidence, their distributions of calls in the "
        f"system are within {points(check.distance_bound)} percentage points at "
        f"{_moments(check)}."
    )
    if check.verdict == "agree":
        return [found, f"{close} The margin allowed is {margin}."]
    return [
        found,
        f"{close} That does not meet the margin of {margin}.",
        f"About {check.replications_needed:,} replications would decide.",
    ]


def _moments(check: Judgement) -> str:
    moments = check.evidence.first.moments
    if not moments.early:
        return "the end of each interval"
    if len(moments.early) > 2 and len(moments.early) == moments.steps - 1:
        return f"all {len(moments):,} moments, {spoken(moments.step)} apart"
    return f"all {len(moments):,} moments, early in each interval and at its end"


def reach(check: Judgement) -> str:
    """What the verdict shows, and what it does not."""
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


def source(check: Judgement) -> list[str]:
    """Where the simulated days came from."""
    if check.is_of_log:
        return [f"Judged from {check.log.name if check.log else 'a call log'}.", *check.notes]
    run = f"{counted(check.replications, 'replication')}, seed {check.seed}."
    lines = [f"{run} {engine_note(check.simulation)}" if check.simulation else run]
    if isinstance(check.against, Scenario | Center):
        keys = _differences(check.scenario.to_dict(), check.against.to_dict())
        name = check.against.inputs[0].name if check.against.inputs else "another scenario"
        differs = f"differs in {', '.join(keys)}" if keys else "has the same inputs"
        lines.append(f"The simulation is of {name}, which {differs}.")
    elif check.against is not None:
        lines.append(f"A fault was planted. {check.against.description}")
    return [*lines, *check.notes]


def settings(check: Judgement) -> dict[str, str]:
    """For the page's inputs."""
    strictness = {"Margin": f"{check.margin:g}", "Alpha": f"{check.alpha:g}"}
    return {"Simulation": " ".join(source(check)), **strictness}


def _differences(own: dict[str, Any], other: dict[str, Any]) -> list[str]:
    # As text, so that the order of a center's teams counts.
    keys = [key for key in own | other if key not in ("name", "start")]
    return [key for key in keys if repr(own.get(key)) != repr(other.get(key))]


def findings_sections(check: Judgement) -> list[Section]:
    """The tests that reject, if any do."""
    if check.findings.empty:
        return []
    headings = {
        "when": "When", "what": "Quantity", "simulated": "Simulated",
        "exact": reference(check.evidence.first).capitalize(), "difference": "The simulation is",
    }  # fmt: skip
    alike = [key for key in ("quantity", "interval", "of") if key in check.findings]
    frame = in_words(check, check.findings.drop_duplicates(alike).head(_MOST_FINDINGS))
    rest = f" The JSON holds all {len(check.findings):,}." * (len(check.findings) > len(frame))
    caption = f"Figures are for an average day, with the strongest evidence first.{rest}"
    table = Table(frame, {key: (heading, "{}") for key, heading in headings.items()}, caption)
    return [Section("Where they differ", [table])]


def families_table(check: Judgement) -> Block:
    """What was tested."""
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


def totals_table(check: Judgement) -> Block:
    """The whole day of one queue, both ways."""
    rows = []
    for *_, measure, exact, simulated, low, high in check.totals.values:
        label, form = _COLUMNS[measure]
        if exact or simulated:
            limits = f"{formatted(low, form)} to {formatted(high, form)}"
            rows.append((label, formatted(exact, form), formatted(simulated, form), limits))
    queue = check.evidence.first
    expected = reference(queue).capitalize()
    headings = ["The whole day", expected, "Simulated", "Its 95% confidence limits"]
    caption = (
        "Both are simulated, so about one pair in six is further apart than these limits."
        if queue.is_simulated
        else "About one exact figure in twenty falls outside such limits by chance."
    )
    return Table(pd.DataFrame(rows, columns=headings), {h: (h, "{}") for h in headings}, caption)


def intervals_table(check: Judgement) -> Block:
    """The intervals of one queue, both ways."""
    columns = {name: INTERVAL_COLUMNS[name] for name in ("start", "agents", "offered")}
    for name in ("service_level", "asa", "abandoned", "mean_in_system"):
        if f"simulated_{name}" not in check.intervals:
            continue
        columns[name] = INTERVAL_COLUMNS[name]
        columns[f"simulated_{name}"] = ("sim.", INTERVAL_COLUMNS[name][1])
    columns["distance"] = ("Distance", "{:.1%}")
    caption = "Each simulated figure stands to the right of its twin. The JSON holds every column."
    return Table(check.intervals, columns, caption)
