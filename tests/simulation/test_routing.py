"""Each rule of a center, with scripted callers and times worked out by hand."""

import math

import numpy as np
import pytest

import calltide as ct
from calltide.model.columns import OUTCOMES
from calltide.simulation.counting import Scoresheet
from calltide.simulation.day import lay_out
from calltide.simulation.draws import Draws
from calltide.simulation.replications import ENGINES

QUEUES = "abc"


def caller(queue, arrival, work=10, patience=1000, balking=0.5):
    """With the means of 1 s that `center` gives, work and patience are seconds."""
    return arrival, work, patience, balking, QUEUES.index(queue)


def center(pick="order", own=None, lines=None, **teams):
    """Two intervals of 100 s. A team is its skills, as letters, and its agents."""
    served = {skill for skills, _ in teams.values() for skill in skills}
    plain = {"calls": [1, 1], "aht": 1, "patience": 1}
    queues = {name: plain | (own or {}).get(name, {}) for name in QUEUES if name in served}
    staff = {name: {"skills": list(skills), "agents": n} for name, (skills, n) in teams.items()}
    return ct.Center(100, queues, staff, pick, lines=lines)


@pytest.fixture(params=ENGINES)
def play(request):
    def play_script(day, *callers, leavers=()):
        *columns, queue = np.array(callers, float).T.copy()
        draws = Draws(*columns, np.array(leavers, float), queue.astype(np.int16))
        return ENGINES[request.param].play(lay_out(day), draws)

    return play_script


def story(day, calls):
    """For each caller: the team and the time of the answer, or else the outcome and the end."""
    return [
        (OUTCOMES[outcome], end) if math.isnan(answer) else (list(day.teams)[team], answer)
        for outcome, answer, end, team in zip(
            calls.outcome, calls.answer, calls.end, calls.team, strict=True
        )
    ]


def counted(day, calls):
    sheet = Scoresheet(day, 1)
    sheet.enter(0, calls)
    return sheet.tallies


def test_an_arrival_goes_to_the_first_team_listed_with_its_skill_and_a_free_agent(play):
    day = center(x=("b", 1), y=("ba", 1), z=("a", 1))
    calls = play(day, caller("a", 1), caller("a", 2), caller("a", 3), caller("b", 4))
    assert story(day, calls) == [("y", 1), ("z", 2), ("y", 11), ("x", 4)]


def test_the_first_team_is_preferred_even_if_another_has_been_idle_for_longer(play):
    day = center(x=("a", 1), y=("a", 1))
    assert story(day, play(day, caller("a", 1), caller("a", 20))) == [("x", 1), ("x", 20)]


def test_a_free_agent_without_the_skill_neither_answers_nor_prevents_balking(play):
    day = center(x=("a", 1), y=("b", 5), own={"a": {"balk": 0.3}})
    calls = play(day, caller("a", 1), caller("a", 2, balking=0.1), caller("a", 3))
    assert story(day, calls) == [("x", 1), ("balked", 2), ("x", 11)]


def test_the_order_of_skills_is_a_priority_and_no_call_is_interrupted(play):
    day = center(x=("ba", 1))
    script = caller("a", 0), caller("a", 1), caller("b", 2), caller("b", 3), caller("b", 25)
    assert play(day, *script).answer.tolist() == [0, 40, 10, 20, 30]


def test_each_team_has_its_own_priority(play):
    day = center(x=("ab", 1), y=("ba", 1))
    script = caller("a", 0, 20), caller("a", 0, 10), caller("a", 1), caller("b", 2, 50)
    assert story(day, play(day, *script))[2:] == [("x", 20), ("y", 10)]


def test_the_longest_wait_is_taken_among_the_teams_own_skills(play):
    day = center("longest", x=("ab", 1), y=("c", 0))
    script = caller("a", 0), caller("c", 1, patience=99), caller("b", 2), caller("a", 3)
    assert story(day, play(day, *script)) == [("x", 0), ("abandoned", 100), ("x", 10), ("x", 20)]


@pytest.mark.parametrize("pick", ["order", "longest"])
def test_a_caller_who_hung_up_gives_no_claim_to_their_queue(play, pick):
    day = center(pick, x=("ab", 1))
    script = caller("a", 0), caller("a", 1, patience=2), caller("b", 2), caller("a", 11)
    assert story(day, play(day, *script)) == [("x", 0), ("abandoned", 3), ("x", 10), ("x", 20)]


def test_a_waiting_call_goes_to_whichever_team_comes_free_first(play):
    day = center(x=("a", 1), y=("a", 1))
    calls = play(day, caller("a", 0, 50), caller("a", 1, 5), caller("a", 2))
    assert story(day, calls)[2] == ("y", 6)


def test_each_queue_has_its_own_rates_which_follow_the_clock(play):
    day = center(x=("ab", 2), own={"a": {"aht": [1, 3]}, "b": {"aht": 2, "patience": [1, 0.5]}})
    calls = play(day, caller("a", 90, 20), caller("b", 91, 20), caller("b", 95, patience=25))
    assert calls.end.tolist() == [130, 131, 110]


def test_lines_are_shared_by_all_queues(play):
    day = center(lines=2, x=("a", 1), y=("b", 1))
    calls = play(day, caller("a", 1), caller("a", 2), caller("b", 3), caller("b", 12))
    assert story(day, calls) == [("x", 1), ("x", 11), ("blocked", 3), ("y", 12)]


def test_at_a_boundary_teams_change_in_the_order_listed(play):
    day = center(x=("ab", [0, 1]), y=("a", [0, 1]))
    calls = play(day, caller("b", 1), caller("a", 2))
    assert story(day, calls) == [("x", 110), ("x", 100)]  # y could have taken it, but x is first


def test_leavers_are_drawn_within_their_team_and_finish_their_calls(play):
    day = center(x=("a", 1), y=("ab", [2, 1]))
    script = caller("a", 80, 90), caller("a", 85, 60), caller("b", 90, 40), caller("b", 95)
    first, second = (play(day, *script, leavers=[lot]) for lot in (0.2, 0.7))
    assert first.left.tolist() == [170, 100, 130, 140]
    assert second.left.tolist() == [170, 145, 100, 155]
    assert first.end[1] == 145


def test_a_queue_that_nobody_serves_at_closing_is_cut_off_while_the_others_go_on(play):
    day = center(x=("a", 1), y=("b", 0), own={"b": {"patience": None}})
    calls = play(day, caller("a", 190, 50), caller("b", 191), caller("a", 192))
    assert story(day, calls) == [("x", 190), ("abandoned", 200), ("x", 240)]


def test_a_queue_counts_its_callers_waiting_or_served_and_a_team_its_own_work(play):
    day = center(x=("a", 1), y=("ab", 1), own={"b": {"answer_within": 30}})
    script = caller("a", 70, 60), caller("a", 80, 35), caller("b", 90, 20), caller("a", 95)
    tallies = counted(day, play(day, *script))  # y takes the last a at 115, and then b at 125
    a, b, y = tallies.queues["a"], tallies.queues["b"], tallies.teams["y"]
    assert (a.states.tolist(), b.states.tolist()) == ([[0, 3, 0]], [[0, 1, 0]])
    assert tallies.states.tolist() == [[0, 4, 0]]
    assert (b.queue_seconds.tolist(), b.busy_seconds.tolist()) == ([[10, 25]], [[0, 20]])
    assert (a.answered_in_time.sum(), b.answered_in_time.sum(), b.wait_seconds.sum()) == (3, 0, 35)
    assert (y.busy_seconds.tolist(), y.answered_by_queue.tolist()) == ([[20, 45]], [[2, 1]])
