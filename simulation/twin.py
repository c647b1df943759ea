"""The compiled twin of `center.Center`: the same draws give the same calls, to the last bit.

It gains its speed by keeping no event for a hang-up. A waiting caller's `end` holds the time at
which patience runs out, and an agent who reaches that caller too late passes on to the next.
All kernels stay in this file, because numba's cache does not notice a change in another.
"""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.compiling import kernel
from ..model.scenario import UNLIMITED
from .calls import ABANDONED, ANSWERED, BALKED, BLOCKED, Calls
from .day import Day
from .draws import Draws

_compiled = kernel(nogil=True, error_model="numpy")
# These allocate nothing, so they can do without counting references to their arrays.
_inner = kernel(error_model="numpy", forceinline=True, _nrt=False)
_ONE = np.uint64(1)  # an unsigned index spares numba the test for a negative one
_TINY = math.ulp(0)


def play(day: Day, draws: Draws) -> Calls:
    """What happens to these callers on this day."""
    return Calls(draws.arrival, *_play(*day[:-1], *draws))


@_compiled
def _play(
    ends: Floats, _expected: Floats, staffing: Ints, balk: Floats, lines: Ints,
    aht: Floats, aht_ends: Floats, mean_patience: Floats, patience_ends: Floats,
    initial: int, leaver_count: int, requeue: bool,
    arrival: Floats, work: Floats, patience: Floats, balking: Floats, leavers: Floats,
) -> tuple[Floats, Floats, Floats, Ints]:  # fmt: skip
    """The event loop. It is one function because its counters must stay in registers."""
    count = len(arrival)
    answer, end, left = np.full(count, np.nan), np.empty(count), np.full(count, np.inf)
    outcome = np.full(count, ABANDONED, np.int8)
    since = np.empty(count if requeue else 0)  # when the present wait or conversation began
    if requeue:
        work, patience = work.copy(), patience.copy()

    # Every admitted call passes through queue[head:tail], so a requeued one finds room in front.
    queue, head, tail = np.empty(count, np.int32), 0, 0
    # A heap of the calls being served, by the time that they end.
    seats = min(count, staffing.max()) + 1
    talk_ends, talkers, busy = np.full(seats, np.inf), np.empty(seats, np.int32), 0
    # Only a limit on lines needs the true length of the queue, and so a heap of hang-ups.
    limited = lines.min() < UNLIMITED
    room = count + leaver_count + 1 if limited else 1
    hang_ups, holders, holding = np.full(room, np.inf), np.empty(room, np.int32), 0
    is_waiting, waiting = np.zeros(count, np.bool_), 0

    index, agents, boundary = 0, staffing[0], ends[0] if len(ends) > 1 else np.inf
    aht_stretch = patience_stretch = arrived = lots_used = 0
    while True:
        next_arrival = max(arrival[arrived], 0.0) if arrived < count else np.inf
        now = min(boundary, talk_ends[0], next_arrival)
        first_new = last_new = 0  # the part of the queue that starts to wait now
        if now == np.inf:
            break
        if now == boundary:
            index += 1
            boundary = ends[index] if index + 1 < len(ends) else np.inf
            aht_stretch += aht_ends[aht_stretch] == now
            patience_stretch += patience_ends[patience_stretch] == now
            if staffing[index] < agents:
                serving = np.sort(talkers[:busy])
                if requeue:
                    busy, last_new = min(busy, staffing[index]), head
                    for place in range(len(serving) - 1, busy - 1, -1):
                        call = int(serving[place])
                        work[call] = _remains(
                            work[call], since[call], now, aht, aht_ends, aht_stretch
                        )
                        head -= 1
                        queue[head] = call
                    first_new = head
                else:
                    lots = leavers[lots_used : lots_used + agents - staffing[index]]
                    lots_used += len(lots)
                    busy = _send_home(serving, agents, lots)
                    left[serving[busy:]] = now
                talk_ends[: len(serving)] = np.inf
                for place in range(busy):
                    _push(talk_ends, talkers, place, end[serving[place]], serving[place])
            agents = staffing[index]
        elif now == talk_ends[0]:
            busy = _pop(talk_ends, talkers, busy)
        else:
            call, arrived = arrived, arrived + 1
            while hang_ups[0] <= now:
                if is_waiting[holders[0]] and end[holders[0]] == hang_ups[0]:
                    is_waiting[holders[0]], waiting = False, waiting - 1
                holding = _pop(hang_ups, holders, holding)
            if call >= initial and busy + waiting >= lines[index]:
                outcome[call], end[call] = BLOCKED, now
            elif call >= initial and balking[call] < balk[index] and busy >= agents:
                outcome[call], end[call] = BALKED, now
            else:
                queue[tail] = call
                first_new, last_new, tail = tail, tail + 1, tail + 1

        for place in range(first_new, last_new):
            call = queue[place]
            end[call] = now + _lasts(
                patience[call], now, mean_patience, patience_ends, patience_stretch
            )
            is_waiting[call], waiting = True, waiting + 1
            if requeue:
                since[call] = now
            if limited and busy >= agents:
                holding = _push(hang_ups, holders, holding, end[call], call)

        while busy < agents and head < tail:
            call, head = queue[head], head + 1
            waiting -= is_waiting[call]
            is_waiting[call] = False
            if end[call] < now:
                continue
            if outcome[call] != ANSWERED:
                outcome[call], answer[call] = ANSWERED, now
            if requeue:
                patience[call] = _remains(
                    patience[call], since[call], now, mean_patience, patience_ends, patience_stretch
                )
                since[call] = now
            end[call] = now + _lasts(work[call], now, aht, aht_ends, aht_stretch)
            busy = _push(talk_ends, talkers, busy, end[call], call)

    for call in range(count):
        end[call] = ends[-1] if end[call] == np.inf else end[call]
        left[call] = min(left[call], end[call])
    return answer, end, left, outcome


@_compiled
def _send_home(serving: Ints, agents: int, lots: Floats) -> int:
    """Draw the leavers. Their calls move to the back of `serving`; returns how many stay."""
    busy = len(serving)
    for gone in range(len(lots)):
        seat = int(lots[gone] * (agents - gone))
        if seat < busy:
            busy -= 1
            serving[seat], serving[busy] = serving[busy], serving[seat]
    return busy


@_inner
def _lasts(amount: float, start: float, means: Floats, ends: Floats, stretch: int) -> float:
    """`Pace.lasts`, given the stretch that `start` lies in."""
    now = start
    while stretch + 1 < len(means):
        room = (ends[stretch] - now) / means[stretch]
        if amount <= room:
            break
        amount, now, stretch = amount - room, ends[stretch], stretch + 1
    return float(now - start + amount * means[stretch])


@_inner
def _remains(
    amount: float, start: float, stop: float, means: Floats, ends: Floats, stretch: int
) -> float:
    """`Pace.remains`, given the stretch that `stop` lies in."""
    while stretch > 0 and ends[stretch - 1] > start:
        stretch -= 1
    while ends[stretch] < stop:
        amount -= (ends[stretch] - start) / means[stretch]
        start, stretch = ends[stretch], stretch + 1
    return float(max(amount - (stop - start) / means[stretch], _TINY))


@_inner
def _push(times: Floats, calls: Ints, size: int, time: float, call: int) -> int:
    """Add to a binary heap with the earliest time on top. Returns its new size."""
    place = np.uint64(size)
    while place > 0:
        parent = (place - _ONE) >> _ONE
        if time >= times[parent]:
            break
        times[place], calls[place] = times[parent], calls[parent]
        place = parent
    times[place], calls[place] = time, call
    return size + 1


@_inner
def _pop(times: Floats, calls: Ints, size: int) -> int:
    """Take the top off a heap, whose unused places hold infinity. Returns its new size."""
    last = np.uint64(size - 1)
    time, call = times[last], calls[last]
    place, child = np.uint64(0), _ONE
    while child < last:
        child += np.uint64(times[child + _ONE] < times[child])  # no branch to mispredict
        if time <= times[child]:
            break
        times[place], calls[place] = times[child], calls[child]
        place, child = child, child + child + _ONE
    times[place], calls[place] = time, call
    times[last] = np.inf
    return size - 1
