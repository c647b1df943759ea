"""A fitted center: its queues beside what happened in them, and its teams."""

import numpy as np
from matplotlib.figure import Figure

from ...history.center_fit import CenterFit
from ...model.values import spoken
from .. import style
from ..centers import skills
from ..centers.center import listed
from ..day.scenario import counted
from ..page import Bullets, Chart, Facts, Page, Section, Table
from .fit import availability_advice, estimate_lines, estimates_of, what_happened

_PRINTED = 10  # of the largest queues
_FAR = 0.15  # a miss in a queue's service level that is pointed out
_TELLING = 100  # calls in the log, from which such a miss is not chance
_QUEUE_COLUMNS = {
    "queue": ("Queue", "{}"),
    "calls": ("Calls a day", "{:,.1f}"),
    "aht": ("Handle time (s)", "{:,.0f}"),
    "patience": ("Patience (s)", "{:,.0f}"),
    "logged_service_level": ("Service level", "{:.1%}"),
    "simulated_service_level": ("simulated", "{:.1%}"),
    "logged_abandon_rate": ("Hung up", "{:.1%}"),
    "simulated_abandon_rate": ("simulated", "{:.1%}"),
}
_TEAM_COLUMNS = {
    "team": ("Team", "{}"),
    "people": ("People", "{:,}"),
    "agent_hours": ("Agent-hours a day", "{:,.1f}"),
    "skills": ("Serves", "{}"),
}


def summary(fit: CenterFit) -> list[str]:
    """The largest queues beside what happened, and the estimates for the whole."""
    shown = fit.queues.head(_PRINTED)
    width = max(shown["queue"].str.len().max(), 5)
    rows = [
        f"  {row.queue:<{width}}{row.calls:>13,.1f}{row.logged_service_level:>15.1%}"
        f"{row.simulated_service_level:>11.1%}"
        for row in shown.itertuples()
    ]
    rest = len(fit.queues) - len(shown)
    return [
        f"{fit.scenario.name}: {_headline(fit)}",
        what_happened(fit.whole),
        *_comparison(fit),
        "",
        f"  {'Queue':<{width}}  Calls a day  Service level  simulated",
        *rows,
        *[f"  and {counted(rest, 'smaller queue')}"] * (rest > 0),
        "",
        *estimate_lines(_estimates(fit)),
        "",
        *availability_advice(fit.availability),
        *fit.scenario.notes,
    ]


def figure(fit: CenterFit) -> Figure:
    """Each queue's simulated service level against the real one."""
    chart = _queues_chart(fit)
    return style.make_figure(chart.draw, chart.height)


def page(fit: CenterFit) -> Page:
    """How well the center stands for the log, and then what it is made of."""
    figures, target = fit.summary, spoken(fit.whole.scenario.answer_within)
    caption = "Each figure that happened is followed by the one from simulating the fitted day."
    return Page(
        title="A center from the call log",
        subtitle=fit.scenario.name,
        headline=_headline(fit),
        lead=[what_happened(fit.whole), *_comparison(fit)],
        tiles={
            "Calls a day": f"{fit.whole.daily_calls.value:,.0f}",
            f"Answered in {target}": f"{figures['service_level']:.1%}",
            "Simulated": f"{figures['simulated_service_level']:.1%}",
        },
        sections=[
            Section("Queues", [_queues_chart(fit), Table(fit.queues, _QUEUE_COLUMNS, caption)]),
            Section("Teams", [skills.chart(fit.scenario), Table(fit.teams, _TEAM_COLUMNS)]),
            Section(
                "The whole center", [Facts(_estimates(fit)), *availability_advice(fit.availability)]
            ),
            Section("What was read, inferred and left out", [Bullets(fit.scenario.notes)]),
        ],
    )


def _headline(fit: CenterFit) -> str:
    return f"{counted(len(fit.queues), 'queue')}, served by {counted(len(fit.teams), 'team')}."


def _comparison(fit: CenterFit) -> list[str]:
    figures, queues = fit.summary, fit.queues
    misses = (queues["simulated_service_level"] - queues["logged_service_level"]).abs()
    far = queues["queue"][(misses > _FAR) & (queues["calls"] * len(fit.whole.days) >= _TELLING)]
    lines = [
        f"The service level was {figures['service_level']:.1%}. Simulated, the fitted day gives "
        f"{figures['simulated_service_level']:.1%}, and misses a queue's by "
        f"{100 * figures['queue_error']:.1f} points on average. It was fitted to the same days."
    ]
    if len(far):
        lines.append(
            f"Do not rely on it for {listed(list(far))}, where it misses by over {100 * _FAR:.0f} "
            "points. Those calls may have priority, or agents of their own."
        )
    return lines


def _estimates(fit: CenterFit) -> dict[str, str]:
    agents = fit.scenario.staffing.sum(axis=0).max()
    hours = f"up to {agents:,}, for {fit.teams['agent_hours'].sum():,.1f} agent-hours a day"
    return estimates_of(fit.whole, fit.availability_estimate) | {"Agents": hours}


def _queues_chart(fit: CenterFit) -> Chart:
    def draw(canvas: Figure) -> None:
        axes, queues = canvas.subplots(), fit.queues
        real, simulated = (100 * queues[f"{key}_service_level"] for key in ("logged", "simulated"))
        areas = 12 + 500 * np.asarray(queues["calls"] / queues["calls"].max())
        axes.scatter(real, simulated, s=areas, color=style.BLUE, alpha=0.5, lw=0)
        axes.plot((0, 100), (0, 100), color=style.GREY, lw=0.8)
        axes.set(xlabel="Service level in the log (%)", ylabel="Simulated (%)")

    caption = (
        "A circle for each queue, larger for more calls. On the diagonal the fitted center is "
        "right. A queue far below it probably has priority, which a log does not show."
    )
    return Chart(draw, caption, 3.6)
