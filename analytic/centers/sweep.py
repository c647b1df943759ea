"""The forward pass through a center's day, which also follows the callers who wait."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.center import Center
from ..lattice.graph import Graph, Law, added
from ..lattice.meter import Meter
from ..lattice.ticks import gauss_nodes
from ..lattice.walk import Walker
from ..stepping.uniformization import product_rounding
from ..volume.factors import Stretch
from ..volume.mixture import leeways
from .findings import TO_THE_END, Findings
from .routing import Routing

_LOOSEST = 1e-6  # budget; with a larger one, the callers' numbers would show it


class Job(NamedTuple):
    """How a center is to be solved."""

    stretches: list[Stretch]
    budget: float  # the error that an interval may add, besides rounding
    steps: int  # rows for each interval
    kernel: str
    rates: Floats  # about the most events a second, in each interval


class _Cohort(NamedTuple):
    """Callers who are followed together."""

    queue: int
    came: int  # the interval
    deadline: int  # its number, or TO_THE_END
    due: float  # seconds after the end of that interval


# A cohort, the seconds that it is followed in its own interval, and the seconds of arrivals that it
# stands for. None: all the arrivals so far.
_Start = tuple[_Cohort, float, float | None]


class _Held(NamedTuple):
    """All that passes a boundary."""

    law: Law
    cohorts: dict[_Cohort, Law]


class _Branch(NamedTuple):
    """The day at one value of its factors."""

    factor: float
    chance: float
    weight: float  # of its callers. It is the chance, but makes the mean factor exactly 1.
    budget: float


def sweep(
    center: Center, job: Job, deadlines: Sequence[Floats], meter: Meter,
    on_progress: Callable[[float], None],
) -> Findings:  # fmt: skip
    """Solve the day, and find who is answered within each queue's `deadlines`.

    A later period's calls can overtake a waiting caller. So one state is carried for each value of
    the day's factor, with its callers, and crosses each period at every value of the period's.
    """
    day = _Day(center, job, deadlines, meter)
    states, shares = [_Held(Law(np.zeros(1, np.int64), np.ones(1)), {})], np.ones(1)
    for stretch in job.stretches:
        rule = stretch.rule
        if stretch.opens_day:
            states, shares = [_blended(states, shares)] * len(stretch.shares), stretch.shares
        rows, columns = np.nonzero(rule.weights)
        factors, weights = rule.factors[columns], rule.weights[rows, columns]
        chances = shares[rows] * weights
        budgets = np.minimum(job.budget * leeways(chances), _LOOSEST)
        branches = list(map(_Branch, factors, chances, chances / (chances @ factors), budgets))
        each = [states[row] for row in rows]
        day.found.errors[stretch.intervals.start] += rule.error
        for i in stretch.intervals:
            day.open(i)
            for place, branch in enumerate(branches):
                each[place] = day.cross(i, each[place], branch)
                on_progress(1 / len(branches))
        states = [_blended(each, weights * (rows == row)) for row in range(len(states))]
    day.close(_blended(states, shares))
    return day.found


def rounding(ticks: float) -> float:
    """The allowance for it. A state has about four times the neighbours of one queue's."""
    return 4 * product_rounding(ticks)


def _blended(states: Sequence[_Held], weights: Floats) -> _Held:
    laws, cohorts = [], defaultdict(list)
    for place in np.flatnonzero(weights).tolist():
        laws.append(states[place].law.times(weights[place]))
        for cohort, law in states[place].cohorts.items():
            cohorts[cohort].append(law.times(weights[place]))
    return _Held(added(laws), {cohort: added(parts) for cohort, parts in cohorts.items()})


class _Day:
    """Crosses one interval after another."""

    def __init__(self, center: Center, job: Job, deadlines: Sequence[Floats], meter: Meter) -> None:
        self.job, self.deadlines, self.meter = job, deadlines, meter
        self.routing, self.interval = Routing(center), center.interval
        self.keys, queues = self.routing.keys, self.routing.queues
        self.found = Findings(self.routing, job.steps, deadlines)
        self.calls = np.array([queue.calls for queue in queues])
        # Followed callers are held as shares of about this many, and their waits in such units.
        redials = np.array([[queue.redial * queue.calls.mean()] for queue in queues])
        self.sizes = np.maximum(self.calls + redials, 1e-100)
        self.unit = min(self.interval, min(float(queue.aht.min()) for queue in queues))
        self.before = self.rules = self.routing.rules(0)
        self.walker = self._walker()

    def open(self, i: int) -> None:
        """Take up the rules of interval `i`."""
        self.before, self.rules = self.rules, self.routing.rules(i)
        if self.rules != self.before:
            self.walker = self._walker()
        self.plan = self._plan(i)

    def cross(self, i: int, held: _Held, branch: _Branch) -> _Held:
        """From the end of the interval before `i` to its own."""
        arrival, graph = branch.factor * self.calls[:, i] / self.interval, self.walker.graph
        cohorts = {}
        for cohort, law in held.cohorts.items():
            seconds = min(cohort.due - (i - cohort.came - 1) * self.interval, self.interval)
            start = graph.vector(self.routing.staffed(law, self.before, self.rules))
            cohorts[cohort] = self._followed(cohort, start, arrival, seconds, branch.budget)

        now = graph.vector(self.routing.staffed(held.law, self.before, self.rules))
        clocks = self.routing.clocks(arrival, 1 / self.sizes[:, i], 1 / self.unit)
        time, began, error, ticks = np.zeros(0), 0.0, 0.0, 0
        for moment, (row, starting) in self.plan.items():
            share = ((moment - began) / self.interval + 1 / len(self.plan)) / 2
            walked = self.walker.walk(now, clocks, moment - began, branch.budget * share)
            now, time, began = walked.end, self.walker.padded(time) + walked.integral, moment
            error, ticks = error + walked.error, ticks + walked.ticks
            if row:
                self.found.add_row(i * self.job.steps + row, self._own(now, branch.chance))
            for cohort, seconds, span in starting:
                speeds = self.routing.joining_speeds(cohort.queue, arrival[cohort.queue])
                start = self.walker.flow(time if span is None else span * now, speeds)
                start /= self.sizes[cohort.queue, i]
                cohorts[cohort] = self._followed(cohort, start, arrival, seconds, branch.budget)

        self.found.errors[i] += branch.chance * (error + rounding(ticks))
        self.found.ticks[i] += ticks
        spent = self._own(time, branch.chance * self.interval)
        self.found.add_time(i, self.rules, arrival, spent, branch.weight / branch.chance)
        end = graph.law(now)
        followed = self.keys.followed.of(end.keys)
        for queue in range(len(self.calls)):
            cohorts[_Cohort(queue, i, TO_THE_END, math.inf)] = end.where(followed == queue + 1)
        return _Held(self._own(now, 1.0), self._counted(cohorts, i, branch.weight))

    def close(self, held: _Held) -> None:
        """Rule 7: nobody arrives any more, and the last agents go on until the queues are empty."""
        last, cohorts = self.calls.shape[1] - 1, {}
        for cohort, law in held.cohorts.items():
            teams = zip(self.keys.busy, self.rules.agents, strict=True)
            if cohort.deadline != TO_THE_END or any(cohort.queue in t and n for t, n in teams):
                seconds = cohort.due - (last - cohort.came) * self.interval
                start, budget = self.walker.graph.vector(law), min(self.job.budget, _LOOSEST)
                cohorts[cohort] = self._followed(cohort, start, None, seconds, budget)
        self._counted(cohorts, last, 1.0)

    def _walker(self) -> Walker:
        graph = Graph(partial(self.routing.moves, self.rules), self.keys.fits)
        return Walker(graph, self.job.kernel, self.meter)

    def _plan(self, i: int) -> dict[float, tuple[int, list[_Start]]]:
        """The moments to stop at, each with its row, and the cohorts that set out from there.

        Callers whose deadline falls inside the interval all meet the same rules, and go as one.
        The later ones are an integral over the time of arrival.
        """
        interval = self.interval
        starting: dict[float, list[_Start]] = defaultdict(list)
        marks = np.linspace(0, interval, self.job.steps + 1).tolist()
        rows = {moment: row for row, moment in enumerate(marks) if row}
        for queue, deadlines in enumerate(self.deadlines):
            for number, deadline in enumerate(deadlines.tolist()):
                if 0 < deadline < interval:
                    cohort = _Cohort(queue, i, number, 0.0)
                    starting[interval - deadline].append((cohort, deadline, None))
                edges = 0.0, deadline % interval, min(deadline, interval)
                for low, high in (edges[:2], edges[1:]):
                    for rest, span in zip(*gauss_nodes(low, high, self.job.rates[i]), strict=True):
                        cohort = _Cohort(queue, i, number, deadline - rest)
                        starting[interval - rest].append((cohort, rest, span))
        return {
            moment: (rows.get(moment, 0), starting[moment]) for moment in sorted({*rows, *starting})
        }

    def _followed(
        self, cohort: _Cohort, start: Floats, arrival: Floats | None, seconds: float, budget: float
    ) -> Law:
        clocks = self.routing.clocks(arrival, 0, (cohort.deadline == TO_THE_END) / self.unit)
        return self.walker.graph.law(self.walker.walk(start, clocks, seconds, budget).end)

    def _counted(self, cohorts: dict[_Cohort, Law], i: int, weight: float) -> dict[_Cohort, Law]:
        """Count the fates that were met in interval `i`, and keep those who are still followed."""
        kept = {}
        for cohort, law in cohorts.items():
            queue, came, deadline, due = cohort
            callers = law.times(weight * self.sizes[queue, came])
            self.found.add_fates(queue, came, deadline, callers, self.unit)
            waiting = law.where(self.keys.fate.of(law.keys) == 0)
            if len(waiting.keys) and due > (i - came) * self.interval:
                kept[cohort] = waiting
        return kept

    def _own(self, vector: Floats, total: float) -> Law:
        """The center's own states, without followed callers, and adding up to `total`."""
        law = self.walker.graph.law(vector)
        law = law.where(law.keys < self.keys.followed.one)
        return law.times(total / law.amounts.sum())
