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

from ..model.arrays import Flags, Floats, Ints
from ..model.center import Center
from ..model.scenario import UNLIMITED, Scenario
from ..model.single_days import USUAL_TARGET, SingleDays
from ..model.tallies import Tallies, TeamTallies
from .day import queues_of

TAIL = 0.025
Numbers = NDArray[Any]
Table = tuple[pd.DataFrame, dict[str, float]]  # the intervals, and the totals


class Estimate(NamedTuple):
    """A value for each interval and, last, one for the day."""

    value: Floats
    low: Floats
    high: Floats


def estimate(tallies: Tallies, scenario: Scenario | Center) -> Table:
    """The `intervals` table and the day's totals. Each measure has a `_low` and a `_high`."""
    queues, agents = queues_of(scenario), np.atleast_2d(scenario.staffing).sum(axis=0)
    aht = queues[0].aht
    if len(queues) > 1:  # the mean over the calls expected, or over the queues if there are none
        calls = np.array([queue.calls for queue in queues])
        aht = np.average([queue.aht for queue in queues], 0, calls + (scenario.calls == 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = _measures(tallies, queues, agents, aht)
    return _table(scenario, {"agents": agents, "aht": aht}, measures)


def estimate_team(tallies: TeamTallies, center: Center, agents: Ints) -> Table:
    """The same for one team: the calls that it `answered`, and its `occupancy`."""
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = {
            "answered": _callers(tallies.answered, center.calls > 0),
            "occupancy": _share(tallies.busy_seconds, agents[None] * center.interval),
        }
    return _table(center, {"agents": agents}, measures)


def _table(
    scenario: Scenario | Center, given: dict[str, Numbers], measures: dict[str, Estimate]
) -> Table:
    columns = {
        name + suffix: values
        for name, measure in measures.items()
        for suffix, values in zip(("", "_low", "_high"), measure, strict=True)
    }
    starts = {"start": scenario.clock.labels()[:-1]}
    intervals = pd.DataFrame(starts | given | {name: rows[:-1] for name, rows in columns.items()})
    return intervals, {name: float(rows[-1]) for name, rows in columns.items()}


def service_level_parts(tallies: Tallies, scenario: Scenario | Center) -> tuple[Numbers, Numbers]:
    """The callers who meet the service level, and those who count towards it."""
    met, rule = tallies.answered_in_time, queues_of(scenario)[0].count_abandons
    if rule == "excluded":
        return met, tallies.offered - tallies.abandoned
    if rule == "met":
        met = met + np.maximum(tallies.abandoned_in_time - tallies.abandoned_short, 0)
    return met, tallies.offered - tallies.abandoned_short


def single_days(
    tallies: Tallies,
    scenario: Scenario | Center,
    target: float = USUAL_TARGET,
    weights: Floats | None = None,
) -> SingleDays:
    """The service level of each day of each replication."""
    firsts = np.flatnonzero(np.diff(queues_of(scenario)[0].day_numbers, prepend=-1))
    met, counted = (
        np.add.reduceat(part, firsts, axis=1, dtype=float)
        for part in service_level_parts(tallies, scenario)
    )
    with np.errstate(invalid="ignore"):
        return SingleDays(met / counted, target, weights)


def each_replication(tallies: Tallies, scenario: Scenario | Center) -> pd.DataFrame:
    """A row of totals for each replication, labelled from 1 as in the call log."""
    met, counted = (part.sum(axis=1) for part in service_level_parts(tallies, scenario))
    with np.errstate(invalid="ignore"):
        totals = {
            "offered": tallies.offered.sum(axis=1),
            "abandoned": tallies.abandoned.sum(axis=1),
            "service_level": met / counted,
            "asa": tallies.wait_seconds.sum(axis=1) / tallies.answered.sum(axis=1),
        }
    if tallies.redials is not None and tallies.lost is not None:
        totals |= {"redials": tallies.redials.sum(axis=1), "lost": tallies.lost.sum(axis=1)}
    return pd.DataFrame(totals, pd.RangeIndex(1, len(met) + 1, name="replication"))


def ratio(above: Numbers, below: Numbers) -> tuple[Floats, Floats]:
    """The ratio of sums over replications (the rows), and its variance by the delta method."""
    count = len(above)
    total = np.broadcast_to(below, above.shape).sum(axis=0)
    value = above.sum(axis=0) / total
    residuals = above - value * below
    return value, np.einsum("ij,ij->j", residuals, residuals) * count / (count - 1) / total**2


def _measures(
    tallies: Tallies, queues: list[Scenario], agents: Ints, aht: Floats
) -> dict[str, Estimate]:
    shared = queues[0]
    seconds = np.full((1, len(shared)), shared.interval)
    # The size of one rare event: for a wait, the time until the next agent is free.
    one_wait = np.minimum(aht / np.maximum(agents, 1), shared.interval)
    one_wait = np.append(one_wait, one_wait.max())

    def average(above: Numbers, below: Numbers) -> Estimate:
        return _amount(_with_day(above), _with_day(below), one_wait)

    first_tries = np.any([queue.calls > 0 for queue in queues], axis=0)
    again = np.logical_or.accumulate(first_tries) & any(queue.redial for queue in queues)
    calls = first_tries | again
    hang_ups = calls & (any(queue.patience is not None for queue in queues) or agents[-1] == 0)
    balks = calls & np.any([queue.balk > 0 for queue in queues], axis=0)
    blocks = calls & (shared.lines_or_unlimited < UNLIMITED)
    measures = {
        "offered": _callers(tallies.offered, calls),
        "answered": _callers(tallies.answered, calls),
        "abandoned": _callers(tallies.abandoned, hang_ups),
        "balked": _callers(tallies.balked, balks),
        "blocked": _callers(tallies.blocked, blocks),
        "p_immediate": _share(tallies.immediate, tallies.offered),
        "service_level": _share(*service_level_parts(tallies, shared)),
        "asa": average(tallies.wait_seconds, tallies.answered),
        "occupancy": _share(tallies.busy_seconds, agents * seconds),
        "mean_queue": average(tallies.queue_seconds, seconds),
        "mean_in_system": average(tallies.busy_seconds + tallies.queue_seconds, seconds),
    }
    if tallies.redials is not None and tallies.lost is not None:
        measures["redials"] = _callers(tallies.redials, again)
        measures["lost"] = _callers(tallies.lost, hang_ups | balks | blocks)
    return measures


def _callers(counted: Numbers, possible: Flags) -> Estimate:
    once = np.ones(len(possible) + 1)
    return _amount(_with_day(counted), once, once * np.append(possible, possible.any()))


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
