"""Following waiting callers across changes in staffing, handle time and patience.

The closed forms of `waiting` hold until the next such change. At each change, the callers who
still wait swap their prospects under the old rules for those under the new. The sums here are
these corrections, which vanish when nobody waits that long.
"""

import math

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Day, Rules, rules_at
from ..stepping.sweep import leaving_with_calls
from ..twins import ZERO, inlined, shared
from .carrying import carried, lowest_reached
from .waiting import after_each, in_the_end


@shared
def next_change(day: Day, i: int) -> int:
    """The first interval after `i` whose queue moves differently, or the number of intervals."""
    for later in range(i + 1, len(day.agents)):
        if (
            day.agents[later] != day.agents[i]
            or day.service[later] != day.service[i]
            or day.abandonment[later] != day.abandonment[i]
        ):
            return later
    return len(day.agents)


@shared
def is_out_of_reach(day: Day, i: int, ahead: int, deadline: float) -> bool:
    """Whether no change can matter by the deadline to interval i's callers behind `ahead` others.

    It cannot if patience stays the same, and even the fastest of the rules answers none of them.
    """
    capacity, later = day.agents[i] * day.service[i], i + 1
    while later < len(day.agents) and (later - i - 1) * day.interval <= deadline:
        if day.abandonment[later] != day.abandonment[i]:
            return False
        capacity = max(capacity, day.agents[later] * day.service[later])
        ahead -= max(day.agents[later] - day.agents[later - 1], 0)
        if ahead <= 0:
            return False
        later += 1
    fastest = Rules(0.0, capacity, day.abandonment[i], 0.0, ZERO + 1, day.lines[i])
    return lowest_reached(fastest, ahead, deadline) > 0


@inlined
def _prospects(
    rules: Rules, ahead: int, cohorts: Floats, elapsed: Floats, deadline: float
) -> tuple[float, float]:
    """The callers who are answered; and those who still wait, or else the seconds waited."""
    if math.isfinite(deadline):
        left = np.empty(len(elapsed))
        for row in range(len(elapsed)):
            left[row] = max(deadline - elapsed[row], 0.0)
        return after_each(rules, ahead, cohorts, left)
    answered = waited = 0.0
    for row in range(len(elapsed)):
        more, longer = in_the_end(rules, ahead, cohorts[row])
        answered, waited = answered + more, waited + longer + elapsed[row] * more
    return answered, waited


@shared
def corrections_of_each(
    day: Day, i: int, rests: Floats, ahead: int, cohorts: Floats, deadline: float, negligible: float
) -> tuple[float, float]:
    """What the changes to come add to `after(deadline)`, or with no deadline to `in_the_end`.

    Each row of `cohorts` waits in interval `i`, which for it has `rests[row]` seconds to run. No
    boundary may fall between the rows' deadlines.
    """
    answered = other = 0.0
    elapsed, seconds = np.zeros(len(rests)), np.empty(len(rests))
    end, change = i + 1, next_change(day, i)
    while change < len(day.agents) and rests[0] + (change - end) * day.interval <= deadline:
        for row in range(len(rests)):
            reached = rests[row] + (change - end) * day.interval
            seconds[row], elapsed[row] = reached - elapsed[row], reached
        rules = rules_at(day, i)
        ahead, cohorts = carried(rules, ahead, cohorts, seconds, negligible)
        if not cohorts.shape[1]:
            break
        i, change = change, next_change(day, change)
        old = _prospects(rules, ahead, cohorts, elapsed, deadline)
        # Added agents take the first in line, and calls that are handed back go in front.
        ahead += rules.agents - day.agents[i] - leaving_with_calls(day, i)
        new = _prospects(rules_at(day, i), ahead, cohorts, elapsed, deadline)
        answered, other = answered + new[0] - old[0], other + new[1] - old[1]
    return answered, other
