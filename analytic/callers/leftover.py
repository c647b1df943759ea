"""The callers who are still waiting when their interval ends, and how long they have waited."""

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules, birth_rate, death_rate, rates
from ..chain.window import add_to, highest_state, lowest_state, placed
from ..stepping.uniformization import fastest_rate, inflows, multiply, poisson_weights
from ..twins import ZERO, fast_form_of, inlined, shared
from .carrying import carried, lowest_reached
from .waiting import NEGLIGIBLE, after

_MOST_GROWTH = 20.0  # of an error in p, for each of the interval's callers


@inlined
def left_waiting(rules: Rules, first: int, p: Floats, seconds: float) -> tuple[int, Floats]:
    """The callers who join within `seconds` of p and still wait at the end.

    Returns the lowest place, and two rows: the cohort, and the same weighted by the time waited.
    Both obey linear equations fed by p, so all three are uniformized together.
    """
    low = lowest_state(rules, first, p, seconds, NEGLIGIBLE)
    low = min(low, rules.agents + lowest_reached(rules, max(low - rules.agents, 0), seconds))
    high = highest_state(rules, first, p, seconds, NEGLIGIBLE)
    ahead = max(low - rules.agents, 0)
    size = max(high + 1 - rules.agents - ahead, 0)
    shift = rules.agents + ahead - low  # from a place in the cohort to its state in p
    birth, death = rates(rules, low, high)

    rate = max(fastest_rate(birth, death), death_rate(rules, high + 1), 1 / seconds)
    from_below, stay, from_above = inflows(birth, death, rate)
    # One more death than at place j is the caller's own hanging up, or a move from place j + 1.
    moves, joins, ticks = np.zeros(size), np.zeros(size), np.zeros(size)
    for j in range(size):
        ticks[j] = tick = 1 / rate
        moves[j] = tick * death_rate(rules, rules.agents + ahead + j + 1)
        joins[j] = tick * birth_rate(rules, rules.agents + ahead + j)

    now, following = placed(first, p, low - 1, high + 1), np.zeros(high - low + 3)
    cohort, aged = np.zeros(size + 1), np.zeros(size + 1)
    next_cohort, next_aged = np.zeros(size + 1), np.zeros(size + 1)
    sums = np.zeros((2, size))
    left, weights, _ = poisson_weights(rate * seconds, NEGLIGIBLE)
    for n in range(left + len(weights)):
        if n >= left:
            add_to(ahead, sums[0], ahead, cohort, weights[n - left])
            add_to(ahead, sums[1], ahead, aged, weights[n - left])
        _tick(cohort, moves, joins, now[shift + 1 :], next_cohort)
        _tick(aged, moves, ticks, cohort, next_aged)
        multiply(now, from_below, stay, from_above, following)
        now, following = following, now
        cohort, next_cohort, aged, next_aged = next_cohort, cohort, next_aged, aged
    return ahead, sums


def _tick(now: Floats, moves: Floats, rates: Floats, source: Floats, following: Floats) -> None:
    """Callers move up one place, or join at `rates` × `source`."""
    following[:-1] = now[:-1] + moves * (now[1:] - now[:-1]) + rates * source[: len(rates)]


@fast_form_of(_tick)
def _tick_loop(
    now: Floats, moves: Floats, rates: Floats, source: Floats, following: Floats
) -> None:
    for j in range(len(moves)):
        following[j] = now[j] + moves[j] * (now[j + 1] - now[j]) + rates[j] * source[j]


@shared
def queue_of(rules: Rules, first: int, p: Floats, ahead: int) -> Floats:
    """All who wait, in one row from place `ahead`: somebody has j ahead whenever k > s + j."""
    queue, above = np.zeros((1, max(first + len(p) - 1 - rules.agents - ahead, 0))), 0.0
    for j in range(queue.shape[1] - 1, -1, -1):
        k = rules.agents + ahead + j + 1
        above += p[k - first] if k >= first else 0.0
        queue[0, j] = above
    return queue


@inlined
def newcomers(
    rules: Rules, first: int, p: Floats, end_first: int, end: Floats, seconds: float
) -> tuple[bool, int, Floats]:
    """The first row of `left_waiting`, as all who wait at the `end` less those who waited at p.

    Also whether the interval has callers enough for that difference to be accurate.
    """
    ahead = lowest_reached(rules, max(first - rules.agents - 1, 0), seconds)
    left, calls = queue_of(rules, end_first, end, ahead), rules.arrival * rules.joining * seconds
    if left.shape[1] > _MOST_GROWTH * calls:
        return False, ahead, left
    times = np.empty(1)
    times[0] = seconds
    low, earlier = carried(rules, ahead, queue_of(rules, first, p, ahead), times, NEGLIGIBLE)
    add_to(ahead, left[0], low, earlier[0], -1.0)
    return True, ahead, left


@inlined
def read_off(
    rules: Rules, first: int, p: Floats, end_first: int, end: Floats, seconds: float
) -> tuple[bool, Floats]:
    """`left_waiting` from the law at the interval's `end` alone, and whether that could be done.

    It can if no try was blocked, and all who waited at its start, p, have gone. The m callers
    behind one who has waited a are Poisson, with mean (1 − exp(−ηa)) γλ / η. `ages[m]` is the
    estimate of a from m that has no bias. It magnifies errors once m is far above γλ / η.
    """
    cohort, inflow = queue_of(rules, end_first, end, ZERO)[0], rules.arrival * rules.joining
    ages, sums = np.zeros(len(cohort) + 1), np.zeros((2, len(cohort)))
    growth = 1.0
    for m in range(len(cohort)):
        growth = 1 + m * growth * rules.abandonment / inflow
        if growth * len(cohort) > _MOST_GROWTH * inflow * seconds:
            return False, sums
        ages[m + 1] = ages[m] + growth / inflow
    earlier = queue_of(rules, first, p, ZERO)[0]
    if after(rules, ZERO, earlier, seconds)[1] > NEGLIGIBLE * inflow * seconds:
        return False, sums
    behind = placed(end_first, end, rules.agents + 1, rules.agents + max(len(cohort), 1))
    for m in range(1, len(cohort)):
        add_to(ZERO, sums[1], -m, behind, ages[m])
    add_to(ZERO, sums[0], ZERO, cohort, 1.0)
    return True, sums
