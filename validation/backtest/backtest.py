"""Set the prediction of each day beside what happened, and score it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...history import caveats, estimates, on_duty
from ...history.periods import Periods, count_calls, ratio
from ...model.arrays import Floats
from ...model.call_log import CallLog
from ...model.errors import InputError
from ...model.progress import progress_bar
from ...model.result import Result
from .calibration import RANGE
from .models import HUNG_UP, MEASURES, MODELS, OFFERED, WAITED, measured, sums_of
from .predictions import predict_days

MAX_DAYS = 2000
MAX_INTERVALS = 1440  # in a day
_MOSTLY = 0.5**0.5  # an error this much of another is half of its variance


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """Predictions beside what happened.

    Attributes:
        intervals: A row for each interval of each day. A measure's plain name is what happened,
            and `calltide_`, `erlang_a_` or `erlang_c_` before it is a prediction.
        days: The same, with a row for each day. `_low` and `_high` end calltide's 90% ranges.
        scores: A row for each staffing method, model and measure. `bias` is the mean of predicted
            less actual, and `day_error` and `interval_error` the mean of its size, all weighed by
            callers. `coverage` is the share of days inside their range, and `range_width` its
            mean width.
        staffing: The method behind `intervals` and `days`.
        presence: What a calibration took a share of: "recorded" or "present". None if there was
            no calibration, or the log names no agents.
        availability: That share, or None.
        unstable: Intervals with more work than agents, in which Erlang C's wait has no end.
    """

    intervals: pd.DataFrame
    days: pd.DataFrame
    scores: pd.DataFrame
    staffing: str
    presence: str | None
    availability: float | None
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

    def mean(self, values: "pd.Series[float]") -> float:
        """The mean of a figure of each day, weighed by callers."""
        return float(np.average(values, weights=self.days["offered"]))

    @property
    def within(self) -> float:
        """The miss in a day's service level that calltide should stay within on 9 days in 10."""
        misses = self.days["calltide_service_level"] - self.days["service_level"]
        reach = stdtrit(len(misses), (1 + RANGE) / 2) * math.sqrt(self.mean(misses**2))
        return min(float(reach), 1.0)

    @property
    def errors(self) -> dict[str, float]:
        """The error in a day's service level: as it was, by chance alone, and with hindsight.

        Hindsight knows the day's own mean handle time.
        """
        days = self.days
        return {
            "blind": self.score("calltide", "service_level")["day_error"],
            "chance": self.mean(days["chance_error"]),
            "hindsight": self.mean((days["hindsight_service_level"] - days["service_level"]).abs()),
        }

    @property
    def main_limit(self) -> str:
        """What most limits the predictions: "chance", "handle_time" or "staffing"."""
        errors = self.errors
        if errors["chance"] >= _MOSTLY * errors["blind"]:
            return "chance"
        return "handle_time" if errors["hindsight"] <= _MOSTLY * errors["blind"] else "staffing"

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.history.name,
            "days": len(self.days),
            "interval": self.interval,
            "answer_within": self.answer_within,
            "staffing": self.staffing,
            "availability": self.availability,
            "within": self.within,
            "main_limit": self.main_limit,
            "offered": int(self.days["offered"].sum()),
            "abandoned": int(self.days["abandoned"].sum()),
            "predicted_abandoned": self.abandons("calltide")[self.staffing],
            **{measure: self.score("calltide", measure)["actual"] for measure in MEASURES},
            "day_errors": self.errors,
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
    """Predict each of these days, and again under every plain count that the log allows."""
    history, counts = periods.history, count_calls(periods, answer_within)
    called = np.flatnonzero(counts.offered.any(axis=1))
    periods, counts = periods.of(called), counts.of(called)
    _check_size(periods)
    methods = on_duty.methods(history, first=staffing)
    if staffing not in methods:
        methods = [on_duty.CALIBRATED, *methods]
    with progress_bar("Predicting each day", len(periods.days), progress) as advance:
        found = predict_days(periods, counts, answer_within, methods, advance)

    actual, agents = sums_of(counts), np.array(found.agents)
    predicted = {key: np.array(sums) for key, sums in found.sums.items()}
    main = {"": actual} | {f"{model}_": predicted[methods[0], model] for model in MODELS}
    labels, used = np.array(periods.labels), np.nonzero(counts.offered)
    starts = np.array([periods.clock_times(row) for row in range(len(labels))])
    keys = {"day": labels[used[0]], "start": starts[used]}
    presence = on_duty.Presence.of(history) if methods[0] == on_duty.CALIBRATED else None
    availability = None
    if presence:
        keys["present"] = presence.agents(periods.edges)[used]
        availability = min(float(agents[used].sum() / keys["present"].sum()), 1.0)
    keys["agents"] = agents[used] if methods[0] == on_duty.CALIBRATED else agents[used].astype(int)
    days = _beside({"day": labels}, {name: sums.sum(axis=1) for name, sums in main.items()})
    days = days.join(pd.DataFrame(found.figures))
    scores = [
        {"staffing": method, "model": model, "measure": measure}
        | _score(actual, sums, measure)
        | _coverage(days if (method, model) == (methods[0], "calltide") else days[:0], measure)
        for (method, model), sums in predicted.items()
        for measure in MEASURES
    ]
    return Backtest(
        intervals=_beside(keys, {name: sums[used] for name, sums in main.items()}),
        days=days,
        scores=pd.DataFrame(scores),
        staffing=methods[0],
        presence=presence.method if presence else None,
        availability=availability,
        unstable=int(np.isinf(main["erlang_c_"][..., WAITED]).sum()),
        interval=periods.interval,
        answer_within=answer_within,
        notes=tuple(caveats.of_log(periods, counts, methods[0])),
        history=history,
    )


def _check_size(periods: Periods) -> None:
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
    if periods.count > MAX_INTERVALS:
        raise InputError(
            f"A {word} of {name} has {periods.count:,} intervals, above a backtest's limit of "
            f"{MAX_INTERVALS:,}. Give a longer --interval."
        )


def _beside(keys: dict[str, Any], columns: dict[str, Floats]) -> pd.DataFrame:
    """A table of what happened and of each prediction, from their sums under their prefixes."""
    table = keys | {"offered": columns[""][:, OFFERED].astype(int)}
    for prefix, sums in columns.items():
        table[f"{prefix}abandoned"] = sums[:, HUNG_UP]
        table |= {prefix + measure: measured(sums, measure) for measure in MEASURES}
    return pd.DataFrame(table).astype({"abandoned": int})


def _score(actual: Floats, predicted: Floats, measure: str) -> dict[str, float]:
    def misses(axis: int | tuple[int, ...]) -> tuple[Floats, Floats]:
        """Predicted less actual, and the callers behind each, where both are defined."""
        gaps = measured(predicted.sum(axis), measure) - measured(actual.sum(axis), measure)
        callers = actual.sum(axis)[..., MEASURES[measure][1]]
        return gaps[~np.isnan(gaps)], callers[~np.isnan(gaps)]

    def mean_size(gaps: Floats, callers: Floats) -> float:
        return float(ratio(np.abs(gaps) @ callers, callers.sum()))

    whole, happened = (float(measured(sums.sum((0, 1)), measure)) for sums in (predicted, actual))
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


def _coverage(days: pd.DataFrame, measure: str) -> dict[str, float]:
    days = days.dropna(subset=[measure, f"calltide_{measure}_low"])
    low, high = (days[f"calltide_{measure}_{end}"] for end in ("low", "high"))
    inside = days[measure].between(low - 1e-9, high + 1e-9)
    return {"coverage": float(inside.mean()), "range_width": float((high - low).mean())}
