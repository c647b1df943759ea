"""The plans of `staff`, judged from outside by `solve`'s public table."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calltide as ct
from calltide.planning.bisection import fewest
from calltide.planning.rostering import rostered
from calltide.planning.search.draft import Draft

DAY = ct.Scenario("15min", [20, 35, 60, 55, 30, 12, 25], aht="4min", patience="3min")


def meets(day, agents, size, service_level=0.8, asa=None, abandon=None, max_occupancy=None):
    table = ct.solve(day.replace(agents=agents)).intervals
    for _, block in table.groupby(table.index // size):
        offered, verdicts = block.offered.sum(), []
        if offered and service_level:
            verdicts.append((block.service_level * block.offered).sum() >= service_level * offered)
        if offered and asa:
            answered = block.answered.sum()
            verdicts.append(answered > 0 and (block.asa * block.answered).sum() <= asa * answered)
        if offered and abandon:
            verdicts.append(block.abandoned.sum() <= abandon * offered)
        if max_occupancy and (offered or block.agents.any()):
            verdicts.append(block.occupancy.mean() <= max_occupancy)
        if not all(verdicts):
            return False
    return True


def assert_fewest(day, size, **targets):
    plan = ct.staff(day, block=size * day.interval, **targets)
    assert meets(day, plan.agents, size, **targets)
    for first in range(0, len(day), size):
        fewer = plan.agents.copy()
        fewer[first : first + size] -= 1
        assert len(set(fewer[first : first + size])) == 1
        assert fewer.min() < 0 or not meets(day, fewer, size, **targets)
    return plan


@pytest.mark.parametrize(
    "targets",
    [
        {},
        {"service_level": 0.99},
        {"service_level": None, "asa": 10},
        {"service_level": None, "abandon": 0.02},
        {"service_level": None, "max_occupancy": 0.7},
        {"service_level": 0.6, "asa": 15, "abandon": 0.06, "max_occupancy": 0.8},
    ],
    ids=str,
)
def test_every_target_is_met_with_no_agent_to_spare(targets):
    assert_fewest(DAY, 2, **targets)


@pytest.mark.parametrize(
    "changes",
    [
        {"patience": None},
        {"shift_end": "requeue", "balk": 0.2},
        {"initial": 80, "patience": None},
        {"lines": 18},
        {"calls": [20, 0, 0, 55, 0, 0, 25]},
        {"calls": [0.001, 300, 0.001, 0, 300, 1, 0]},
        {"answer_within": "20min", "patience": None},
        {"aht": [60, 900, 60, 900, 60, 900, 60]},
        {"start": "23:15"},
    ],
    ids=str,
)
def test_awkward_days_get_the_fewest_agents(changes):
    assert_fewest(DAY.replace(**changes), 1)


@settings(max_examples=20)
@given(
    calls=st.lists(st.sampled_from([0, 0.5, 4, 12, 30]), min_size=1, max_size=5),
    patience=st.sampled_from([30, 600]),
    shift_end=st.sampled_from(["finish", "requeue"]),
    answer_within=st.sampled_from([0, 20, 400]),
    size=st.integers(1, 2),
)
def test_any_small_day_gets_the_fewest_agents(calls, patience, shift_end, answer_within, size):
    day = ct.Scenario(
        300, calls, None, 200, patience, shift_end=shift_end, answer_within=answer_within
    )
    assert_fewest(day, size)


def test_a_backlog_that_fills_the_lines_is_cleared_by_an_earlier_block():
    day = ct.Scenario("10min", [0, 6], aht="2min", lines=10, initial=40)
    assert assert_fewest(day, 1).agents[0] > 0


@pytest.mark.slow
def test_three_thousand_agents():
    day = ct.Scenario("30min", [17000, 18000], aht="5min", patience="4min")
    assert 2500 < assert_fewest(day, 1).agents.max() < 3100


@pytest.mark.slow
def test_a_week():
    hours = np.arange(7 * 48) / 2 % 24
    calls = np.where((hours >= 7) & (hours < 21), 60 + 40 * np.sin(hours), 0)
    plan = assert_fewest(ct.Scenario("30min", calls, aht=240, patience=180), 1)
    assert not plan.agents[calls == 0].any()


@pytest.mark.parametrize("shift_end", ["finish", "requeue"])
def test_exhaustive_search_finds_no_shorter_plan(shift_end):
    day = ct.Scenario("30min", [9, 22, 12], aht="5min", patience="4min", shift_end=shift_end)
    total = ct.staff(day).agents.sum()
    shorter = (plan for plan in itertools.product(range(total), repeat=3) if sum(plan) < total)
    assert not any(meets(day, list(plan), 1) for plan in shorter if min(plan) > 0)


def test_a_steady_day_gets_no_saw_tooth():
    day = ct.Scenario("5min", [60] * 16, aht="5min", patience="4min")
    assert np.ptp(ct.staff(day, block="5min").agents[6:]) <= 1


def test_a_draft_agrees_with_a_fresh_one_after_changes():
    goal = ct.staff(DAY.replace(patience=None), 0.3, block="15min").goal
    draft = Draft(goal, np.full(7, 20))
    for agents in ([20, 20, 20, 15, 20, 20, 20], [9, 20, 20, 15, 20, 20, 9]):
        assert draft.attempt(np.array(agents))
    assert not draft.attempt(np.array([9, 20, 2, 15, 20, 20, 9]))
    assert draft.agents.tolist() == agents
    assert draft.seconds == pytest.approx(Draft(goal, np.array(agents)).seconds, rel=1e-8)


@given(st.integers(0, 60), st.integers(-5, 70))
def test_bisection_finds_the_threshold(threshold, guess):
    assert fewest(lambda n: n >= threshold, guess, 3, 50) == min(max(threshold, 3), 50)


def test_a_day_with_no_calls_needs_nobody():
    plan = ct.staff(DAY.replace(calls=[0] * 7, patience=None), "100%", max_occupancy=0.8)
    assert plan.agent_hours == 0


def test_patient_callers_are_not_stranded_at_closing():
    plan = ct.staff(ct.Scenario("30min", [40, 40, 0, 0, 0], aht="3min"))
    assert plan.agents[2:].tolist() == [1, 0, 0]
    assert plan.intervals.abandoned.sum() < 0.01


@pytest.mark.parametrize(
    ("interval", "seconds"), [("5min", 1800), ("30min", 1800), ("20min", 2400), ("1h", 3600)]
)
def test_the_default_block(interval, seconds):
    assert ct.staff(DAY.replace(interval=interval, calls=[3] * 7)).block == seconds


def test_the_last_block_may_be_short():
    blocks = ct.staff(DAY).blocks
    assert blocks.end.tolist() == ["00:30", "01:00", "01:30", "01:45"]
    assert blocks.offered.tolist() == [55, 115, 42, 25]


@pytest.mark.parametrize("shift_end", ["finish", "requeue"])
@pytest.mark.parametrize("patience", [None, 90])
def test_all_work_is_done_on_duty_or_in_the_overrun(shift_end, patience):
    # A call that is handed back could be answered and still hang up, so that rule gets no drop.
    block = "15min" if shift_end == "finish" else "2h"
    plan = ct.staff(DAY.replace(patience=patience, shift_end=shift_end), 0.5, block=block)
    table, summary = plan.intervals, plan.summary
    on_duty = (table.occupancy * table.agents).sum() / 4
    assert on_duty + summary["overrun_hours"] == pytest.approx(table.answered.sum() / 15)
    assert plan.agent_hours == pytest.approx(table.agents.sum() / 4 + summary["overrun_hours"])


@pytest.mark.parametrize(("cap", "agents"), [(None, 107), ("85%", 118), ("80%", 125)])
def test_erlang_c_staffs_100_erlangs_as_published(cap, agents):
    plan = ct.staff(ct.Scenario("30min", [1000], aht=180, patience=60), max_occupancy=cap)
    assert plan.blocks.erlang_c_agents.tolist() == [agents]


@pytest.mark.parametrize(("share", "agents"), [(0.18, 9), (0.13, 10), (0.09, 11), (0.06, 12)])
def test_erlang_a_staffs_as_erlangr_publishes(share, agents):
    plan = ct.staff(ct.Scenario("1h", [120], aht=280, patience=100), None, abandon=share)
    assert plan.blocks.erlang_a_agents.tolist() == [agents]


def test_a_long_steady_day_settles_on_pyworkforces_answer():
    plan = ct.staff(ct.Scenario("30min", [100] * 12, aht=180), "85%", shrinkage="30%", block="6h")
    last = plan.intervals.iloc[-1]
    assert (last.agents, last.rostered) == (14, 20)
    assert last.service_level == pytest.approx(0.88835002, abs=1e-6)


@pytest.mark.parametrize(("shrinkage", "people"), [(0.3, 30), (0.25, 28), (0.31, 31), (2 / 9, 27)])
def test_rostering_has_no_rounding_error(shrinkage, people):
    assert rostered(np.array([21, 0]), shrinkage).tolist() == [people, 0]


def test_the_rivals_are_judged_by_the_exact_model():
    day = ct.Scenario("30min", [900, 200], aht="10min", patience="5min", shift_end="requeue")
    plan = ct.staff(day)
    real = ct.solve(day.replace(agents=plan.blocks.erlang_c_agents)).intervals.service_level
    assert plan.blocks.erlang_c_service_level.tolist() == pytest.approx(real.tolist())
    assert real[1] < 0.8  # the first block's calls are still there
    assert plan.comparison.missed_blocks.tolist()[:2] == [0, 1]


@pytest.mark.parametrize(
    ("changes", "targets", "message"),
    [
        ({"lines": 10}, {}, r"80% answered.* from 00:30 to 01:00.*all 10 lines busy"),
        ({}, {"service_level": "100%"}, "from 00:00 to 00:30. Calls come at random"),
        ({"calls": [0, 0, 1, 1, 1, 1, 1]}, {"asa": 0}, "from 00:30 to 01:00"),
        ({}, {"abandon": 0}, "0% hanging up"),
        ({}, {"max_occupancy": 0}, "Any call is work"),
        ({}, {"max_occupancy": 1e-6}, "stops at 100,000 agents"),
    ],
)
def test_a_target_out_of_reach_names_the_block_and_the_reason(changes, targets, message):
    with pytest.raises(ct.TargetError, match=message):
        ct.staff(DAY.replace(**changes), **targets)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"service_level": 80}, "like 80% or 0.8"),
        ({"service_level": 0}, "no other target"),
        ({"service_level": "none", "abandon": "5%"}, "Give a patience"),
        ({"asa": "soon"}, "asa is 'soon'"),
        ({"shrinkage": 1}, "leaves nobody"),
        ({"block": "20min"}, "such as 15 min or 30 min"),
        ({"block": "5min"}, "whole number of the day's intervals"),
        ({"shifts": []}, "name of a file"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.staff(DAY.replace(patience=None), **options)
