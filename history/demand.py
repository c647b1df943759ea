"""Who wanted to call: a log's first tries, and how far days and periods stray from the usual."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..model.arrays import Floats
from ..model.uncertainty import period_length
from . import caveats
from .estimates import UNKNOWN, Estimate
from .forecast.errors import measure_errors
from .periods import Periods
from .redials import estimate_redials

_FEWEST_DAYS = 3
_KEYS = ("volume_error", "period_error", "redial", "redial_after")


@dataclass(frozen=True, eq=False)
class Demand:
    """Estimates of four keys of a scenario. Each is `UNKNOWN` if the log cannot show it."""

    first_try: Floats  # for each of the periods' calls, the chance that it was no redial
    volume_error: Estimate
    period_error: Estimate
    redial: Estimate
    redial_after: Estimate

    @staticmethod
    def of(periods: Periods) -> "Demand":
        """Redials are estimated from the whole log, and the errors from these days."""
        first_try, redial, after = np.ones(len(periods.calls)), UNKNOWN, UNKNOWN
        if found := estimate_redials(periods.history):
            first_try = found.first_try[periods.chosen]
            redial = Estimate(found.redial, found.redial_low, found.redial_high)
            if found.is_found:
                after = Estimate(
                    found.redial_after, found.redial_after_low, found.redial_after_high
                )
        return Demand(first_try, *_errors(periods, periods.total(first_try)), redial, after)

    @property
    def keys(self) -> dict[str, Any]:
        """Those that the log shows clearly. The rest would only slow the solver."""
        return {name: getattr(self, name).value for name in _KEYS if getattr(self, name).low > 0}

    @property
    def entries(self) -> dict[str, float | None]:
        """All four with their limits, as a summary holds them."""
        return {k: v for name in _KEYS for k, v in getattr(self, name).entries(name).items()}


def _errors(periods: Periods, calls: Floats) -> tuple[Estimate, Estimate]:
    """A day is held against its own weekday, where those repeat: a planner knows that much."""
    whole, dates = ~caveats.cut_off(periods), periods.history.dates
    kinds = np.array([dates[day].weekday() if dates else 0 for day in periods.days[whole]])
    calls, alike = calls[whole], np.bincount(kinds, minlength=1)[kinds.astype(int)]
    if (alike > 1).sum() < max(len(calls) / 2, _FEWEST_DAYS + 1):
        kinds, alike = np.zeros(len(calls)), np.full(len(calls), len(calls))
    if len(calls) < _FEWEST_DAYS:
        return UNKNOWN, UNKNOWN
    calls, kinds, alike = calls[alike > 1], kinds[alike > 1], alike[alike > 1, None]
    usual = pd.DataFrame(calls).groupby(kinds).transform("mean").to_numpy()
    # A day is a part of its own mean, which hides some of its miss.
    calls = (usual + (calls - usual) * np.sqrt(alike / (alike - 1))).clip(0)
    per_period = round(period_length(None, periods.interval) / periods.interval)
    found = measure_errors(calls, usual, per_period)
    return (
        Estimate(found.volume, found.volume_low, found.volume_high),
        Estimate(found.period, found.period_low, found.period_high),
    )
