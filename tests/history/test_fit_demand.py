"""Uncertain volume and redials, from logs that were simulated with them."""

import numpy as np
import pandas as pd
import pytest
from days import logged_days

import calltide as ct


def assert_within_limits(summary, **truth):
    for key, true in truth.items():
        assert summary[f"{key}_low"] < true < summary[f"{key}_high"]
        assert summary[key] == pytest.approx(true, rel=0.2)


def test_both_errors_are_recovered(tmp_path):
    day = ct.Scenario("30min", [100] * 6, 12, 180, 120, volume_error=0.15, period_error=0.1)
    fit = ct.fit(ct.simulate(day, 80).call_log())
    assert_within_limits(fit.summary, volume_error=0.15, period_error=0.1)
    again = ct.read_scenario(ct.write(fit, tmp_path / "fit.csv")[0])
    assert again.volume_error[0] == fit.scenario.volume_error[0] == fit.summary["volume_error"]


def test_a_busy_monday_is_no_error():
    random, first = np.random.default_rng(1), pd.Timestamp("2026-03-02 09:00")
    counts = random.poisson([600 if day % 7 == 0 else 300 for day in range(28)])
    seconds = np.repeat(np.arange(28), counts) * 86400 + random.integers(0, 7200, counts.sum())
    fit = ct.fit(
        pd.DataFrame({"start": first + pd.to_timedelta(seconds, "s"), "wait": 0, "talk": 90})
    )
    assert fit.summary["volume_error"] < 0.05
    assert not fit.scenario.is_uncertain


def test_a_day_with_one_call_is_a_large_error():
    calls = logged_days(4, lambda _: {"a": (60, "q")}, {"q": 20})
    fit = ct.fit(calls[(calls["start"].dt.day != 3) | ~calls["start"].dt.day.duplicated()])
    assert fit.summary["volume_error"] > 0.3


def test_redials_are_recovered_and_no_callers_number_is_shown(tmp_path):
    day = ct.Scenario("30min", [90] * 6, 8, 180, 90, redial=0.4, redial_after=240)
    runs = ct.simulate(day, 30).call_log()
    log = pd.DataFrame(
        {
            "start": pd.Timestamp("2026-03-02 09:00")
            + pd.to_timedelta(86400 * runs["replication"] + runs["arrival"], "s"),
            "wait": runs["answer"].fillna(runs["end"]) - runs["arrival"],
            "talk": runs["end"] - runs["answer"],
            "caller": "+4477009" + (1000 * runs["replication"] + runs["caller"]).astype(str),
        }
    )
    fit = ct.fit(log)
    assert_within_limits(fit.summary, redial=0.4, redial_after=240)
    assert fit.scenario.redial == fit.summary["redial"]
    assert fit.scenario.calls.sum() == pytest.approx(540, rel=0.03)
    assert fit.summary["daily_calls"] > 570
    for form in ("json", "toml", "csv", "html"):
        assert "4477009" not in ct.write(fit, tmp_path / f"fit.{form}")[0].read_text("utf-8")
    assert "4477009" not in ct.describe(fit) + repr(fit)
