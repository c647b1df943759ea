"""The work that agents do after their time is up, which no roster shows."""

from collections.abc import Callable

import numpy as np

from ...analytic.callers.waiting import in_the_end
from ...analytic.chain.rules import Day, rules_at
from ...model.arrays import Floats

Row = tuple[int, Floats]  # the lowest number of calls kept, and the chances from there up


def time_to_finish(day: Day) -> Floats:
    """The mean seconds left in a call at the end of each interval. Rates follow the clock."""
    left = np.full(len(day.service), 1 / day.service[-1])
    outlasts = np.exp(-day.service * day.interval)
    for i in range(len(left) - 1, 0, -1):
        left[i - 1] = (1 - outlasts[i]) / day.service[i] + outlasts[i] * left[i]
    return left


def calls_overrunning(day: Day, intervals: range, row: Callable[[int], Row]) -> Floats:
    """The expected calls that are finished in overtime after each of these intervals.

    They are the calls that leaving agents take along, and all that are served after the day ends.
    `row` counts the boundaries from the one before `intervals`.
    """
    calls = np.zeros(len(intervals))
    for place, i in enumerate(intervals):
        agents, is_last = int(day.agents[i]), i == len(day.agents) - 1
        leaving = agents if is_last else (agents - int(day.agents[i + 1])) * day.finish
        if leaving > 0:
            first, p = row(place + 1)
            k = first + np.arange(len(p))
            calls[place] = p @ np.minimum(k, agents) * leaving / agents
            if is_last:
                # Someone waits behind j others whenever k is above agents + j.
                waiting = np.append(np.ones(first), p[::-1].cumsum()[::-1])[agents + 1 :]
                calls[place] += in_the_end(rules_at(day, i), 0, waiting)[0]
    return calls
