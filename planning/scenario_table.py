"""A scenario as a table that `read_scenario` reads back whole."""

from typing import Any

import numpy as np
import pandas as pd

from ..model.scenario import UNLIMITED, Scenario

_USUAL_SETTINGS = {
    "shift_end": "finish", "answer_within": 20, "count_abandons": "against", "short_abandons": 0,
    "initial": 0,
}  # fmt: skip
_FURTHER_KEYS = ("volume_error", "period_error", "period", "redial", "redial_after")


def scenario_table(day: Scenario) -> pd.DataFrame:
    """A row for each interval, and a column for each key that is not at its default."""
    columns: dict[str, Any] = {"start": day.clock.labels()[:-1], "calls": day.calls}
    if day.agents is not None:
        columns["agents"] = day.agents
    columns["aht"] = day.aht
    if day.patience is not None:
        columns["patience"] = np.where(np.isinf(day.patience), np.nan, day.patience)
    if day.balk.any():
        columns["balk"] = day.balk
    if day.lines is not None:
        columns["lines"] = pd.Series(day.lines, dtype="Int64").mask(day.lines == UNLIMITED)
    settings, given = {key: getattr(day, key) for key in _USUAL_SETTINGS}, day.to_dict()
    columns |= {key: value for key, value in settings.items() if value != _USUAL_SETTINGS[key]}
    columns |= {key: getattr(day, key) for key in _FURTHER_KEYS if key in given}
    return pd.DataFrame(columns | {"interval_seconds": day.interval})
