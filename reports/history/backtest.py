"""A backtest: how far each model was from what happened, and how much that rests on staffing."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...history.on_duty import METHODS
from ...model.values import spoken
from ...validation.backtest.backtest import Backtest
from .. import style
from ..day.scenario import counted
from ..page import Block, Bullets, Chart, Page, Section, Table

_MODELS = {"calltide": "calltide", "erlang_a": "Erlang A", "erlang_c": "Erlang C"}
_MEASURES = {"abandon_rate": "Hung up", "service_level": "Service level", "asa": "Speed of answer"}
_MARKS: dict[str, dict[str, Any]] = {
    "calltide": {"marker": "o", "color": style.BLUE, "zorder": 3},
    "erlang_a": {"marker": "^", "color": style.ORANGE, "mfc": "none"},
    "erlang_c": {"marker": "x", "color": style.GREY},
}
_DAY_COLUMNS = {
    "day": ("Day", "{}"),
    "offered": ("Calls", "{:,}"),
    "abandoned": ("Hung up", "{:,}"),
    "calltide_abandoned": ("calltide", "{:,.0f}"),
    "erlang_a_abandoned": ("Erlang A", "{:,.0f}"),
    "service_level": ("Service level", "{:.1%}"),
    "calltide_service_level": ("calltide", "{:.1%}"),
    "erlang_a_service_level": ("Erlang A", "{:.1%}"),
    "erlang_c_service_level": ("Erlang C", "{:.1%}"),
    "asa": ("Speed of answer (s)", "{:,.0f}"),
    "calltide_asa": ("calltide", "{:,.0f}"),
    "erlang_a_asa": ("Erlang A", "{:,.0f}"),
}


def summary(test: Backtest) -> list[str]:
    """The predictions beside what happened, then what they depend on."""
    rows = [["", "Happened", *_MODELS.values()]]
    for measure, label in _MEASURES.items():
        scores = [test.score(model, measure) for model in _MODELS]
        level = [_level(measure, score["predicted"]) for score in scores]
        rows.append([label, _level(measure, scores[0]["actual"]), *level])
        rows.append(["  bias", "", *(_gap(measure, s["bias"], "+") for s in scores)])
        rows.append(["  error on a day", "", *(_gap(measure, s["day_error"]) for s in scores)])
    table = [f"{label:<17}" + "".join(f"{cell:>12}" for cell in cells) for label, *cells in rows]
    return [
        _subtitle(test) + ".",
        _headline(test),
        "",
        *table,
        "",
        *_findings(test),
        "",
        *test.notes,
    ]


def figure(test: Backtest) -> Figure:
    """Each day's prediction against what happened."""
    chart = _days_chart(test)
    return style.make_figure(chart.draw, chart.height)


def page(test: Backtest) -> Page:
    """The finding, the errors, and their dependence on the staffing."""
    tiles = {}
    for measure, label in _MEASURES.items():
        score = test.score("calltide", measure)
        tiles[label] = _level(measure, score["actual"])
        tiles[f"{label}, predicted"] = _level(measure, score["predicted"])
    method = [
        "Each day is predicted from its own calls and agents in each interval. Handle time, "
        "patience and balking come from the other days only. So this tests the queueing model, "
        "and not a forecast of the calls.",
        "A day's real counts already hold chance, and the models add chance to them again. That "
        "leans every model towards too much waiting, the more so the shorter the interval.",
        "Agents who are inferred from the calls carry some news of what happened: “available” and "
        "“queue” look at when callers queued. Only recorded logins make a blind test.",
        f"Service level is the share of all callers answered within {spoken(test.answer_within)}.",
        *test.notes,
    ]
    caption = "Each figure that happened is followed by its predictions."
    return Page(
        title="Predictions beside what happened",
        subtitle=_subtitle(test),
        headline=_headline(test),
        lead=[Bullets(_findings(test))],
        tiles=tiles,
        sections=[
            Section("Bias and error", [_days_chart(test), _scores_table(test)]),
            Section("How much depends on the staffing?", _staffing_blocks(test)),
            Section("How it was done", [Bullets(method)]),
            Section("Day by day", [Table(test.days, _DAY_COLUMNS, caption)]),
        ],
    )


def _level(measure: str, value: float) -> str:
    if not math.isfinite(value):
        return "endless" if value > 0 else "n/a"
    return f"{value:,.1f} s" if measure == "asa" else f"{value:.1%}"


def _gap(measure: str, value: float, sign: str = "") -> str:
    if not math.isfinite(value):
        return "n/a"
    return f"{value:{sign},.1f} s" if measure == "asa" else f"{100 * value:{sign}.1f} pts"


def _subtitle(test: Backtest) -> str:
    days = counted(len(test.days), test.history.day_word)
    calls = counted(test.days["offered"].sum(), "call")
    return f"{test.history.name}: {calls} in {days}, at intervals of {spoken(test.interval)}"


def _headline(test: Backtest) -> str:
    happened, predicted = test.days["abandoned"].sum(), test.abandons("calltide")[test.staffing]
    return f"{counted(happened, 'caller')} hung up, and calltide predicted {predicted:,.0f}."


def _findings(test: Backtest) -> list[str]:
    findings = []
    for measure, label in _MEASURES.items():
        score = test.score("calltide", measure)
        if not math.isfinite(score["bias_low"]):
            lean = "too few days to show a bias"
        elif score["bias_low"] <= 0 <= score["bias_high"]:
            lean = "no clear bias"
        else:
            side = "high" if score["bias"] > 0 else "low"
            lean = f"calltide is {_gap(measure, abs(score['bias']))} too {side}"
        errors = {name: test.score(m, measure)["day_error"] for m, name in _MODELS.items()}
        least = _gap(measure, min(errors.values()))
        best = " and ".join(name for name, size in errors.items() if _gap(measure, size) == least)
        findings.append(f"{label}: {lean}. Closest on a typical day: {best}, off by {least}.")
    ours, theirs = (sorted(test.abandons(model).values()) for model in ("calltide", "erlang_a"))
    findings.append(
        f"Over {len(ours)} ways to count the agents, calltide predicts {ours[0]:,.0f} to "
        f"{ours[-1]:,.0f} hang-ups, and Erlang A {theirs[0]:,.0f} to {theirs[-1]:,.0f}."
    )
    if test.unstable:
        findings.append(
            f"Erlang C lets nobody hang up, so its wait is endless in the {test.unstable:,} of "
            f"{len(test.intervals):,} intervals whose work would keep every agent busy."
        )
    return findings


def _days_chart(test: Backtest) -> Chart:
    def draw(canvas: Figure) -> None:
        panels = style.panels(canvas, len(_MEASURES))
        for axes, measure in zip(panels, _MEASURES, strict=True):
            _draw_days(axes, test.days, measure)
        canvas.legend(*panels[1].get_legend_handles_labels(), loc="outside upper left", ncols=3)

    caption = (
        "A mark for each day and model. On the diagonal the prediction was right, and above it too "
        "high. Erlang C is drawn for the service level only: it has no hang-ups, and its wait is "
        "often endless."
    )
    return Chart(draw, caption, height=3.4)


def _draw_days(axes: Axes, days: pd.DataFrame, measure: str) -> None:
    scale, unit = (1, "s") if measure == "asa" else (100, "%")
    for model, name in _MODELS.items():
        if model != "erlang_c" or measure == "service_level":
            predicted = scale * days[f"{model}_{measure}"]
            axes.plot(scale * days[measure], predicted, ls="", ms=4.5, label=name, **_MARKS[model])
    reach = (0, max(axes.get_xlim()[1], axes.get_ylim()[1]))
    axes.plot(reach, reach, color=style.GREY, lw=0.8)
    axes.set(xlim=reach, ylim=reach, xlabel=f"Happened ({unit})", ylabel=f"Predicted ({unit})")
    axes.set_title(_MEASURES[measure])


def _scores_table(test: Backtest) -> Table:
    headings = (
        "Measure", "Model", "Happened", "Predicted", "Bias", "95% limits", "Error on a day",
        "Error in an interval",
    )  # fmt: skip
    rows = []
    for measure, label in _MEASURES.items():
        for model, name in _MODELS.items():
            score = test.score(model, measure)
            levels = (_level(measure, score[key]) for key in ("actual", "predicted"))
            bias, low, high = (_gap(measure, score[f"bias{k}"], "+") for k in ("", "_low", "_high"))
            limits = low if low == "n/a" else f"{low.split()[0]} to {high}"
            errors = (_gap(measure, score[key]) for key in ("day_error", "interval_error"))
            rows.append((label, name, *levels, bias, limits, *errors))
    caption = (
        "Bias is the prediction less what happened, over the whole log. Error is the mean size of "
        "the miss, weighed by callers. Much of it is chance, which no model can foresee. A point "
        "(pts) is one percent of the callers."
    )
    return Table(pd.DataFrame(rows, columns=headings), {h: (h, "{}") for h in headings}, caption)


def _staffing_blocks(test: Backtest) -> list[Block]:
    methods = list(test.abandons("calltide"))

    def draw(canvas: Figure) -> None:
        axes, places = canvas.subplots(), np.arange(len(methods))
        for model in ("calltide", "erlang_a"):
            counts = list(test.abandons(model).values())
            axes.plot(counts, places, ls="", ms=7, label=_MODELS[model], **_MARKS[model])
        axes.axvline(test.days["abandoned"].sum(), color=style.INK, label="Happened")
        axes.set_yticks(places, methods)
        axes.set(xlabel="Callers who hang up", ylim=(len(methods) - 0.5, -0.5))
        axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
        style.legend(axes)

    ours = test.scores[test.scores["model"] == "calltide"]
    biases = ours.pivot(index="staffing", columns="measure", values="bias").loc[methods]
    frame = biases.assign(method=methods, counts=[METHODS[method] for method in methods])
    columns: dict[str, tuple[str, Any]] = {
        "method": ("Method", "{}"),
        **{m: (label, partial(_gap, m, sign="+")) for m, label in _MEASURES.items()},
        "counts": ("What it counts", "{}"),
    }
    caption = (
        "The same days, with the agents counted in each way that the log allows. The rest of this "
        f"page uses “{test.staffing}”."
    )
    return [Chart(draw, caption, 2.6), Table(frame, columns, "calltide's bias by each method.")]
