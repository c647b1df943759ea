"""The callers who join the queue at the moments of a Gauss-Legendre rule."""

import math
from functools import lru_cache

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules, rates
from ..chain.window import add_to, highest_state, lowest_state
from ..stepping.lanes import BLOCK, load, store
from ..stepping.uniformization import fastest_rate, inflows, multiply, poisson_weights
from ..twins import fast_form_of, inlined
from .waiting import NEGLIGIBLE

_SPARE = 2 * BLOCK  # columns past the last state, which the compiled sums read


@lru_cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Rising nodes on (0, 1), and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@fast_form_of(gauss_rule)  # type: ignore[arg-type]
def _gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Newton's method on Legendre's recurrence, from Tricomi's estimate of each root."""
    half = (count + 1) // 2
    x, slopes, values, before = np.empty(half), np.empty(half), np.empty(half), np.empty(half)
    for i in range(half):
        x[i] = math.cos(math.pi * (i + 0.75) / (count + 0.5)) * (1 - (count - 1) / (8 * count**3))
    for _ in range(4):
        for i in range(half):
            values[i], before[i] = 1.0, 0.0
        for n in range(count):
            rise, fall = (2 * n + 1) / (n + 1), n / (n + 1)
            for i in range(half):
                values[i], before[i] = rise * x[i] * values[i] - fall * before[i], values[i]
        for i in range(half):
            slopes[i] = count * (before[i] - x[i] * values[i]) / (1 - x[i] * x[i])
            x[i] -= values[i] / slopes[i]
    nodes, weights = np.empty(count), np.empty(count)
    for i in range(half):
        nodes[i], nodes[count - 1 - i] = (1 - x[i]) / 2, (1 + x[i]) / 2
        weights[i] = weights[count - 1 - i] = 1 / ((1 - x[i] * x[i]) * slopes[i] * slopes[i])
    return nodes, weights


@inlined
def joining_at(
    rules: Rules, first: int, p: Floats, now: float, rests: Floats, weights: Floats
) -> tuple[int, Floats]:
    """For each of the falling `rests`, the cohort who join in its weight of seconds.

    Times are seconds before the interval's end, and p stands at `now`. One series of
    uniformization serves all the moments.
    """
    moments = np.empty(len(rests))
    for n in range(len(rests)):
        moments[n] = max(now - rests[n], 1e-30)
    low = lowest_state(rules, first, p, moments[-1], NEGLIGIBLE)
    high = highest_state(rules, first, p, moments[-1], NEGLIGIBLE)
    birth, death = rates(rules, low, high)
    rate = max(fastest_rate(birth, death), 1 / moments[-1])
    from_below, stay, from_above = inflows(birth, death, rate)
    events = rate * moments[-1]
    ticks = np.zeros((int(events + 7.5 * math.sqrt(events)) + 20, high - low + 3 + _SPARE))
    add_to(low - 1, ticks[0], first, p, rules.arrival * rules.joining)
    for n in range(1, len(ticks)):
        multiply(ticks[n - 1, :-_SPARE], from_below, stay, from_above, ticks[n, :-_SPARE])
    start = min(max(rules.agents, low), high + 1)
    size = max(min(rules.lines, high + 1) - start, 0)
    return start - rules.agents, _mixed(ticks, start - low + 1, size, rate, moments, weights)


def _mixed(
    ticks: Floats, start: int, size: int, rate: float, moments: Floats, weights: Floats
) -> Floats:
    """For each moment, its weight times the Poisson mixture of these columns of the ticks."""
    n, means = np.arange(len(ticks)), rate * moments[:, None]
    chances = np.exp(n * np.log(means) - means - np.log(np.maximum(n, 1)).cumsum())
    return np.asarray(weights[:, None] * chances @ ticks[:, start : start + size])


@fast_form_of(_mixed)
def _mixed_in_lanes(
    ticks: Floats, start: int, size: int, rate: float, moments: Floats, weights: Floats
) -> Floats:
    cohorts, sums = np.empty((len(moments), size)), np.empty(size + _SPARE)
    for row in range(len(moments)):
        left, chances, _ = poisson_weights(rate * moments[row], NEGLIGIBLE)
        chances = chances[: len(ticks) - left]
        for j in range(0, size, _SPARE):  # two sums at once, as each waits for its last term
            at = left * ticks.shape[1] + start + j
            lower = upper = 0.0 * load(ticks, at)
            for chance in chances:
                lower = lower + chance * load(ticks, at)
                upper = upper + chance * load(ticks, at + BLOCK)
                at += ticks.shape[1]
            store(sums, j, lower)
            store(sums, j + BLOCK, upper)
        for j in range(size):
            cohorts[row, j] = weights[row] * sums[j]
    return cohorts
