"""The errors that a forecast states are those that it makes."""

import numpy as np
import pandas as pd
import pytest
from histories import calls_of, drawn, history, on, rates
from scipy import stats

import calltide as ct
from calltide.history.forecast.ranges import count_range


def wandering(expected, step, seed):
    """With a level that takes a random step each day."""
    day, _ = pd.factorize(expected.index.date)
    return expected * np.exp(np.random.default_rng(seed).normal(0, step, day[-1] + 1).cumsum())[day]


def test_the_range_of_a_count_is_the_negative_binomials():
    calls, variance = np.array([3.0, 40, 2000]), np.array([0.3, 0.01, 0.004])
    law = stats.nbinom(1 / variance, 1 / (1 + calls * variance))
    np.testing.assert_array_equal(count_range(calls, variance), law.ppf([[0.05], [0.95]]))


@pytest.mark.parametrize(("volume", "period"), [(0.03, 0.1), (0.12, 0.04)])
def test_the_stated_errors_are_the_true_ones(volume, period):
    figures = ct.forecast(history(drawn(rates(210, calls=5000), volume, period))).summary
    assert figures["volume_error"] == pytest.approx(volume, rel=0.25)
    assert figures["period_error"] == pytest.approx(period, rel=0.12)
    assert figures["rmse_chance"] < figures["rmse"] < 0.8 * figures["rmse_last_week"]


def test_chance_is_taken_out():
    figures = ct.forecast(history(drawn(rates(210, calls=300), 0, 0))).summary
    assert figures["volume_error"] < 0.03  # chance gives 0.058 and 0.26
    assert figures["period_error"] < 0.08


def test_errors_grow_with_the_horizon():
    coming = ct.forecast(history(drawn(wandering(rates(210), 0.03, 1), 0.02)), days=28)
    errors = coming.days["volume_error"].dropna()
    assert errors.is_monotonic_increasing
    assert errors.iloc[-1] > 1.8 * errors.iloc[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("calls", "weeks", "ahead"), [(2000, 2, 0), (2000, 12, 0), (100, 12, 0), (2000, 20, 14)]
)
def test_nine_counts_in_ten_fall_within_their_range(calls, weeks, ahead):
    days, intervals = [], []
    for seed in range(120):
        truth = wandering(rates(7 * weeks + ahead + 7, calls=calls), 0.015, seed)
        counts = drawn(truth, 0.06, 0.08, seed)
        end = truth.index[0] + pd.Timedelta(days=7 * weeks + seed % 5)
        coming = ct.forecast(history(counts[counts.index < end]), end + pd.Timedelta(days=ahead))
        day, table = coming.days.iloc[0], coming.intervals.query("calls > 0")
        days.append(
            day["calls_low"] <= counts[on(counts, [day["date"]])].sum() <= day["calls_high"]
        )
        came = counts[calls_of(coming).index[table.index]].to_numpy()
        intervals.extend((table["calls_low"] <= came) & (came <= table["calls_high"]))
    assert 0.83 <= np.mean(days) <= 0.97
    assert 0.86 <= np.mean(intervals) <= 0.96
