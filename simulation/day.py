"""A scenario's rules as the plain arrays that both engines read."""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.scenario import Scenario


class Factors(NamedTuple):
    """The days or the periods of an uncertain scenario, each of which draws a gamma factor."""

    variance: Floats  # of each factor
    taken: Ints  # for each interval, which factor it takes


class Day(NamedTuple):
    """Times are seconds from the start. The last interval's rules go on after closing."""

    ends: Floats  # of each interval
    expected: Floats  # calls from the start to the end of each interval
    agents: Ints
    balk: Floats
    lines: Ints
    aht: Floats  # one value for each stretch of the day over which it stays the same
    aht_ends: Floats  # when each of those stretches ends; the last never does
    patience: Floats
    patience_ends: Floats
    initial: int
    leavers: int  # agents taken off over the whole day
    requeue: bool
    factors: tuple[Factors, Factors] | None


def lay_out(scenario: Scenario) -> Day:
    """The scenario as a `Day`."""
    ends = scenario.interval * np.arange(1.0, len(scenario) + 1)
    agents = scenario.staffing.astype(np.int64)
    return Day(
        ends,
        np.cumsum(scenario.calls),
        agents,
        scenario.balk.copy(),  # numba would compile a second time for a read-only array
        scenario.lines_or_unlimited.astype(np.int64),
        *_stretches(scenario.aht, ends),
        *_stretches(scenario.patience_or_inf, ends),
        initial=scenario.initial,
        leavers=int(np.maximum(-np.diff(agents), 0).sum()),
        requeue=scenario.shift_end == "requeue",
        factors=(
            _factors(scenario.volume_error, scenario.day_numbers),
            _factors(scenario.period_error, scenario.period_numbers),
        )
        if scenario.is_uncertain
        else None,
    )


def _factors(errors: Floats, numbers: Ints) -> Factors:
    return Factors(errors[np.flatnonzero(np.diff(numbers, prepend=-1))] ** 2, numbers)


def _stretches(means: Floats, ends: Floats) -> tuple[Floats, Floats]:
    changes = np.flatnonzero(means[1:] != means[:-1])
    return np.append(means[changes], means[-1]), np.append(ends[changes], math.inf)
