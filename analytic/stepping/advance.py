"""`method="auto"`: the cheapest way across a stretch of constant rules that keeps the bound."""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import ROUNDOFF, Rules, birth_rate, death_rate, rates, stationary
from ..chain.window import add_to, highest_state, lowest_state, placed, trimmed
from ..twins import inlined, shared
from .detection import distance_after, distances, forgetting_rate
from .rational import cheapest_contour, rational_step
from .uniformization import product_rounding, uniformize


class Step(NamedTuple):
    """The distribution at the end of a stretch, and what it took to get there."""

    first: int
    p: Floats
    error: float  # added to the L1 bound
    products: int
    solves: int
    detected: bool


@shared
def advance(
    rules: Rules, first: int, p: Floats, seconds: float, budget: float, low: int, dwell: Floats
) -> Step:
    """Move p forward by `seconds`, adding at most `budget` of error besides rounding.

    The time spent in each state is added to `dwell`, a window from `low` that may be empty.
    """
    error, products, remaining = 0.0, 0, seconds
    while remaining > 0:
        leap = _leap(rules, first, p, remaining, budget * 0.75, low, dwell)
        if math.isfinite(leap.error):
            return Step(
                leap.first, leap.p, error + leap.error, products, leap.solves, leap.detected
            )
        # p is too far from π to leap. A short stride brings it nearer, on a narrow window.
        last = first + len(p) - 1
        rate = birth_rate(rules, first) + death_rate(rules, last)
        events = 2.0 * len(p) + 300
        stride = remaining if rate * remaining < 1.5 * events else events / rate
        step = _stride(rules, first, p, stride, budget * 0.25 * stride / seconds, low, dwell)
        first, p, remaining = step.first, step.p, remaining - stride
        error += step.error
        products += step.products
    return Step(first, p, error, products, 0, False)


@shared
def on_window(
    rules: Rules, first: int, p: Floats, seconds: float, leak: float
) -> tuple[int, Floats, Floats, Floats]:
    """The window's lowest state, p on it, and its rates. Walling it in adds 4 × leak of error."""
    low = lowest_state(rules, first, p, seconds, leak)
    high = highest_state(rules, first, p, seconds, leak)
    birth, death = rates(rules, low, high)
    return low, placed(first, p, low, high), birth, death


@inlined
def products_needed(birth: Floats, death: Floats, seconds: float) -> float:
    """About what uniformization would take."""
    events: float = (birth[0] + death[-1]) * seconds
    return events + 7 * math.sqrt(events) + 30


@inlined
def _leap(
    rules: Rules, first: int, p: Floats, seconds: float, budget: float, low: int, dwell: Floats
) -> Step:
    """All the way at once: by detection, or by rational approximation. Else an infinite error."""
    leak = budget / 128
    first, p, birth, death = on_window(rules, first, p, seconds, leak)
    steady = stationary(birth, death)
    distance, chi = distances(p, steady)
    if not len(dwell):  # the time spent depends on the way there, not only on the end
        gap = forgetting_rate(rules.service, rules.abandonment, first + len(p) - 1 > rules.agents)
        distance = distance_after(distance, chi, gap, seconds)

    detected = distance <= budget / 2
    if detected:
        after, error, solves = steady, distance + ROUNDOFF * (len(p) / 4 + 4), 0
        add_to(low, dwell, first, steady, seconds)
    else:
        products = products_needed(birth, death, seconds)
        contour = cheapest_contour(chi, budget * 0.75, products)
        if contour < 0:
            return Step(first, p, math.inf, 0, 0, False)
        spent = np.zeros(len(p)) if len(dwell) else dwell
        after, error, solves = rational_step(p, birth, death, seconds, contour, chi, spent)
        if not error <= max(budget, product_rounding(products)):  # the terms grew too large
            return Step(first, p, math.inf, 0, 0, False)
        add_to(low, dwell, first, spent, 1.0)
    first, after, dropped = trimmed(first, after, budget / 32, budget / 32)
    return Step(first, after, 4 * leak + error + dropped, 0, solves, detected)


@shared
def _stride(
    rules: Rules, first: int, p: Floats, seconds: float, budget: float, low: int, dwell: Floats
) -> Step:
    """Uniformization on the window."""
    leak = budget / 16
    first, p, birth, death = on_window(rules, first, p, seconds, leak)
    spent = np.zeros(len(p) if len(dwell) else 0)
    after, error, products = uniformize(p, birth, death, seconds, budget / 8, spent)
    add_to(low, dwell, first, spent, 1.0)
    first, after, dropped = trimmed(first, after, budget / 8, budget / 8)
    return Step(first, after, 4 * leak + error + dropped, products, 0, False)
