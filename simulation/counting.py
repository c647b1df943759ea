"""From the calls of each replication to `Tallies`."""

import math

import numpy as np

from ..model import values
from ..model.arrays import Flags, Floats, Ints
from ..model.center import Center
from ..model.errors import InputError, shown
from ..model.scenario import Scenario
from ..model.tallies import CenterTallies, Tallies, TeamTallies
from .calls import ABANDONED, ANSWERED, NONE, Calls
from .day import Day, lay_out, queues_of
from .warming import Warming

# Rows of the counts, after one for each outcome. The order is that of the fields of `Tallies`.
_IMMEDIATE, _ANSWERED_IN_TIME, _ABANDONED_IN_TIME, _ABANDONED_SHORT, _REDIALS, _LOST = range(4, 10)
MAX_STEPS = 2_000_000


def steps(scenario: Scenario | Center, every: values.Duration) -> Floats:
    """The start, and the end of each step of this length."""
    length = values.duration("every", every)
    parts = round(scenario.interval / length)
    if parts < 1 or abs(parts * length - scenario.interval) > 1e-9 * scenario.interval:
        raise InputError(
            f"every is {shown(every)}, but must divide the interval of "
            f"{values.spoken(scenario.interval)} into whole steps, such as "
            f"{values.spoken(scenario.interval / max(parts, 2))}."
        )
    if parts * len(scenario) > MAX_STEPS:
        raise InputError(
            f"every is {shown(every)}, which makes {parts * len(scenario):,} steps, above the "
            f"limit of {MAX_STEPS:,}. Give a longer one."
        )
    return scenario.interval * (np.arange(parts * len(scenario) + 1) / parts)


class Scoresheet:
    """Tallies being filled in. A replication that is never entered is a day with no calls.

    Args:
        scenario: The day.
        replications: How many rows.
        instants: Sorted times within the day, at which to observe the calls in the system too.
        day: The rules by which calltide itself plays these calls. None for another's log.
    """

    def __init__(
        self,
        scenario: Scenario | Center,
        replications: int,
        instants: Floats | None = None,
        day: Day | None = None,
    ) -> None:
        self.scenario, queues = scenario, queues_of(scenario)
        # A call's own times do not show a second wait, nor whether a log keeps to its agents.
        self._by_state = isinstance(scenario, Scenario) and (day is None or day.requeue)
        self._day = day = day or lay_out(scenario)
        teams = len(day.agents) if isinstance(scenario, Center) else 0
        edges = np.append(0, day.ends)
        times = edges if instants is None else np.union1d(edges, instants)
        self._edges = np.searchsorted(times, edges)
        self._instants = None if instants is None else np.searchsorted(times, instants)
        size = replications, len(scenario)
        kinds = 8 if day.demand.redial is None else 10
        self.arrays = (
            np.zeros((len(queues), replications, len(times)), np.int32),  # calls in the system
            np.zeros((kinds * len(queues) + teams, *size), np.int32),  # counts
            np.zeros((3 * len(queues) + teams, *size)),  # seconds served, waiting and waited
            np.zeros((teams, replications, len(queues)), np.int32),  # who served whom
        )
        self._rules = (
            *_grid(times, day.ends),
            np.array([queue.answer_within for queue in queues]),
            queues[0].short_abandons,
            _cut_offs(day),
            np.empty((len(queues), len(times) + 1), np.int64),
            np.empty((2 * len(queues) + teams, len(scenario) + 1, 2)),
        )

    def enter(self, row: int, calls: Calls) -> None:
        """Count the calls of one replication."""
        labels = (
            np.zeros(0, kind) if column is None else column.astype(kind, copy=False)
            for column, kind in zip(calls[5:], (np.int16, np.int16, np.int64, bool), strict=True)
        )
        work = 3 * len(calls.arrival) + self.arrays[0][:, 0].size
        _count(work, row, *self.arrays, *self._rules, *calls[:5], *labels)
        if self._by_state:
            busy, queued, _ = self.arrays[2][:, row]
            ends, agents = self._day.ends, self._day.agents[0]
            _follow(work, busy, queued, ends, agents, calls.arrival, np.sort(calls.left))

    def paste(self, first_row: int, arrays: tuple[np.ndarray, ...]) -> None:
        """Copy in the `arrays` of a smaller sheet."""
        for whole, part in zip(self.arrays, arrays, strict=True):
            whole[:, first_row : first_row + part.shape[1]] = part

    @property
    def tallies(self) -> Tallies:
        """What has been counted."""
        states, counts, seconds, served = self.arrays
        queues, teams = len(states), len(served)
        own_counts = counts[: len(counts) - teams].reshape(queues, -1, *counts.shape[1:])
        own_seconds = seconds[: 2 * queues].reshape(2, queues, *seconds.shape[1:]).swapaxes(0, 1)
        columns = states, own_counts, own_seconds, seconds[len(seconds) - queues :]
        parts = [self._tallies(*part) for part in zip(*columns, strict=True)]
        if not isinstance(self.scenario, Center):
            return parts[0]
        whole = self._tallies(*(column.sum(axis=0, dtype=column.dtype) for column in columns))
        staff = map(TeamTallies, seconds[2 * queues :], counts[len(counts) - teams :], served)
        return CenterTallies(
            **vars(whole),
            queues=dict(zip(self.scenario.queues, parts, strict=True)),
            teams=dict(zip(self.scenario.teams, staff, strict=True)),
        )

    def _tallies(self, states: Ints, counts: Ints, seconds: Floats, waits: Floats) -> Tallies:
        def at(columns: Ints) -> Ints:
            is_all = np.array_equal(columns, np.arange(states.shape[1]))
            return states if is_all else states.take(columns, axis=1)

        further = dict(zip(("redials", "lost"), counts[_REDIALS:], strict=False))
        observed = None if self._instants is None else at(self._instants)
        return Tallies(
            at(self._edges), *counts[:_REDIALS], waits, *seconds, **further, observed=observed
        )


def _cut_offs(day: Day) -> Floats:
    """Callers cut off at closing did not hang up, however short their wait had been."""
    staffed = np.append(day.agents[:, -1], 0)[day.routes].any(axis=1)
    patient = day.patience.seconds[day.patience.stretch[:, -1]] == math.inf
    return np.where(patient & ~staffed, day.ends[-1], math.inf)


def _grid(times: Floats, ends: Floats) -> tuple[Floats, Floats, Ints, Ints]:
    """The instants, the intervals' ends, the interval before each instant, and a look-up table.

    The table cuts the day into equal cells, and gives for each the first instant after its start.
    """
    cells = max(min(32 * len(times), 1 << 16), 2 * len(times))
    starts = np.arange(cells + 1) * (ends[-1] / cells * (1 - 1e-12))
    times = np.append(times, math.inf)
    owners = np.searchsorted(ends, times).astype(np.uint32)
    return times, ends, owners, np.searchsorted(times, starts, "right").astype(np.uint32)


def _count_calls(
    row: int, states: Ints, counts: Ints, seconds: Floats, served: Ints,
    times: Floats, ends: Floats, owners: Ints, look_up: Ints,
    in_time: Floats, short: float, cut_offs: Floats, changes: Ints, spans: Floats,
    arrival: Floats, answer: Floats, end: Floats, left: Floats, outcome: Ints,
    queues: Ints, teams: Ints, callers: Ints, lost: Flags,
) -> None:  # fmt: skip
    """Count one replication in one pass, with no sorting.

    `changes` gathers the arrivals less the departures before each instant. `spans` gathers, for
    each interval, how many talks or waits begin less how many end, and the sum of their times.
    What happens at an instant comes after its state is taken.
    """
    queue_count, closing = len(states), ends[-1]
    kinds, per_second = (len(counts) - len(served)) // queue_count, (len(look_up) - 1) / closing
    first_team, first_wait = kinds * queue_count, len(seconds) - queue_count
    changes[:] = 0
    spans[:] = 0.0

    def following(time: float) -> int:
        place = look_up[np.uint64(min(time, closing) * per_second)]
        while times[place] <= time:
            place = np.uint32(place + 1)
        return int(place)

    def add_span(kind: int, first: int, start: float, last: int, stop: float) -> None:
        spans[kind, first, 0] += 1
        spans[kind, first, 1] += start
        spans[kind, last, 0] -= 1
        spans[kind, last, 1] -= stop

    came, newest = np.uint32(0), NONE
    for call in range(len(arrival)):
        queue = np.uint16(queues[call] if len(queues) else 0) + np.int64(0)
        team = teams[call] if len(teams) else NONE
        while times[came] <= arrival[call]:
            came = np.uint32(came + 1)
        start, stop, fate = max(arrival[call], 0.0), left[call], outcome[call]
        went = following(stop)
        changes[queue, came] += 1
        changes[queue, went] -= 1
        index, last = owners[came], owners[went]
        reached, wait = index, (answer[call] if fate == ANSWERED else end[call]) - arrival[call]
        if wait > 0:
            taken = min(max(answer[call], 0.0), stop) if fate == ANSWERED else stop
            reached = owners[following(taken)]
            add_span(queue_count + queue, index, start, reached, taken)
            start = taken
        if fate == ANSWERED:
            add_span(queue, reached, start, last, stop)
            if team != NONE:
                add_span(2 * queue_count + team, reached, start, last, stop)

        own, is_redial = kinds * queue, False
        if len(callers):
            is_redial, newest = callers[call] <= newest, max(newest, callers[call])
        if came == 0 or index == len(ends):  # present at the start, or too late
            continue
        counts[own + fate, row, index] += 1
        if fate == ANSWERED:
            seconds[first_wait + queue, row, index] += wait
            counts[own + _IMMEDIATE, row, index] += wait == 0
            counts[own + _ANSWERED_IN_TIME, row, index] += wait <= in_time[queue]
            if team != NONE:
                counts[first_team + team, row, index] += 1
                served[team, row, queue] += 1
        elif fate == ABANDONED and end[call] < cut_offs[queue]:
            counts[own + _ABANDONED_IN_TIME, row, index] += wait <= in_time[queue]
            counts[own + _ABANDONED_SHORT, row, index] += short > 0 and wait <= short
        if kinds > _REDIALS:
            counts[own + _REDIALS, row, index] += is_redial
            counts[own + _LOST, row, index] += len(lost) > 0 and lost[call]

    for place in range(queue_count):
        present = 0
        for instant in range(states.shape[2]):
            present += changes[place, instant]
            states[place, row, instant] = present
    for kind in range(len(spans)):
        going, before = 0.0, 0.0
        for interval in range(len(ends)):
            total = spans[kind, interval, 0] * ends[interval] - spans[kind, interval, 1]
            seconds[kind, row, interval] = max(going * (ends[interval] - before) + total, 0.0)
            going, before = going + spans[kind, interval, 0], ends[interval]


def _follow_the_state(
    busy: Floats, queued: Floats, ends: Floats, agents: Ints, arrival: Floats, departures: Floats
) -> None:
    """Merge arrivals and departures, for the integrals of min(k, agents) and of the rest of k."""
    total, came, went, now = len(arrival), 0, 0, 0.0
    for index in range(len(ends)):
        served = waiting = 0.0
        while True:
            coming = max(arrival[came], 0.0) if came < total else np.inf
            going = departures[went] if went < total else np.inf
            time = min(coming, going, ends[index])
            served += min(came - went, agents[index]) * (time - now)
            waiting += max(came - went - agents[index], 0) * (time - now)
            now = time
            if now == ends[index]:
                break
            came += int(coming <= going)
            went += int(coming > going)
        busy[index], queued[index] = served, waiting


_count, _follow = Warming(_count_calls), Warming(_follow_the_state)
