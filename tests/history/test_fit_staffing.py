"""Each way of counting agents, on a half hour that can be worked out by hand."""

import pandas as pd
import pytest
from days import logged_days

import calltide as ct

# In minutes from 09:00: a works 0-10 and 20-30, b works 0-15, and a caller waits 14-20.
CALLS = pd.DataFrame(
    [("09:00", 0, 600, "a"), ("09:00", 0, 900, "b"), ("09:14", 360, 600, "a")],
    columns=["start", "wait", "talk", "agent"],
)


@pytest.mark.parametrize(
    ("method", "agents"),
    [("present", 45 / 30), ("available", 39 / 30), ("seen", 2), ("queue", 1), ("peak", 2)],
)
def test_inferred_agents(method, agents):
    fit = ct.fit(CALLS, staffing=method)
    assert fit.agents[method][0] == pytest.approx(agents)
    assert fit.scenario.agents[0] == int(agents + 0.5)


def test_time_on_another_queue_is_not_counted():
    other = pd.DataFrame([("09:10", 0, 180, "a")], columns=CALLS.columns).assign(queue="other")
    fit = ct.fit(pd.concat([CALLS.assign(queue="this"), other]), queue="this")
    assert fit.agents["present"][0] == pytest.approx(42 / 30)


def test_without_names_only_the_calls_can_be_counted():
    assert list(ct.fit(CALLS.drop(columns="agent")).agents) == ["queue", "peak"]


def test_recorded_logins_come_first(tmp_path):
    events = [
        (0, "NONE|q|a|ADDMEMBER|"),
        (0, "NONE|q|idle|ADDMEMBER|"),
        (60, "1|q|NONE|ENTERQUEUE||"),
        (62, "1|q|a|CONNECT|2"),
        (162, "1|q|a|COMPLETEAGENT|2|100"),
        (600, "NONE|q|a|PAUSE|"),
        (900, "NONE|q|a|UNPAUSE|"),
        (1800, "NONE|q|a|REMOVEMEMBER|"),
    ]
    path = tmp_path / "queue_log"
    path.write_text("".join(f"{1773651600 + time}|{event}\n" for time, event in events))
    fit = ct.fit(path)
    assert fit.staffing == "recorded"
    assert fit.agents["recorded"][0] == pytest.approx((1500 + 1800) / 1800)


@pytest.mark.slow
def test_availability_closes_the_loop():
    """Twelve people, with a wrap-up of a quarter of each call, do the work of about 9.6."""
    people = {f"a{n}": (180, "q") for n in range(12)}
    fit = ct.fit(logged_days(12, lambda _: people, {"q": 180}, wrap_up=0.25), "1h")
    assert fit.staffing == "calibrated"
    assert fit.summary["availability_low"] < fit.availability < fit.summary["availability_high"]
    assert fit.availability == pytest.approx(0.8, abs=0.04)
    assert f"--availability {fit.availability:.0%}" in ct.describe(fit)
    assert "agent-hours a day" in ct.describe(fit)
    plan = ct.staff(fit.scenario, fit.totals["service_level"], availability=fit.availability)
    assert plan.intervals["present"].mean() == pytest.approx(12, abs=1.5)


def test_a_log_in_which_few_waited_shows_no_availability():
    fit = ct.fit(CALLS)
    assert (fit.availability, fit.staffing) == (None, "available")


def test_availability_is_a_share_of_recorded_logins(tmp_path):
    """Two of the eight who are logged in never take a call."""
    calls = logged_days(6, lambda _: {f"a{n}": (180, "q") for n in range(6)}, {"q": 110})
    calls["time"] = (calls["start"] - pd.Timestamp(0)) // pd.Timedelta("1s")
    events = [
        (opening + shift, f"NONE|q|a{n}|{event}|")
        for opening in set(calls["time"] // 86400 * 86400 + 9 * 3600)
        for shift, event in ((0, "ADDMEMBER"), (3 * 3600 + 600, "REMOVEMEMBER"))
        for n in range(8)
    ]
    for key, _, wait, talk, agent, time in calls.itertuples():
        events.append((time, f"{key}|q|NONE|ENTERQUEUE||"))
        if pd.isna(talk):
            events.append((time + wait, f"{key}|q|NONE|ABANDON|1|1|{wait:.0f}"))
        else:
            events.append((time + wait, f"{key}|q|{agent}|CONNECT|{wait:.0f}"))
            done = f"{key}|q|{agent}|COMPLETEAGENT|{wait:.0f}|{talk:.0f}"
            events.append((time + wait + talk, done))
    path = tmp_path / "queue_log"
    events.sort(key=lambda event: event[0])
    path.write_text("".join(f"{time:.0f}|{event}\n" for time, event in events))
    fit = ct.fit(path)
    assert list(fit.agents)[:2] == ["calibrated", "recorded"]
    assert fit.availability == pytest.approx(6 / 8, abs=0.04)
