"""Predict each day of a log from the other days, and set the prediction beside what happened."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analytic.formulas.comparison import steady_intervals
from ...analytic.solver import solve
from ...history import caveats, estimates, on_duty
from ...history.periods import Counts, Periods, count_calls, ratio
from ...model.arrays import Floats
from ...model.call_log import CallLog
from ...model.errors import InputError
from ...model.progress import progress_bar
from ...model.result import Result
from ...model.scenario import Scenario

MODELS = ("calltide", "erlang_a", "erlang_c")
MAX_DAYS = 2000
_TOLERANCE = 1e-6  # far below anything that a log can show

# Each is an array by day and interval. A measure is one of these sums over another.
Sums = dict[str, Floats]
MEASURES = {
    "abandon_rate": ("abandoned", "offered"),
    "service_level": ("answered_in_time", "offered"),
    "asa": ("answered_wait", "answered"),
}
_SUMS = ("offered", "answered", "abandoned", "answered_in_time", "answered_wait")


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """Predictions beside what happened.

    Attributes:
        intervals: A row for each interval of each day. A measure's plain name is what happened,
            and `calltide_`, `erlang_a_` or `erlang_c_` before it is a prediction.
        days: The same, with a row for each day.
        scores: A row for each staffing method, model and measure. `bias` is the mean of predicted
            less actual, and `day_error` and `interval_error` the mean of its size, all weighed by
            callers.
        staffing: The method behind `intervals` and `days`.
        unstable: Intervals with more work than agents, in which Erlang C's wait has no end.
    """

    intervals: pd.DataFrame
    days: pd.DataFrame
    scores: pd.DataFrame
    staffing: str
    unstable: int
    interval: float
    answer_within: float
    notes: tuple[str, ...]
    history: CallLog

    def score(self, model: str, measure: str) -> dict[str, Any]:
        """One row of `scores`, under the main staffing method."""
        rows = self.scores.set_index(["staffing", "model", "measure"])
        return dict(rows.loc[[(self.staffing, model, measure)]].iloc[0])

    def abandons(self, model: str) -> dict[str, float]:
        """The hang-ups that a model predicts in all, by staffing method."""
        scores, offered = self.scores, self.days["offered"].sum()
        rows = scores[(scores["model"] == model) & (scores["measure"] == "abandon_rate")]
        return dict(zip(rows["staffing"], rows["predicted"] * offered, strict=True))

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.history.name,
            "days": len(self.days),
            "interval": self.interval,
            "answer_within": self.answer_within,
            "staffing": self.staffing,
            "offered": int(self.days["offered"].sum()),
            "abandoned": int(self.days["abandoned"].sum()),
            "predicted_abandoned": self.abandons("calltide")[self.staffing],
            **{measure: self.score("calltide", measure)["actual"] for measure in MEASURES},
            "models": {
                m: {measure: self.score(m, measure) for measure in MEASURES} for m in MODELS
            },
            "abandoned_by_staffing": {model: self.abandons(model) for model in MODELS},
            "erlang_c_unstable_intervals": self.unstable,
            "notes": list(self.notes),
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        return {"days": self.days, "scores": self.scores}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.history.inputs


def backtest_periods(
    periods: Periods, answer_within: float, staffing: str | None, progress: bool = False
) -> Backtest:
    """Predict each of these days, under every staffing method that the log allows."""
    history, counts = periods.history, count_calls(periods, answer_within)
    _check_days(periods)
    methods = on_duty.methods(history, first=staffing)
    agents = {
        method: on_duty.whole_agents(on_duty.agents_on_duty(periods, method), counts.answered)
        for method in methods
    }
    actual = {name: getattr(counts, name) for name in _SUMS}
    predicted = {
        (method, model): {name: np.zeros(periods.shape) for name in _SUMS}
        for method in methods
        for model in MODELS
    }
    with progress_bar("Predicting each day", len(periods.days), progress) as advance:
        for row, (span, day) in enumerate(_held_out_days(periods, counts, answer_within)):
            for method in methods:
                for model, sums in _predictions(day.replace(agents=agents[method][row, span])):
                    for name in _SUMS:
                        predicted[method, model][name][row, span] = sums[name]
            advance(1)

    main = {model: predicted[methods[0], model] for model in MODELS}
    days, starts = np.array(periods.labels), np.array(periods.starts)
    used = np.nonzero(counts.offered)
    keys = {"day": days[used[0]], "start": starts[used[1]], "agents": agents[methods[0]][used]}
    scores = [
        {"staffing": method, "model": model, "measure": measure} | _score(actual, sums, measure)
        for (method, model), sums in predicted.items()
        for measure in MEASURES
    ]
    return Backtest(
        intervals=_beside(keys, actual, main, lambda values: values[used]),
        days=_beside({"day": days}, actual, main, lambda values: values.sum(axis=1)),
        scores=pd.DataFrame(scores),
        staffing=methods[0],
        unstable=int(np.isinf(main["erlang_c"]["answered_wait"]).sum()),
        interval=periods.interval,
        answer_within=answer_within,
        notes=tuple(caveats.of_log(periods, counts, methods[0])),
        history=history,
    )


def _check_days(periods: Periods) -> None:
    name, days, word = periods.history.name, len(periods.days), periods.history.day_word
    if days < 2:
        raise InputError(
            f"{name} gives only one {word}. A backtest takes handle time and patience from the "
            "other days, so it needs at least two. Use a longer log."
        )
    if days > MAX_DAYS:
        raise InputError(
            f"{name} has {days:,} {word}s, above a backtest's limit of {MAX_DAYS:,}. "
            "Use a shorter log."
        )


def _held_out_days(
    periods: Periods, counts: Counts, answer_within: float
) -> Iterator[tuple[slice, Scenario]]:
    """Each day from its first call to its last, with callers who behave as on the other days."""
    history, pooled, offered = periods.history, counts.pooled(), counts.offered
    lines = on_duty.line_limit(periods)
    present = on_duty.in_system(history, periods.edges)
    for row, label in enumerate(periods.labels):
        used = np.flatnonzero(offered[row])
        span = slice(used[0], used[-1] + 1)
        others = estimates.behaviour(pooled.less(counts, row), f"{history.name} without {label}")
        day = Scenario(
            interval=periods.interval,
            calls=offered[row, span],
            **(others | {"aht": others["aht"][span]}),
            lines=lines,
            answer_within=answer_within,
            initial=int(present[row, span.start]),
        )
        yield span, day


def _predictions(day: Scenario) -> Iterator[tuple[str, Sums]]:
    for model in MODELS:
        exact = model == "calltide"
        table = solve(day, _TOLERANCE).intervals if exact else steady_intervals(day, model)
        column = {name: table[name].to_numpy(float) for name in table.columns.drop("start")}
        waits = np.where(column["answered"] > 0, column["asa"], 0) * column["answered"]
        sums = {
            "answered_in_time": np.nan_to_num(column["service_level"]) * column["offered"],
            "answered_wait": np.where(np.isinf(column["asa"]), np.inf, waits),
        }
        yield model, column | sums


def _beside(
    keys: dict[str, Any], actual: Sums, models: dict[str, Sums], gather: Callable[[Floats], Floats]
) -> pd.DataFrame:
    """A table of what happened and of each prediction, with the rows that `gather` makes."""
    table = keys | {"offered": gather(actual["offered"]).astype(int)}
    for prefix, sums in {"": actual, **{f"{name}_": sums for name, sums in models.items()}}.items():
        table[f"{prefix}abandoned"] = gather(sums["abandoned"])
        for measure, (top, bottom) in MEASURES.items():
            table[prefix + measure] = ratio(gather(sums[top]), gather(sums[bottom]))
    return pd.DataFrame(table).astype({"abandoned": int})


def _score(actual: Sums, predicted: Sums, measure: str) -> dict[str, float]:
    top, bottom = MEASURES[measure]

    def value(sums: Sums, axis: int | tuple[int, ...]) -> Floats:
        return ratio(sums[top].sum(axis), sums[bottom].sum(axis))

    def misses(axis: int | tuple[int, ...]) -> tuple[Floats, Floats]:
        """Predicted less actual, and the callers behind each, where both are defined."""
        gaps = value(predicted, axis) - value(actual, axis)
        return gaps[~np.isnan(gaps)], actual[bottom].sum(axis)[~np.isnan(gaps)]

    def mean_size(gaps: Floats, callers: Floats) -> float:
        return float(ratio(np.abs(gaps) @ callers, callers.sum()))

    whole, happened = (float(value(sums, (0, 1))) for sums in (predicted, actual))
    gaps, callers = misses(axis=1)
    margin = estimates.margin_over_days(gaps * callers, callers)
    return {
        "actual": happened,
        "predicted": whole,
        "bias": whole - happened,
        "bias_low": whole - happened - margin,
        "bias_high": whole - happened + margin,
        "day_error": mean_size(gaps, callers),
        "interval_error": mean_size(*misses(axis=())),
    }
