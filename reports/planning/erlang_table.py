"""The view of an `ErlangTable`."""

import math
from typing import TYPE_CHECKING, Any

from ...analytic.formulas.approximations import NAMES
from ...model.values import spoken
from ...planning.calculator import ErlangTable
from ...planning.targets import percent
from ..day.scenario import counted
from ..page import Chart, Page, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summary(result: ErlangTable) -> list[str]:
    """The answer, the table around it, and when not to believe it."""
    table = _table(result)
    rows = [[heading for heading, _ in table.columns.values()], *table.rows()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    marks = [" ", *(">" if agents == result.agents else " " for agents in result.table["agents"])]
    lines = [
        f"{mark} " + "  ".join(map(str.rjust, row, widths))
        for mark, row in zip(marks, rows, strict=True)
    ]
    return [_question(result), _answer(result), *_remarks(result), "", *lines, "", _caveat(result)]


def figure(result: ErlangTable) -> "Figure":
    """The service level against the agents."""
    from .. import style

    chart = _chart(result)
    return style.make_figure(chart.draw, chart.height)


def page(result: ErlangTable) -> Page:
    """The summary, with its picture."""
    return Page(
        "Erlang calculator",
        _answer(result),
        [_question(result), *_remarks(result), _caveat(result)],
        [Section("With more or fewer agents", [_chart(result), _table(result)])],
    )


def _question(result: ErlangTable) -> str:
    patience = f", patience {spoken(result.patience)}" if result.patience else ""
    return (
        f"{result.calls:,.10g} calls in {spoken(result.interval)}, handle time "
        f"{spoken(result.aht)}{patience}: work for {result.load:,.1f} agents without a pause."
    )


def _answer(result: ErlangTable) -> str:
    figures, agents = result.summary, counted(result.agents, "agent")
    if math.isinf(figures["mean_queue"]):
        return f"With {agents}, the center is unstable: its queue grows for as long as calls come."
    service = f"{figures['service_level']:.1%} answered within {spoken(result.answer_within)}"
    if result.given_agents is None:
        return f"By {NAMES[result.method]}, you need {agents}: {service}."
    return f"By {NAMES[result.method]}, with {agents}: {service}."


def _remarks(result: ErlangTable) -> list[str]:
    goal = f"The target of {percent(result.target)}"
    if result.max_occupancy < 1:
        goal += f", with occupancy of at most {percent(result.max_occupancy)},"
    remarks = []
    if result.given_agents is not None:
        remarks.append(f"{goal} takes {counted(result.needed[result.method], 'agent')}.")
    if result.patience:
        remarks.append(
            f"Erlang C, in which nobody hangs up, asks for {result.needed['erlang_c']:,}."
        )
    if result.shrinkage:
        people = counted(result.summary["rostered"], "person", "people")
        remarks.append(f"At {percent(result.shrinkage)} shrinkage, roster {people}.")
    return remarks


def _caveat(result: ErlangTable) -> str:
    if math.isinf(result.settling_time):
        return "A real day ends, so its queue does too: calltide solve works that out."
    minutes = math.ceil(result.settling_time / 60)
    wait = spoken(60 * minutes if minutes < 90 else 3600 * round(minutes / 60))
    return (
        f"A changing day differs for about {wait} after each change in calls or agents: "
        "calltide staff plans for that."
    )


def _seconds(wait: float) -> str:
    return "endless" if math.isinf(wait) else f"{wait:,.1f} s"


def _table(result: ErlangTable) -> Table:
    columns: dict[str, Any] = {
        "agents": ("Agents", "{:,}"),
        "rostered": result.shrinkage and ("Rostered", "{:,}"),
        "service_level": ("Service level", "{:.1%}"),
        "p_wait": ("Must wait", "{:.1%}"),
        "asa": ("Speed of answer", _seconds),
        "p_abandon": result.patience and ("Hang up", "{:.1%}"),
        "occupancy": ("Occupancy", "{:.1%}"),
        "erlang_c_service_level": result.patience and ("Erlang C's level", "{:.1%}"),
    }
    return Table(result.table, {name: form for name, form in columns.items() if form})


def _chart(result: ErlangTable) -> Chart:
    def draw(canvas: "Figure") -> None:
        from .. import style

        axes, rows = canvas.subplots(), result.table
        for method in result.needed:
            level = rows["service_level" if method == result.method else f"{method}_service_level"]
            line = style.ERLANG_LINES[method]
            axes.plot(rows["agents"], level, marker="o", label=NAMES[method], **line)
        axes.axhline(result.target, color=style.GREY, lw=1, label="Target")
        axes.set(xlabel="Agents", ylabel="Service level")
        axes.locator_params(axis="x", integer=True)
        style.percent_axis(axes)
        style.legend(axes)

    return Chart(draw, f"The share of callers answered within {spoken(result.answer_within)}.")
