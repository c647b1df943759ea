"""From the ticks of a uniformized chain to time: the weights that sum its iterates."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...model.arrays import Floats
from ..callers.arriving import gauss_rule
from ..stepping.uniformization import poisson_weights, product_rounding

_GRID = 1.02  # the ratio of neighbouring rates
_PANEL = 450.0  # the events that one Gauss rule spans


def rounded_rate(rate: float) -> float:
    """The next rate up on a fine grid, so that weights can be used again."""
    return float(_GRID ** math.ceil(math.log(rate, _GRID)))


def at_moments(means: Sequence[float], epsilon: float) -> tuple[Floats, float]:
    """For each mean count of ticks, a row of Poisson weights. Also the largest L1 error of one."""
    found = [_poisson_weights(mean, epsilon) for mean in means]
    matrix = np.zeros((len(found), max(left + len(weights) for left, weights, _ in found)))
    for row, (left, weights, _) in zip(matrix, found, strict=True):
        row[left : left + len(weights)] = weights
    return matrix, max(error for _, _, error in found)


def until(weights: Floats) -> Floats:
    """From the weights of a moment, those of the average over all the time before it."""
    lasts = np.append(weights[:0:-1].cumsum()[::-1], 0) + 1e-300
    return np.asarray(lasts / lasts.sum())


def pruning_error(dropped: float, products: int) -> float:
    """What a run adds to the L1 bound, besides the error of its weights.

    Dropping only takes from the true chances, so it errs by its mass, and scaling the rest back up
    to 1 by as much again. A state has about twice the neighbours here as in one dimension.
    """
    return 2 * dropped + 2 * product_rounding(products)


def gauss_nodes(start: float, stop: float, rate: float) -> tuple[Floats, Floats]:
    """Moments and weights that integrate the output of a chain in which nothing outruns `rate`."""
    if stop <= start:
        return np.zeros(0), np.zeros(0)
    panels = max(math.ceil(rate * (stop - start) / _PANEL), 1)
    length = (stop - start) / panels
    nodes, weights = gauss_rule(int(6 + 1.2 * math.sqrt(rate * length)))
    moments = start + length * (np.arange(panels)[:, None] + nodes)
    return moments.ravel(), np.tile(length * weights, panels)


@lru_cache(maxsize=4096)
def _poisson_weights(mean: float, epsilon: float) -> tuple[int, Floats, float]:
    return poisson_weights(mean, epsilon) if mean > 1e-30 else (0, np.ones(1), 2 * mean)
