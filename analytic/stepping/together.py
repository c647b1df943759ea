"""Several distributions across one interval, for little more than the cost of the solves.

Together they are one law, of a label and k. The label never changes, so the window, π and the
pivots serve every row. Errors are L1 distances between such laws.
"""

import numpy as np

from ...model.arrays import Floats
from ..chain.rules import Rules, stationary
from ..chain.shift_end import take_off
from ..chain.window import add_to, bulk, scaled, trimmed
from ..twins import ZERO, shared
from .advance import advance, on_window, products_needed
from .detection import distances
from .rational import cheapest_contour, rational_error, resolvent_sums
from .uniformization import product_rounding


@shared
def widened(low: int, rows: Floats, first: int, size: int) -> tuple[int, Floats]:
    """The rows, on a window that also holds `size` states from `first`."""
    if low <= first and first + size <= low + rows.shape[1]:
        return low, rows
    start, stop = first, first + size
    if rows.shape[1]:
        start, stop = min(low, start), max(low + rows.shape[1], stop)
    wider = np.zeros((len(rows), stop - start))
    for row in range(len(rows)):
        add_to(start, wider[row], low, rows[row], 1.0)
    return start, wider


@shared
def trimmed_together(first: int, rows: Floats, tail: float) -> tuple[int, Floats, Floats, float]:
    """As `trimmed`: the lowest state, the rows, their sum, and the error."""
    sums = np.zeros(rows.shape[1])
    for row in range(len(rows)):
        values = rows[row]
        for k in range(len(sums)):
            sums[k] += values[k] if values[k] > 0 else 0.0
    start, stop, dropped = bulk(sums, tail, tail)
    total = 0.0
    for k in range(start, stop):
        total += sums[k]
    kept, scale = np.empty((len(rows), stop - start)), 1 / total
    for row in range(len(rows)):
        source, target = rows[row, start:stop], kept[row]
        for k in range(len(target)):
            target[k] = source[k] * scale if source[k] > 0 else 0.0
    return first + start, kept, scaled(sums[start:stop], scale), dropped + abs(1 - total)


@shared
def take_off_together(
    first: int, rows: Floats, agents: int, leaving: int
) -> tuple[int, Floats, float]:
    """As `take_off`."""
    low, error = max(first - leaving, 0), 0.0
    after = np.zeros((len(rows), first + rows.shape[1] - low))
    for row in range(len(rows)):
        start, chances, error = take_off(first, rows[row], agents, leaving)
        add_to(low, after[row], start, chances, 1.0)
    return low, after, error


@shared
def advance_together(
    rules: Rules, first: int, rows: Floats, sums: Floats, seconds: float, budget: float,
    work: Floats,
) -> tuple[int, Floats, float]:  # fmt: skip
    """As `advance`, for rows that add up to `sums`. Adds its products and solves to `work`."""
    leak = budget / 128
    low, sums, birth, death = on_window(rules, first, sums, seconds, leak)
    steady, chi = stationary(birth, death)[first - low :], 0.0
    for row in range(len(rows)):
        chi += distances(rows[row], steady)[1]
    products = products_needed(birth, death, seconds)
    contour = cheapest_contour(chi, budget * 0.75, products)
    if contour >= 0:
        starts = widened(first, rows, low, len(sums))[1]
        after, size, solves = resolvent_sums(starts, birth, death, seconds, contour)
        error = rational_error(birth, death, seconds, contour, chi, size)
        if error <= max(budget, product_rounding(products)):
            work[1] += solves * len(rows)
            return low, after, 4 * leak + error
    return _each_alone(rules, first, rows, seconds, budget, work)


@shared
def _each_alone(
    rules: Rules, first: int, rows: Floats, seconds: float, budget: float, work: Floats
) -> tuple[int, Floats, float]:
    low, after, error = first, np.zeros((len(rows), ZERO)), 0.0
    for row in range(len(rows)):
        weight = 0.0
        for chance in rows[row]:
            weight += chance
        allowed = min(budget * (0.5 + 0.5 / (len(rows) * weight + 1e-300)), 1e-3)
        if weight <= budget / 64 / len(rows):
            error += weight
            continue
        start, p, dropped = trimmed(
            first, scaled(rows[row], 1 / weight), allowed / 64, allowed / 64
        )
        step = advance(rules, start, p, seconds, allowed * 7 / 8, start, np.zeros(0))
        low, after = widened(low, after, step.first, len(step.p))
        add_to(low, after[row], step.first, step.p, weight)
        error += weight * (dropped + step.error)
        work[0], work[1] = work[0] + step.products, work[1] + step.solves
    return low, after, error
