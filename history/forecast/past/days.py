"""A history laid out as a row for each calendar day and a column for each interval of the day."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from ....model.arrays import Flags, Floats, Ints
from ....model.clock import DAY
from ....model.errors import InputError
from ....model.history import History
from ....model.uncertainty import period_length
from ....model.values import spoken

KEPT_DAYS = 3 * 366  # older days say little, and cost time
SHORTEST_INTERVAL = 60


@dataclass(frozen=True, eq=False)
class Days:
    """An interval that the history leaves out has no calls, until it is judged to be a gap."""

    first: date
    interval: float
    offset: float  # seconds from midnight to the first column
    calls: Floats
    aht: Floats  # NaN where there is none
    listed: Flags  # the history has a row for it
    ends_ragged: bool  # the last interval listed may be incomplete

    def __len__(self) -> int:
        return len(self.calls)

    @property
    def per_period(self) -> int:
        """How many intervals share a factor."""
        return round(period_length(None, self.interval) / self.interval)

    def hourly(self, calls: Floats) -> Floats:
        """Rows like those of `calls`, summed over about each hour."""
        firsts = np.arange(0, calls.shape[1], max(round(3600 / self.interval), 1))
        return np.add.reduceat(calls, firsts, axis=1)

    def date(self, row: int) -> date:
        """The date of a row, which may lie past the end."""
        return self.first + timedelta(int(row))

    def weekdays(self, count: int) -> Ints:
        """The weekday of each of `count` rows, from 0 for Monday."""
        return (self.first.weekday() + np.arange(count)) % 7

    def kernel(self, minutes: float) -> Floats:
        """A matrix that sums each column's neighbours, with weights that fade over `minutes`."""
        columns = np.arange(self.calls.shape[1]) * self.interval / 60
        distance = np.abs(columns[:, None] - columns) / max(minutes, 1e-9)
        return np.where(distance < 4, np.exp(-0.5 * np.minimum(distance, 4) ** 2), 0.0)


def lay_out(history: History, before: datetime | None, interval: float, *, ragged: bool) -> Days:
    """The intervals that are over by `before`, summed to `interval`."""
    _check_interval(history, interval)
    starts = history.starts.astype("datetime64[s]")
    keep = np.isfinite(history.calls)
    if before is not None:
        keep &= starts + np.timedelta64(round(history.interval), "s") <= np.datetime64(before)
    if not history.calls[keep].any():
        when = f" before {before:%Y-%m-%d}" if before else ""
        raise InputError(f"{history.name} has no calls{when}. A forecast needs two weeks of them.")
    dates = starts.astype("datetime64[D]")
    with_calls = dates[keep & (history.calls > 0)]
    with_calls = with_calls[with_calls > with_calls.max() - np.timedelta64(KEPT_DAYS, "D")]
    keep &= (dates >= with_calls.min()) & (dates <= with_calls.max())

    # An hour that comes twice, as the clocks go back, counts as the mean of the two.
    _, which, times = np.unique(starts[keep], return_inverse=True, return_counts=True)
    calls, aht = history.calls[keep] / times[which], history.aht[keep]
    rows = (dates[keep] - with_calls.min()).astype(int)
    seconds = (starts[keep] - dates[keep]).astype(int)
    offset = float(seconds[-1] % history.interval)
    shape = int(rows.max()) + 1, round(DAY / interval)
    cells = rows * shape[1] + (np.maximum(seconds - offset, 0) // interval).astype(int)

    def total(amounts: Floats | Flags) -> Floats:
        return np.bincount(cells, amounts, shape[0] * shape[1]).astype(float).reshape(shape)

    timed = total(calls * (aht > 0))
    mean_aht = total(calls * np.where(aht > 0, aht, 0)) / np.where(timed > 0, timed, np.nan)
    sums, listed = total(calls), total(np.ones(len(calls))) > 0
    ragged = ragged or bool((seconds[-1] - offset + history.interval) % interval)
    return Days(with_calls.min().item(), interval, offset, sums, mean_aht, listed, ragged)


def runs(flags: Flags) -> list[slice]:
    """Each stretch of neighbouring entries that are set."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [slice(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def shares(amounts: Floats) -> Floats:
    """Each row over its sum. A row of zeros stays so."""
    return np.asarray(amounts / np.maximum(amounts.sum(axis=-1, keepdims=True), 1e-300))


def check_fits_a_day(interval: float) -> None:
    """Refuse an interval into which days cannot be cut."""
    if not SHORTEST_INTERVAL <= interval <= DAY / 2 or DAY % interval:
        raise InputError(
            f"interval is {spoken(interval)}, but a forecast needs one from 1 min to 12 h that "
            "divides a day. Give one such as --interval 30min."
        )


def _check_interval(history: History, interval: float) -> None:
    if interval % history.interval:
        raise InputError(
            f"interval is {spoken(interval)}, but {history.name} counts calls per "
            f"{spoken(history.interval)}. Give that, or a multiple such as "
            f"{spoken(2 * history.interval)}."
        )
    check_fits_a_day(interval)
