"""A few certain days that are quick to solve, and together behave much as a scenario does.

The searches try thousands of staffings, which the exact model of an uncertain day, or of one with
redials, could not follow. So they run on a stand-in, and the true model corrects it and has the
last word. A certain day with no redials is its own stand-in.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..model.arrays import Floats
from ..model.scenario import Scenario

_REACH = 2.7  # standard deviations that the versions span on either side
_STEPS = (0.25, math.sqrt(3))  # between versions, in standard deviations


@dataclass(frozen=True, eq=False)
class StandIn:
    """Versions of one day, from quiet to busy."""

    scenario: Scenario  # certain, with redials counted among its calls
    factors: Floats  # on the calls: a row for each version, a column for each interval
    weights: Floats  # of the versions

    @cached_property
    def endings(self) -> tuple[Scenario, Scenario]:
        """With no agents, and with some: amounts depend only on whether any are left at the end."""
        return self.scenario.replace(agents=0), self.scenario.replace(agents=1)


def is_plain(scenario: Scenario) -> bool:
    """Whether the day is its own stand-in."""
    return not scenario.is_uncertain and not scenario.redial


def as_plain(scenario: Scenario, calls: Floats | None = None) -> Scenario:
    """The day with no errors and no redials, and perhaps with other calls."""
    if is_plain(scenario) and calls is None:
        return scenario
    calls = scenario.calls if calls is None else calls
    return scenario.replace(calls=calls, volume_error=0, period_error=0, period=None, redial=0)


def stand_in_for(scenario: Scenario, calls: Floats | None = None) -> StandIn:
    """`calls` replaces the first tries. A version is busy or quiet all day long."""
    day = as_plain(scenario, calls)
    if not scenario.is_uncertain:
        return StandIn(day, np.ones((1, len(day))), np.ones(1))
    error = total_error(scenario)
    # Service falls from good to bad as the load rises by a few times its square root.
    sharpness = float((error * np.sqrt(day.load)).max())
    step = float(np.clip(1.35 / max(sharpness, 1e-9), *_STEPS))
    scores = step * np.arange(-(_REACH // step), _REACH // step + 1)
    weights = np.exp(-(scores**2) / 2)
    weights /= weights.sum()
    factors = factor_at(error, scores[:, None])
    return StandIn(day, factors / (weights @ factors), weights)


def total_error(scenario: Scenario) -> Floats:
    """The standard deviation of the product of each interval's two factors."""
    return np.sqrt((1 + scenario.volume_error**2) * (1 + scenario.period_error**2) - 1)


def factor_at(error: Floats, score: Floats | float) -> Floats:
    """The gamma factor that is exceeded as rarely as this normal score."""
    shape = 1 / np.maximum(error, 1e-6) ** 2
    return np.where(error > 0, special.gammaincinv(shape, special.ndtr(score)) / shape, 1.0)
