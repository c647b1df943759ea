"""A fitted scenario: the estimates, how they were reached, and how well the model suits the log."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...history.assumptions import Check
from ...history.estimates import CONFIDENCE, Estimate
from ...history.fit import Fit
from ...history.on_duty import CALIBRATED, METHODS
from ...model.values import spoken
from .. import style
from ..day.scenario import counted, draw_staffing, formatted, span
from ..page import Block, Bullets, Chart, Facts, Page, Section, Table

_ASSUMPTIONS = {
    "arrivals": "calls arrive at random (Poisson)",
    "volume": "like days differ only by chance",
    "handle_time": "handle time is exponential",
    "patience": "patience is exponential",
}
_TOPICS = {
    "arrivals": "how calls bunch",
    "volume": "how much days vary",
    "handle_time": "the spread of handle times",
    "patience": "when callers give up",
}
_MEANINGS = {
    "Volume error": "Volume error is how far a day's calls stray from those of like days, beyond "
    "chance, and period error the same for each half hour within its day.",
    "Redial": "Redial is the share of unanswered callers who ring again.",
    "Availability": "Availability is the share of their presence for which agents can take calls. "
    "Wrap-up, breaks and other work take the rest.",
}
_COUNTS = METHODS | {CALIBRATED: "agents present, times their availability"}
_FINDINGS = {"fits": "yes", "close": "nearly", "differs": "no"}
_BAND: dict[str, Any] = {"color": style.SKY, "alpha": 0.35, "lw": 0}
# For each curve: the horizontal axis, the vertical axis and the caption.
_CURVES = {
    "arrivals": (
        "Gap to the next call (1 is the usual gap at that moment)",
        "Gaps at least this long",
        "If callers ring independently of each other, the lines coincide. Calls that come in "
        "bursts pull the left of the log's line down. Gaps are scaled every 5 minutes, so a busy "
        "hour does not count as a burst.",
    ),
    "handle_time": (
        "Time since the answer (s)",
        "Calls still going on",
        "In the model a call is as likely to end in its first minute as in its tenth. Where the "
        "log's line is higher, fewer calls have ended by then than the model expects.",
    ),
    "patience": (
        "Time in the queue (s)",
        "Callers willing to wait this long",
        "Answered callers count for as long as they waited (the Kaplan-Meier estimate). Where the "
        "log's line is lower, callers give up sooner than the model expects.",
    ),
}
_INTERVAL_COLUMNS = {
    "start": ("Start", "{}"),
    "calls": ("Calls", "{:,.1f}"),
    "agents": ("Agents", "{:,}"),
    "aht": ("Handle time (s)", "{:,.0f}"),
    "logged": ("Calls in the log", "{:,}"),
    "logged_abandon_rate": ("Hung up", "{:.1%}"),
    "logged_service_level": ("Service level", "{:.1%}"),
    "logged_asa": ("Speed of answer (s)", "{:,.1f}"),
}


def summary(fit: Fit) -> list[str]:
    """What happened, what was estimated, and what to bear in mind."""
    day, totals = fit.scenario, fit.totals
    period = f"{span(day)} in " * (day.start is not None) + counted(len(day), "interval")
    return [
        f"{day.name}: {period} of {spoken(day.interval)}.",
        what_happened(fit),
        f"Service level {totals['service_level']:.1%} within {spoken(day.answer_within)}, "
        f"speed of answer {totals['asa']:,.1f} s.",
        "",
        *estimate_lines(estimates_of(fit, fit.availability_estimate)),
        "Does the log suit the model?",
        *(f"  {_verdict(name, check)}" for name, check in fit.checks.items()),
        "",
        *availability_advice(fit.availability),
        *day.notes,
    ]


def figure(fit: Fit) -> Figure:
    """The fitted day."""
    chart = _day_chart(fit)
    return style.make_figure(chart.draw, chart.height)


def page(fit: Fit) -> Page:
    """The estimates first, then the evidence for each assumption."""
    day, totals = fit.scenario, fit.totals
    checks = dict(fit.checks)
    if day.volume_error.any():  # the scenario allows for it
        del checks["volume"]
    failed = [_TOPICS[name] for name, check in checks.items() if check.finding == "differs"]
    advice = (
        f"The log departs from the model in: {'; '.join(failed)}. “calltide backtest” shows "
        "how far the predictions miss, and “calltide stress” which assumption matters most."
        if failed
        else "No check found the log far from what the model assumes."
    )
    caption = "The first four columns are the scenario. The others are what happened."
    return Page(
        title="A scenario from the call log",
        subtitle=day.name,
        headline=what_happened(fit),
        lead=[advice, *availability_advice(fit.availability)],
        tiles={
            "Calls a day": f"{fit.daily_calls.value:,.0f}",
            "Handle time": f"{fit.aht.value:,.0f} s",
            "Patience": "No hang-ups" if day.patience is None else f"{fit.patience.value:,.0f} s",
            "Hung up": f"{totals['abandon_rate']:.1%}",
            f"Answered in {spoken(day.answer_within)}": f"{totals['service_level']:.1%}",
            "Speed of answer": formatted(totals["asa"], "{:,.1f} s"),
        },
        sections=[
            Section("The fitted day", [_day_chart(fit), *_estimates_blocks(fit)]),
            Section("What was read, inferred and left out", [Bullets(day.notes)]),
            Section("How many agents were there?", _staffing_blocks(fit)),
            *(_check_section(name, check) for name, check in fit.checks.items()),
            Section("Intervals", [Table(fit.intervals, _INTERVAL_COLUMNS, caption)]),
        ],
    )


def what_happened(fit: Fit) -> str:
    words = {"answered": "answered", "abandoned": "hung up", "balked": "left at once"}
    words |= {"blocked": "blocked", "diverted": "sent elsewhere"}
    shown = [name for name in words if fit.totals[name] or name == "abandoned"]
    fates = ", ".join(f"{fit.totals[name]:,} {words[name]}" for name in shown)
    days = f" in {counted(len(fit.days), fit.history.day_word)}" * (len(fit.days) > 1)
    return f"{counted(fit.totals['offered'], 'call')}{days}: {fates}."


def _with_limits(estimate: Estimate, text: Callable[[float], str]) -> str:
    limits = f" ({text(estimate.low)} to {text(estimate.high)})"
    return text(estimate.value) + limits * math.isfinite(estimate.high)


def estimate_lines(estimates: dict[str, str]) -> list[str]:
    """The estimates as a summary prints them."""
    heading = f"Estimates, with {CONFIDENCE:.0%} confidence limits:"
    return [heading, *(f"  {label:<14}{text}" for label, text in estimates.items())]


def availability_advice(availability: float | None) -> list[str]:
    """How to plan in people present, if that is more than the agents who take calls."""
    if availability is None or round(availability, 2) == 1:
        return []
    return [
        f"Agents could take calls for {availability:.0%} of the time that they were present. To "
        f"plan in people present, give calltide staff --availability {availability:.0%}."
    ]


def estimates_of(fit: Fit, availability: Estimate) -> dict[str, str]:
    """Each estimate in words, under its label."""
    share, demand = "{:.1%}".format, fit.demand
    further = {
        "Volume error": (demand.volume_error, share),
        "Period error": (demand.period_error, share),
        "Redial": (demand.redial, share),
        "Redial after": (demand.redial_after, "{:,.0f} s".format),
        "Availability": (availability, share),
    }
    seconds, agents = "{:,.1f} s".format, fit.scenario.staffing
    own, hours = fit.agent_hours[fit.staffing], sorted(fit.agent_hours.values())
    others = f"; {hours[0]:,.1f} to {hours[-1]:,.1f} by the {len(hours)} ways to count"
    return {
        "Calls a day": _with_limits(fit.daily_calls, "{:,.0f}".format),
        "Handle time": _with_limits(fit.aht, seconds),
        "Patience": "unknown" + f", but over {seconds(fit.patience.low)}" * (fit.patience.low > 0)
        if fit.scenario.patience is None
        else _with_limits(fit.patience, seconds),
        "Balking": _with_limits(fit.balk, "{:.1%}".format)
        if fit.balk.value
        else "not shown by the log",
        **{key: _with_limits(*shown) for key, shown in further.items() if shown[0].value >= 0},
        "Agents": f"up to {agents.max():,}, for {own:,.1f} agent-hours a day"
        + others * (hours[-1] - hours[0] >= 0.1),
    }


def _estimates_blocks(fit: Fit) -> list[Block]:
    estimates = estimates_of(fit, fit.availability_estimate)
    return [
        Facts(estimates),
        f"Brackets hold {CONFIDENCE:.0%} confidence limits. Patience is longer than the wait of "
        "those who hung up, because it also counts the callers who held on until they were "
        "answered. Balking is the share of callers who leave at once when no agent is free.",
        *filter(None, [" ".join(text for key, text in _MEANINGS.items() if key in estimates)]),
    ]


def _verdict(name: str, check: Check) -> str:
    question = _ASSUMPTIONS[name][0].upper() + _ASSUMPTIONS[name][1:]
    if check.finding == "unknown":
        return f"{question}: cannot tell from this log."
    size = (
        f"they vary by {check.gap:.0%} beyond chance"
        if name == "volume"
        else f"off by up to {100 * check.gap:.1f} points"
    )
    detail = "" if check.finding == "fits" else f", {size}"
    return f"{question}: {_FINDINGS[check.finding]}{detail}."


def _day_chart(fit: Fit) -> Chart:
    day, table = fit.scenario, fit.intervals

    def draw(canvas: Figure) -> None:
        above, below = canvas.subplots(2, sharex=True)
        low, high = (np.append(table[n], table[n].iloc[-1]) for n in ("calls_low", "calls_high"))
        style.stairs(above, day, day.calls, color=style.BLUE, label="Calls")
        limits = f"{CONFIDENCE:.0%} limits"
        above.fill_between(style.hours(day), low, high, step="post", label=limits, **_BAND)
        above.set(ylabel=f"Calls per {spoken(day.interval)}", ylim=(0, None))
        style.legend(above)
        draw_staffing(below, day)

    caption = (
        "Calls and agents in the scenario. Workload is the number of agents that the calls would "
        "keep busy without a pause."
    )
    return Chart(draw, caption, height=4.6)


def _staffing_blocks(fit: Fit) -> list[Block]:
    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        for method in fit.agent_hours:
            look = {"color": style.INK, "zorder": 3} if method == fit.staffing else {"lw": 1.0}
            style.stairs(axes, fit.scenario, fit.agents[method], label=method, **look)
        axes.set(ylabel="Agents", ylim=(0, None))
        style.time_axis(axes, fit.scenario)
        style.legend(axes)

    ways = pd.DataFrame(
        [(method, hours, _COUNTS[method]) for method, hours in fit.agent_hours.items()],
        columns=["method", "hours", "counts"],
    )
    columns = {
        "method": ("Method", "{}"),
        "hours": ("Agent-hours a day", "{:,.1f}"),
        "counts": ("What it counts", "{}"),
    }
    caption = (
        f"Each way of counting agents that this log allows. The scenario takes “{fit.staffing}”, "
        "rounded to whole agents. --staffing chooses another."
    )
    return [Chart(draw, caption), Table(ways, columns)]


def _check_section(name: str, check: Check) -> Section:
    title = _verdict(name, check).removesuffix(".")
    if check.finding == "unknown":
        needs = "several weeks of days" if name == "volume" else "30 cases, timed to the second"
        return Section(title, [f"This check needs {needs}."])

    def draw(canvas: Figure) -> None:
        axes = canvas.subplots()
        if name == "volume":
            _draw_volume(axes, check.curve)
        else:
            curve = check.curve
            axes.plot(curve["time"], curve["seen"], color=style.INK, label="The log")
            axes.plot(curve["time"], curve["model"], "--", color=style.BLUE, label="The model")
            axes.set(xlabel=_CURVES[name][0], ylabel=_CURVES[name][1], xlim=(0, None), ylim=(0, 1))
            style.percent_axis(axes)
        style.legend(axes)

    caption = (
        "Each day's calls, less the mean of like days: those of the same weekday, where the log "
        "has dates. If chance were the only cause, all the dots would lie in the band."
        if name == "volume"
        else _CURVES[name][2]
    )
    p_value = "below 0.001" if check.p_value < 0.001 else f"= {check.p_value:.3f}"
    return Section(title, [Chart(draw, f"{caption} From {check.size:,} cases; p {p_value}.", 2.8)])


def _draw_volume(axes: Axes, days: pd.DataFrame) -> None:
    places = np.arange(1, len(days) + 1)
    axes.plot(places, days["seen"] - days["model"], "o", ms=4, color=style.INK, label="The log")
    axes.fill_between(
        places, -days["chance"], days["chance"], step="mid", label="Chance alone", **_BAND
    )
    axes.set(xlabel="Day of the log", ylabel="Calls above or below like days")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
