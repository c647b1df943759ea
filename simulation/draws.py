"""All the chance in a simulated day, drawn before it starts. The engines draw nothing."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..model.arrays import Flags, Floats, Ints
from .calls import ANSWERED, BEFORE_THE_START, NONE, Calls
from .day import Day
from .shapes import Shape, Shapes
from .streams.sources import Streams
from .warming import Warming

__all__ = ["Draws", "Redials", "Streams", "draw"]


class Redials(NamedTuple):
    """The further tries that callers would make if each try failed. An entry for each try."""

    next_try: Ints  # NONE if the caller would give up after this one
    pause: Floats  # seconds from this one's failure to the next
    caller: Ints  # the first try of the same caller


class Draws(NamedTuple):
    """An entry for each try: first tries in order of arrival, then any that may follow them."""

    arrival: Floats  # of first tries only
    work: Floats  # in mean handle times
    patience: Floats  # in mean patiences
    balking: Floats  # from 0 to 1: the caller would balk if this is below `balk`
    leavers: Floats  # from 0 to 1, for each agent taken off: picks who it is
    queue: Ints | None = None  # in a center
    redials: Redials | None = None

    def of(self, callers: Flags | slice) -> "Draws":
        """The draws of some callers only."""
        arrival, firsts = self.arrival[callers], len(self.arrival)
        kept = np.append(np.arange(firsts)[callers], np.arange(firsts, len(self.work)))
        queue, redials = None if self.queue is None else self.queue[kept], self.redials
        if redials:
            redials = Redials._make(column[kept] for column in redials)
            redials.next_try[redials.next_try != NONE] -= firsts - len(arrival)
        own = self.work[kept], self.patience[kept], self.balking[kept]
        return Draws(arrival, *own, self.leavers, queue, redials)

    def label(self, calls: Calls, tries: Ints | slice, team: Ints) -> Calls:
        """Add to the calls what a center and redials record. `tries` says which tries they are."""
        if self.queue is not None:
            calls = calls._replace(queue=self.queue[tries], team=team)
        if self.redials:
            lost = (calls.outcome != ANSWERED) & (self.redials.next_try[tries] == NONE)
            calls = calls._replace(caller=self.redials.caller[tries], lost=lost)
        return calls


def draw(
    day: Day,
    streams: Streams,
    volume_ranks: Floats | None = None,
    handle_times: Shapes = None,
    patience_times: Shapes = None,
    arrival: Floats | None = None,
) -> Draws:
    """The callers of one replication.

    `volume_ranks` sets the day's factor of each replication, as a quantile, in place of chance.
    `arrival` gives the times of the first tries, in order, in place of the day's `calls`.
    """
    demand = day.demand
    if arrival is None:
        arrival = _arrivals(day, _expected(day, streams, volume_ranks), streams)
    queue = redials = None
    if demand.shares is not None:
        queue = _queues(arrival, day.ends, demand.shares, streams.uniforms("queues", len(arrival)))
    if demand.redial is not None:
        own = np.zeros(len(arrival), int) if queue is None else queue
        redials = _redials(demand.redial[own], demand.redial_after[own], streams.open("redials"))
        queue = None if queue is None else queue[redials.caller]
    count = len(redials.caller) if redials else len(arrival)
    return Draws(
        arrival,
        _times(count, handle_times, queue, streams, "work"),
        _times(count, patience_times, queue, streams, "patience")
        if demand.may_hang_up
        else np.ones(count),
        streams.uniforms("balking", count) if demand.may_balk else np.zeros(count),
        streams.uniforms("leavers", 0 if day.requeue else day.leavers),
        queue,
        redials,
    )


def _expected(day: Day, streams: Streams, volume_ranks: Floats | None) -> Floats:
    """The first tries expected by each interval's end, given this replication's factors."""
    if not day.demand.factors:
        return day.demand.expected
    days, periods = day.demand.factors
    if volume_ranks is None:
        volume = streams.open("volume").standard_gamma(1 / days.variance)
    else:
        volume = special.gammaincinv(1 / days.variance, volume_ranks[streams.replication])
    period = streams.open("periods").standard_gamma(1 / periods.variance)
    factor = (volume * days.variance)[days.taken] * (period * periods.variance)[periods.taken]
    return np.cumsum(day.demand.calls * factor)


def _arrivals(day: Day, expected: Floats, streams: Streams) -> Floats:
    times = streams.spacings("arrivals", expected[-1])
    _spacings_to_times(len(times), times, expected, day.ends)
    return np.append([BEFORE_THE_START] * day.initial, times[:-1]) if day.initial else times[:-1]


@Warming
def _spacings_to_times(times: Floats, expected: Floats, ends: Floats) -> None:
    """An exact Poisson process, given its count and the calls `expected` by each interval's end.

    Sums of exponential spacings, scaled to the day's expected calls, are sorted uniform draws.
    Each becomes, in place, the time by which that many calls are expected. The last is spare.
    """
    total = 0.0
    for caller in range(len(times)):
        total += times[caller]
        times[caller] = total
    most, first, start, before = expected[-1], 0, 0.0, 0.0
    scale = most / total
    for index in range(len(ends)):
        after, end, last, beyond = expected[index], ends[index], first, len(times) - 1
        while last < beyond and after > before:  # bisect for the interval's last caller
            middle = (last + beyond) // 2
            if min(times[middle] * scale, most) > after:
                beyond = middle
            else:
                last = middle + 1
        own = times[first:last]
        for caller in range(len(own)):
            share = (min(own[caller] * scale, most) - before) / (after - before)
            own[caller] = start + min(share, 1 - 1e-10) * (end - start)
        first, start, before = last, end, after
    now, caller = 0.0, 0
    while caller < len(times) - 1:
        times[caller] = now + (times[caller] - now)  # as SimPy's clock will round it
        if caller + 64 < len(times) - 1 and times[caller + 64] <= 2 * times[caller]:
            caller += 64  # within a factor of 2, differences are exact
        now, caller = times[caller], caller + 1


def _queues(arrival: Floats, ends: Floats, shares: Floats, lots: Floats) -> Ints:
    """Splitting one Poisson process by lot gives each queue an independent one."""
    counts = np.diff(np.searchsorted(arrival, ends), prepend=0)
    queue = np.zeros(len(arrival), np.int16)
    for share in shares:
        queue += lots >= share.repeat(counts)
    return queue


def _redials(chance: Floats, mean_pause: Floats, random: np.random.Generator) -> Redials:
    """Each failed try decides anew, so the tries that a caller is ready to make are geometric."""
    further, firsts = random.geometric(1 - chance) - 1, np.arange(len(chance))
    caller = np.append(firsts, firsts.repeat(further))
    lasts = len(firsts) - 1 + further.cumsum()
    next_try = np.arange(1, len(caller) + 1)
    next_try[: len(firsts)] = np.where(further > 0, lasts - further + 1, NONE)
    next_try[lasts[further > 0]] = NONE
    return Redials(next_try, random.standard_exponential(len(caller)) * mean_pause[caller], caller)


def _times(count: int, shapes: Shapes, queue: Ints | None, streams: Streams, source: str) -> Floats:
    """Lengths of time with a mean of 1."""
    if shapes is None:
        return streams.exponentials(source, count)
    random = streams.open(source)
    times = random.standard_exponential(count)
    if isinstance(shapes, Shape):
        return shapes.reshape(times, random)
    for place, shape in enumerate(shapes):
        own = queue == place
        times[own] = shape.reshape(times[own], random)
    return times
