"""Uniformization, eqs. 4-11: a Poisson mixture of the steps of a discrete chain."""

import math

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import ROUNDOFF
from ..chain.window import bulk, normalize
from ..twins import IN_ORDER, ZERO, fast_form_of, shared

# Added to every state by the fast loop, so that none sinks into slow subnormal numbers.
_FLOOR = 1e-200
_FAINT = 1e-19


@shared
def poisson_weights(mean: float, epsilon: float) -> tuple[int, Floats, float]:
    """Eqs. 5 and 11: the left truncation point, the weights from there on, and their L1 error.

    exp(-mean) underflows beyond a mean of 745. So, as Fox and Glynn do, start from 1 at the mode,
    work outward by the ratio of neighbouring terms, and scale at the end.
    """
    beyond = epsilon / 1000  # Bernstein's inequality: the terms that are never computed
    odds = math.log(2 / beyond)
    left = int(max(mean - math.sqrt(2 * odds * mean), 0.0))
    right = int(mean + odds / 3 + math.sqrt(odds * odds / 9 + 2 * odds * mean)) + 1
    weights = _relative_weights(mean, left, right)
    normalize(weights)
    start, stop, dropped = bulk(weights, epsilon / 2 - beyond, epsilon / 2 - beyond)
    kept = weights[start:stop]
    normalize(kept)
    return left + start, kept, 2 * (dropped + beyond)


def _relative_weights(mean: float, left: int, right: int) -> Floats:
    mode = int(mean)
    below = np.cumprod(np.arange(mode, left, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, right + 1))
    return np.concatenate((below, [1.0], above))


@fast_form_of(_relative_weights, IN_ORDER)
def _relative_weights_loop(mean: float, left: int, right: int) -> Floats:
    mode = int(mean)
    weights = np.empty(right - left + 1)
    weights[mode - left] = weight = 1.0
    for n in range(mode, left, -1):
        weights[n - 1 - left] = weight = weight * (n / mean)
    weight = 1.0
    for n in range(mode + 1, right + 1):
        weights[n - left] = weight = weight * (mean / n)
    return weights


def fastest_rate(birth: Floats, death: Floats) -> float:
    """α: the rate of the state that is left soonest."""
    return float((birth + death).max())


@fast_form_of(fastest_rate)
def _fastest_rate(birth: Floats, death: Floats) -> float:
    rate = 0.0
    for k in range(len(birth)):
        rate = max(rate, birth[k] + death[k])
    return rate


def mixture(
    p: Floats, birth: Floats, death: Floats, rate: float, left: int, weights: Floats, faint: float
) -> Floats:
    """Eq. 10: the sum of weights[i] × Π(left + i), where Π(0) = p.

    The fast form drops chances below `faint` from the ends of each Π, and so skips those states.
    """
    up, down, stay = birth / rate, death / rate, (rate - (birth + death)) / rate  # P, eq. 4
    total = np.zeros(len(p))
    for n in range(left + len(weights)):
        if n > 0:  # eq. 8
            following = p * stay
            following[1:] += p[:-1] * up[:-1]
            following[:-1] += p[1:] * down[1:]
            p = following
        if n >= left:
            total += weights[n - left] * p
    return total


@fast_form_of(mixture)
def _mixture(
    p: Floats, birth: Floats, death: Floats, rate: float, left: int, weights: Floats, faint: float
) -> Floats:
    size = len(p)
    from_below, stay, from_above = inflows(birth, death, rate)
    now, following, total = np.zeros(size + 2), np.zeros(size + 2), np.zeros(size)
    for k in range(size):
        now[k + 1] = p[k]
    low, high, one, two = 0, size, np.uint64(1), np.uint64(2)  # an unsigned index needs no check
    for n in range(left + len(weights)):
        while low < high - 1 and now[low + 1] < faint:
            low += 1
            now[low] = following[low] = 0.0
        while low < high - 1 and now[high] < faint:
            now[high] = following[high] = 0.0
            high -= 1
        low, high = max(low - 1, 0), min(high + 1, size)
        if n >= left:
            weight = weights[n - left]
            for k in range(np.uint64(low), np.uint64(high)):
                total[k] += weight * now[k + one]
        for k in range(np.uint64(low), np.uint64(high)):
            inflow = _FLOOR + from_below[k] * now[k] + from_above[k] * now[k + two]
            following[k + one] = inflow + stay[k] * now[k + one]
        now, following = following, now
    for k in range(size):
        total[k] = total[k] if total[k] > 1e20 * _FLOOR else 0.0
    return total


@shared
def inflows(birth: Floats, death: Floats, rate: float) -> tuple[Floats, Floats, Floats]:
    """The columns of P: the chances to reach a state from below, itself, above."""
    size = len(birth)
    from_below, stay, from_above = np.zeros(size), np.empty(size), np.zeros(size)
    for k in range(size):
        stay[k] = max(rate - (birth[k] + death[k]), 0.0) / rate
    for k in range(size - 1):
        from_below[k + 1] = birth[k] / rate
        from_above[k] = death[k + 1] / rate
    return from_below, stay, from_above


def multiply(
    now: Floats, from_below: Floats, stay: Floats, from_above: Floats, following: Floats
) -> None:
    """Eq. 8, where `now` and `following` have a spare zero at each end."""
    following[1:-1] = from_below * now[:-2] + stay * now[1:-1] + from_above * now[2:]


@fast_form_of(multiply)
def _multiply(
    now: Floats, from_below: Floats, stay: Floats, from_above: Floats, following: Floats
) -> None:
    for k in range(len(stay)):
        inflow = _FLOOR + from_below[k] * now[k] + from_above[k] * now[k + 2]
        following[k + 1] = inflow + stay[k] * now[k + 1]


@shared
def product_rounding(products: float) -> float:
    """The allowance for rounding. P has no negative entry, so errors add up but never grow."""
    return ROUNDOFF * (products + 16)


@shared
def uniformize(
    p: Floats, birth: Floats, death: Floats, seconds: float, epsilon: float, dwell: Floats
) -> tuple[Floats, float, int]:
    """The distribution after `seconds`, its L1 error, and the matrix-vector products spent.

    Unless `dwell` is empty, it receives the time spent in each state.
    """
    rate = max(fastest_rate(birth, death), 1e-30 / seconds)  # a chain at rest still needs a P
    left, weights, truncation = poisson_weights(rate * seconds, epsilon)
    products = left + len(weights) - 1
    if len(dwell):
        # Step n lasts 1/α on average, if the Poisson clock ticks more than n times.
        lasts, remaining = np.empty(products + 1), 0.0
        for n in range(products, -1, -1):
            lasts[n] = remaining + 1e-300
            remaining += weights[n - left] if n >= left else 0.0
        normalize(lasts)
        spent = mixture(p, birth, death, rate, ZERO, lasts, _FAINT)
        for k in range(len(p)):
            dwell[k] = seconds * spent[k]
    after = mixture(p, birth, death, rate, left, weights, _FAINT)
    return (
        after,
        truncation + product_rounding(products) + _FAINT * (len(p) + 2 * products),
        products,
    )
