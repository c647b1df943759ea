"""Random days for property tests."""

import numpy as np
import pytest
from hypothesis import strategies as st

import calltide as ct


@st.composite
def small_days(draw, most_intervals=4):
    """Every rule, in any mix, on a chain small enough for dense matrices."""
    count = draw(st.integers(1, most_intervals))

    def series(values):
        return draw(values | st.lists(values, min_size=count, max_size=count))

    return ct.Scenario(
        interval=draw(st.sampled_from([15, 120, 900])),
        calls=draw(st.lists(st.just(0) | st.floats(0.001, 18), min_size=count, max_size=count)),
        agents=draw(st.lists(st.integers(0, 9), min_size=count, max_size=count)),
        aht=series(st.floats(10, 600)),
        patience=series(st.none() | st.floats(5, 900)),
        balk=series(st.sampled_from([0, 0.03, 0.5, 1])),
        lines=series(st.none() | st.integers(0, 20)),
        shift_end=draw(st.sampled_from(["finish", "requeue"])),
        answer_within=draw(st.sampled_from([0, 20, 120, 200])),
        initial=draw(st.sampled_from([0, 3, 25])),
    )


@st.composite
def large_days(draw):
    """Hundreds of agents, with sharp jumps in load and in staffing."""
    count = draw(st.integers(2, 5))
    sizes = st.lists(st.just(0) | st.integers(100, 700), min_size=count, max_size=count)
    interval, aht = draw(st.sampled_from([60, 300, 900])), draw(st.floats(120, 400))
    return ct.Scenario(
        interval=interval,
        calls=[load * interval / aht for load in draw(sizes)],
        agents=draw(sizes),
        aht=aht,
        patience=draw(st.none() | st.floats(30, 900)),
        balk=draw(st.sampled_from([0, 0.03, 0.6])),
        lines=draw(st.none() | st.integers(200, 1500)),
        shift_end=draw(st.sampled_from(["finish", "requeue"])),
        initial=draw(st.sampled_from([0, 400])),
    )


def logged_days(days, agents, calls, *, hours=3, wrap_up=0.0, seed=1):
    """A dated log with agents' names, from a simulation that shares nothing with calltide's.

    `agents` gives, for a day's number, a mapping from names to (mean handle time, queues served).
    `calls` maps queues to calls an hour. Patience is 200 s. `wrap_up` is a share of each call that
    follows it, and is not logged. The call that has waited longest is answered first.
    """
    import pandas as pd

    random, rows = np.random.default_rng(seed), []
    rate = sum(calls.values())
    for day in range(days):
        staff = agents(day)
        free = dict.fromkeys(staff, 0.0)
        arrivals = np.sort(random.uniform(0, 3600 * hours, random.poisson(rate * hours)))
        queues = random.choice(list(calls), len(arrivals), p=np.divide(list(calls.values()), rate))
        for arrival, queue in zip(arrivals.round(), queues, strict=True):
            name = min((name for name in staff if queue in staff[name][1]), key=free.get)
            wait, patience = max(free[name] - arrival, 0), round(random.exponential(200))
            talk = round(random.exponential(staff[name][0])) + 1
            if wait <= patience:
                free[name] = arrival + wait + round(talk * (1 + wrap_up))
            fate = (wait, talk, name) if wait <= patience else (patience, None, None)
            rows.append((86400 * day + arrival, queue, *fate))
    log = pd.DataFrame(rows, columns=["start", "queue", "wait", "talk", "agent"])
    log["start"] = pd.Timestamp("2026-03-02 09:00") + pd.to_timedelta(log["start"], "s")
    return log if len(calls) > 1 else log.drop(columns="queue")


def some_slow(quick, count):
    """So many seeds, of which only the first run with the quick tests."""
    return [pytest.param(n, marks=[pytest.mark.slow] * (n >= quick)) for n in range(count)]


def tiny_center(seed, most_queues=3, most_agents=2, **keys):
    """Any skills, in any order, with every key changing between intervals."""
    random = np.random.default_rng(seed)
    names = list("abc"[: random.integers(2, most_queues + 1)])

    def series(*choices):
        return [choices[n] for n in random.integers(len(choices), size=3)]

    queues = {
        name: {
            "calls": series(0, 0.6, 1.2, 2),
            "aht": series(40, 90, 200),
            "patience": series(None, 30, 100) if random.random() < 0.8 else None,
            "balk": series(0, 0, 0.3, 1),
            "answer_within": series(0, 20, 60, 75)[0],
        }
        for name in names
    }
    skills = [random.permutation(names)[: random.integers(1, 3)].tolist() for _ in range(2)]
    skills += filter(None, [[name for name in names if name not in skills[0] + skills[1]]])
    teams = {
        f"team {n}": {"agents": series(*range(most_agents + 1), 1), "skills": own}
        for n, own in enumerate(skills)
    }
    return ct.Center(60, queues, teams, **keys)
