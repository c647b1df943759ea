"""A backtest: how far to trust calltide at this center, and how far each model missed."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...history.on_duty import CALIBRATED, METHODS
from ...model.values import spoken
from ...validation.backtest.backtest import Backtest
from ...validation.backtest.calibration import RANGE
from .. import style
from ..day.scenario import counted, formatted
from ..page import Block, Bullets, Chart, Page, Section, Table

_MODELS = {"calltide": "calltide", "erlang_a": "Erlang A", "erlang_c": "Erlang C"}
_MEASURES = {"service_level": "Service level", "abandon_rate": "Hung up", "asa": "Speed of answer"}
_ENOUGH_DAYS = 10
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
    "service_level": ("Service level", "{:.1%}"),
    "calltide_service_level": ("calltide", "{:.1%}"),
    "calltide_service_level_low": ("from", "{:.0%}"),
    "calltide_service_level_high": ("to", "{:.0%}"),
    "erlang_a_service_level": ("Erlang A", "{:.1%}"),
    "erlang_c_service_level": ("Erlang C", "{:.1%}"),
    "asa": ("Speed of answer (s)", "{:,.0f}"),
    "calltide_asa": ("calltide", "{:,.0f}"),
}


def summary(test: Backtest) -> list[str]:
    """The verdict, the predictions beside what happened, and then what they depend on."""
    rows = [["", "Happened", *_MODELS.values()]]
    for measure, label in _MEASURES.items():
        scores = [test.score(model, measure) for model in _MODELS]
        level = [_level(measure, score["predicted"]) for score in scores]
        rows.append([label, _level(measure, scores[0]["actual"]), *level])
        rows.append(["  bias", "", *(_gap(measure, s["bias"], "+") for s in scores)])
        rows.append(["  error on a day", "", *(_gap(measure, s["day_error"]) for s in scores)])
        rows.append(["  days in range", "", formatted(scores[0]["coverage"], "{:.0%}")])
    table = [f"{label:<17}" + "".join(f"{cell:>12}" for cell in cells) for label, *cells in rows]
    return [
        _verdict(test),
        *_explanation(test),
        "",
        _subtitle(test) + ".",
        *table,
        "",
        *_findings(test),
        "",
        *test.notes,
    ]


def figure(test: Backtest) -> Figure:
    """Each day's service level, beside its prediction and range."""
    chart = _ranges_chart(test)
    return style.make_figure(chart.draw, chart.height)


def page(test: Backtest) -> Page:
    """The verdict, the errors, and their dependence on the staffing."""
    score = test.score("calltide", "service_level")
    tiles = {
        "Service level": _level("service_level", score["actual"]),
        "Predicted": _level("service_level", score["predicted"]),
        "Error on a day": _gap("service_level", score["day_error"]),
        f"Days in their {RANGE:.0%} range": f"{score['coverage']:.0%}",
        "Hung up": f"{test.days['abandoned'].sum():,}",
        "Hung up, predicted": f"{test.abandons('calltide')[test.staffing]:,.0f}",
    }
    caption = "Each figure that happened is followed by its predictions."
    errors: list[Block] = [Bullets(_findings(test)), _days_chart(test), _scores_table(test)]
    return Page(
        title="Predictions beside what happened",
        subtitle=_subtitle(test),
        headline=_verdict(test),
        lead=_explanation(test),
        tiles=tiles,
        sections=[
            Section("Each day and its range", [_ranges_chart(test)]),
            Section("Bias and error", errors),
            Section("How much depends on the staffing?", _staffing_blocks(test)),
            Section("How it was done", [Bullets([*_method(test), *test.notes])]),
            Section("Day by day", [Table(test.days, _DAY_COLUMNS, caption)]),
        ],
    )


def _verdict(test: Backtest) -> str:
    points = counted(max(math.ceil(100 * test.within), 1), "point")
    return f"At this center, expect calltide to be within {points} on a day."


def _explanation(test: Backtest) -> list[str]:
    """What the verdict means, and what most limits it."""
    blind, chance, hindsight = (
        f"{100 * test.errors[key]:.1f} points" for key in ("blind", "chance", "hindsight")
    )
    staffing = (
        f"the way of counting agents, “{test.staffing}”. Try without --staffing"
        if test.staffing != CALIBRATED
        else "staffing: the log does not name the agents, so nothing shows who was there"
        if test.presence is None
        else "staffing: how much of the agents' presence serves calls differs from day to day, or "
        "they cannot all take every call"
    )
    limits = {
        "chance": f"chance, which alone would give {chance}. No model can foresee it",
        "handle_time": "handle time, which differs from day to day. With each day's own mean, the "
        f"miss would be {hindsight}",
        "staffing": staffing,
    }
    lines = [
        f"That is the service level on 9 days in 10, once the day's calls and agents are known. "
        f"The usual miss is {blind}.",
        f"What most limits it is {limits[test.main_limit]}.",
    ]
    if len(test.days) < _ENOUGH_DAYS:
        days = counted(len(test.days), test.history.day_word)
        lines.append(f"This rests on only {days}. Give a month for a firm answer.")
    if test.staffing != CALIBRATED:
        lines.append(
            "This test is not blind: the agents were counted on the day that is predicted."
        )
    return lines


def _method(test: Backtest) -> list[str]:
    known = "who was there" if test.presence or test.staffing != CALIBRATED else "nothing else"
    lines = [
        f"A prediction knows when its day's calls came, and {known}. Handle times and patience, "
        "with their shapes, come from the other days. So this tests the queueing model, and not a "
        "forecast of the calls.",
        "calltide's simulator replays the day's own arrivals, so their chance counts once. Erlang "
        "A and C take the count in each interval.",
        "A range is as wide as the misses on the other days call for.",
        f"Service level is the share of all callers answered within {spoken(test.answer_within)}.",
    ]
    if test.staffing == CALIBRATED:
        hang_ups, waits = (test.mean(test.days[f"{key}_factor"]) for key in ("hang_up", "wait"))
        lines.insert(
            2,
            "Each model is calibrated on the other days: its agents to give their service level, "
            f"and then its hang-ups and waits. calltide's were multiplied by {hang_ups:.2f} and "
            f"{waits:.2f}. So a small bias is to be expected, and the error on a day is the test.",
        )
    return lines


def _ranges_chart(test: Backtest) -> Chart:
    def draw(canvas: Figure) -> None:
        axes, days = canvas.subplots(), test.days
        places, name = np.arange(len(days)), "calltide_service_level"
        room = 72 * canvas.get_figwidth() / len(days)  # points for each day
        ends = days[f"{name}_low"], days[f"{name}_high"]
        band: dict[str, Any] = {"color": style.SKY, "alpha": 0.45, "lw": min(0.5 * room, 9)}
        axes.vlines(places, *ends, label=f"{RANGE:.0%} range", **band)
        size = float(np.clip(0.5 * room, 2, 9))
        axes.plot(places, days[name], "_", ms=size, color=style.BLUE, label="Predicted")
        dots: dict[str, Any] = {"ms": size / 2 + 1, "color": style.INK, "clip_on": False}
        axes.plot(places, days["service_level"], "o", label="Happened", **dots)
        ticks = places[:: math.ceil(len(days) / (3 if style.is_narrow(canvas) else 7))]
        axes.set_xticks(ticks, [style.plain(day[:12]) for day in days["day"][ticks]])
        axes.set(xlabel=test.history.day_word.title(), ylabel="Service level", ylim=(0, 1))
        style.percent_axis(axes)
        style.legend(axes)

    return Chart(draw, "If the ranges are honest, about 9 dots in 10 lie inside their bars.")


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
    if test.availability is not None:
        findings.append(
            f"Agents could take calls for {test.availability:.0%} of their time present."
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
        canvas.legend(*panels[0].get_legend_handles_labels(), loc="outside upper left", ncols=3)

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
        "the miss, weighed by callers. Some of it is chance, which no model can foresee. A point "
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
    usual = "agents present, times their availability" if test.presence else "those of like days"
    frame = biases.assign(method=methods, counts=[METHODS.get(way, usual) for way in methods])
    columns: dict[str, tuple[str, Any]] = {
        "method": ("Method", "{}"),
        **{m: (label, partial(_gap, m, sign="+")) for m, label in _MEASURES.items()},
        "counts": ("What it counts", "{}"),
    }
    caption = (
        "The same days, with the agents counted in each way that the log allows. The rest of this "
        f"page uses “{test.staffing}”. The plain counts are not calibrated."
    )
    return [Chart(draw, caption, 2.6), Table(frame, columns, "calltide's bias by each method.")]
