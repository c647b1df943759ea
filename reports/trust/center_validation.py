"""The view of a `CenterValidation`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ...model.center import Center
from ...validation.agreement.center_validation import CenterValidation
from ...validation.agreement.stand_ins import POOLED, SMALLER
from .. import style
from ..centers import skills
from ..centers.center import describe, inputs_section, listed
from ..day.scenario import counted
from ..page import Block, Bullets, Page, Section, Table
from .grounds import (
    HEADLINES,
    families_table,
    findings_sections,
    grounds,
    intervals_table,
    points,
    reach,
    settings,
    source,
    totals_table,
)
from .validation_charts import callers_chart, distance_chart, fan_chart, fans_chart, moments_chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADLINES = {
    "exact": HEADLINES,
    "stand-ins": HEADLINES | {
        "agree": "On simpler copies of this center, the simulation matches the exact answer.",
        "disagree": "The simulation of this center, or of a simpler copy, fails a check.",
    },
    "simulation": HEADLINES | {
        "agree": "The days that were judged match calltide's simulation of this center.",
        "disagree": "The days that were judged differ from calltide's simulation of this center.",
    },
}  # fmt: skip
_MOST_SHOWN = 4  # queues that get a section of their own
_MOST_LISTED = 12


def summary(check: CenterValidation) -> list[str]:
    """The center, what could be compared, the verdict and its grounds."""
    rows = _strongest_first(check)
    width = max(map(len, rows[:_MOST_LISTED]))
    each = [f"  {name:<{width}}  {_in_short(check.queues[name])}" for name in rows[:_MOST_LISTED]]
    rest = [f"  and {len(rows) - len(each)} more"] * (len(rows) > len(each))
    return [
        *describe(check.scenario),
        *source(check),
        *["", _what_was_compared(check)] * bool(check.reason),
        *(f"  {line}" for line in _stand_ins(check)),
        "",
        f"Verdict: {check.verdict}. {_HEADLINES[check.basis][check.verdict]}",
        *(f"  {line}" for line in grounds(check)),
        "",
        *each,
        *rest,
    ]


def figure(check: CenterValidation) -> "Figure":
    """Each queue's expected distribution over the day, with the simulated mean on it."""
    queues = check.evidence.shown
    chart = fans_chart({skills.short(name, 60): queues[name] for name in _shown(check)})
    return style.make_figure(chart.draw, chart.height)


def page(check: CenterValidation) -> Page:
    """The validation report."""
    center, shown = check.scenario, _shown(check)
    lead: list[Block] = [_what_was_compared(check)]
    if check.stand_ins:
        lead += [Bullets(list(_stand_ins(check))), "The tests found:"]
    lead += [Bullets(grounds(check)), _reach(check)]
    teams = getattr(check.exact or check.simulation, "teams", None) if not check.against else None
    routing: list[Block] = [skills.chart(center, teams)]
    if smaller := check.stand_ins.get(SMALLER):
        routing.append(replace(skills.chart(smaller), caption="The same in the smaller copy."))
    closeness: list[Block] = [
        _verdicts_table(check, shown),
        distance_chart(check),
        families_table(check),
    ]
    return Page(
        title="Validation report",
        subtitle=center.name,
        verdict=check.verdict,
        headline=_HEADLINES[check.basis][check.verdict],
        lead=lead,
        sections=[
            *findings_sections(check),
            Section("Who serves whom", routing),
            Section("How close are the two?", closeness),
            *(_queue_section(name, check.queues[name]) for name in shown),
            inputs_section(center, settings(check)),
        ],
    )


def _what_was_compared(check: CenterValidation) -> str:
    if check.basis == "exact":
        return (
            "Each queue's day was worked out in two independent ways: calculated exactly, and "
            f"simulated call by call {counted(check.replications, 'time')}."
        )
    if check.basis == "simulation":
        return (
            f"{check.reason} So these days were held against as many of calltide's own "
            "simulation, and not against an exact answer."
        )
    return f"{check.reason} So its own service levels were not checked. These were:"


def _stand_ins(check: CenterValidation) -> Iterator[str]:
    if not check.stand_ins:
        return
    center, pooled = check.scenario, check.stand_ins[POOLED]
    yield (
        f"A {POOLED} of full size, in which the queues are alike and every agent has every skill"
        f"{_without(center, pooled)}. Its total must behave as one queue does."
    )
    if smaller := check.stand_ins.get(SMALLER):
        kept, whole = list(smaller.queues), len(smaller.queues) == len(center.queues)
        peak = counted(smaller.staffing.sum(axis=0).max(), "agent")
        priority = " Its agents take queues in the order of their skills." * (
            center.pick != "order"
        )
        yield (
            f"A {SMALLER} of up to {peak}, with {'every queue' if whole else listed(kept)} and the "
            f"same skills{_without(center, smaller)}.{priority}"
        )
    if check.simulation:
        days = counted(check.simulation.replications, "day")
        yield f"The number of calls that come to each queue of the center itself, over {days}."


def _without(center: Center, copy: Center) -> str:
    lost = {
        "redials": any(center.queues[n].redial and not q.redial for n, q in copy.queues.items()),
        "errors of volume": center.is_uncertain and not copy.is_uncertain,
    }
    names = " or ".join(name for name, is_lost in lost.items() if is_lost)
    return f", but with no {names}" if names else ""


def _reach(check: CenterValidation) -> str:
    if check.verdict != "agree" or check.basis == "exact":
        return reach(check)
    if check.basis == "simulation":
        return "This shows that the two simulators agree. A mistake that both make would not show."
    return (
        "This shows that the simulator keeps the model's rules in the copies. The center runs on "
        "the same code, but its own figures have no exact answer to be checked against."
    )


def _strongest_first(check: CenterValidation) -> list[str]:
    """The queues that differ in the most tests come first, and otherwise the center's order."""
    return sorted(check.queues, key=lambda name: -len(check.queues[name].findings))


def _shown(check: CenterValidation) -> list[str]:
    return _strongest_first(check)[:_MOST_SHOWN]


def _in_short(queue: CenterValidation) -> str:
    if queue.verdict == "disagree":
        return f"disagree, in {counted(len(queue.findings), 'test')}"
    return f"{queue.verdict}, within {points(queue.distance_bound)} points"


def _verdicts_table(check: CenterValidation, shown: list[str]) -> Table:
    columns = {
        "queue": ("Queue", "{}"),
        "verdict": ("Verdict", "{}"),
        "distance": ("Distance seen", "{:.2%}"),
        "distance_bound": ("Proven within", "{:.2%}"),
        "tests": ("Tests", "{:,}"),
        "rejected": ("Found a difference", "{:,}"),
    }
    rest = len(check.verdicts) > len(shown)
    caption = f"Below, {len(shown)} of these have a section. The JSON holds all." * rest
    return Table(check.verdicts, columns, caption)


def _queue_section(name: str, check: CenterValidation) -> Section:
    queue = check.evidence.first
    charts = fan_chart(queue), moments_chart(queue), callers_chart(check)
    return Section(f"Queue: {name}", [*charts, totals_table(check), intervals_table(check)])
