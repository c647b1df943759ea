"""The two errors, against counts that were drawn with known ones."""

import numpy as np
import pytest

from calltide.history.forecast.errors import measure_errors

SHAPE = np.sin(np.linspace(0.2, 2.9, 48))


def drawn(rng, days, size, volume, period):
    def factors(error, shape):
        return rng.gamma(error**-2, error**2, shape) if error else np.ones(shape)

    rates = size * SHAPE * factors(volume, (days, 1)) * factors(period, (days, 24)).repeat(2, 1)
    return rng.poisson(rates).astype(float)


@pytest.mark.parametrize(
    ("size", "volume", "period"), [(500, 0.05, 0.04), (10, 0.12, 0.15), (1, 0.25, 0.3)]
)
def test_both_errors_are_recovered_at_any_size(size, volume, period):
    calls = drawn(np.random.default_rng(1), 3000, size, volume, period)
    found = measure_errors(calls, np.tile(size * SHAPE, (3000, 1)), per_period=2)
    assert found.volume == pytest.approx(volume, rel=0.06)
    assert found.period == pytest.approx(period, rel=0.06)


@pytest.mark.parametrize(
    ("size", "volume", "period"), [(100, 0.08, 0.05), (5, 0, 0), (5, 0.1, 0.2)]
)
def test_the_limits_hold_the_truth_about_19_times_in_20(size, volume, period):
    rng = np.random.default_rng(2)
    found = [measure_errors(drawn(rng, 15, size, volume, period), None, 2) for _ in range(200)]
    assert np.mean([e.volume_low <= volume <= e.volume_high for e in found]) > 0.9
    assert np.mean([e.period_low <= period <= e.period_high for e in found]) > 0.9


def test_chance_alone_is_no_error():
    found = measure_errors(drawn(np.random.default_rng(3), 400, 50, 0, 0), per_period=2)
    assert found.volume < 0.012 and found.period < 0.025  # chance is 0.024 and 0.12


def test_one_spike_and_unknown_intervals_change_little():
    calls = drawn(np.random.default_rng(4), 100, 200, 0.05, 0.04)
    expected = np.tile(200 * SHAPE, (100, 1))
    calls[7, 10:20] *= 8
    calls[9, :30] = np.nan
    found = measure_errors(calls, expected, 2)
    assert found.volume == pytest.approx(0.05, abs=0.012)
    assert found.period == pytest.approx(0.04, abs=0.008)
