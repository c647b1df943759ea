"""Where waiting callers stand after some time: a closed form.

A caller who is still there, with j others ahead, had j + n ahead at the start. The n who went are
negative binomial, as in `waiting.after`. So the cohort at j is the mean of the old one at j + n.
"""

import math

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules
from ..chain.window import bulk, placed, reach
from ..stepping.lanes import BLOCK, load, store
from ..twins import fast_form_of, in_order, inlined, shared
from .waiting import NEGLIGIBLE, exposures

_ODDS = 30.0  # the tails of n that are left out are below exp(-30)


@shared
def lowest_reached(rules: Rules, ahead: int, seconds: float) -> int:
    """The place in the queue that a caller behind `ahead` others does not pass in `seconds`."""
    moving = rules.agents * rules.service + ahead * rules.abandonment
    return max(ahead - reach(moving, 0.0, seconds, NEGLIGIBLE), 0)


def carried(
    rules: Rules, ahead: int, cohorts: Floats, seconds: Floats, negligible: float
) -> tuple[int, Floats]:
    """Those of each row's cohort who still wait after that row's `seconds`."""
    low, stop = lowest_reached(rules, max(ahead, 0), seconds.max()), ahead + cohorts.shape[1]
    if stop <= low:
        return 0, cohorts[:, :0]
    cohorts, places = cohorts[:, max(-ahead, 0) :], np.arange(stop - low)
    moving = rules.agents * rules.service + (low + 1 + places) * rules.abandonment
    sources = places[len(places) - cohorts.shape[1] :, None]
    gone = np.maximum(sources - places, 0)
    products = np.append(0, np.log(moving + 1e-300).cumsum())
    factorials = np.append(0, np.log(places + 1).cumsum())
    ways = products[sources] - products[places] - factorials[gone]
    ways[sources < places] = -np.inf
    logs = np.log(exposures(rules, seconds) + 1e-300)
    moved = np.array(
        [
            cohort @ np.exp(ways + gone * log - moving * time)
            for cohort, log, time in zip(cohorts, logs, seconds, strict=True)
        ]
    )
    start, stop = _worth_keeping(moved.sum(axis=0), negligible)
    return low + start, moved[:, start:stop]


@inlined
def _worth_keeping(cohort: Floats, negligible: float) -> tuple[int, int]:
    tail = negligible / 8 + 1e-300
    start, stop, _ = bulk(cohort, tail, tail)
    return start, stop if stop > start + 1 or cohort[start] > tail else start


@fast_form_of(carried)
def _carried(
    rules: Rules, ahead: int, cohorts: Floats, seconds: Floats, negligible: float
) -> tuple[int, Floats]:
    """In steps of at most one mean patience, within which n has a short tail."""
    longest = 0.0
    for time in seconds:
        longest = max(longest, time)
    steps = int(rules.abandonment * longest) + 1
    for _ in range(steps):
        low = lowest_reached(rules, max(ahead, 0), longest / steps)
        size = max(ahead + cohorts.shape[1] - low, 0)
        moving = np.empty(size + 2 * BLOCK)
        for j in range(len(moving)):
            moving[j] = rules.agents * rules.service + (low + j + 1) * rules.abandonment
        moved, sums = np.zeros((len(cohorts), size + BLOCK)), np.zeros(size + 1)
        for row in range(len(cohorts)):
            old = placed(ahead, cohorts[row], low, low + size + BLOCK)
            _move(
                old, ahead - low, size, moving, rules.abandonment, seconds[row] / steps, moved[row]
            )
            for j in range(size):
                sums[j] += moved[row, j]
        start, stop = _worth_keeping(sums, negligible / min(steps, 32))
        ahead, cohorts = low + start, np.empty((len(cohorts), stop - start))
        for row in range(len(cohorts)):
            for j in range(stop - start):
                cohorts[row, j] = moved[row, start + j]
        if stop == start:
            break
    return ahead, cohorts


@in_order
def _move(
    old: Floats, lowest: int, size: int, moving: Floats, eta: float, seconds: float, new: Floats
) -> None:
    """One cohort, which lies between `lowest` and `size`. Its places go in blocks of lanes."""
    held = math.exp(-eta * seconds)
    exposure = -math.expm1(-eta * seconds) / eta if eta > 0 else seconds
    terms, shares = np.empty(BLOCK), np.empty(size + 1)
    for n in range(size + 1):
        shares[n] = exposure / (n + 1)
    # The product of moving[j] × exposure over j from `start` up to `stop`, over its factorial.
    log_product, start, stop = 0.0, 0, 0
    for place in range(0, size, BLOCK):
        least, most = moving[place] * exposure / held, moving[place + BLOCK] * exposure / held
        spread = math.sqrt(2 * _ODDS * most / held)
        fewest = int(max(least - spread, 0.0))
        last = int(min(most + spread + _ODDS * (1 / held - 0.5), size - 1 - place))
        if fewest > last or place + BLOCK + last < lowest:
            continue
        if fewest == 0:
            log_product, start, stop = 0.0, place, place
        elif eta == 0 and stop > start:
            start, stop = place, place + fewest
        else:  # the same product for the block before lacks few factors
            while stop < place + fewest:
                log_product += math.log(moving[stop] * exposure / (stop - start + 1))
                stop += 1
            while start < place:
                log_product -= math.log(moving[start] * exposure / (stop - start))
                start += 1
        terms[0] = math.exp(log_product - moving[place] * seconds)
        for lane in range(1, BLOCK):
            growth = moving[stop + lane - 1] / moving[place + lane - 1] if stop > place else 1.0
            terms[lane] = terms[lane - 1] * held * growth
        term = load(terms, 0)
        total = 0.0 * term
        for n in range(stop - place, last + 1, 2):  # in pairs, so that fewer steps wait in turn
            ratio = load(moving, place + n) * shares[np.uint64(n)]
            total = total + term * (load(old, place + n) + ratio * load(old, place + n + 1))
            term = term * (ratio * (load(moving, place + n + 1) * shares[np.uint64(n + 1)]))
        store(new, place, total)
