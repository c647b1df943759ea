"""Callers' numbers, by interval of arrival: who is answered, how soon, and who is lost.

Arrivals are Poisson, so they see each state for the time that the chain spends in it.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Ints
from ..chain.rows import Rows
from ..chain.rules import Day, Rules, birth_rate, death_rate, rules_at
from ..chain.window import highest_state, lowest_state, normalize, scaled, trimmed
from ..stepping.advance import Step, advance
from ..stepping.sweep import open_interval
from ..twins import ZERO, compiled, inlined, shared
from .arriving import gauss_rule, joining_at
from .cohort import corrections_of_each, is_out_of_reach, next_change
from .leftover import left_waiting, newcomers, read_off
from .waiting import NEGLIGIBLE, after, horizon, in_the_end

_BATCH = 256  # intervals for each call of the kernel, between which Ctrl-C is heard
_BUDGET = 2 * NEGLIGIBLE
SUMS = 8  # the fields of `Callers` that have one value for each interval
_PANEL = 25_000.0  # the events that one Gauss rule spans
_RUN = 400.0  # and one series of ticks


@dataclass(frozen=True)
class Callers:
    """Expected amounts for each interval. All of them add up over intervals."""

    immediate: Floats
    joined: Floats  # the queue
    balked: Floats
    blocked: Floats
    busy_seconds: Floats  # the integral of min(k, s)
    queue_seconds: Floats  # the integral of max(k - s, 0)
    answered: Floats
    wait_seconds: Floats  # of the answered
    answered_within: Floats  # a row for each deadline
    abandoned_within: Floats

    @classmethod
    def from_sums(cls, sums: Floats) -> "Callers":
        """From a row for each interval: the first fields, then a pair for each deadline."""
        columns = np.maximum(sums, 0).T
        return cls(*columns[:SUMS], *(columns[first::2] for first in (SUMS, SUMS + 1)))


def follow_callers(
    day: Day,
    rows: Rows,
    deadlines: Floats,
    intervals: range | None = None,
    to_the_end: bool = True,
    kernel: str = "numba",
) -> Callers:
    """The callers of `intervals`, by default all, whose rows begin with the boundary before them.

    Without `to_the_end`, which is quicker, `answered` and `wait_seconds` are NaN.
    """
    intervals = range(len(day.agents)) if intervals is None else intervals
    deadlines = np.array(deadlines, float)
    sums = np.zeros((len(intervals), SUMS + 2 * len(deadlines)))
    run = _compiled_batch if kernel == "numba" else _batch
    for done in range(0, len(intervals), _BATCH):
        run(
            day, intervals.start + done, rows.firsts[done:], rows.ends[done:], rows.values,
            deadlines, to_the_end, sums[done : done + _BATCH],
        )  # fmt: skip
    return Callers.from_sums(sums)


def _batch(
    day: Day, start: int, firsts: Ints, ends: Ints, values: Floats, deadlines: Floats,
    to_the_end: bool, sums: Floats,
) -> None:  # fmt: skip
    change, longest = start, 0.0
    for deadline in deadlines:
        longest = max(longest, deadline)
    lossy = len(day.agents)  # from this interval on, there are agents and nobody hangs up
    while lossy > start and day.abandonment[lossy - 1] == 0 and day.agents[lossy - 1] > 0:
        lossy -= 1
    for row in range(len(sums)):
        i, out, tail = start + row, sums[row], NEGLIGIBLE / 16
        rules = rules_at(day, i)
        first, p, _ = trimmed(
            firsts[row], scaled(values[ends[row] : ends[row + 1]], 1.0), tail, tail
        )
        first, p, _ = open_interval(day, i, first, p, tail)
        low, shares, end = _time_shares(rules, first, p, day.interval)
        ahead, joined = on_arrival(rules, low, shares, day.interval, out)
        immediate, negligible = out[0], NEGLIGIBLE * rules.arrival * day.interval

        # Only those who arrive in the last `span` seconds can still be waiting at the next change.
        change = change if change > i else next_change(day, i)
        gap, span = (change - i - 1) * day.interval, 0.0
        if change < len(day.agents) and after(rules, ahead, joined, gap)[1] > negligible:
            span = min(horizon(rules, ahead, joined, negligible) - gap, day.interval)

        out[6] = out[7] = math.nan
        if to_the_end:
            answered, waited = in_the_end(rules, ahead, joined)
            is_open = low + len(shares) <= rules.lines
            more, longer = _across_changes(day, i, first, p, end, is_open, lossy, span, negligible)
            out[6], out[7] = immediate + answered + more, waited + longer
        span = min(span, longest - gap)
        if span > 0 and not is_out_of_reach(day, i, ahead, longest):
            first, p = _moved(rules, first, p, day.interval - span)
        else:
            span = 0.0
        for place, deadline in enumerate(deadlines):
            answered, waiting = after(rules, ahead, joined, deadline)
            more, still = _in_time_across_changes(day, i, first, p, span, gap, deadline, negligible)
            out[SUMS + 2 * place] = immediate + answered + more
            out[SUMS + 2 * place + 1] = out[1] - (answered + more) - (waiting + still)


@inlined
def _moved(rules: Rules, first: int, p: Floats, seconds: float) -> tuple[int, Floats]:
    step = advance(rules, first, p, seconds, _BUDGET, first, np.zeros(0))
    return step.first, step.p


@inlined
def _time_shares(rules: Rules, first: int, p: Floats, seconds: float) -> tuple[int, Floats, Step]:
    """The share of the next `seconds` that the chain spends in each state, and where it ends."""
    low = lowest_state(rules, first, p, seconds, NEGLIGIBLE)
    shares = np.zeros(highest_state(rules, first, p, seconds, NEGLIGIBLE) - low + 1)
    end = advance(rules, first, p, seconds, _BUDGET, low, shares)
    normalize(shares)
    return low, shares, end


@shared
def on_arrival(
    rules: Rules, low: int, shares: Floats, seconds: float, out: Floats
) -> tuple[int, Floats]:
    """Fill in the first six fields of `Callers`, and return the cohort who join the queue."""
    free = busy = full = serving = queue = 0.0
    for place, share in enumerate(shares):
        k = low + place
        free += share * (k < min(rules.agents, rules.lines))
        busy += share * (rules.agents <= k < rules.lines)
        full += share * (k >= rules.lines)
        serving += share * min(k, rules.agents)
        queue += share * max(k - rules.agents, 0)
    calls = rules.arrival * seconds
    out[0], out[1] = calls * free, calls * busy * rules.joining
    out[2], out[3] = calls * busy * (1 - rules.joining), calls * full
    out[4], out[5] = seconds * serving, seconds * queue
    start = max(rules.agents - low, 0)
    stop = max(min(rules.lines - low, len(shares)), start)
    return low + start - rules.agents, scaled(shares[start:stop], calls * rules.joining)


@inlined
def _across_changes(
    day: Day, i: int, first: int, p: Floats, end: Step, is_open: bool, lossy: int,
    span: float, negligible: float,
) -> tuple[float, float]:  # fmt: skip
    """The corrections to callers answered and seconds waited. `is_open`: no try is blocked."""
    if span <= 0:
        return 0.0, 0.0
    rules, ahead = rules_at(day, i), ZERO
    if i >= lossy:
        is_read, ahead, left = newcomers(rules, first, p, end.first, end.p, day.interval)
    else:
        is_read, left = read_off(rules, first, p, end.first, end.p, day.interval)
        is_read = is_read and is_open
    if not is_read:
        first, p = _moved(rules, first, p, day.interval - span)
        ahead, left = left_waiting(rules, first, p, span)
    rest = np.zeros(1)
    answered, waited = corrections_of_each(day, i, rest, ahead, left[:1], math.inf, negligible)
    if i >= lossy:  # all are answered, however long they wait
        return answered, waited
    aged = corrections_of_each(day, i, rest, ahead, left[1:], math.inf, negligible * span)[0]
    return answered, waited + aged


@inlined
def _in_time_across_changes(
    day: Day, i: int, first: int, p: Floats, span: float, gap: float, deadline: float,
    negligible: float,
) -> tuple[float, float]:  # fmt: skip
    """The corrections to callers answered, and still waiting, `deadline` after their arrival.

    Each moment of arrival has its own deadline, so this is an integral over that moment. It is
    smooth except where the deadline falls on a boundary, and Gauss's rule needs a number of
    nodes that grows only as the square root of the events. p stands `span` before the end.
    """
    rules, answered, waiting = rules_at(day, i), 0.0, 0.0
    # Times here are seconds before the interval's end.
    start, now, kink = min(span, deadline - gap), span, deadline % day.interval
    rate = birth_rate(rules, first) + death_rate(rules, first + len(p) + 8)
    later = i + 1
    while later < len(day.agents) and (later - i - 1) * day.interval < deadline and start > 0:
        rate = max(rate, death_rate(rules_at(day, later), first + len(p) + 8))
        later += 1
    while start > 0:
        stop = max(kink if kink < start else 0.0, start - _PANEL / rate)
        nodes, weights = gauss_rule(int(6 + 1.2 * math.sqrt(rate * (start - stop))))
        rests = np.empty(len(nodes))
        for n in range(len(nodes)):
            rests[n] = start - (start - stop) * nodes[n]
        weights, done = scaled(weights, start - stop), 0
        while done < len(rests):  # in runs of nodes that one series of ticks reaches
            if (now - rests[done]) * rate > _RUN / 8:
                first, p = _moved(rules, first, p, now - rests[done])
                now = rests[done]
            until = done + 1
            while until < len(rests) and (now - rests[until]) * rate < _RUN:
                until += 1
            run = rests[done:until]
            ahead, cohorts = joining_at(rules, first, p, now, run, weights[done:until])
            more, still = corrections_of_each(day, i, run, ahead, cohorts, deadline, negligible / 8)
            answered, waiting, done = answered + more, waiting + still, until
        start = stop
    return answered, waiting


_compiled_batch = compiled(_batch)
