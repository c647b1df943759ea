"""How callers and agents behaved on some days, to be carried over to others."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.call_log import CallLog
from ..model.limits import SHORTEST_DURATION
from . import drift, estimates, on_duty, shapes
from .periods import Counts, Periods

_ROUNDS = 3  # of taking each cause of long calls in turn, with the others held
_MOST_WORTH = 3.0  # a name with far shorter calls than all others is a machine, or a fault


@dataclass(frozen=True, eq=False)
class Pace:
    """A call's expected length is the product of these four."""

    by_interval: Floats  # seconds
    by_day: Floats
    by_queue: Floats
    by_agent: Floats  # the last is for a call with no name

    @property
    def worth(self) -> Floats:
        """How many usual agents each one stands for."""
        return np.clip(1 / self.by_agent, 1 / _MOST_WORTH, _MOST_WORTH)

    def expected(self, periods: Periods) -> Floats:
        """The expected length of each call of these days, but for the day's own factor."""
        calls = periods.calls
        by_interval = self.by_interval[periods.column(calls)]
        return by_interval * self.by_queue[calls.queue] * self.by_agent[calls.agent]


@dataclass(frozen=True, eq=False)
class Habits:
    """What a prediction takes from the other days."""

    keys: dict[str, Any]  # a scenario's `patience`, `balk` and `lines`
    pace: Pace
    samples: dict[str, Floats]  # `handle_times` and `patience_times`, where the log shows them


def plain_habits(periods: Periods, counts: Counts, seen: Ints, name: str) -> Habits:
    """The habits of the `seen` days, as far as a scenario holds them."""
    history, counts = periods.history, counts.of(seen)
    keys = estimates.behaviour(counts.pooled(), name)
    keys["lines"] = on_duty.line_limit(periods.of(seen)) if counts.blocked.any() else None
    sizes = len(periods.days), len(history.queues), agent_count(history) + 1
    return Habits(keys, Pace(keys.pop("aht"), *map(np.ones, sizes)), {})


def full_habits(periods: Periods, counts: Counts, seen: Ints, name: str) -> Habits:
    """The same with the log's own shapes, and a handle time for each day, queue and agent."""
    plain, others = plain_habits(periods, counts, seen, name), periods.of(seen)
    pace, calls = _with_causes(others, plain.pace), others.calls
    relative = calls.handle / pace.expected(others)
    if dates := periods.history.dates:
        numbers = np.array([dates[day].toordinal() for day in periods.days])
        pace = replace(pace, by_day=_by_day(numbers, seen, others, relative))
    samples, keys = {}, plain.keys
    if shapes.handle_times(calls) is not None:
        samples["handle_times"] = relative[~np.isnan(relative)]
    if (patience := shapes.patience_times(calls)) is not None:
        samples["patience_times"] = patience
        keys = keys | {"patience": max(patience.mean(), SHORTEST_DURATION)}
    return Habits(keys, pace, samples)


def agent_count(history: CallLog) -> int:
    """One more than the highest number that the log gives an agent."""
    named = (history.calls.agent, history.duty.agent, history.elsewhere.agent)
    return int(max(agents.max(initial=-1) for agents in named)) + 1


def _with_causes(periods: Periods, plain: Pace) -> Pace:
    calls = periods.calls.where(~np.isnan(periods.calls.handle))
    groups = calls.queue, calls.agent % len(plain.by_agent), periods.column(calls)
    factors = [plain.by_queue, plain.by_agent, plain.by_interval / calls.handle.mean()]
    expected = factors[2][groups[2]]
    for _ in range(_ROUNDS):
        for cause, group in enumerate(groups):
            expected = expected / factors[cause][group]
            times = calls.handle / expected
            sums = np.array([np.bincount(group, times**n, len(factors[cause])) for n in range(3)])
            means = np.maximum(estimates.credible_means(*sums), SHORTEST_DURATION)
            factors[cause] = means / means[group].mean()
            expected = expected * factors[cause][group]
    by_interval = factors[2] * calls.handle.mean() / expected.mean()
    return Pace(by_interval, plain.by_day, factors[0], factors[1])


def _by_day(dates: Ints, seen: Ints, others: Periods, relative: Floats) -> Floats:
    """`relative` is each call's length over what was expected of it, or NaN."""
    timed = others.total(~np.isnan(relative)).sum(axis=1)
    sums, shown = others.total(np.nan_to_num(relative)).sum(axis=1), timed > 0
    noise = (np.nanvar(relative) + 1e-6) / timed[shown]
    levels = drift.levels(dates, seen[shown], sums[shown] / timed[shown] - 1, noise)
    return np.asarray(1 + levels.clip(-0.5, 1))
