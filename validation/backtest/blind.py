"""What a prediction may know of its day: when the calls came, and who was there.

Everything else is learned from the days that are `seen`, so a day that is left out of those cannot
reach its own prediction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...history import on_duty
from ...history.habits import Habits
from ...history.periods import Counts, Periods
from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.limits import SHORTEST_DURATION
from ...model.scenario import Scenario
from ...simulation.day import Day, lay_out
from ...simulation.replications import COMPILED, Simulator
from ...simulation.shapes import shape

_LIKE_DAYS = 2  # of the same weekday, from which a day's usual staffing may be taken
_TRUSTED = 40  # calls' worth of time, at which an interval's own availability gets half the weight


@dataclass(frozen=True, eq=False)
class KnownDay:
    """A day as it is put to a model."""

    scenario: Scenario | Center  # its own agents play no part
    agents: Floats  # by interval, with a row for each team of a center; may be fractions
    arrivals: Floats  # seconds from the start of the first interval, in order
    seed: int
    simulator: Simulator = COMPILED

    @cached_property
    def rules(self) -> Day:
        """The scenario as the simulator reads it."""
        return lay_out(self.scenario, np.zeros(self.agents.shape, int))


@dataclass(frozen=True, eq=False)
class Days:
    """The days of a log."""

    periods: Periods
    counts: Counts
    answer_within: float
    presence: on_duty.Presence | None

    def known(self, rows: Ints, seen: Ints, habits: Habits) -> list[KnownDay]:
        """Some days, with callers and agents who behave as on the `seen` ones."""
        periods, pace = self.periods, habits.pace
        shapes = {key: shape(key, times) for key, times in habits.samples.items()}
        if self.presence:
            staff = self.presence.agents(periods.edges[rows], pace.worth) * self.on_calls(seen)
        else:
            staff = np.array([self._usual(row, seen) for row in rows])
        days = []
        for row, agents in zip(rows, staff, strict=True):
            (arrivals, queues), offered = self.arrivals[row], self.counts.offered[row]
            columns = np.repeat(np.arange(len(offered)), offered.astype(int))
            work = np.bincount(columns, pace.by_queue[queues], len(offered))
            mix = np.where(offered > 0, work / np.maximum(offered, 1), 1)
            aht = np.maximum(pace.by_interval * pace.by_day[row] * mix, SHORTEST_DURATION)
            scenario = Scenario(
                periods.interval, offered, 0, aht, answer_within=self.answer_within, **habits.keys
            )
            # Each set of seen days draws afresh, so that the errors of simulating average out.
            seed = int(periods.days[row] + len(periods.history.days) * seen.sum())
            days.append(KnownDay(scenario, agents, arrivals, seed, COMPILED.shaped(**shapes)))
        return days

    def on_calls(self, seen: Ints) -> Floats:
        """In each interval, the share of their presence that agents spent on calls while callers
        queued. Wrap-up and breaks are the rest. It is where a calibration starts."""
        busy, there = (seconds[seen].sum(axis=0) for seconds in self._while_callers_queue)
        prior = _TRUSTED * self.counts.handle[seen].sum() / self.counts.timed[seen].sum()
        usual = (busy.sum() + prior) / (there.sum() + prior)
        return np.asarray((busy + prior * usual) / (there + prior))

    @cached_property
    def arrivals(self) -> list[tuple[Floats, Ints]]:
        """For each day, its arrivals in order, and the queues of those after its start."""
        periods, calls = self.periods, self.periods.history.calls
        order = np.flatnonzero(np.isin(calls.day, periods.days))
        order = order[np.lexsort((calls.queue[order], calls.arrival[order], calls.day[order]))]
        opening = periods.first * periods.interval
        return [
            (calls.arrival[day] - opening, calls.queue[day][calls.arrival[day] >= 0])
            for day in np.split(order, np.searchsorted(calls.day[order], periods.days[1:]))
        ]

    def _usual(self, row: int, seen: Ints) -> Floats:
        """With no names, the day's own agents show only in its queues, so other days stand in."""
        if dates := self.periods.history.dates:
            weekdays = np.array([dates[day].weekday() for day in self.periods.days])
            like = seen[weekdays[seen] == weekdays[row]]
            seen = like if len(like) >= _LIKE_DAYS else seen
        return self._queueing.usual(seen)

    @cached_property
    def _queueing(self) -> on_duty.Queueing:
        return on_duty.Queueing.of(self.periods)

    @cached_property
    def _while_callers_queue(self) -> tuple[Floats, Floats]:
        assert self.presence
        return self.presence.while_callers_queue(self.periods)
