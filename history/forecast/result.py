"""A forecast: the calls of the coming days, with their errors."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ...model.errors import InputError
from ...model.result import Result
from ...model.scenario import Scenario
from ...model.uncertainty import period_length
from .method.accuracy import Accuracy

_REDIALS = ("redial", "redial_after")


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """What `forecast` returns.

    Attributes:
        intervals: `start`, `calls`, the 90% range of the calls that will come (`calls_low`,
            `calls_high`), `volume_error`, `period_error`, and `aht` if the history has it.
            Closed nights and days are rows with no calls. From a log that shows redials, `calls`
            counts first tries, and there are `redial` and `redial_after` too.
        days: For each date, its calls, their 90% range, its `volume_error` and a `note`.
        history: The `calls` of each open `date` that the forecast rests on.
        accuracy: How the history's later days were forecast from its earlier ones.
        is_begun: Whether the first day is only the rest of one.
        warnings: What makes this forecast less sure than usual.
        notes: How the history was read, and what was left out.
    """

    name: str
    interval: float
    intervals: pd.DataFrame
    days: pd.DataFrame
    history: pd.DataFrame
    accuracy: Accuracy
    is_begun: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    sources: tuple[Path, ...]

    def to_scenario(self, **keys: Any) -> Scenario:
        """The forecast with its errors, and any further keys, such as `aht` and `patience`."""
        table = self.intervals
        if "aht" not in table and keys.get("aht") is None:
            raise InputError(
                f"aht is missing, since {self.name} has no handle times. Write the forecast as "
                '.csv and give --aht where it is used, or call to_scenario(aht="3min").'
            )
        series = ("calls", "volume_error", "period_error", "aht")
        own: dict[str, Any] = {name: table[name].to_numpy() for name in series if name in table}
        own |= {"interval": self.interval, "start": list(table["start"]), "inputs": self.sources}
        own |= {"notes": self.warnings, **self._redial_keys}
        return Scenario(**(own | keys))

    @property
    def _redial_keys(self) -> dict[str, float]:
        return {
            key: float(self.intervals[key].iloc[0]) for key in _REDIALS if key in self.intervals
        }

    @property
    def period(self) -> float:
        """The seconds that share one `period_error`."""
        return period_length(None, self.interval)

    @property
    def scenario(self) -> Scenario:
        """`to_scenario()`, for a history that has handle times."""
        return self.to_scenario()

    @property
    def summary(self) -> dict[str, Any]:
        table, accuracy = self.intervals, self.accuracy
        calls = table["calls"].to_numpy()
        weights = calls if calls.any() else calls + 1

        def mean(name: str) -> float:
            return float(weights @ table[name].to_numpy() / weights.sum())

        return {
            "name": self.name,
            "first_day": str(self.days["date"].iloc[0]),
            "days": len(self.days),
            "interval": self.interval,
            "calls": float(calls.sum()),
            **{
                name: mean(name)
                for name in ("volume_error", "period_error", "aht")
                if name in table
            },
            **self._redial_keys,
            "history_days": len(self.history),
            "tested_days": len(accuracy.days),
            "rmse": accuracy.interval_miss,
            "rmse_last_week": accuracy.interval_miss_last_week,
            "rmse_chance": accuracy.interval_miss_chance,
            "day_rmse": accuracy.day_miss,
            "day_rmse_last_week": accuracy.day_miss_last_week,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        return {"days": self.days, "past_forecasts": self.accuracy.days}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.sources
