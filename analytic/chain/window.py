"""Which states can carry probability over a stretch of time, and dropping those that do not."""

import math

import numpy as np

from ...model.arrays import Floats
from ..twins import fast_form_of, in_order, shared
from .rules import Rules, birth_rate, death_rate


@shared
def reach(outward: float, inward: float, seconds: float, leak: float) -> int:
    """A distance that a walk with these rates, however often sent back, passes with chance `leak`.

    Freedman's inequality bounds one excursion, and at most 1 + outward × seconds are expected.
    """
    if outward == 0:
        return 0
    odds = math.log((1 + outward * seconds) / leak)
    spread = odds / 3 + math.sqrt(odds * odds / 9 + 2 * odds * (outward + inward) * seconds)
    return int(min(max(outward - inward, 0.0) * seconds + spread + 2, 1e15))


@in_order
def highest_state(rules: Rules, first: int, p: Floats, seconds: float, leak: float) -> int:
    """A state that the chain passes upward within `seconds` with chance at most `leak`.

    The chain is reversible, so it is at h, having started at k, with chance at most π[h] / π[k].
    `ceiling` sums that over p. Where π lies far off, the speed of the chain bounds it sooner.
    """
    last = first + len(p) - 1
    limit = last + reach(birth_rate(rules, last), death_rate(rules, last), seconds, leak)
    k, ceiling = first + len(p) // 2, 1.0
    while k < limit:
        birth, death = birth_rate(rules, k), death_rate(rules, k + 1)
        if k >= last and birth * seconds * ceiling <= leak:
            break
        k += 1
        ceiling = ceiling * (birth / death) if death > 0 else 1.0
        ceiling = min(ceiling + (p[k - first] if k <= last else 0.0), 1.0)
    return k


@in_order
def lowest_state(rules: Rules, first: int, p: Floats, seconds: float, leak: float) -> int:
    """The mirror image of `highest_state`."""
    limit = first - reach(death_rate(rules, first), birth_rate(rules, first), seconds, leak)
    k, ceiling = first + len(p) // 2, 1.0
    while k > max(limit, 0):
        birth, death = birth_rate(rules, k - 1), death_rate(rules, k)
        if k <= first and death * seconds * ceiling <= leak:
            break
        k -= 1
        ceiling = ceiling * (death / birth) if birth > 0 else 1.0
        ceiling = min(ceiling + (p[k - first] if k >= first else 0.0), 1.0)
    return k


@shared
def placed(first: int, p: Floats, low: int, high: int) -> Floats:
    """The same values on the window of states `low` to `high`."""
    window = np.zeros(high - low + 1)
    add_to(low, window, first, p, 1.0)
    return window


@shared
def scaled(p: Floats, weight: float) -> Floats:
    """A new array of `weight` × p. This compiles sooner than the operator does."""
    product = np.zeros(len(p))
    for k in range(len(p)):
        product[k] = weight * p[k]
    return product


def add_to(low: int, total: Floats, first: int, p: Floats, weight: float) -> None:
    """Add `weight` × p to a window that starts at `low`, where the two overlap."""
    start = max(low, first)
    stop = max(min(low + len(total), first + len(p)), start)
    total[start - low : stop - low] += weight * p[start - first : stop - first]


@fast_form_of(add_to)
def _add_to(low: int, total: Floats, first: int, p: Floats, weight: float) -> None:
    target, source = total[max(first - low, 0) :], p[max(low - first, 0) :]
    for k in range(min(len(target), len(source))):
        target[k] += weight * source[k]


@shared
def bulk(p: Floats, below: float, above: float) -> tuple[int, int, float]:
    """The slice that leaves out at most the given mass at each end, and the mass left out."""
    start, stop, lower, upper = 0, len(p), 0.0, 0.0
    while start < stop - 1 and lower + abs(p[start]) < below:
        lower += abs(p[start])
        start += 1
    while start < stop - 1 and upper + abs(p[stop - 1]) < above:
        stop -= 1
        upper += abs(p[stop])
    return start, stop, lower + upper


def normalize(p: Floats) -> float:
    """Make p a distribution, in place. Returns the L1 error that this can add."""
    np.maximum(p, 0, out=p)  # the truth is not negative, so this only brings p nearer to it
    total = float(p.sum())
    p /= total
    return abs(1 - total)


@fast_form_of(normalize)
def _normalize(p: Floats) -> float:
    total = 0.0
    for k in range(len(p)):
        p[k] = p[k] if p[k] > 0 else 0.0
        total += p[k]
    for k in range(len(p)):
        p[k] *= 1 / total
    return abs(1 - total)


@shared
def trimmed(first: int, p: Floats, below: float, above: float) -> tuple[int, Floats, float]:
    """The distribution without its far tails, and the L1 error that this adds."""
    start, stop, dropped = bulk(p, below, above)
    kept = p[start:stop]
    return first + start, kept, dropped + normalize(kept)
