"""Made-up histories, whose true rates are known."""

import numpy as np
import pandas as pd

from calltide.model.history import History

OFFICE = dict.fromkeys(range(5), (8, 18))
WEEK = (1.25, 1.05, 1.0, 1.0, 0.9, 0.35, 0.2)


def rates(days, first="2025-01-06", calls=2000, hours=OFFICE, week=WEEK, interval="30min"):
    """The expected calls of every interval, day and night."""
    starts = pd.date_range(first, pd.Timestamp(first) + pd.Timedelta(days=days), freq=interval)[:-1]
    hour = (starts.hour + starts.minute / 60).to_numpy()
    opens, closes = np.array([hours.get(day, (0, 0)) for day in range(7)])[starts.day_of_week].T
    shape = 0.15 + np.exp(-(((hour - 10.5) / 2) ** 2)) + 0.7 * np.exp(-(((hour - 15) / 2.5) ** 2))
    table = pd.Series(shape * ((hour >= opens) & (hour < closes)), starts)
    totals = table.groupby(starts.date).transform("sum").clip(lower=1e-9)
    return table / totals * calls * np.array(week)[starts.day_of_week]


def drawn(expected, volume=0.05, period=0.04, seed=1):
    """Counts, with a gamma factor for each day and for each half hour."""
    rng = np.random.default_rng(seed)
    means = expected.to_numpy()
    for error, length in ((volume, "D"), (period, "30min")):
        which, _ = pd.factorize(expected.index.floor(length))
        if error:
            means = means * rng.gamma(error**-2, error**2, which.max() + 1)[which]
    return pd.Series(rng.poisson(means).astype(float), expected.index)


def history(counts, aht=None):
    """As the reader gives it."""
    starts = counts.index.to_numpy().astype("datetime64[s]")
    interval = float(np.median(np.diff(starts).astype(float)))
    times = np.full(len(counts), np.nan) if aht is None else np.asarray(aht, float)
    return History("made up", interval, starts, counts.to_numpy(float), times)


def on(table, dates):
    """Flags for the intervals of these dates."""
    return table.index.normalize().isin(pd.to_datetime(list(dates)))


def calls_of(coming):
    """A forecast's calls, by their start."""
    return coming.intervals["calls"].set_axis(pd.to_datetime(coming.intervals["start"]))


def miss(coming, expected):
    """The share of the true calls of the forecast's days that it has too many or too few."""
    truth = expected[on(expected, coming.days["date"])]
    return truth.sub(calls_of(coming), fill_value=0).abs().sum() / truth.sum()
