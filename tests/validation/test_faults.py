"""Each planted fault makes the mistake that it is named for."""

import math

import numpy as np
import pytest

import calltide as ct
from calltide.validation.faults import FAULTS

BUSY = ct.Scenario(300, [20, 20, 20], [2, 6, 3], aht=60, patience=120, balk=0.1)
AMPLE = ct.Scenario(100, [200, 400], 1000, aht=100, patience=50, balk=0.25)


def run(name, scenario, replications=200):
    fault = next(fault for fault in FAULTS if fault.name == name)
    return fault.run(scenario, replications, 1, 1)


def correct(scenario, replications=200):
    return ct.simulate(scenario, replications, engine="compiled").tallies


@pytest.mark.parametrize(
    ("name", "present"),
    [
        ("Everyone may balk", 150 * (1 - math.exp(-1))),
        ("Hang-ups during service", 200 / 3 * (1 - math.exp(-3))),
        ("Fixed handle times", 200),
    ],
)
def test_calls_present_with_ample_agents(name, present):
    assert run(name, AMPLE).states[:, 1].mean() == pytest.approx(present, rel=0.04)


def test_calls_come_one_interval_late():
    offered = run(
        "Calls one interval late",
        AMPLE.replace(calls=[200, 400, 0], agents=9, aht=1, patience=1, balk=0),
    ).offered
    assert offered.mean(axis=0) == pytest.approx([200, 200, 400], rel=0.02)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("Handle time 3% long", {"aht": 61.8}),
        ("Patience 10% long", {"patience": 132}),
        ("Wrong shift end", {"shift_end": "requeue"}),
    ],
)
def test_a_misread_scenario(name, change):
    states = run(name, BUSY).states
    assert np.array_equal(states, correct(BUSY.replace(**change)).states)
    assert not np.array_equal(states, correct(BUSY).states)


def test_new_agents_ignore_the_queue():
    waiting = ct.Scenario(100, [0, 0], [0, 3], aht=1, initial=3)
    assert run("New agents ignore the queue", waiting, 1).states.tolist() == [[3, 3, 3]]
    assert correct(waiting, 1).states.tolist() == [[3, 3, 0]]


def test_last_come_first_served_answers_the_newest_callers():
    overload = ct.Scenario(100, [10, 10, 0], [0, 0, 1], aht=1, answer_within=105)
    newest_first, oldest_first = run("Last come, first served", overload, 30), correct(overload, 30)
    assert np.array_equal(newest_first.states, oldest_first.states)
    gained = (oldest_first.wait_seconds - newest_first.wait_seconds).mean(axis=0)
    assert gained[:2] == pytest.approx([-100, 100], rel=0.3)  # ten calls pass ten others of 1 s


def test_late_agents_take_the_waiting_calls_two_minutes_late():
    waiting = ct.Scenario(600, [0, 0], [0, 3], aht=0.001, initial=3)
    late = run("New agents two minutes late", waiting, 1)
    assert late.queue_seconds.tolist() == [[3 * 600, 3 * 120]]


@pytest.mark.parametrize(
    ("name", "variance", "covariance"),
    [
        ("No factor for the day", 0.3**2 + 0.2**2 + 0.06**2, 0),
        ("No factor for the period", 0.09, 0.09),
    ],
)
def test_a_factor_that_is_left_out(name, variance, covariance):
    day = ct.Scenario("30min", [100, 100], 0, 60, lines=0, volume_error=0.3, period_error=0.2)
    found = np.cov(run(name, day, 3000).offered.T / 100)
    assert found[0] == pytest.approx([variance + 1 / 100, covariance], abs=0.012)


def test_only_one_redial():
    busy = ct.Scenario(600, [1000, 0], 0, 60, lines=0, redial=0.6, redial_after=1)
    assert run("Only one redial", busy, 20).redials.sum() / 20 == pytest.approx(600, rel=0.03)
    assert correct(busy, 20).redials.sum() / 20 == pytest.approx(1500, rel=0.03)


def test_calls_go_to_the_last_team():
    teams = {name: {"agents": 50, "skills": ["a"]} for name in ("first", "last")}
    found = run("Calls go to the last team", ct.Center(60, {"a": {"calls": [9], "aht": 9}}, teams))
    assert found.teams["first"].answered.sum() == 0 < found.teams["last"].answered.sum()


def test_a_fault_that_cannot_matter_says_so():
    fault = next(fault for fault in FAULTS if fault.needs == "redials")
    assert "no redials" in ct.validate(BUSY, against=fault, replications=5).notes[0]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_every_fault_runs_on_an_awkward_day(fault):
    awkward = ct.Scenario(60, [3, 0, 2], [0, 2, 0], aht=30, lines=4, initial=5)
    assert fault.run(awkward, 4, 1, None).states[:, 0].tolist() == [5] * 4
    queues = {name: {"calls": [3, 0, 2], "aht": 30, "redial": 0.2} for name in "ab"}
    center = ct.Center(60, queues, {"all": {"agents": [0, 2, 0], "skills": ["a", "b"]}})
    assert fault.run(center.replace(volume_error=0.1), 4, 1).queues["b"].states.shape == (4, 4)
