"""A forecast's tables: intervals that run without a break, as a scenario's do, and days."""

from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo

import numpy as np
import pandas as pd

from ...model.arrays import Flags, Floats, Ints
from ...model.clock import DAY, Clock
from ...model.uncertainty import day_numbers, period_numbers
from ..redials import Redials
from .past.days import Days
from .ranges import count_range, total_variance


@dataclass(frozen=True, eq=False)
class Coming:
    """A row for each calendar day that was asked for, and a column for each interval."""

    rows: Ints
    shown: Flags
    calls: Floats
    volume_error: Floats  # one for each day
    period_error: Floats
    aht: Floats | None


def intervals_table(
    days: Days, coming: Coming, zone: tzinfo | None, redials: Redials | None
) -> pd.DataFrame:
    """From the first interval that is shown to the last. `zone` says when the clocks change."""
    first, last = np.flatnonzero(coming.shown)[[0, -1]]
    cells = np.arange(first, last + 1)
    midnight = datetime.combine(days.date(coming.rows[0]), time())
    if zone is not None and 3600 % days.interval == 0:
        cells = _by_the_clock(days, cells, midnight, zone)
    seconds = days.offset + np.append(cells, cells[-1] + 1) * days.interval
    skipped = int(seconds[0] // DAY)
    clock = Clock(midnight.date() + timedelta(skipped), seconds - skipped * DAY)

    calls = coming.calls.ravel()[cells]
    volume = coming.volume_error[cells // coming.calls.shape[1]]
    # A scenario counts its periods from its start, and each has one error.
    periods, weights = period_numbers(day_numbers(clock), days.per_period), calls + 1e-9
    squares = np.bincount(periods, weights * coming.period_error.ravel()[cells] ** 2)
    period = np.sqrt(squares / np.bincount(periods, weights))[periods]
    volume, period = volume.round(4), period.round(4)
    low, high = count_range(calls, (1 + volume**2) * (1 + period**2) - 1)
    table = pd.DataFrame(
        {
            "start": clock.labels()[:-1],
            "calls": calls,
            "calls_low": low,
            "calls_high": high,
            "volume_error": volume,
            "period_error": period,
            **({} if coming.aht is None else {"aht": coming.aht.ravel()[cells].round(1)}),
        }
    )
    if redials:
        table["redial"] = round(redials.redial, 3)
        table["redial_after"] = round(redials.redial_after, 1)
    return table


def days_table(days: Days, coming: Coming, notes: list[str]) -> pd.DataFrame:
    """Each day's total."""
    totals = coming.calls.sum(axis=1)
    variance = total_variance(
        coming.calls, coming.volume_error, coming.period_error, days.per_period
    )
    low, high = count_range(totals, variance)
    return pd.DataFrame(
        {
            "date": [days.date(row) for row in coming.rows],
            "calls": totals,
            "calls_low": low,
            "calls_high": high,
            "volume_error": np.where(totals > 0, coming.volume_error.round(4), np.nan),
            "note": notes,
        }
    )


def _by_the_clock(days: Days, cells: Ints, midnight: datetime, zone: tzinfo) -> Ints:
    """The cells as time really passes them: an hour twice in autumn, and one less in spring."""
    step, origin = timedelta(seconds=days.interval), midnight + timedelta(seconds=days.offset)
    first, end = (
        (origin + int(cell) * step).replace(tzinfo=zone).astimezone(UTC)
        for cell in (cells[0], cells[-1] + 1)
    )
    moments = (first + count * step for count in range(max((end - first) // step, 1)))
    return np.array([(m.astimezone(zone).replace(tzinfo=None) - origin) // step for m in moments])
