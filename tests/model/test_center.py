"""A center's keys, and the message for each mistake in them."""

import pickle

import pytest

import calltide as ct

SALES, HELP = {"calls": [20, 30], "aht": 240}, {"calls": [35, 40], "aht": 180}
BOTH = {"agents": [3, 4], "skills": ["sales", "help"]}


def center(**changes):
    keys = {"interval": "30min", "queues": {"sales": SALES, "help": HELP}, "teams": {"all": BOTH}}
    return ct.Center(**keys | changes)


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"teams": {"a": {"skills": ["sales"]}}}, "No team serves the queue 'help'"),
        ({"teams": {"a": {"skills": ["sales", "halp"]}}}, "'halp' is no queue. Did you mean"),
        ({"teams": {"a": {"skills": ["help", "help"]}}}, "listed twice"),
        ({"teams": {"a": {"agents": 2}}}, "In the team 'a', skills is missing"),
        ({"teams": {"a": BOTH | {"agents": [1, 2, 3]}}}, "agents has 3 values, but calls has 2"),
        ({"teams": {"a": BOTH | {"agents": 2.5}}}, "must be a whole number"),
        ({"teams": {"a": BOTH | {"cost": 0}}}, "must cost something"),
        ({"teams": None}, "teams is missing"),
        (
            {"queues": {"sales": SALES, "help": {"calls": [1]}}},
            "has 1 values of calls, but 'sales'",
        ),
        ({"queues": {"sales": SALES, "help": {"calls": [1, 2]}}}, "queue 'help', aht is missing"),
        ({"queues": {"sales": SALES | {"agents": 3}}}, "'agents' is not a key of a queue"),
        ({"queues": {"sales": 3}}, "must be its keys"),
        ({"pick": "oldest"}, "pick is 'oldest'"),
        ({"agents": 3}, "belongs to a team"),
        ({"shift_end": "requeue"}, "must be finish"),
        ({"interval": None}, "interval is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named(changes, phrase):
    with pytest.raises(ct.InputError, match=phrase):
        center(**changes)


def test_copies_keep_every_key():
    first = center(pick="longest", lines=40, start="2026-03-17 08:00", volume_error="5%", name="A")
    assert first == first.replace() == pickle.loads(pickle.dumps(first))
    assert first.with_agents({"all": 9}).staffing.tolist() == [[9, 9]]
    assert [q.aht[0] for q in first.replace(aht=60).queues.values()] == [60, 60]


def test_the_order_of_teams_matters():
    assert center(teams={"a": BOTH, "b": BOTH}) != center(teams={"b": BOTH, "a": BOTH})
