"""The paper's own methods, over every state: plain uniformization, and its detection."""

import math

import numpy as np

from ...model.arrays import Floats
from ...model.scenario import UNLIMITED
from ..chain.rules import Rules, rates, stationary
from ..chain.window import highest_state, placed, trimmed
from ..twins import ZERO, fast_form_of, shared
from .advance import Step
from .detection import distances
from .uniformization import fastest_rate, mixture, poisson_weights, product_rounding

_CHECKS = 32  # looks at the distance to π on the way to the left truncation point
_SETTLED = 0.1  # the rate of convergence is trusted once it changes by less than this share
_NEAR = 10  # thresholds; further from π, a steady rate may be a passing phase


@shared
def paper_step(
    rules: Rules, p: Floats, seconds: float, epsilon: float, threshold: float
) -> tuple[Step, float]:
    """One step of eqs. 4-11 from state 0 up, and the ε of eq. 18 if detection fired.

    Detection fires when that ε is below `threshold`, the δ of eq. 20. At 0 it never does.
    """
    tail = epsilon / 32 if rules.lines == UNLIMITED else 0.0
    last = max(rules.lines, len(p) - 1)
    if tail:
        last = highest_state(rules, ZERO, p, seconds, tail)
    birth, death = rates(rules, ZERO, last)
    p = placed(ZERO, p, ZERO, last)
    rate = max(fastest_rate(birth, death), 1e-30 / seconds)
    left, weights, truncation = poisson_weights(rate * seconds, epsilon)

    products, estimate = 0, math.inf
    if threshold > 0:
        steady = stationary(birth, death)
        p, products, estimate = _approach(p, birth, death, rate, steady, left, threshold)
    if estimate < threshold:
        # The true error: every iterate that carries weight is at least this near to π.
        after, error = steady, distances(p, steady)[0]
    else:
        after, error = mixture(p, birth, death, rate, left - products, weights, 0.0), 0.0
        products = left + len(weights) - 1
    first, after, dropped = trimmed(ZERO, after, 0.0, tail)
    error += 2 * tail + truncation + dropped + product_rounding(products)
    return Step(first, after, error, products, 0, estimate < threshold), estimate


@shared
def _approach(
    p: Floats,
    birth: Floats,
    death: Floats,
    rate: float,
    steady: Floats,
    left: int,
    threshold: float,
) -> tuple[Floats, int, float]:
    """Iterate until ε at the left truncation point looks set to be below `threshold`.

    The power method converges geometrically (eq. 14), so once its rate has settled, ε is
    extrapolated. Returns the last iterate, its number, and ε.
    """
    stride, done, one = max(left // _CHECKS, 2), 0, np.ones(1)
    distance = estimate = relative_distance(p, steady)
    slope = math.inf
    while done < left and estimate >= threshold:
        count = min(stride, left - done)
        p = mixture(p, birth, death, rate, count, one, 0.0)
        done += count
        earlier, distance = distance, relative_distance(p, steady)
        earlier_slope, slope = slope, math.log((distance + 1e-300) / earlier) / count
        settled = slope < 0 and abs(slope - earlier_slope) <= -_SETTLED * slope
        trusted = settled and distance < _NEAR * threshold
        estimate = distance * math.exp(slope * (left - done)) if trusted else distance
    return p, done, estimate


def relative_distance(p: Floats, steady: Floats) -> float:
    """Eq. 18."""
    return float(np.abs(p - steady).max() / steady.max())


@fast_form_of(relative_distance)
def _relative_distance(p: Floats, steady: Floats) -> float:
    difference = peak = 0.0
    for k in range(len(p)):
        difference, peak = max(difference, abs(p[k] - steady[k])), max(peak, steady[k])
    return difference / peak
