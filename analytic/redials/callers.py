"""Callers' numbers on a day with redials.

Redials are not Poisson: they come when the queue has been long. So callers see each k in proportion
to the flow of tries that find it. Once in the queue, they fare as on any other day.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...model.arrays import Floats
from ..callers.cohort import corrections_of_each, next_change
from ..callers.following import SUMS, on_arrival
from ..callers.waiting import NEGLIGIBLE, after, horizon, in_the_end
from ..chain.rules import Day, Rules, death_rate, rules_at
from ..lattice.ticks import gauss_nodes
from ..twins import compiled
from .piece import Piece


class Joining(NamedTuple):
    """Callers a second who join the queue, by the number ahead, as a Chebyshev series in time."""

    start: float
    stop: float
    ahead: int
    terms: Floats


class Tries(NamedTuple):
    """All that an interval's callers depend on."""

    first: int
    shares: Floats  # of the time, at each k from `first` up
    flow: Floats  # the mean tries a second that find each k
    joining: list[Joining]  # empty if the queue's rules never change again
    rate: float  # nothing happens faster


def joining_of(
    rules: Rules, ringing: float, piece: Piece, start: float, stop: float, error: float
) -> Joining:
    """The piece's flow into the queue, to within a share `error` of its tries."""
    low = max(rules.agents - piece.first, 0)
    queueing = slice(low, max(rules.lines - piece.first, low))
    flows = rules.arrival * piece.laws[:, queueing] + ringing * piece.ringing[:, queueing]
    series, last = _series(piece.events), len(flows) - 1
    # The run stopped where its weights were negligible. Its last tick stands for all later ones.
    terms = series[:, :last] @ flows[:last] + np.outer(series[:, last:].sum(axis=1), flows[last])
    terms *= rules.joining
    least = max(error, NEGLIGIBLE) * (rules.arrival + ringing * piece.ringing[-1].sum())
    count = np.count_nonzero(np.abs(terms).sum(axis=1)[::-1].cumsum() > least)
    return Joining(start, stop, piece.first + low - rules.agents, terms[: count + 1].copy())


def follow(day: Day, i: int, tries: Tries, deadlines: Floats, to_the_end: bool) -> Floats:
    """Interval i's row for `Callers.from_sums`."""
    out, negligible = (
        np.zeros(SUMS + 2 * len(deadlines)),
        NEGLIGIBLE * tries.flow.sum() * day.interval,
    )
    gap, span = _unchanged(
        day, i, tries.first, tries.shares, tries.flow, deadlines, negligible, out
    )
    if not to_the_end:
        out[6:8] = math.nan
    elif span > 0:
        out[6:8] += _changed(day, i, tries, span, math.inf, negligible)
    for place, deadline in enumerate(deadlines.tolist()):
        if min(span, deadline - gap) > 0:
            more, still = _changed(day, i, tries, min(span, deadline - gap), deadline, negligible)
            out[SUMS + 2 * place : SUMS + 2 * place + 2] += more, -(more + still)
    return out


@compiled
def _unchanged(
    day: Day, i: int, first: int, shares: Floats, flow: Floats, deadlines: Floats,
    negligible: float, out: Floats,
) -> tuple[float, float]:  # fmt: skip
    """Fill in `out` as if the rules never changed.

    Returns the time from the interval's end to the next change, and for how many seconds before
    that end a caller can join and still be waiting at the change.
    """
    given = rules_at(day, i)
    rules = Rules(1.0, given.service, given.abandonment, given.joining, given.agents, given.lines)
    on_arrival(rules, first, shares, day.interval, out)
    busy, queue = out[4], out[5]
    ahead, joined = on_arrival(rules, first, flow, day.interval, out)
    answered, waited = in_the_end(rules, ahead, joined)
    out[4], out[5], out[6], out[7] = busy, queue, out[0] + answered, waited
    for place, deadline in enumerate(deadlines):
        answered, waiting = after(rules, ahead, joined, deadline)
        out[SUMS + 2 * place] = out[0] + answered
        out[SUMS + 2 * place + 1] = out[1] - answered - waiting
    change = next_change(day, i)
    gap = (change - i - 1) * day.interval
    if change == len(day.agents) or after(rules, ahead, joined, gap)[1] <= negligible:
        return gap, 0.0
    return gap, min(horizon(rules, ahead, joined, negligible) - gap, day.interval)


def _changed(
    day: Day, i: int, tries: Tries, span: float, deadline: float, negligible: float
) -> Floats:
    """The `corrections` for those who join in the last `span` seconds: an integral over time."""
    crossed = int(deadline / day.interval) if math.isfinite(deadline) else 0
    reached = range(i + 1, min(i + 2 + crossed, len(day.agents)))
    highest = tries.first + len(tries.flow)
    rate = max([tries.rate, *(death_rate(rules_at(day, later), highest) for later in reached)])
    kink = min(deadline % day.interval, span) if math.isfinite(deadline) else 0.0
    total = np.zeros(2)
    for rests, weights in (gauss_nodes(0, kink, rate), gauss_nodes(kink, span, rate)):
        moments = day.interval - rests
        for start, stop, ahead, terms in tries.joining:
            inside = (moments >= start) & (moments < stop)
            if inside.any() and terms.size:
                along = 2 * (moments[inside] - start) / (stop - start) - 1
                cohorts = np.maximum(chebvander(along, len(terms) - 1) @ terms, 0)
                cohorts *= weights[inside, None]
                total += _corrections(
                    day, i, rests[inside], ahead, cohorts, deadline, negligible / 8
                )
    return total


@compiled
def _corrections(
    day: Day, i: int, rests: Floats, ahead: int, cohorts: Floats, deadline: float, negligible: float
) -> tuple[float, float]:
    return corrections_of_each(day, i, rests, ahead, cohorts, deadline, negligible)


@lru_cache(maxsize=24)
def _series(events: float) -> Floats:
    """From a value at each tick to the Chebyshev series of their Poisson mixture in time.

    Whatever the values, term j is of the order of exp(−j² / (2 × events)).
    """
    count, ticks = int(12 + 7 * math.sqrt(events)), int(events + 10 * math.sqrt(events) + 40)
    n = np.arange(ticks)
    angles = np.pi * (np.arange(count) + 0.5) / count
    means = events * np.cos(angles / 2)[:, None] ** 2
    logs = n * np.log(means) - means - np.array([math.lgamma(tick + 1) for tick in range(ticks)])
    weights = np.exp(logs, out=np.zeros(logs.shape), where=logs > -60)
    cosines = np.cos(np.outer(np.arange(count), angles)) * (2 / count)
    cosines[0] /= 2
    return np.asarray(cosines @ (weights / weights.sum(axis=1, keepdims=True)))
