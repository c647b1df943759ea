"""Each rule of the model, with scripted callers and times worked out by hand."""

import math

import numpy as np
import pytest

import calltide as ct
from calltide.model.columns import OUTCOMES
from calltide.simulation.counting import Scoresheet
from calltide.simulation.day import lay_out
from calltide.simulation.draws import Draws, Redials
from calltide.simulation.replications import ENGINES


def caller(arrival, work=10, patience=1000, balking=0.5):
    """With the means of 1 s that `day` gives, work and patience are seconds."""
    return arrival, work, patience, balking


def day(agents, interval=100, **rules):
    calls = [1] * len(agents)
    return ct.Scenario(interval, calls, agents, **({"aht": 1, "patience": 1} | rules))


@pytest.fixture(params=ENGINES)
def play(request):
    def play_script(scenario, *callers, leavers=(), redials=None):
        """`redials` gives, for a try that may be followed by another, that one and the pause."""
        arrival, *columns = np.array(callers, float).reshape(-1, 4).T.copy()
        draws = Draws(arrival[~np.isnan(arrival)], *columns, np.array(leavers, float))
        if redials:
            count = len(callers)
            plans = Redials(np.full(count, -1), np.zeros(count), np.arange(count))
            for failed, (again, pause) in redials.items():
                plans.next_try[failed], plans.pause[failed] = again, pause
                plans.caller[again] = plans.caller[failed]
            draws = draws._replace(redials=plans)
        return ENGINES[request.param].play(lay_out(scenario), draws)

    return play_script


def story(calls):
    """For each caller: the outcome, the first answer or None, and the end."""
    return [
        (OUTCOMES[outcome], None if math.isnan(answer) else answer, end)
        for outcome, answer, end in zip(calls.outcome, calls.answer, calls.end, strict=True)
    ]


def counted(scenario, calls):
    sheet = Scoresheet(scenario, 1)
    sheet.enter(0, calls)
    return sheet.tallies


def test_an_arrival_is_blocked_else_answered_else_balks_else_waits(play):
    calls = play(
        day([1], balk=0.3, lines=2),
        caller(1, balking=0.1), caller(2, balking=0.1), caller(3), caller(4, balking=0.1),
    )  # fmt: skip
    assert story(calls) == [
        ("answered", 1, 11),
        ("balked", None, 2),
        ("answered", 11, 21),
        ("blocked", None, 4),
    ]


def test_first_come_first_served(play):
    calls = play(day([1]), caller(0), caller(1, work=50), caller(2, work=1), caller(3))
    assert calls.answer.tolist() == [0, 10, 60, 61]


def test_only_waiting_callers_hang_up(play):
    calls = play(day([1]), caller(0, patience=1), caller(1, patience=4), caller(2, patience=9))
    assert story(calls) == [("answered", 0, 10), ("abandoned", None, 5), ("answered", 10, 20)]


def test_a_hang_up_frees_its_line(play):
    calls = play(day([1], lines=2), caller(0), caller(1, patience=3), caller(3), caller(5))
    assert [outcome for outcome, *_ in story(calls)][2:] == ["blocked", "answered"]


def test_rates_follow_the_clock(play):
    scenario = day([1, 1, 1], aht=[1, 2, 4], patience=[1, 0.5, 0.5])
    calls = play(scenario, caller(90, work=70), caller(95, patience=25))
    # Work: 10 by 100 s, 50 more by 200 s, and the last 10 take 40 s. Patience: 5, then 20 in 10 s.
    assert story(calls) == [("answered", 90, 240), ("abandoned", None, 110)]


def test_patience_stands_still_while_nobody_hangs_up(play):
    calls = play(day([0, 0, 0], patience=[1, None, 1]), caller(90, patience=25))
    assert story(calls) == [("abandoned", None, 215)]


def test_balking_and_lines_are_those_of_the_interval_of_arrival(play):
    scenario = day([0, 0, 0], balk=[0, 1, 1], lines=[None, None, 1])
    calls = play(scenario, caller(99), caller(101), caller(201))
    assert [outcome for outcome, *_ in story(calls)] == ["abandoned", "balked", "blocked"]


def test_added_agents_take_waiting_calls_at_once(play):
    calls = play(day([1, 3], interval=2), caller(0), caller(0), caller(0))
    assert calls.answer.tolist() == [0, 2, 2]


@pytest.mark.parametrize("shift_end", ["finish", "requeue"])
def test_callers_wait_through_a_gap(play, shift_end):
    calls = play(day([1, 0, 1], shift_end=shift_end), caller(120), caller(130), leavers=[0])
    assert calls.answer.tolist() == [200, 210]


def test_a_busy_agent_who_leaves_finishes_the_call_which_frees_its_line(play):
    scenario = day([2, 1], lines=2)
    script = caller(80, work=50), caller(90, work=60), caller(110)
    calls = play(scenario, *script, leavers=[0.2])
    assert story(calls) == [("answered", 80, 130), ("answered", 90, 150), ("answered", 150, 160)]
    assert calls.left.tolist() == [100, 150, 160]
    assert counted(scenario, calls).states.tolist() == [[0, 2, 0]]  # taken before the change
    assert play(scenario, *script, leavers=[0.7]).left.tolist() == [130, 100, 140]


def test_an_idle_agent_may_be_the_one_who_leaves(play):
    calls = play(day([2, 1]), caller(90, work=60), caller(110), leavers=[0.7])
    assert calls.left.tolist() == [150, 160]


def test_requeued_calls_go_to_the_head_and_keep_their_first_answer(play):
    scenario = day([3, 1], shift_end="requeue")
    calls = play(scenario, caller(80, 30), caller(85, 35), caller(90, 40), caller(95))
    assert story(calls) == [
        ("answered", 80, 110),
        ("answered", 85, 130),
        ("answered", 90, 160),
        ("answered", 160, 170),
    ]


def test_a_requeued_caller_may_hang_up_with_the_patience_that_is_left(play):
    scenario = day([1, 0], shift_end="requeue")
    calls = play(scenario, caller(80), caller(85, work=50, patience=12))
    assert story(calls)[1] == ("answered", 90, 107)


def test_nobody_is_cut_off_when_lines_fall(play):
    scenario = day([3, 3], lines=[3, 1])
    calls = play(scenario, caller(90, 20), caller(91, 30), caller(115), caller(125))
    assert story(calls) == [
        ("answered", 90, 110),
        ("answered", 91, 121),
        ("blocked", None, 115),
        ("answered", 125, 135),
    ]


def test_calls_present_at_the_start_neither_balk_nor_are_blocked_nor_count_as_offered(play):
    scenario = day([1], initial=3, lines=1, balk=1)
    calls = play(scenario, caller(-1), caller(-1), caller(-1, patience=15))
    assert story(calls) == [("answered", 0, 10), ("answered", 10, 20), ("abandoned", None, 15)]
    tallies = counted(scenario, calls)
    assert (tallies.states[0, 0], tallies.offered.sum()) == (3, 0)
    assert (tallies.busy_seconds.sum(), tallies.queue_seconds.sum()) == (20, 25)


def test_the_last_agents_go_on_until_the_queue_is_empty(play):
    scenario = day([1], patience=None)
    calls = play(scenario, caller(90, work=500), caller(99))
    assert calls.answer.tolist() == [90, 590]
    assert counted(scenario, calls).wait_seconds.tolist() == [[491]]


def test_callers_who_could_never_be_answered_count_as_abandoned(play):
    scenario = day([0], patience=None, short_abandons=5)
    calls = play(scenario, caller(99))
    assert story(calls) == [("abandoned", None, 100)]
    tallies = counted(scenario, calls)
    assert tallies.states.tolist() == [[0, 1]]
    assert tallies.abandoned_short.sum() == tallies.abandoned_in_time.sum() == 0


@pytest.mark.parametrize("shift_end", ["finish", "requeue"])
def test_a_boundary_at_which_nothing_changes_changes_nothing(play, shift_end):
    script = caller(30, 100), caller(40, 5, patience=70), caller(45, 80), caller(120)
    whole = play(day([1], interval=200, shift_end=shift_end), *script)
    assert story(play(day([1] * 4, interval=50, shift_end=shift_end), *script)) == story(whole)


def test_a_day_with_no_callers(play):
    assert story(play(day([2, 1]), leavers=[0.5])) == []


def test_every_kind_of_failed_try_may_be_followed_by_a_redial_under_the_same_rules(play):
    scenario = day([1], lines=2, balk=0.3, redial=0.5)
    firsts = caller(0, 50), caller(1, balking=0.1), caller(2, patience=8), caller(3)
    again = caller(None, patience=5), caller(None), caller(None, patience=1), caller(None)
    # The second caller tries three times. The third and the fourth try twice.
    calls = play(scenario, *firsts, *again, redials={1: (4, 19), 4: (5, 35), 2: (6, 1), 3: (7, 77)})
    assert calls.arrival.tolist() == [0, 1, 2, 3, 11, 20, 60, 80]
    assert calls.caller.tolist() == [0, 1, 2, 3, 2, 1, 1, 3]
    assert [outcome for outcome, *_ in story(calls)] == [
        *("answered", "balked", "abandoned", "blocked"),
        *("abandoned", "abandoned", "answered", "answered"),
    ]
    tallies = counted(scenario, calls)
    assert (tallies.offered.sum(), tallies.redials.sum(), tallies.lost.sum()) == (8, 4, 1)


def test_a_caller_who_was_answered_after_a_wait_does_not_ring_again(play):
    calls = play(day([0, 1]), caller(90, patience=20), caller(None), redials={0: (1, 5)})
    assert story(calls) == [("answered", 100, 110)]


def test_no_redial_is_made_after_closing_and_that_caller_is_not_lost(play):
    scenario = day([0], redial=0.5)
    calls = play(scenario, caller(90, patience=5), caller(None), redials={0: (1, 6)})
    assert story(calls) == [("abandoned", None, 95)]
    assert counted(scenario, calls).lost.sum() == 0


def test_a_requeued_caller_who_hangs_up_may_ring_again(play):
    scenario = day([1, 0, 1], shift_end="requeue")
    calls = play(scenario, caller(90, 50, 12), caller(None), redials={0: (1, 100)})
    assert story(calls) == [("answered", 90, 112), ("answered", 212, 222)]


def test_the_state_is_observed_at_any_instant_before_what_happens_at_it(play):
    scenario = day([1, 1])
    sheet = Scoresheet(scenario, 1, np.array([5, 5.5, 12, 15.5, 150]))
    sheet.enter(0, play(scenario, caller(5), caller(10), caller(140, 100)))
    assert sheet.tallies.observed.tolist() == [[0, 1, 2, 1, 1]]
    assert sheet.tallies.states.tolist() == [[0, 0, 1]]
