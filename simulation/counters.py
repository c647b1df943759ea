"""The loops that count the calls of one replication. `Scoresheet` holds their arrays.

Instants cut the day into slots: slot 0 lies before the first, and what happens at an instant falls
in the slot after it. Indexes are unsigned, which spares numba the test for a negative one.
"""

import numpy as np

from ..model.arrays import Flags, Floats, Ints
from .calls import ABANDONED, ANSWERED, NONE
from .warming import Warming

CHUNK = 512  # calls whose slots are found at a time
# Columns of `marks`. The first three each begin a run, with a column for each outcome.
_ALL, _IN_TIME, _BRIEF, _REDIALS, _LOST, MARKS = 0, 4, 8, 12, 13, 14
# Those that are kept, in the order of the fields of `Tallies`.
_KEPT = np.array([
    *range(_ALL, _IN_TIME), _BRIEF + ANSWERED, _IN_TIME + ANSWERED, _IN_TIME + ABANDONED,
    _BRIEF + ABANDONED, _REDIALS, _LOST,
])  # fmt: skip
# Columns of `sums`. The first three are each a number of calls, followed by the sum of their
# seconds since the slot began. The last begins a run.
_CAME, _STOPPED_WAITING, _LEFT, _WAITS, SUMS = 0, 2, 4, 6, 10


@Warming
def count(
    row: int, states: Ints, counts: Ints, seconds: Floats,
    team_seconds: Floats, team_counts: Ints, served: Ints,
    edges: Floats, in_time: Floats, brief: Floats, cut_offs: Floats, marks: Ints, sums: Floats,
    slots: Ints, offsets: Floats,
    arrival: Floats, answer: Floats, end: Floats, left: Floats, outcome: Ints,
    queues: Ints, teams: Ints, callers: Ints, lost: Flags,
) -> None:  # fmt: skip
    """Fill a row of the tallies in one pass, with no sorting and no branch on a call's fate.

    `edges` are the intervals' boundaries, and then infinity. `brief` is, for each outcome, the wait
    that counts as next to none. `marks` and `sums` have a row for each queue and then each team.
    They come empty, and `slots` and `offsets` are room for a chunk.
    """
    intervals, first_team, length = len(edges) - 2, len(states), edges[1]
    closing, per_second = edges[intervals], (1 - 1e-12) / length
    taken_in, left_in = slots[0], slots[1]
    taken_after, left_after, waits = offsets[0], offsets[1], offsets[2]

    def slot(time: float) -> tuple[np.int32, float]:
        """The slot of a time, and the seconds since it began."""
        guess = np.floor(min(time, closing) * per_second) + 1  # right, or one too low
        before = guess if time >= guess * length else guess - 1
        return np.int32(before + 1), time - before * length

    def note(owner: np.uint16, place: np.uint32, event: int, elapsed: float) -> None:
        sums[owner, place, event] += 1
        sums[owner, place, event + 1] += elapsed

    came, began, newest = np.uint32(0), 0.0, NONE
    for first in range(0, len(arrival), CHUNK):
        part = slice(first, first + CHUNK)
        arrivals, answers, ends, stops = arrival[part], answer[part], end[part], left[part]
        for call in range(len(stops)):  # in vector lanes, so the next loop knows where to add
            until = answers[call] if answers[call] < ends[call] else ends[call]  # NaN is not less
            waits[call] = until - arrivals[call]
            taken_in[call], taken_after[call] = slot(min(max(until, 0.0), stops[call]))
            left_in[call], left_after[call] = slot(stops[call])
        for call in range(len(stops)):
            number = np.uint64(first + call)
            queue, fate = np.uint16(queues[number] if len(queues) else 0), np.uint8(outcome[number])
            while edges[came] <= arrivals[call]:
                came, began = np.uint32(came + 1), edges[came]
            wait, taken, went = waits[call], taken_in[call], left_in[call]
            note(queue, came, _CAME, arrivals[call] - began)
            note(queue, taken, _STOPPED_WAITING, taken_after[call])
            note(queue, went, _LEFT, left_after[call])
            sums[queue, came, _WAITS + fate] += wait
            marks[queue, came, _ALL + fate] += 1
            if ends[call] < cut_offs[queue] or fate != ABANDONED:
                marks[queue, came, _IN_TIME + fate] += wait <= in_time[queue]
                marks[queue, came, _BRIEF + fate] += wait <= brief[fate]
            if len(teams) and teams[number] != NONE:
                team = np.uint16(first_team + teams[number])
                note(team, taken, _STOPPED_WAITING, taken_after[call])
                note(team, went, _LEFT, left_after[call])
                marks[team, came, _ALL] += 1
                served[np.uint16(teams[number]), row, queue] += 1
            if len(callers):
                marks[queue, came, _REDIALS] += callers[number] <= newest
                marks[queue, came, _LOST] += len(lost) > 0 and lost[number]
                newest = max(newest, callers[number])

    def spent(
        owner: int, place: int, before: float, begins: int, stops: int
    ) -> tuple[float, float]:
        """The seconds spent in a slot between two events, and the calls between them at its end."""
        after = before + sums[owner, place, begins] - sums[owner, place, stops]
        late = sums[owner, place, begins + 1] - sums[owner, place, stops + 1]
        return max(after * length - late, 0.0), after

    for owner in range(len(sums)):
        waiting, talking = sums[owner, 0, _CAME], 0.0
        if owner < first_team:
            states[owner, row, 0] = waiting
        for index in range(intervals):
            busy, talking = spent(owner, index + 1, talking, _STOPPED_WAITING, _LEFT)
            if owner >= first_team:
                team_seconds[owner - first_team, row, index] = busy
                team_counts[owner - first_team, row, index] = marks[owner, index + 1, _ALL]
                continue
            queued, waiting = spent(owner, index + 1, waiting, _CAME, _STOPPED_WAITING)
            states[owner, row, index + 1] = waiting + talking
            seconds[owner, 0, row, index] = sums[owner, index + 1, _WAITS + ANSWERED]
            seconds[owner, 1, row, index] = busy
            seconds[owner, 2, row, index] = queued
            for kind in range(counts.shape[1]):
                counts[owner, kind, row, index] = marks[owner, index + 1, _KEPT[kind]]


@Warming
def observe(
    row: int, observed: Ints, instants: Floats, look_up: Ints, per_second: float, changes: Ints,
    cells: Ints, arrival: Floats, left: Floats, queues: Ints,
) -> None:  # fmt: skip
    """The calls in the system at any `instants`, which end with infinity.

    `look_up` cuts the day into equal cells, and gives the slot in which each begins.
    """
    came, last_cell = np.uint32(0), len(look_up) - 1.0
    for first in range(0, len(arrival), CHUNK):
        arrivals, stops = arrival[first : first + CHUNK], left[first : first + CHUNK]
        for call in range(len(stops)):
            cells[call] = np.int32(min(stops[call] * per_second, last_cell))
        for call in range(len(stops)):
            queue = np.uint16(queues[first + call] if len(queues) else 0)
            went = look_up[cells[call]]
            while instants[came] <= arrivals[call]:
                came = np.uint32(came + 1)
            while instants[went] <= stops[call]:
                went = np.uint32(went + 1)
            changes[queue, came] += 1
            changes[queue, went] -= 1
    for owner in range(len(changes)):
        present = 0
        for place in range(len(instants) - 1):
            present += changes[owner, place]
            observed[owner, row, place] = present


@Warming
def follow_the_state(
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
