"""The chain of calls and redials, against dense matrices, balances and the simulator."""

import numpy as np
import pytest
from days import small_days
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import calltide as ct
from calltide.analytic.redials import sizing
from calltide.validation.dense import dense_probabilities, largest_distance

DAY = ct.Scenario(
    "5min", [14, 22, 9, 0], [4, 2, 5, 1], [100, 140, 100, 80], 90, 0.1, [9, 6, 9, 9],
    answer_within=30, redial=0.5, redial_after=120,
)  # fmt: skip


@settings(max_examples=10)
@given(
    small_days(3), st.sampled_from([0.05, 0.3, 0.6]), st.sampled_from([20, 300]),
    st.sampled_from([1e-3, 1e-6, 1e-9]),
)  # fmt: skip
def test_random_days_are_within_the_bound_of_dense_matrices(day, redial, pause, tolerance):
    day = day.replace(
        calls=day.calls / 3, interval=min(day.interval, 120), initial=min(day.initial, 5),
        redial=redial, redial_after=pause,
    )  # fmt: skip
    exact = ct.solve(day, tolerance, every=day.interval / 3)
    dense = dense_probabilities(day, 60, orbit=50, every=day.interval / 3)
    assert largest_distance(exact.probabilities, dense) <= exact.error_bound + 1e-13
    assert exact.error_bound <= tolerance


@pytest.mark.parametrize("keys", [{"volume_error": 0.15}, {"period_error": 0.15, "period": 120}])
def test_an_uncertain_day_is_within_the_bound(keys):
    day = ct.Scenario(60, [3, 5, 2], [2, 1, 3], 60, 40, 0.1, 4, redial=0.4, redial_after=50, **keys)
    exact, dense = ct.solve(day, every=30), dense_probabilities(day, 6, 24, every=30, nodes=10)
    assert largest_distance(exact.probabilities, dense) <= exact.error_bound <= 1e-4


def test_every_first_try_ends_answered_or_lost_in_the_steady_state():
    day = ct.Scenario("30min", [330] * 12, 30, 180, 120, 0.05, 36, redial=0.6, redial_after=200)
    last = ct.solve(day).intervals.iloc[-1]
    assert last.answered + last.lost == pytest.approx(330, abs=1e-5)
    assert last.redials == pytest.approx(0.6 * (last.abandoned + last.balked + last.blocked))
    assert last.offered == pytest.approx(330 + last.redials)


def test_with_no_lines_at_all_the_redials_are_those_of_an_infinite_server_queue():
    day = ct.Scenario(600, [50], 3, 100, lines=0, redial=0.75, redial_after=100)
    leaving = 0.25 / 100  # a caller stays among the redialling until a failure is the last
    expected = 0.75 * 50 / 0.25 * (1 + np.expm1(-leaving * 600) / (leaving * 600))
    assert ct.solve(day).totals["redials"] == pytest.approx(expected)


def test_where_nobody_fails_redials_change_nothing():
    day = ct.Scenario(300, [20, 35, 10], [8, 6, 9], 120, shift_end="requeue", initial=4)
    plain, redialled = ct.solve(day), ct.solve(day.replace(redial=0.5))
    assert largest_distance(plain.probabilities, redialled.probabilities) <= 2e-8
    for name, amounts in plain.amounts.items():
        assert redialled.amounts[name] == pytest.approx(amounts, rel=1e-7, abs=1e-7), name
    assert redialled.totals["redials"] == redialled.totals["lost"] == 0


def test_instant_redials_are_as_if_callers_never_balked_so_often():
    """A caller who balks and rings back at once ends up balking with chance b(1 − ρ) / (1 − bρ)."""
    day = ct.Scenario(60, [6, 6], 2, 40, None, 0.5, 8, redial=0.5, redial_after=0.01)
    plain = ct.solve(day.replace(redial=0, balk=1 / 3))
    assert largest_distance(ct.solve(day, 1e-5).probabilities, plain.probabilities) < 1e-3


@pytest.mark.parametrize(
    "keys", [{}, {"shift_end": "requeue", "initial": 7}, {"volume_error": 0.2}]
)
def test_every_column_agrees_with_the_simulator(keys):
    day = DAY.replace(**keys)
    exact, runs = ct.solve(day).intervals, ct.simulate(day, 4000, seed=1, workers=1).intervals
    width = stats.norm.isf(1e-4) / stats.norm.isf(0.025) / 2
    for name in exact.columns[3:]:
        room = width * (runs[f"{name}_high"] - runs[f"{name}_low"])
        assert (abs(exact[name] - runs[name]) <= room).all(), name


def test_both_kernels_and_any_steps_give_the_same():
    fast, plain, fine = ct.solve(DAY), ct.solve(DAY, kernel="numpy"), ct.solve(DAY, every=20)
    assert largest_distance(fast.probabilities, plain.probabilities) <= 2e-8
    assert largest_distance(fast.probabilities, fine.probabilities[::15]) <= 2e-8
    assert plain.totals == pytest.approx(fast.totals)
    assert fine.totals == pytest.approx(fast.totals)


@pytest.mark.parametrize(
    "day",
    [
        ct.Scenario("30min", [900_000] * 24, 50_000, 180, 120, redial=0.9),
        ct.Scenario("5min", [11_000] * 3000, 10_000, 300, 240, redial=0.3),
        ct.Scenario("30min", [600] * 24, 50, 180, 120, redial=0.3, redial_after=0.001),
    ],
)
def test_a_day_too_large_is_refused_and_sent_to_the_simulator(day):
    with pytest.raises(ct.InputError, match=r"too large to solve exactly.*calltide simulate"):
        ct.solve(day)


def test_a_day_that_outgrows_its_estimate_is_stopped(monkeypatch):
    monkeypatch.setattr(sizing, "sizes", lambda *_: (np.ones(1), np.ones(1)))
    monkeypatch.setattr(sizing, "MAX_STATES", 2)
    with pytest.raises(ct.InputError, match="more work than the limit"):
        ct.solve(DAY)


def test_a_tolerance_too_fine_is_refused_with_one_that_is_met():
    with pytest.raises(ct.InputError, match="finer than") as refusal:
        ct.solve(DAY, 1e-25)
    smallest = float(str(refusal.value).split()[-1].rstrip("."))
    assert ct.solve(DAY, smallest).error_bound <= smallest
