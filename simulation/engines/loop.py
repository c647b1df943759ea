"""The event loop of the compiled twin.

It gains its speed by keeping few events.
- A hang-up is none. A waiting call's `end` holds the time at which patience runs out, and an agent
  who reaches it too late passes on to the next.
- The end of a conversation is none, unless someone may be waiting for that team. Each agent's seat
  holds the time at which it comes free.
- With one queue and one team nobody can overtake, so a wait is settled as the call arrives, unless
  the agents may change first.
"""

import math
from typing import Any

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.compiling import kernel
from ..calls import ABANDONED, ANSWERED, BALKED, BLOCKED, NONE
from .ordering import inlined, inner, pop, push, rank, replay, sort

_TINY = math.ulp(0)
_IDLE = -1.0  # the time at which a seat came free, once that no longer matters
# An unsigned index spares numba the test for a negative one.
_index: Any = np.uint32
_number: Any = np.int64  # with a plain 0, numba would compile each callee for that value too


@kernel(nogil=True, error_model="numpy", _nrt=False)
def play_day(
    # An entry for each try.
    firsts: Floats, work: Floats, patience: Floats, balking: Floats, leavers: Floats,
    wanted: Ints, next_try: Ints, pause: Floats,
    # An entry for each call: its four times, its outcome, its team, and which try it is.
    times: Floats, outcome: Ints, taker: Ints, source: Ints,
    # The day's rules.
    ends: Floats, agents: Ints, balk: Floats, lines: Ints,
    aht: Floats, aht_ends: Floats, aht_stretch: Ints,
    holding: Floats, holding_ends: Floats, holding_stretch: Ints,
    skills: Ints, routes: Ints, longest: bool, limited: bool, requeue: bool,
    # For each call: who is behind it in its queue, when its present wait or talk began, its flags.
    behind: Ints, since: Floats, flags: Flags,
    # A tournament of seats for each team, and whether anyone may be waiting for it.
    bases: Ints, free_at: Floats, seated: Ints, awaited: Flags,
    # Each queue's two ends, two heaps, and room in which to list and sort the calls being served.
    queue_ends: Ints, heap_times: Floats, heap_calls: Ints, serving: Ints,
) -> int:  # fmt: skip
    """Play the day, and return the number of calls.

    It is one function because its counters must stay in registers.
    """
    arrival, answer, end, left = times[0], times[1], times[2], times[3]
    unserved, inside = flags[0], flags[1]  # not answered yet, and holding a line
    winners, talker, heads, tails = seated[0], seated[1], queue_ends[0], queue_ends[1]
    line_times, line_calls = heap_times[0], heap_calls[0]  # by when each line comes free
    redial_times, redial_calls = heap_times[1], heap_calls[1]
    teams, closing, routed, redialling = len(agents), ends[-1], len(wanted) > 0, len(pause) > 0
    in_order = teams == 1 and len(routes) == 1
    line_times[0] = redial_times[0] = np.inf
    for other in range(len(heads)):
        heads[other] = NONE
    for other in range(teams):
        awaited[other] = False
    calls = tried = index = begun = _index(0)
    lots_used = in_system = lines_held = redials = _number(0)
    boundary, clock = 0.0, 0.0
    due, due_team, stale = np.inf, _index(0), False  # when an awaited agent next comes free

    while True:
        if stale:
            due, stale = np.inf, False
            for other in range(teams):
                if awaited[other] and free_at[bases[other] + 1] < due:
                    due, due_team = free_at[bases[other] + 1], _index(other)
        first = firsts[tried] if tried < len(firsts) else np.inf
        now = max(min(first, redial_times[0]), 0.0)
        call = attempt = queue = team = _index(0)
        waits = False

        if due < boundary and (in_order or due <= now):  # an agent looks for a waiting call
            team, now, stale = due_team, max(due, clock), True
            for skill in skills[team]:
                if skill == NONE or (waits and not longest):
                    break
                head = heads[skill]
                while head != NONE and end[head] < now:
                    heads[skill] = head = behind[head]
                if head != NONE and (not waits or head < call):
                    call, queue, waits = _index(head), _index(skill), True
            if not waits:
                awaited[team] = False
                continue
            heads[queue], attempt = behind[call], source[call]

        elif boundary <= now:  # a new interval
            if boundary == np.inf:
                break
            index, begun, clock, stale = begun, _index(begun + 1), boundary, True
            boundary = ends[index] if begun < len(ends) else np.inf
            for other in range(teams):
                before, after = agents[other, index - 1] if index else 0, agents[other, index]
                if index and before == after:
                    continue
                leaves = _number(bases[other + 1] - bases[other]) // 2
                front = bases[other] + leaves
                seats = slice(front, front + min(before, leaves))
                busy = staying = _list_busy(free_at[seats], talker[seats], clock, serving)
                if after < before:
                    sort(serving[:busy], serving[busy:])
                if requeue:
                    staying = min(busy, after)
                elif after < before:
                    lots = leavers[lots_used : lots_used + before - after]
                    lots_used += len(lots)
                    staying = _send_home(serving, busy, before, lots)
                for seat in range(staying):
                    free_at[front + seat], talker[front + seat] = end[serving[seat]], serving[seat]
                for seat in range(staying, leaves):
                    free_at[front + seat] = _IDLE if seat < after else np.inf
                rank(free_at, winners, _number(bases[other]), leaves)
                for seat in range(busy - 1, staying - 1, -1):
                    call = serving[seat]
                    if not requeue:
                        left[call], inside[call], in_system = clock, False, in_system - 1
                        continue
                    attempt, stretch = source[call], aht_stretch[0, index]
                    work[attempt] = _remains(
                        work[attempt], since[call], clock, aht, aht_ends, stretch
                    )
                    stretch = holding_stretch[0, index]
                    hang_up = clock + _lasts(
                        patience[attempt], clock, holding, holding_ends, stretch
                    )
                    since[call], unserved[call], awaited[0] = clock, True, True
                    end[call], left[call] = hang_up, hang_up
                    tails[0] = call if heads[0] == NONE else tails[0]
                    behind[call], heads[0] = heads[0], call
                    if limited:
                        lines_held = push(line_times, line_calls, lines_held, hang_up, call)
                    if redialling and next_try[attempt] != NONE:
                        again = hang_up + pause[attempt]
                        redials = push(redial_times, redial_calls, redials, again, call)
            continue

        else:  # a call arrives
            if first <= now:
                attempt, tried = tried, _index(tried + 1)
            else:
                failed, first = redial_calls[0], now
                redials = pop(redial_times, redial_calls, redials)
                # It was booked as the wait began, and falls away if the call was answered.
                if now >= closing or not unserved[failed]:
                    continue
                if end[failed] + pause[source[failed]] != now:
                    continue
                attempt, unserved[failed] = _index(next_try[source[failed]]), False
            call, calls = calls, _index(calls + 1)
            arrival[call], source[call] = first, attempt
            queue = _index(wanted[attempt]) if routed else queue
            while line_times[0] <= now:
                holder = line_calls[0]
                if inside[holder] and end[holder] == line_times[0]:
                    inside[holder], in_system = False, in_system - 1
                lines_held = pop(line_times, line_calls, lines_held)
            free = free_at[1]
            if not in_order:
                for other in routes[queue]:
                    if other == NONE:
                        break
                    team = _index(other)
                    free = free_at[bases[team] + 1]
                    if free <= now:
                        break

            fate, hang_up = ANSWERED, now
            if limited and first >= 0 and in_system >= lines[index]:
                fate = BLOCKED
            elif free > now:
                if first >= 0 and balking[attempt] < balk[queue, index]:
                    fate = BALKED
                else:
                    stretch = holding_stretch[queue, index]
                    hang_up += _lasts(patience[attempt], now, holding, holding_ends, stretch)
                    settled = in_order and free < boundary
                    fate = ANSWERED if settled and free <= hang_up else ABANDONED
                    if not settled:
                        if heads[queue] == NONE:
                            heads[queue] = call
                            for other in routes[queue]:
                                if other != NONE and not awaited[other]:
                                    awaited[other] = stale = True
                        else:
                            behind[tails[queue]] = call
                        behind[call], tails[queue] = NONE, call
                    since[call], waits = now, True
            if limited:
                inside[call] = fate <= ABANDONED
                in_system += inside[call]
            if fate != ANSWERED:
                outcome[call], answer[call], taker[call], unserved[call] = fate, np.nan, NONE, True
                end[call], left[call] = hang_up, hang_up
                if limited and fate == ABANDONED:
                    lines_held = push(line_times, line_calls, lines_held, hang_up, call)
                if redialling and next_try[attempt] != NONE:
                    again = hang_up + pause[attempt]
                    redials = push(redial_times, redial_calls, redials, again, call)
                continue
            outcome[call], now = ABANDONED, max(now, free)

        # An agent of `team` answers `call`.
        if outcome[call] != ANSWERED:
            outcome[call], answer[call], taker[call] = ANSWERED, now, team
        if requeue:
            if waits:
                stretch = holding_stretch[0, index]
                patience[attempt] = _remains(
                    patience[attempt], since[call], now, holding, holding_ends, stretch
                )
            since[call] = now
        done = now + _lasts(work[attempt], now, aht, aht_ends, aht_stretch[queue, index])
        end[call], left[call], unserved[call] = done, done, False
        base = bases[team]
        seat = winners[base + 1]
        talker[base + seat] = call
        replay(free_at, winners, base, seat, done)
        if limited:
            lines_held = push(line_times, line_calls, lines_held, done, call)

    for head in heads:  # whoever would wait for ever is cut off at closing time
        while head != NONE:
            if end[head] == np.inf:
                end[head] = left[head] = closing
            head = behind[head]
    return int(calls)


@inner
def _list_busy(free_at: Floats, talker: Ints, now: float, calls: Ints) -> int:
    """Put the calls that are being served in `calls`. How many are they?"""
    busy = 0
    for seat in range(len(free_at)):
        calls[busy] = talker[seat]
        busy += free_at[seat] >= now
    return busy


@inner
def _send_home(serving: Ints, busy: int, agents: int, lots: Floats) -> int:
    """Draw the leavers. Their calls move to the back of `serving`; returns how many stay."""
    for gone in range(len(lots)):
        seat = int(lots[gone] * (agents - gone))
        if seat < busy:
            busy -= 1
            serving[seat], serving[busy] = serving[busy], serving[seat]
    return busy


@inlined
def _lasts(amount: float, start: float, means: Floats, ends: Floats, stretch: int) -> float:
    """`Pace.lasts`, given the stretch that `start` lies in."""
    now = start
    while ends[stretch] < np.inf:
        room = (ends[stretch] - now) / means[stretch]
        if amount <= room:
            break
        amount, now, stretch = amount - room, ends[stretch], _index(stretch + 1)
    return float(now - start + amount * means[stretch])


@inner
def _remains(
    amount: float, start: float, stop: float, means: Floats, ends: Floats, stretch: int
) -> float:
    """`Pace.remains` for the one queue that can requeue, given the stretch that `stop` lies in."""
    while stretch > 0 and ends[stretch - 1] > start:
        stretch -= 1
    while ends[stretch] < stop:
        amount -= (ends[stretch] - start) / means[stretch]
        start, stretch = ends[stretch], stretch + 1
    return float(max(amount - (stop - start) / means[stretch], _TINY))
