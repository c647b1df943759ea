"""A test that rejects, in a planner's words: when, what, which way and by how much."""

from typing import Any

import pandas as pd

from ...model.values import spoken
from ...validation.agreement.comparisons import Comparison
from ...validation.agreement.judgement import Judgement
from ..day.scenario import brief, counted

FAMILY_NAMES = {
    "distribution": "Whole distribution of calls in the system, at each moment",
    "mean": "Mean calls in the system, at each moment",
    "arrivals": "Calls offered, in each interval and over the day",
    "interval": "Callers' outcomes, waits and busy time, in each interval",
    "day": "Callers' outcomes, waits and busy time, over the day",
}
_QUANTITIES = {
    "distribution": "chance of at most {k:,} in the system",
    "in_system": "mean calls in the system",
    "offered": "calls offered",
    "first_tries": "first tries",
    "spread": "spread of the calls from day to day",
    "redials": "redials",
    "lost": "callers who give up for good",
    "answered": "calls answered",
    "abandoned": "callers who hang up",
    "balked": "callers who leave at once",
    "blocked": "blocked calls",
    "immediate": "calls answered with no wait",
    "answered_in_time": "calls answered within {within}",
    "answered_late": "calls answered after more than {within}",
    "abandoned_in_time": "callers who hang up within {within}",
    "abandoned_short": "callers who hang up within {short}",
    "wait_seconds": "minutes waited by answered callers",
    "busy_seconds": "minutes that agents spend on calls",
    "team_seconds": "minutes spent on calls",
    "queue_seconds": "minutes spent in the queue",
}


def reference(queue: Comparison) -> str:
    """A word for what the simulated days were held against."""
    return "expected" if queue.is_simulated else "exact"


def in_words(check: Judgement, findings: pd.DataFrame) -> pd.DataFrame:
    """Some of its tests as text: `when`, `what`, `exact`, `simulated` and `difference`."""
    rows = [_worded(finding, check) for finding in findings.itertuples()]
    return pd.DataFrame(rows, columns=["when", "what", "exact", "simulated", "difference"])


def sentences(check: Judgement, most: int = 3) -> list[str]:
    """The strongest finding of each of the first few quantities."""
    findings, queue = check.findings, check.evidence.first
    chosen = findings.drop_duplicates("quantity").head(most)
    lines = []
    for finding, row in zip(chosen.itertuples(), in_words(check, chosen).values, strict=True):
        when, what, exact, simulated, difference = row
        if when == "whole day":
            when = "Over the whole day"
        else:
            when = ("From " if " to " in when else "At ") + when
        timed = findings[(findings["quantity"] == finding.quantity) & (findings["interval"] >= 0)]
        more, intervals = "", timed["interval"].nunique()
        if intervals > (finding.when != "whole day"):
            earliest = timed.sort_values(["interval", "seconds"])["when"].iloc[0]
            more = (
                f" It shows in {counted(intervals, 'interval')}, "
                f"first at {brief(queue.scenario, earliest)}."
            )
        lines.append(
            f"{when}, {what}: {simulated} simulated against {exact} {reference(queue)} "
            f"({difference}).{more}"
        )
    return lines


def _worded(finding: Any, check: Judgement) -> tuple[str, ...]:
    evidence, part = check.evidence, getattr(finding, "of", None)
    part = part if isinstance(part, str) else None
    day = evidence.queues.get(part or "", evidence.first).scenario
    what = _QUANTITIES[finding.quantity].format(
        k=finding.k, within=spoken(day.answer_within), short=spoken(day.short_abandons)
    )
    if part is not None:
        what = f"{what} in {'team ' * (finding.quantity == 'team_seconds')}{part}"
    exact, simulated = finding.exact, finding.simulated
    direction = "higher" if simulated > exact else "lower"
    if finding.quantity == "distribution":
        figures = f"{exact:.1%}", f"{simulated:.1%}"
        difference = f"{100 * abs(simulated - exact):.1f} points {direction}"
    else:
        unit = 60 if finding.quantity.endswith("_seconds") else 1
        figures = _amount(exact / unit), _amount(simulated / unit)
        comparable = exact > simulated / 100
        share = abs(simulated / exact - 1) if comparable else 0
        difference = f"{share:.{1 if share > 0.01 else 2}%} " * comparable + direction
    return brief(day, finding.when), what, *figures, difference


def _amount(value: float) -> str:
    return (
        f"{value:,.1f}"
        if value >= 100
        else f"{value:.2f}"
        if value >= 1
        else f"{round(value, 6):.3g}"
    )
