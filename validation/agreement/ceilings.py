"""Numbers of calls that are as good as never passed. A bet on "below the mean" needs them.

Each is a figure for every interval and, last, one for the whole day.
"""

import math

import numpy as np
from scipy import special

from ...model.arrays import Floats
from ...model.scenario import Scenario

_SURPRISE = 25  # a ceiling is passed with chance e⁻²⁵
_FACTOR_TAIL = 1e-11


def with_day(amounts: np.ndarray) -> Floats:
    """The amounts of each interval, and after them their sum."""
    return np.concatenate((amounts, amounts.sum(axis=-1, keepdims=True, dtype=float)), axis=-1)


def most_first_tries(scenario: Scenario) -> Floats:
    """Chernoff's bound for a Poisson count, with the uncertain factors at their highest.

    It holds also for the sum of these callers' patiences, measured in the longest mean patience.
    """
    return _poisson_top(with_day(_highest_calls(scenario)))


def most_offered(scenario: Scenario, present: Floats) -> Floats:
    """The same with redials, given the most calls `present` at the start of each interval."""
    chance, calls = scenario.redial, _highest_calls(scenario)
    if not chance:
        return most_first_tries(scenario)
    # Suppose that every try fails. A count of independent chances is bounded as a Poisson one is,
    # so means are enough: of the callers who are pausing, and of those who try in each interval.
    rings = -math.expm1(-scenario.interval / scenario.redial_after)
    pausing, callers = 0.0, []
    for new, waiting in zip(calls.tolist(), present.tolist(), strict=True):
        callers.append(new + rings * pausing + chance * waiting)
        pausing += chance * (new + waiting) - (1 - chance) * rings * pausing
    so_far = np.cumsum(calls) + chance * scenario.initial
    # One caller's patiences add up to an exponential time, whose tail outlasts that of the tries.
    return _poisson_top(np.append(np.minimum(callers, so_far), so_far[-1])) / (1 - chance)


def _highest_calls(scenario: Scenario) -> Floats:
    return scenario.calls * _highest(scenario.volume_error) * _highest(scenario.period_error)


def _highest(errors: Floats) -> Floats:
    """The value of a gamma factor above which lies a negligible part of even its mean square."""
    shape = 1 / np.maximum(errors, 1e-4) ** 2
    return np.where(errors > 0, special.gammainccinv(shape + 2, _FACTOR_TAIL) / shape, 1.0)


def _poisson_top(means: Floats) -> Floats:
    return np.asarray((np.sqrt(means) + math.sqrt(_SURPRISE)) ** 2)
