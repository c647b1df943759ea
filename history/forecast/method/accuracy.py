"""How the history's later days were forecast from its earlier ones, beside a forecast by habit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....model.arrays import Floats
from ..errors import Errors, measure_errors
from .model import Model


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Of forecasts one day ahead. A miss is a root mean square, in calls."""

    errors: Errors
    days: pd.DataFrame  # date, calls, forecast, last_week: over the intervals that have all three
    interval_miss: float
    interval_miss_last_week: float
    interval_miss_chance: float  # what Poisson chance would leave to a perfect forecast
    day_miss: float
    day_miss_last_week: float


def past_accuracy(model: Model) -> Accuracy:
    """The habit is the same weekday last week, or the latest one before that if it is missing."""
    days, expected = model.past_forecasts(1)
    calls, habit = model.calls[days], np.full(expected.shape, np.nan)
    rows = model.rows[: model.past]
    for place, day in enumerate(days):
        same = np.flatnonzero(((rows[day] - rows[:day]) % 7 == 0) & ~model.is_holiday[:day])
        for earlier in same[-3:]:
            known = np.isfinite(model.calls[earlier])
            habit[place, known] = model.calls[earlier, known]
    shared = np.isfinite(calls) & np.isfinite(habit)
    real, ours, theirs = (np.where(shared, part, 0.0) for part in (calls, expected, habit))
    table = pd.DataFrame(
        {
            "date": [model.days.date(row) for row in rows[days]],
            "calls": real.sum(axis=1),
            "forecast": ours.sum(axis=1),
            "last_week": theirs.sum(axis=1),
        }
    )[shared.any(axis=1)].reset_index(drop=True)
    return Accuracy(
        errors=measure_errors(model.ordinary[days], expected, model.days.per_period),
        days=table,
        interval_miss=_root_mean((real - ours)[shared] ** 2),
        interval_miss_last_week=_root_mean((real - theirs)[shared] ** 2),
        interval_miss_chance=_root_mean(real[shared]),
        day_miss=_root_mean((table["calls"] - table["forecast"]).to_numpy() ** 2),
        day_miss_last_week=_root_mean((table["calls"] - table["last_week"]).to_numpy() ** 2),
    )


def _root_mean(squares: Floats) -> float:
    return float(np.sqrt(squares.mean())) if squares.size else np.nan
