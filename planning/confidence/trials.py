"""Single days of a plan, simulated where they tell the most.

On a large day, the day's factor all but decides whether the target is met. So each replication
takes that factor from its own slice of the factor's range, and the slices are thinnest where the
day hangs in the balance. A replication weighs what its slice does, which keeps estimates unbiased.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from ...model.arrays import Floats
from ...model.scenario import Scenario
from ...model.single_days import SingleDays
from ...simulation.draws import draw
from ...simulation.estimates import single_days
from ...simulation.replications import COMPILED, replicate
from ..judging.sampling import Sampler, affordable

_SCORES = np.linspace(-6, 6, 1201)  # of the day's factor, on the normal scale
_EVEN_SHARE = 0.35  # of the slices, spread over the whole range
_PLAIN_DAYS = 3000  # a trial is as precise as this many plain replications, if it can afford to be
_FEWEST_MISSES = 10  # among as many plain replications as a trial is worth
_CHEAP_CALLS, _MOST_CALLS = 3_000_000, 30_000_000  # for each day of the scenario


@dataclass(frozen=True, eq=False)
class Design:
    """How the range of the day's factor is sliced."""

    edges: Floats  # ranks from 0 to 1
    error: float = math.nan  # the standard error foreseen for the chance

    def run(self, day: Scenario, target: float, sampler: Sampler, purpose: str) -> SingleDays:
        """One replication from each slice."""
        seed, weights = sampler.seed_for(purpose), np.diff(self.edges)
        ranks = self.edges[:-1] + weights * np.random.default_rng(seed).random(len(weights))
        ranks = np.clip(ranks, 1e-12, 1 - 1e-12)
        simulator = replace(COMPILED, draw=partial(draw, volume_ranks=ranks))
        tallies = replicate(simulator, day, len(ranks), seed, sampler.workers)
        return single_days(tallies, day, target, weights)


def even_design(scenario: Scenario) -> Design:
    """Slices of equal weight, for the whole range of single days."""
    calls = float(scenario.calls.sum())
    least = int(np.clip(2 * _MOST_CALLS / max(calls, 1), 40, 300))
    count = affordable(2 * _CHEAP_CALLS, calls, len(scenario), least, 4000)
    return Design(np.linspace(0, 1, count + 1))


def design_for(scenario: Scenario, confidence: float, effort: float = 1.0) -> Design:
    """Slices for a chance near `confidence`, on the day that chance disturbs the most."""
    error, noise = day_spreads(scenario)
    busy = noise > 0
    blur = float(np.max(noise[busy] / np.maximum(error[busy], 1e-9), initial=0.05))
    whole, edge = math.hypot(1, blur), special.ndtri(confidence)
    width = np.clip(1.5 * blur / whole, 0.15, 1)
    usual = _bell(_SCORES)
    dense = _EVEN_SHARE * usual + (1 - _EVEN_SHARE) * _bell((_SCORES - edge / whole) / width)
    passing = special.ndtr((edge * whole - _SCORES) / blur)
    variance = float(np.sum(usual**2 / dense * passing * (1 - passing)))  # of one replication
    worth = confidence * (1 - confidence) / variance  # in plain replications

    calls = float(scenario.calls.sum()) / max(int(busy.sum()), 1)
    wanted = min(_PLAIN_DAYS / worth, _MOST_CALLS / max(calls, 1))
    least = max(wanted, _FEWEST_MISSES / (1 - confidence) / worth, 100)
    count = affordable(_CHEAP_CALLS, calls, len(scenario), int(least), max(int(least), 10_000))
    count = max(int(count * effort), 40)
    scores = np.interp(np.arange(1, count) / count, np.cumsum(dense), _SCORES)
    return Design(np.concatenate(([0], special.ndtr(scores), [1])), math.sqrt(variance / count))


def day_spreads(scenario: Scenario) -> tuple[Floats, Floats]:
    """For each day, its `volume_error`, and all its other luck, guessed as an error of volume."""
    days, periods = scenario.day_numbers, scenario.period_numbers
    calls = np.bincount(days, scenario.calls)
    by_period = np.bincount(periods, scenario.calls * scenario.period_error) ** 2
    day_of_period = days[np.unique(periods, return_index=True)[1]]
    variance = 2.5 * calls + 1.5 * np.bincount(day_of_period, by_period)
    error = scenario.volume_error[np.unique(days, return_index=True)[1]]
    return error, np.sqrt(variance) / np.where(calls > 0, calls, 1)


def each_day(days: SingleDays) -> list[SingleDays]:
    """The days of a longer scenario, one by one."""
    return [replace(days, levels=levels) for levels in days.levels.reshape(len(days.levels), -1).T]


def standard_error(day: SingleDays) -> float:
    """Of one day's chance. Neighbouring slices are alike, so their differences measure it."""
    levels, weights = day.weighted
    flips = np.diff((levels >= day.target) * 1.0) * (weights[1:] + weights[:-1]) / 2
    return math.sqrt(flips @ flips / 2) / float(weights.sum()) if len(day) else math.nan


def _bell(scores: Floats) -> Floats:
    heights = np.exp(-(scores**2) / 2)
    return np.asarray(heights / heights.sum())
