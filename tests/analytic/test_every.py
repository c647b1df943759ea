"""Rows within intervals."""

import json

import numpy as np
import pytest
from days import small_days
from hypothesis import given, settings
from hypothesis import strategies as st

import calltide as ct
from calltide.solving import solve
from calltide.validation.dense import dense_probabilities, largest_distance

DAY = ct.Scenario("1h", [120, 200], [9, 6], 180, 180, shift_end="requeue", start="09:00")


@settings(max_examples=25)
@given(small_days(), st.integers(1, 4), st.sampled_from(["auto", "uniformization", "burak"]))
def test_against_the_dense_method(day, steps, method):
    exact = solve(day, 1e-8, method, every=day.interval / steps)
    states = int(day.initial + (day.calls.sum() ** 0.5 + 5) ** 2)
    reference = dense_probabilities(day, states, every=day.interval / steps)
    assert largest_distance(exact.probabilities, reference) <= exact.error_bound + 1e-12
    assert method == "burak" or exact.error_bound <= 1e-8


@pytest.mark.parametrize(
    "keys", [{}, {"redial": 0.4}, {"volume_error": 0.1, "period_error": 0.1, "period": "1h"}]
)
def test_it_is_the_day_split_into_shorter_intervals(keys):
    day = DAY.replace(shift_end="finish", **keys)
    split = ct.Scenario("15min", day.calls.repeat(4) / 4, day.agents.repeat(4), 180, 180, **keys)
    fine, short = solve(day, every="15min"), solve(split)
    distance = largest_distance(fine.probabilities, short.probabilities)
    assert distance <= fine.error_bound + short.error_bound <= 2 * fine.tolerance


def test_the_center_fills_in_the_first_minutes():
    exact = solve(DAY, every="2min")
    assert exact.every == 120
    assert exact.times.tolist() == list(range(0, 7201, 120))
    assert exact.mean[:31] == pytest.approx(6 * -np.expm1(-exact.times[:31] / 180), abs=1e-7)


def test_the_tables_keep_a_row_for_each_interval():
    day = DAY.replace(shift_end="finish")
    fine, plain = solve(day, every="5min"), solve(day)
    assert fine.totals == pytest.approx(plain.totals, abs=1e-7)
    assert len(fine.intervals) == len(fine.steps) == 2
    assert fine.steps["error_bound"].iloc[-1] == pytest.approx(fine.error_bound)
    assert (plain.every, plain.times.tolist()) == (None, [0, 3600, 7200])


@pytest.mark.parametrize(
    ("every", "reason"),
    [("7min", "must divide"), ("2h", "must divide"), (0, "too short"), (0.001, "7,200,000 rows")],
)
def test_a_bad_step_is_refused(every, reason):
    with pytest.raises(ct.InputError, match=f"every is .*{reason}"):
        solve(DAY, every=every)


def test_the_command_writes_the_moments(run, tmp_path):
    ct.write(DAY, tmp_path / "day.toml")
    assert run("solve", "day.toml", "--every", "30min", "--out", "day.json").status == 0
    moments = json.loads((tmp_path / "day.json").read_text())["moments"]
    assert [row["time"] for row in moments] == ["09:00", "09:30", "10:00", "10:30", "11:00"]
    assert [row["agents"] for row in moments] == [9, 9, 9, 6, 6]
    assert moments[2]["mean_in_system"] == pytest.approx(6)
    assert (moments[2]["in_system_low"], moments[2]["in_system_high"]) == (2, 10)  # Poisson
