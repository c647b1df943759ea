"""The rules of a scenario or a center, as the plain arrays that both engines read.

A scenario is laid out as a center of one queue and one team.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.center import Center
from ..model.scenario import UNLIMITED, Scenario
from .calls import NONE


class Means(NamedTuple):
    """A mean time, as stretches of the day over which it stays the same, queue after queue."""

    seconds: Floats
    ends: Floats  # of each stretch; a queue's last one never ends
    stretch: Ints  # for each queue and interval, which stretch it lies in


class Factors(NamedTuple):
    """The days, or the periods, each of which multiplies its calls by a gamma factor."""

    variance: Floats  # of each factor
    taken: Ints  # for each interval, which factor it takes


class Demand(NamedTuple):
    """Who calls. This is what is drawn from."""

    calls: Floats  # first tries expected in each interval, over all queues
    expected: Floats  # their running total
    shares: Floats | None  # in a center: each queue's part of `calls`, with the queues before it
    factors: tuple[Factors, Factors] | None  # of the days and of the periods
    redial: Floats | None  # for each queue
    redial_after: Floats
    may_balk: bool
    may_hang_up: bool


class Day(NamedTuple):
    """Times are seconds from the start. The last interval's rules go on after closing."""

    ends: Floats  # of each interval
    agents: Ints  # a row for each team
    balk: Floats  # a row for each queue
    lines: Ints
    aht: Means
    patience: Means
    skills: Ints  # for each team, its queues in order, and then NONE
    routes: Ints  # for each queue, its teams in order, and then NONE
    longest: bool  # a free agent picks the longest wait, and not the first skill
    limited: bool  # by `lines`, in some interval
    requeue: bool
    initial: int
    leavers: int  # agents taken off over the whole day
    demand: Demand

    def with_agents(self, agents: Ints) -> "Day":
        """The same day with other agents: a row for each team."""
        agents = np.array(agents, np.int64, order="C", ndmin=2)
        return self._replace(agents=agents, leavers=int(np.maximum(-np.diff(agents), 0).sum()))


def queues_of(scenario: Scenario | Center) -> list[Scenario]:
    """A center's queues, or the one that a scenario is."""
    return list(scenario.queues.values()) if isinstance(scenario, Center) else [scenario]


def lay_out(scenario: Scenario | Center, agents: Ints | None = None) -> Day:
    """The scenario or center as a `Day`, with its own agents unless others are given."""
    queues = queues_of(scenario)
    shared, skills = queues[0], [[0]]
    if isinstance(scenario, Center):
        place = {name: number for number, name in enumerate(scenario.queues)}
        skills = [[place[name] for name in team.skills] for team in scenario.teams.values()]
    routes = [[t for t, own in enumerate(skills) if q in own] for q in range(len(queues))]
    ends = shared.interval * np.arange(1.0, len(shared) + 1)
    lines = shared.lines_or_unlimited.astype(np.int64)
    day = Day(
        ends,
        agents=np.zeros((0, 0), np.int64),
        balk=np.array([queue.balk for queue in queues]),
        lines=lines,
        aht=_means([queue.aht for queue in queues], ends),
        patience=_means([queue.patience_or_inf for queue in queues], ends),
        skills=_padded(skills),
        routes=_padded(routes),
        longest=isinstance(scenario, Center) and scenario.pick == "longest",
        limited=bool(lines.min() < UNLIMITED),
        requeue=shared.shift_end == "requeue",
        initial=shared.initial,
        leavers=0,
        demand=_demand(queues, isinstance(scenario, Center)),
    )
    return day.with_agents(scenario.staffing if agents is None else agents)


def _means(series: Sequence[Floats], ends: Floats) -> Means:
    means = np.array(series)
    is_last = np.ones(means.shape, bool)
    is_last[:, :-1] = means[:, 1:] != means[:, :-1]
    closes = np.broadcast_to(np.append(ends[:-1], math.inf), means.shape)
    stretch = is_last.cumsum().reshape(means.shape) - is_last
    return Means(means[is_last], closes[is_last], stretch.astype(np.uint32))


def _padded(rows: list[list[int]]) -> Ints:
    width = max(map(len, rows)) + 1
    return np.array([row + [NONE] * (width - len(row)) for row in rows], np.int64)


def _demand(queues: list[Scenario], is_center: bool) -> Demand:
    shared, running = queues[0], np.cumsum([queue.calls for queue in queues], axis=0)
    calls, redial = running[-1], np.array([queue.redial for queue in queues])
    factors = None
    if shared.is_uncertain:
        factors = (
            _factors(shared.volume_error, shared.day_numbers),
            _factors(shared.period_error, shared.period_numbers),
        )
    return Demand(
        calls,
        np.cumsum(calls),
        running[:-1] / np.where(calls > 0, calls, 1) if is_center else None,
        factors,
        redial if redial.any() else None,
        np.array([queue.redial_after for queue in queues]),
        may_balk=any(queue.balk.any() for queue in queues),
        may_hang_up=any(queue.patience is not None for queue in queues),
    )


def _factors(errors: Floats, numbers: Ints) -> Factors:
    # With so small a variance the factor is 1, to within rounding.
    variance = np.maximum(errors[np.flatnonzero(np.diff(numbers, prepend=-1))] ** 2, 1e-30)
    return Factors(variance, numbers)
