"""The compiled twin of the SimPy simulator: the same draws give the same calls, to the last bit.

This file lays out the arrays, and `loop.py` plays the day in them.
"""

import threading
from itertools import accumulate

import numpy as np

from ..calls import Calls
from ..day import Day
from ..draws import Draws, Redials
from .loop import play_day
from .ordering import DIGITS

_NO_QUEUES = np.zeros(0, np.int16)
_NO_REDIALS = Redials(np.zeros(0, int), np.zeros(0), np.zeros(0, int))
_KEPT_TRIES = 100_000  # a larger room is not held on to, and costs little beside its calls
_kept = threading.local()


def play(day: Day, draws: Draws) -> Calls:
    """What happens to these callers on this day."""
    tries, redials = len(draws.work), draws.redials or _NO_REDIALS
    room, heaps = getattr(_kept, "room", None), day.limited or draws.redials is not None
    if room is None or room.day is not day or room.tries < tries or room.heaps != heaps:
        room = _Room(day, tries + tries // 8 + 16, heaps)
        _kept.room = room if room.tries + day.leavers <= _KEPT_TRIES else None
    work, patience = draws.work, draws.patience
    if day.requeue:
        work, patience = work.copy(), patience.copy()
    times, outcome = np.empty((4, tries)), np.empty(tries, np.int8)
    count = play_day(
        draws.arrival, work, patience, draws.balking, draws.leavers,
        _NO_QUEUES if draws.queue is None else draws.queue, redials.next_try, redials.pause,
        times, outcome, room.taker, room.source, *room.arguments,
    )  # fmt: skip
    times = times[:, :count]
    calls = Calls(times[0], times[1], times[2], times[3], outcome[:count])
    if draws.queue is None and not draws.redials:
        return calls
    made = room.source[:count] if draws.redials else slice(count)
    return draws.label(calls, made, room.taker[:count].copy())


class _Room:
    """The loop's working arrays. A thread keeps them for its next replication of the same day."""

    def __init__(self, day: Day, tries: int, heaps: bool) -> None:
        self.day, self.tries, self.heaps, index, empty = day, tries, heaps, np.uint32, np.empty
        self.taker = empty(tries, np.int16)
        self.source: np.ndarray = empty(tries, index)
        busiest = day.agents.max(axis=1).clip(1, tries).tolist()
        leaves = [1 << (most - 1).bit_length() for most in busiest]
        bases, seats = 2 * np.array([0, *accumulate(leaves)], index), 2 * sum(leaves)
        queues, booked = len(day.routes), 2 * (tries + day.leavers) if heaps else 1
        self.arguments = (
            day.ends, day.agents, day.balk, day.lines, *day.aht, *day.patience,
            day.skills, day.routes, day.longest, day.limited, day.requeue,
            empty(tries, np.int32), empty(tries), empty((2, tries), bool),
            bases, empty(seats), empty((2, seats), index), empty(len(leaves), bool),
            empty((2, queues), np.int32), empty((2, booked)), empty((2, booked), index),
            empty(seats + DIGITS, index),
        )  # fmt: skip
