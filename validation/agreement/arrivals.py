"""Tests of the first tries, whose law is known without solving anything."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from ...model.arrays import Floats
from ...model.scenario import Scenario
from ...model.tallies import Tallies
from . import statistics
from .ceilings import most_first_tries, with_day
from .evidence import Tests

_RANKS = (np.arange(1000) + 0.5) / 1000  # the quantiles that stand for a day's factor
_RANKS_ERROR = 0.005  # the mean distance from a factor to its quantile, in standard deviations


def arrival_tests(scenario: Scenario, tallies: Tallies) -> Iterator[Tests]:
    """Their mean, and on an uncertain day their spread from one day to the next."""
    counts, name = tallies.offered, "offered"
    if scenario.redial:
        if tallies.redials is None:  # a log that does not tell them apart
            return
        counts, name = counts - tallies.redials, "first_tries"
    seen, calls = with_day(counts), with_day(scenario.calls)
    if not scenario.is_uncertain:
        p_values = statistics.poisson_p_value(seen.sum(axis=0), len(seen) * calls)
        yield Tests.by_interval("arrivals", name, calls, seen.mean(axis=0), p_values)
        return
    most = most_first_tries(scenario)
    p_values = statistics.betting_p_value(seen, calls, most, 1e-7 * most)
    yield Tests.by_interval("arrivals", name, calls, seen.mean(axis=0), p_values)
    yield _spread_tests(scenario, seen - calls)


def _spread_tests(scenario: Scenario, surprises: Floats) -> Tests:
    """Only these can see whether the intervals of a day share their factor.

    A squared surprise has no useful ceiling, so the bet is on 1 − cos, which bends the same way.
    """
    spread = np.sqrt(_variance(scenario))
    pace = 1 / np.maximum(spread, 1)
    waves = _characteristic(scenario, pace) * np.exp(-1j * pace * with_day(scenario.calls))
    slack = np.full(len(pace), _RANKS_ERROR)
    slack[-1] *= math.sqrt(scenario.day_numbers[-1] + 1)
    p_values = statistics.betting_p_value(
        1 - np.cos(pace * surprises), 1 - waves.real, np.full(len(pace), 2.0), slack
    )
    found = np.sqrt((surprises**2).mean(axis=0))
    return Tests.by_interval("arrivals", "spread", spread, found, p_values)


def _variance(scenario: Scenario) -> Floats:
    """Of the first tries in each interval, and over the whole scenario."""
    calls, day, period = scenario.calls, scenario.volume_error, scenario.period_error
    own = period * np.sqrt(1 + day**2)  # what a period's factor adds to the day's
    shared = (
        np.bincount(scenario.day_numbers, calls * day),
        np.bincount(scenario.period_numbers, calls * own),
    )
    whole = calls.sum() + sum(deviations @ deviations for deviations in shared)
    return np.append(calls + calls**2 * (day**2 + own**2), whole)


def _characteristic(scenario: Scenario, pace: Floats) -> np.ndarray:
    """The mean of exp(i × pace × first tries), for each interval and for the whole scenario."""
    days, periods, turn = scenario.day_numbers, scenario.period_numbers, special.expm1(1j * pace)
    each, whole = np.empty(len(scenario), complex), 1 + 0j
    for own in np.split(np.arange(len(scenario)), np.flatnonzero(np.diff(days)) + 1):
        calls, errors = scenario.calls[own], scenario.period_error[own]
        factors = _quantiles(scenario.volume_error[own[0]])[:, None]
        each[own] = _negative_binomial(factors * calls, errors, turn[own]).mean(axis=0)
        firsts = np.flatnonzero(np.diff(periods[own], prepend=-1))
        means = factors * np.add.reduceat(calls, firsts)
        whole *= _negative_binomial(means, errors[firsts], turn[-1]).prod(axis=1).mean()
    return np.append(each, whole)


def _quantiles(error: float) -> Floats:
    if error < 1e-9:
        return np.ones(1)
    return np.asarray(special.gammaincinv(error**-2, _RANKS) * error**2)


def _negative_binomial(means: Floats, errors: Floats, turn: np.ndarray) -> np.ndarray:
    """Its generating function, at 1 + `turn`."""
    variance = np.maximum(errors**2, 1e-30)
    return np.asarray(np.exp(-special.log1p(-means * variance * turn) / variance))
