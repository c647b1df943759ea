"""From `Tallies` to the `intervals` table and the day's totals, with 95% confidence limits.

Replications are independent and the callers within one are not, so every variance is taken
between replications. Normal limits fail on rare counts. Amounts get gamma limits and shares get
beta limits with that variance: both are normal when events are many, and exact when they are
rare and independent.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from ..model.arrays import Flags, Floats
from ..model.columns import MEASURES
from ..model.scenario import UNLIMITED, Scenario
from ..model.single_days import USUAL_TARGET, SingleDays
from ..model.tallies import Tallies

TAIL = 0.025
Numbers = NDArray[Any]


class Estimate(NamedTuple):
    """A value for each interval and, last, one for the day."""

    value: Floats
    low: Floats
    high: Floats


def estimate(tallies: Tallies, scenario: Scenario) -> tuple[pd.DataFrame, dict[str, float]]:
    """The `intervals` table and the day's totals. Each measure has a `_low` and a `_high`."""
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = _measures(tallies, scenario)
    columns = {
        name + suffix: values
        for name in MEASURES
        for suffix, values in zip(("", "_low", "_high"), measures[name], strict=True)
    }
    given = {"start": scenario.clock.labels()[:-1], "agents": scenario.agents, "aht": scenario.aht}
    intervals = pd.DataFrame(given | {name: values[:-1] for name, values in columns.items()})
    return intervals, {name: float(values[-1]) for name, values in columns.items()}


def service_level_parts(tallies: Tallies, scenario: Scenario) -> tuple[Numbers, Numbers]:
    """The callers who meet the service level, and those who count towards it."""
    met = tallies.answered_in_time
    if scenario.count_abandons == "excluded":
        return met, tallies.offered - tallies.abandoned
    if scenario.count_abandons == "met":
        met = met + np.maximum(tallies.abandoned_in_time - tallies.abandoned_short, 0)
    return met, tallies.offered - tallies.abandoned_short


def single_days(
    tallies: Tallies,
    scenario: Scenario,
    target: float = USUAL_TARGET,
    weights: Floats | None = None,
) -> SingleDays:
    """The service level of each day of each replication."""
    firsts = np.flatnonzero(np.diff(scenario.day_numbers, prepend=-1))
    met, counted = (
        np.add.reduceat(part, firsts, axis=1, dtype=float)
        for part in service_level_parts(tallies, scenario)
    )
    with np.errstate(invalid="ignore"):
        return SingleDays(met / counted, target, weights)


def each_replication(tallies: Tallies, scenario: Scenario) -> pd.DataFrame:
    """A row of totals for each replication, labelled from 1 as in the call log."""
    met, counted = (part.sum(axis=1) for part in service_level_parts(tallies, scenario))
    with np.errstate(invalid="ignore"):
        totals = {
            "offered": tallies.offered.sum(axis=1),
            "abandoned": tallies.abandoned.sum(axis=1),
            "service_level": met / counted,
            "asa": tallies.wait_seconds.sum(axis=1) / tallies.answered.sum(axis=1),
        }
    return pd.DataFrame(totals, pd.RangeIndex(1, len(met) + 1, name="replication"))


def ratio(above: Numbers, below: Numbers) -> tuple[Floats, Floats]:
    """The ratio of sums over replications (the rows), and its variance by the delta method."""
    count = len(above)
    total = np.broadcast_to(below, above.shape).sum(axis=0)
    value = above.sum(axis=0) / total
    residuals = above - value * below
    return value, np.einsum("ij,ij->j", residuals, residuals) * count / (count - 1) / total**2


def _measures(tallies: Tallies, scenario: Scenario) -> dict[str, Estimate]:
    agents, calls = scenario.staffing, scenario.calls > 0
    seconds = np.full((1, len(scenario)), scenario.interval)
    once = np.ones(len(scenario) + 1)
    # The size of one rare event: for a wait, the time until the next agent is free.
    one_wait = np.minimum(scenario.aht / np.maximum(agents, 1), scenario.interval)
    one_wait = np.append(one_wait, one_wait.max())

    def callers(counted: Numbers, possible: Flags) -> Estimate:
        return _amount(_with_day(counted), once, once * np.append(possible, possible.any()))

    def average(above: Numbers, below: Numbers) -> Estimate:
        return _amount(_with_day(above), _with_day(below), one_wait)

    hang_ups = scenario.patience is not None or agents[-1] == 0
    return {
        "offered": callers(tallies.offered, calls),
        "answered": callers(tallies.answered, calls),
        "abandoned": callers(tallies.abandoned, calls & hang_ups),
        "balked": callers(tallies.balked, calls & (scenario.balk > 0)),
        "blocked": callers(tallies.blocked, calls & (scenario.lines_or_unlimited < UNLIMITED)),
        "p_immediate": _share(tallies.immediate, tallies.offered),
        "service_level": _share(*service_level_parts(tallies, scenario)),
        "asa": average(tallies.wait_seconds, tallies.answered),
        "occupancy": _share(tallies.busy_seconds, agents * seconds),
        "mean_queue": average(tallies.queue_seconds, seconds),
        "mean_in_system": average(tallies.busy_seconds + tallies.queue_seconds, seconds),
    }


def _with_day(values: Numbers) -> Floats:
    return np.column_stack([values, values.sum(axis=1, dtype=float)])


def _tail(replications: int) -> float:
    """A tail as far out on the normal curve as `TAIL` is on Student's. NaN for one replication."""
    return max(float(special.ndtr(special.stdtrit(replications - 1, TAIL))), 1e-300)


def _amount(above: Floats, below: Floats, one_event: Floats) -> Estimate:
    """Gamma limits. The upper allows for one more event, so it is above 0 when none was seen."""
    value, variance = ratio(above, below)
    tail = _tail(len(above))
    least = one_event / np.broadcast_to(below, above.shape).sum(axis=0)
    variance = np.where(variance > 0, variance, value * least)
    step = np.where(value > 0, variance / value, least)
    shape = np.where(value > 0, value / step, 0)
    low = np.where(shape > 0, special.gammaincinv(shape, tail), 0 * tail) * step
    high = special.gammainccinv(shape + 1, tail) * step
    return Estimate(value, low + 0 * value, np.maximum(high, value))


def _share(above: Numbers, below: Numbers) -> Estimate:
    """Clopper-Pearson limits, for as many independent trials as would give the same variance."""
    above, below = _with_day(above), _with_day(below)
    value, variance = ratio(above, below)
    value, tail = np.clip(value, 0, 1), _tail(len(above))
    # With no variation to go by, a whole replication counts as one trial.
    informative = np.broadcast_to(below > 0, above.shape).sum(axis=0)
    varies = (variance > 1e-20) & (value > 0) & (value < 1)
    trials = np.where(varies, value * (1 - value) / variance, informative)
    hits, misses = value * trials, (1 - value) * trials
    low = np.where(hits == 0, 0 * tail, special.betaincinv(hits, misses + 1, tail))
    high = np.where(misses == 0, 1 + 0 * tail, special.betainccinv(hits + 1, misses, tail))
    return Estimate(value, np.minimum(low, value), np.maximum(high, value))
