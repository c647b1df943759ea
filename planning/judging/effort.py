"""How long the exact model takes, guessed from sizes, so that a plan never depends on a clock."""

import math

import numpy as np

from ...analytic.chain.rules import day_of
from ...analytic.redials.sizing import MAX_STATES, sizes
from ...analytic.volume.factors import highest_factors, passes, stretches_of
from ...model.scenario import Scenario

_UPDATES = 4e8  # of states, in a second, with the callers' numbers
_REDIAL_INTERVAL = 2e-3  # seconds, however small the interval
_TOO_LONG = 120.0
_FACTORS_ERROR = 5e-5


def solving_seconds(day: Scenario) -> float:
    """For one `solve` of a staffed day, with its table. Endless if it would be refused."""
    if day.redial:
        return _with_redials(day)
    certain = 2e-3 + 8e-6 * float(np.sqrt(day.load + 10).sum())
    return certain * (1 + 8 * day.volume_error.any()) * (1 + 6 * day.period_error.any())


def _with_redials(day: Scenario) -> float:
    rules, stretches = day_of(day), stretches_of(day, _FACTORS_ERROR)
    busy = rules._replace(arrival=rules.arrival * (1 + highest_factors(stretches)) / 2)
    states, ticks = sizes(day, busy)
    seconds = passes(stretches) * (_REDIAL_INTERVAL * len(day) + float(states @ ticks) / _UPDATES)
    return seconds if seconds < _TOO_LONG and states.max() < MAX_STATES else math.inf
