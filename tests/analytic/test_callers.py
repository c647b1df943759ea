"""Callers' numbers: the reference cases, closed forms, and identities that any day obeys."""

import math

import numba
import numpy as np
import pandas as pd
import pytest
from days import large_days, small_days
from hypothesis import given, settings
from reference import each_case
from scipy import integrate, sparse
from scipy.sparse.linalg import expm_multiply

import calltide as ct
from calltide.analytic.callers.carrying import carried
from calltide.analytic.chain.rules import Rules
from calltide.analytic.chain.window import placed
from calltide.model.columns import COLUMNS, MEASURES


def compiled_carried(*arguments):
    ct.solve(ct.demo_day())  # which declares the fast forms
    return numba.njit(lambda given: carried(*given))(arguments)


@each_case
@pytest.mark.parametrize("method", ["auto", "uniformization"])
def test_every_column_of_the_reference_cases(case, method):
    table = ct.solve(ct.Scenario(**case["scenario"]), method=method).intervals
    assert tuple(table) == COLUMNS
    for name, expected in pd.DataFrame(case["intervals"]).items():
        if name != "start":
            assert table[name].tolist() == pytest.approx(
                expected.astype(float).tolist(), abs=1e-6, nan_ok=True
            ), name


def in_thirds(day):
    keys = {"agents": day.agents, "aht": day.aht, "balk": day.balk, "calls": day.calls / 3}
    keys |= {"patience": day.patience_or_inf, "lines": day.lines_or_unlimited}
    return day.replace(interval=day.interval / 3, **{k: np.repeat(v, 3) for k, v in keys.items()})


@settings(max_examples=80)
@given(small_days() | large_days())
def test_boundaries_at_which_nothing_changes_change_nothing(day):
    whole, split = (ct.solve(version, 1e-10).amounts for version in (day, in_thirds(day)))
    for name, amounts in whole.items():
        scale = 1e-9 * (1 + day.calls.max()) * (day.interval if "seconds" in name else 1)
        assert split[name].reshape(-1, 3).sum(axis=1) == pytest.approx(amounts, 1e-7, scale), name


@settings(max_examples=40)
@given(small_days())
def test_both_kernels_give_the_same_amounts(day):
    plain, compiled = (ct.solve(day, 1e-10, kernel=name).amounts for name in ("numpy", "numba"))
    for name, amounts in plain.items():
        scale = 1e-8 * (day.interval if "seconds" in name else 1)
        assert compiled[name] == pytest.approx(amounts, 1e-7, scale), name


@pytest.mark.parametrize(
    ("agents", "patience", "seconds"),
    [(30, 240, 15), (1000, 1200, 900), (500, math.inf, 1400), (400, 1e9, 700), (0, 60, 200)],
)
def test_a_carried_caller_moves_up_as_the_calls_ahead_leave(agents, patience, seconds):
    rules, ahead = Rules(0.0, 1 / 240, 1 / patience, 1.0, agents, 0), 20 + 6 * agents
    moving = agents / 240 + np.arange(ahead + 1) / patience
    generator = sparse.diags_array([-moving - 1 / patience, moving[1:]], offsets=[0, 1])
    truth = expm_multiply(seconds * generator, np.eye(1, ahead + 1, ahead)[0])
    for form in (carried, compiled_carried):
        low, rows = form(rules, ahead, np.ones((1, 1)), np.array([float(seconds)]), 1e-13)
        assert np.abs(placed(low, rows[0], 0, ahead) - truth).sum() < 1e-9 < truth.sum()


def test_a_line_limit_that_is_seldom_reached_changes_nothing():
    """With no limit, those left waiting are read off the interval's end. With one, followed."""
    day = ct.Scenario(600, [620, 640, 500], [300, 280, 310], [300, 260, 340], [240, 150, 300])
    free, limited = (ct.solve(day.replace(lines=n), 1e-10).amounts for n in (None, 432))
    assert 0 < limited["blocked"].sum() < 1e-6
    for name, amounts in free.items():
        assert limited[name] == pytest.approx(amounts, 1e-7, 1e-6), name


@given(small_days() | large_days())
def test_outcomes_add_up_and_shares_are_in_order(day):
    table = ct.solve(day).intervals
    outcomes = table[["answered", "abandoned", "balked", "blocked"]].sum(axis=1)
    assert outcomes.to_numpy() == pytest.approx(day.calls, rel=1e-12)
    assert not (table[list(MEASURES)] < 0).any().any()
    assert not (table["p_immediate"] > table["service_level"] + 1e-9).any()
    assert table["service_level"].isna().tolist() == (day.calls == 0).tolist()


@given(large_days())
def test_hang_ups_equal_time_in_the_queue_over_patience(day):
    """Counted by arrival or by the clock, they are the same callers once the queue has gone."""
    pad = math.ceil(3000 / day.interval)
    day = day.replace(
        calls=[*day.calls, *[0] * pad], agents=[*day.agents, *[700] * pad], aht=day.aht[0],
        patience=90, balk=day.balk[0], lines=None, initial=0, shift_end="finish",
    )  # fmt: skip
    amounts = ct.solve(day, 1e-10).amounts
    expected = amounts["queue_seconds"].sum() / 90
    assert amounts["abandoned"].sum() == pytest.approx(expected, rel=1e-7, abs=1e-7)


def test_callers_wait_through_a_gap_in_staffing():
    table = ct.solve(ct.Scenario(100, [0, 1e-6, 0], [1, 0, 1], aht=50)).intervals.iloc[1]
    assert table["abandoned"] == 0
    assert table[["asa", "service_level"]].tolist() == pytest.approx([50, 0.2], rel=1e-5)


def test_callers_who_can_never_be_answered_count_as_abandoned():
    table = ct.solve(ct.Scenario(100, [4, 5], 0, aht=50)).intervals
    assert table["abandoned"].tolist() == pytest.approx([4, 5])
    assert table[["asa", "occupancy"]].isna().all().all()


def test_overload_without_patience_gives_a_queue_that_grows():
    table = ct.solve(ct.Scenario("1h", [300] * 4, 10, aht=180)).intervals
    assert np.diff(table["mean_queue"])[1:] == pytest.approx(100, abs=0.01)
    assert (table["abandoned"] == 0).all()


def test_totals_weigh_by_callers_and_by_agents():
    exact = ct.solve(ct.demo_day())
    table = exact.intervals
    for name, weight in (
        ("service_level", "offered"),
        ("asa", "answered"),
        ("occupancy", "agents"),
    ):
        assert exact.totals[name] == pytest.approx(np.average(table[name], weights=table[weight]))


@pytest.mark.parametrize("short", [0, 5, 30])
@pytest.mark.parametrize("rule", ["against", "excluded", "met"])
def test_ways_of_counting_abandons(rule, short):
    """Agents arrive in plenty after 60 s, so each caller just races their own patience."""
    day = ct.Scenario(60, [3, 0], [0, 99], 100, 40, count_abandons=rule, short_abandons=short)

    def share(chance):
        return integrate.quad(chance, 0, 60, points=[5, 20, 30])[0] / 60

    def gone(limit):
        return share(lambda wait: 1 - math.exp(-min(wait, limit) / 40))

    in_time = share(lambda wait: math.exp(-wait / 40) * (wait <= 20))
    expected = {
        "against": in_time / (1 - gone(short)),
        "excluded": in_time / (1 - gone(60)),
        "met": (in_time + max(gone(20) - gone(short), 0)) / (1 - gone(short)),
    }
    assert ct.solve(day).intervals["service_level"][0] == pytest.approx(expected[rule], abs=1e-8)


def test_waiting_time_in_a_steady_single_server_queue():
    exact = ct.solve(ct.Scenario(1e9, [8e6], agents=1, aht=100))
    times = np.array([0, 60, 900])
    expected = 1 - 0.8 * np.exp(-0.002 * times)
    assert exact.waiting([0, "1min", 900])["answered"].tolist() == pytest.approx(expected, abs=1e-5)
    quantiles = exact.wait_quantiles([0.1, "90%"])
    assert quantiles == pytest.approx({0.1: 0, 0.9: math.log(8) / 0.002}, rel=1e-4)


def test_the_mean_of_the_waiting_distribution_is_the_speed_of_answer():
    exact = ct.solve(ct.Scenario(300, [20, 35, 10], [8, 5, 12], [150, 200, 120], [90, 60, 200]))
    waiting = exact.waiting(np.linspace(0, 900, 181))
    mean = integrate.simpson(1 - waiting["of_answered"], x=waiting["seconds"])
    assert mean == pytest.approx(exact.totals["asa"], rel=1e-4)


@settings(max_examples=40)
@given(small_days() | large_days())
def test_quantiles_invert_the_waiting_distribution(day):
    exact = ct.solve(day)
    for share, wait in exact.wait_quantiles([0.3, 0.9, 0.999]).items():
        if exact.totals["answered"] > 0.01 and wait > 0:
            before, later = exact.waiting([wait * 0.9999, wait * 1.0001])["of_answered"]
            assert before - 1e-7 <= share <= later + 1e-7
