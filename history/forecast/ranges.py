"""The range within which a count of calls falls 9 times in 10."""

import numpy as np
from scipy.special import nbdtrik

from ...model.arrays import Floats


def count_range(calls: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Of a Poisson count whose mean has a gamma factor of that variance: a negative binomial."""
    some = np.maximum(calls, 1e-9)
    size = 1 / np.maximum(variance, 1e-4 / some)  # a trace of variance stands in for none
    size = np.maximum(size, 1e-3)
    chance = size / (size + some)
    low, high = (
        np.where(chance**size >= share, 0, np.ceil(nbdtrik(share, size, chance) - 1e-9))
        for share in (0.05, 0.95)
    )
    return np.minimum(low, calls), np.maximum(high, calls)


def total_variance(calls: Floats, volume: Floats, period: Floats, per_period: int) -> Floats:
    """The variance of the factor on each row's total, from those of its day and its periods."""
    spreads = np.add.reduceat(calls * period, np.arange(0, calls.shape[1], per_period), axis=1)
    within = (spreads**2).sum(axis=1) / np.maximum(calls.sum(axis=1), 1e-9) ** 2
    return np.asarray((1 + volume**2) * (1 + within) - 1)
