"""Redials are recovered from logs whose every call has a known cause."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import calltide as ct
from calltide.history.redials import estimate_redials
from calltide.model.call_log import ABANDONED, ANSWERED, NOBODY, CallLog, Calls

OPENS, CLOSES = 8 * 3600, 18 * 3600


def logged(seed, redial=0.3, pause=300, customers=10**6, days=5, a_day=800):
    """A log, and which calls were first tries. Tries fail most at the peak. Some ring often."""
    rng = np.random.default_rng(seed)
    day = np.repeat(np.arange(days), rng.poisson(a_day, days))
    arrival = rng.triangular(OPENS, 11 * 3600, CLOSES, len(day))
    caller = (customers * rng.random(len(day)) ** 1.5).astype(int)
    rounds = []
    while len(day):
        fails = rng.random(len(day)) < np.where(np.abs(arrival - 11 * 3600) < 5400, 0.45, 0.08)
        wait = rng.exponential(40, len(day))
        rounds.append((day, arrival, wait, fails, caller, np.full(len(day), not rounds)))
        later = arrival + wait + rng.exponential(pause, len(day))
        again = fails & (rng.random(len(day)) < redial) & (later < CLOSES)
        day, arrival, caller = day[again], later[again], caller[again]
    day, arrival, wait, fails, caller, first = map(np.concatenate, zip(*rounds, strict=True))
    handle = np.where(fails, np.nan, rng.exponential(180, len(day)))
    fate, agent = np.where(fails, ABANDONED, ANSWERED), np.full(len(day), NOBODY)
    calls = Calls(day, arrival, wait, handle, handle, fate, agent, caller=caller)
    dates = tuple(date(2026, 3, 2) + timedelta(count) for count in range(days))
    return CallLog("log", "test", calls, dates, 86400.0 * np.arange(days)), first


@pytest.mark.parametrize(
    ("redial", "pause", "customers"), [(0.3, 300, 10**6), (0.7, 45, 10**6), (0.3, 900, 1500)]
)
def test_the_limits_hold_the_truth(redial, pause, customers):
    found = [estimate_redials(logged(seed, redial, pause, customers)[0]) for seed in range(8)]
    assert sum(f.redial_low < redial < f.redial_high for f in found) >= 6
    assert sum(f.redial_after_low < pause < f.redial_after_high for f in found) >= 6
    assert np.mean([f.redial for f in found]) == pytest.approx(redial, abs=0.025)
    assert all(f.redial_high - f.redial_low < 0.15 for f in found)


def test_regular_customers_are_not_taken_for_redials():
    log, _ = logged(1, redial=0, customers=600)
    found = estimate_redials(log)
    assert not found.is_found
    assert found.share == 0
    assert 0 < found.redial_high < 0.05


def test_first_tries_are_told_from_later_ones():
    log, first = logged(2, customers=3000)
    first_try = estimate_redials(log).first_try
    assert first_try.sum() == pytest.approx(first.sum(), rel=0.01)
    assert np.mean((first_try > 0.5) == first) > 0.98


@pytest.mark.parametrize("code", [NOBODY, 7])
def test_withheld_numbers_are_taken_to_redial_like_the_rest(code):
    log, first = logged(3, redial=0.6)
    caller = np.where(log.calls.caller % 3 == 0, code, log.calls.caller)
    found = estimate_redials(replace(log, calls=replace(log.calls, caller=caller)))
    assert found.redial == pytest.approx(0.6, abs=0.05)
    assert found.first_try.sum() == pytest.approx(first.sum(), rel=0.02)


def test_nothing_is_estimated_without_callers_or_without_failures():
    log, _ = logged(4)
    nobody = replace(log.calls, caller=np.full(len(log.calls), NOBODY))
    for calls in (nobody, log.calls.where(log.calls.fate == ANSWERED)):
        assert estimate_redials(replace(log, calls=calls)) is None


def test_a_forecast_is_of_first_tries_and_carries_the_redials():
    log, _ = logged(5, redial=0.6, days=21)
    coming = ct.forecast(log)
    assert len(log.calls) / 21 > 920
    assert coming.summary["calls"] == pytest.approx(800, rel=0.05)
    day = coming.to_scenario(patience=240)
    assert day.redial == pytest.approx(0.6, abs=0.03)
    assert day.redial_after == pytest.approx(300, rel=0.1)
