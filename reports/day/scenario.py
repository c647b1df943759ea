"""A scenario in words and in a picture, and the parts that the pages about a day share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.clock import DAY
from ...model.scenario import UNLIMITED, Scenario
from ...model.values import spoken
from .. import style
from ..page import Block, Bullets, Chart, Facts, Section, Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INTERVAL_COLUMNS = {
    "start": ("Start", "{}"),
    "agents": ("Agents", "{:,}"),
    "offered": ("Offered", "{:,.1f}"),
    "answered": ("Answered", "{:,.1f}"),
    "abandoned": ("Hung up", "{:,.2f}"),
    "balked": ("Left at once", "{:,.2f}"),
    "blocked": ("Blocked", "{:,.2f}"),
    "redials": ("Redials", "{:,.2f}"),
    "lost": ("Lost", "{:,.2f}"),
    "p_immediate": ("No wait", "{:.1%}"),
    "service_level": ("Service level", "{:.1%}"),
    "asa": ("Speed of answer (s)", "{:,.1f}"),
    "occupancy": ("Occupancy", "{:.1%}"),
    "mean_queue": ("Mean queue", "{:,.2f}"),
    "mean_in_system": ("Mean in system", "{:,.1f}"),
}
_STATED = ("Forecast error", "Redials", "At closing")  # facts that a summary gives too


def formatted(value: float | None, form: str) -> str:
    """A figure as text, or "n/a" where there was nothing to divide by."""
    return "n/a" if value is None or np.isnan(value) else form.format(value)


def counted(count: float, noun: str, plural: str = "") -> str:
    """A count with its noun: "1 interval", "2,400 intervals"."""
    return f"{count:,.0f} {noun if round(count) == 1 else plural or noun + 's'}"


def span(scenario: Scenario) -> str:
    """From when to when, such as "2026-03-17 08:00 to 18:00"."""
    first, *_, last = scenario.clock.labels()
    same_day = first.rpartition(" ")[0] == last.rpartition(" ")[0]
    return f"{first} to {last.rpartition(' ')[2] if same_day else last}"


def known_as(scenario: Scenario) -> str:
    """The scenario's name, or else its period if it has clock times."""
    return scenario.name or (span(scenario) if scenario.start is not None else "")


def brief(scenario: Scenario, label: str) -> str:
    """A clock label, without its date if the scenario lasts no more than a day."""
    within_a_day = len(scenario) * scenario.interval <= DAY
    return label.removeprefix(f"{scenario.clock.first_date} ") if within_a_day else label


def describe(scenario: Scenario) -> list[str]:
    """The opening lines of a summary: the day, how it was read, and what is assumed."""
    facts = _facts(scenario)
    title = f"{scenario.name}: " if scenario.name else ""
    agents = "" if scenario.agents is None else f", {facts['Agents']} agent"
    plural = "s" * (bool(agents) and facts["Agents"] != "1")
    patience = f"Patience {facts['Mean patience']}."
    if scenario.patience is None:
        patience = f"No patience was given, so {_without_patience(scenario)}."
    balking = f" Of callers who must wait, {facts['Balking']} leave at once." * bool(
        scenario.balk.any()
    )
    return [
        f"{title}{facts['Period']}, {counted(scenario.calls.sum(), 'call')}{agents}{plural}.",
        f"Handle time {facts['Mean handle time']}. {patience}{balking}",
        *(f"{label}: {facts[label]}." for label in _STATED if label in facts),
        *scenario.notes,
    ]


def is_left_waiting(scenario: Scenario) -> bool:
    """Whether `abandoned` can only mean callers who were still waiting when the agents went."""
    return _ends_unstaffed(scenario) and bool(np.isinf(scenario.patience_or_inf).all())


def abandoned_label(scenario: Scenario) -> str:
    """What to call the callers who waited in vain."""
    return "Left waiting at closing" if is_left_waiting(scenario) else "Hung up"


def interval_columns(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """`INTERVAL_COLUMNS`, with the headings that are true of this day."""
    return INTERVAL_COLUMNS | {"abandoned": (abandoned_label(scenario), "{:,.2f}")}


def service_level_rule(scenario: Scenario) -> str:
    """What the service level counts, in a sentence."""
    abandons = {
        "against": "Callers who hang up count against it",
        "excluded": "Callers who hang up are left out",
        "met": "Callers who hang up within that time count as answered",
    }[scenario.count_abandons]
    if scenario.short_abandons and scenario.count_abandons != "excluded":
        abandons += f", but those who do so within {spoken(scenario.short_abandons)} are left out"
    return f"The share of callers answered within {spoken(scenario.answer_within)}. {abandons}."


def tiles(scenario: Scenario, totals: Mapping[str, Any]) -> dict[str, str]:
    """A day's headline figures, from its totals."""
    offered = totals["offered"] or np.nan
    shares = {
        abandoned_label(scenario): totals["abandoned"] / offered,
        **({"Left at once": totals["balked"] / offered} if scenario.balk.any() else {}),
        **({} if scenario.lines is None else {"Blocked": totals["blocked"] / offered}),
    }
    redials = {}
    if "redials" in totals:
        callers = totals["offered"] - totals["redials"] or np.nan
        redials["Redials"] = formatted(totals["redials"] / offered, "{:.1%}")
        redials["Callers lost"] = formatted(totals["lost"] / callers, "{:.1%}")
    return {
        "Calls offered": f"{totals['offered']:,.0f}",
        f"Service level ({spoken(scenario.answer_within)})": formatted(
            totals["service_level"], "{:.1%}"
        ),
        "Speed of answer": formatted(totals["asa"], "{:,.1f} s"),
        **{label: formatted(share, "{:.1%}") for label, share in shares.items()},
        **redials,
        "Occupancy": formatted(totals["occupancy"], "{:.1%}"),
    }


def draw_calls(axes: Axes, scenario: Scenario) -> None:
    """The calls expected in each interval."""
    style.stairs(axes, scenario, scenario.calls, fill=True, color=style.SKY)
    axes.set(ylabel=f"Calls per {spoken(scenario.interval)}", ylim=(0, None))
    style.time_axis(axes, scenario)


def draw_staffing(axes: Axes, scenario: Scenario) -> None:
    """The agents, over the work that arrives."""
    style.stairs(axes, scenario, scenario.load, fill=True, color=style.PALE, label="Workload")
    if scenario.agents is not None:
        style.stairs(axes, scenario, scenario.agents, color=style.INK, label="Agents")
    axes.set(ylabel="Agents", ylim=(0, None))
    style.time_axis(axes, scenario)
    style.legend(axes)


def day_chart(scenario: Scenario) -> Chart:
    """Calls above, agents and workload below."""

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2, sharex=True)
        draw_calls(above, scenario)
        draw_staffing(below, scenario)

    caption = (
        "Calls expected, and agents on duty. Workload is the number of agents that the calls would "
        "keep busy without a pause: where it rises above the agents, a queue builds."
    )
    return Chart(draw, caption, height=4.2)


def figure(scenario: Scenario) -> Figure:
    """What `plot` shows of a scenario."""
    chart = day_chart(scenario)
    return style.make_figure(chart.draw, chart.height)


def intervals_table(
    intervals: pd.DataFrame, caption: str = "", scenario: Scenario | None = None
) -> Table:
    """The usual columns, less the outcomes that never happen on this day."""
    unused = {name for name in ("balked", "blocked") if not intervals[name].any()}
    known = INTERVAL_COLUMNS if scenario is None else interval_columns(scenario)
    columns = {name: form for name, form in known.items() if name in {*intervals} - unused}
    return Table(intervals, columns, caption)


def inputs_section(scenario: Scenario, settings: Mapping[str, str] | None = None) -> Section:
    """The scenario and the run's own `settings`, such as the seed."""
    facts = _facts(scenario)
    facts |= {key: facts[key][0].upper() + facts[key][1:] for key in _STATED if key in facts}
    blocks: list[Block] = [Facts(facts | dict(settings or {}))]
    if scenario.notes:
        blocks.append(Bullets(scenario.notes))
    return Section("Inputs", blocks)


def _range(values: Any, text: Callable[[Any], str]) -> str:
    low, high = text(values.min()), text(values.max())
    return low if low == high else f"{low} to {high}"


def _ends_unstaffed(scenario: Scenario) -> bool:
    return scenario.agents is not None and not scenario.agents[-1]


def _without_patience(scenario: Scenario) -> str:
    return "callers wait until closing" if _ends_unstaffed(scenario) else "nobody hangs up"


def _errors(scenario: Scenario) -> str:
    errors = {
        "a day's calls": scenario.volume_error,
        f"each {spoken(scenario.period)}": scenario.period_error,
    }
    open_ = scenario.calls > 0 if scenario.calls.any() else slice(None)
    return ", and ".join(
        f"{_range(error[open_], '{:.1%}'.format)} on {what}"
        for what, error in errors.items()
        if error.any()
    )


def _facts(scenario: Scenario) -> dict[str, str]:
    intervals = f"{counted(len(scenario), 'interval')} of {spoken(scenario.interval)}"
    facts = {
        "Files": ", ".join(path.name for path in scenario.inputs),
        "Period": intervals if scenario.start is None else f"{span(scenario)} in {intervals}",
        "Calls expected": f"{scenario.calls.sum():,.1f}".removesuffix(".0"),
        "Agents": "" if scenario.agents is None else _range(scenario.agents, "{:,}".format),
        "Mean handle time": _range(scenario.aht, spoken),
        "Mean patience": f"None given, so {_without_patience(scenario)}"
        if scenario.patience is None
        else _range(scenario.patience, lambda s: "endless" if np.isinf(s) else spoken(s)),
        "Balking": _range(scenario.balk, lambda share: f"{100 * share:.3g}%"),
        "Lines": _range(
            scenario.lines_or_unlimited, lambda n: "no limit" if n == UNLIMITED else f"{n:,}"
        ),
        "At a shift's end": "Agents finish their calls"
        if scenario.shift_end == "finish"
        else "Calls in progress go back to the head of the queue",
        "At closing": "no agents are left, so callers who are still waiting "
        + ("are never answered" if is_left_waiting(scenario) else "count as hung up")
        if _ends_unstaffed(scenario)
        else "",
        "Forecast error": _errors(scenario),
        "Redials": f"{100 * scenario.redial:.3g}% of unanswered callers ring again, after "
        f"{spoken(scenario.redial_after)} on average"
        if scenario.redial
        else "",
        "Service level": service_level_rule(scenario),
        "Calls at the start": f"{scenario.initial:,}" if scenario.initial else "",
    }
    return {label: text for label, text in facts.items() if text}
