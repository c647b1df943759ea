"""Following waiting callers across changes in staffing, handle time and patience.

The closed forms of `waiting` hold until the next such change. At each change, the callers who
still wait swap their prospects under the old rules for those under the new. The sums here are
these corrections, which vanish when nobody waits that long.
"""

import math

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Day, Rules, birth_rate, death_rate, rates, rules_at
from ..chain.window import add_to, bulk, highest_state, lowest_state, placed, reach, scaled
from ..stepping.sweep import leaving_with_calls
from ..stepping.uniformization import fastest_rate, inflows, multiply, poisson_weights, uniformize
from ..twins import inlined, shared
from .waiting import after, in_the_end

NEGLIGIBLE = 5e-12  # the share of callers, or of probability, that one step may lose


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
def _lowest_reached(rules: Rules, ahead: int, seconds: float) -> int:
    """The place in the queue that a caller behind `ahead` others does not pass in `seconds`."""
    moving = rules.agents * rules.service + ahead * rules.abandonment
    return max(ahead - reach(moving, 0.0, seconds, NEGLIGIBLE), 0)


@shared
def left_waiting(rules: Rules, first: int, p: Floats, seconds: float) -> tuple[int, Floats, Floats]:
    """The callers who join within `seconds` of p and still wait at the end.

    Returns the lowest place, the cohort, and the cohort weighted by the time waited so far. Both
    obey linear equations fed by p, so all three are uniformized together.
    """
    low = lowest_state(rules, first, p, seconds, NEGLIGIBLE)
    low = min(low, rules.agents + _lowest_reached(rules, max(low - rules.agents, 0), seconds))
    high = highest_state(rules, first, p, seconds, NEGLIGIBLE)
    ahead = max(low - rules.agents, 0)
    size = max(high + 1 - rules.agents - ahead, 0)
    shift = rules.agents + ahead - low  # from a place in the cohort to its state in p
    birth, death = rates(rules, low, high)

    rate = max(fastest_rate(birth, death), death_rate(rules, high + 1), 1 / seconds)
    from_below, stay, from_above = inflows(birth, death, rate)
    # One more death than at place j is the caller's own hanging up, or a move from place j + 1.
    moves, joins, tick = np.zeros(size), np.zeros(size), 1 / rate
    for j in range(size):
        moves[j] = tick * death_rate(rules, rules.agents + ahead + j + 1)
        joins[j] = tick * birth_rate(rules, rules.agents + ahead + j)

    now, following = placed(first, p, low - 1, high + 1), np.zeros(high - low + 3)
    cohort, aged = np.zeros(size + 1), np.zeros(size + 1)
    next_cohort, next_aged = np.zeros(size + 1), np.zeros(size + 1)
    cohort_sum, aged_sum = np.zeros(size), np.zeros(size)
    left, weights, _ = poisson_weights(rate * seconds, NEGLIGIBLE)
    for n in range(left + len(weights)):
        if n >= left:
            add_to(ahead, cohort_sum, ahead, cohort, weights[n - left])
            add_to(ahead, aged_sum, ahead, aged, weights[n - left])
        states = now[shift + 1 :]
        for j in range(size):
            next_cohort[j] = (
                cohort[j] + moves[j] * (cohort[j + 1] - cohort[j]) + joins[j] * states[j]
            )
        for j in range(size):
            next_aged[j] = aged[j] + moves[j] * (aged[j + 1] - aged[j]) + tick * cohort[j]
        multiply(now, from_below, stay, from_above, following)
        now, following = following, now
        cohort, next_cohort, aged, next_aged = next_cohort, cohort, next_aged, aged
    return ahead, cohort_sum, aged_sum


@inlined
def _carried(
    rules: Rules, ahead: int, cohort: Floats, seconds: float, negligible: float
) -> tuple[int, Floats]:
    """Those of the cohort who still wait after `seconds`. The calls ahead move as k does."""
    low, high = _lowest_reached(rules, max(ahead, 0), seconds) - 1, ahead + len(cohort) - 1
    if rules.abandonment == 0:  # everybody moves up by the same Poisson number of places
        left, weights, _ = poisson_weights(rules.agents * rules.service * seconds, NEGLIGIBLE)
        moved = np.zeros(high - low)
        for n in range(len(weights)):
            add_to(low + 1, moved, ahead - left - n, cohort, weights[n])
        cohort = moved
    else:
        closed = Rules(0.0, rules.service, rules.abandonment, 0.0, rules.agents, rules.lines)
        birth, death = rates(closed, rules.agents + low, rules.agents + high)
        cohort = placed(ahead, cohort, low, high)
        cohort = uniformize(cohort, birth, death, seconds, NEGLIGIBLE, np.zeros(0))[0][1:]
        cohort = scaled(cohort, math.exp(-rules.abandonment * seconds))
    start, stop, _ = bulk(cohort, negligible / 8, negligible / 8)
    return low + 1 + start, cohort[start:stop]


@inlined
def _prospects(rules: Rules, ahead: int, cohort: Floats, deadline: float) -> tuple[float, float]:
    if math.isinf(deadline):
        return in_the_end(rules, ahead, cohort)
    return after(rules, ahead, cohort, deadline)


@shared
def corrections(
    day: Day, i: int, rest: float, ahead: int, cohort: Floats, deadline: float, negligible: float
) -> tuple[float, float]:
    """What the changes to come add to `after(deadline)`, or with no deadline to `in_the_end`.

    The cohort waits in interval `i`, which has `rest` seconds to run.
    """
    answered = other = elapsed = 0.0
    end, change = i + 1, next_change(day, i)
    while change < len(day.agents):
        rules, reached = rules_at(day, i), rest + (change - end) * day.interval
        if reached > deadline or after(rules, ahead, cohort, reached - elapsed)[1] <= negligible:
            break
        if reached > elapsed:
            ahead, cohort = _carried(rules, ahead, cohort, reached - elapsed, negligible)
        elapsed, i, change = reached, change, next_change(day, change)
        old = _prospects(rules, ahead, cohort, deadline - elapsed)
        # Added agents take the first in line, and calls that are handed back go in front.
        ahead += rules.agents - day.agents[i] - leaving_with_calls(day, i)
        new = _prospects(rules_at(day, i), ahead, cohort, deadline - elapsed)
        answered += new[0] - old[0]
        other += new[1] - old[1] + (elapsed * (new[0] - old[0]) if math.isinf(deadline) else 0.0)
    return answered, other
