"""All the chance in a simulated day, drawn before it starts. The engines draw nothing."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..model.arrays import Flags, Floats, Ints
from .calls import ANSWERED, BEFORE_THE_START, NONE, Calls
from .day import Day
from .shapes import Shape, Shapes
from .warming import Warming

# A source's place in this list picks its stream, so new sources go at the end.
SOURCES = (
    "arrivals", "work", "patience", "balking", "leavers", "queues", "volume", "periods", "redials",
)  # fmt: skip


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
            redials = Redials(*(column[kept] for column in redials))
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


class Streams:
    """A random stream for each source of chance in each replication.

    Philox is a counter-based generator. The seed and the source set its key, and the replication
    sets a high word of its counter, so streams cannot overlap and any of them opens at once.
    """

    def __init__(self, seed: int) -> None:
        keys = np.random.SeedSequence(seed).generate_state(2 * len(SOURCES), np.uint64)
        self._keys = dict(zip(SOURCES, keys.reshape(-1, 2).tolist(), strict=True))
        self._bits = np.random.Philox(0)
        self._generator = np.random.Generator(self._bits)
        self._state: Any = {**self._bits.state, "buffer": [0] * 4}
        self.replication = 0

    def open(self, source: str) -> np.random.Generator:
        """The start of the source's stream in this replication, good until the next `open`."""
        self._state["state"] = {"key": self._keys[source], "counter": (0, 0, 0, self.replication)}
        self._bits.state = self._state
        return self._generator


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
        arrival = _arrivals(day, _expected(day, streams, volume_ranks), streams.open("arrivals"))
    queue = redials = None
    if demand.shares is not None:
        queue = _queues(arrival, day.ends, demand.shares, streams.open("queues"))
    if demand.redial is not None:
        own = np.zeros(len(arrival), int) if queue is None else queue
        redials = _redials(demand.redial[own], demand.redial_after[own], streams.open("redials"))
        queue = None if queue is None else queue[redials.caller]
    count = len(redials.caller) if redials else len(arrival)
    return Draws(
        arrival,
        _times(count, handle_times, queue, streams.open("work")),
        _times(count, patience_times, queue, streams.open("patience"))
        if demand.may_hang_up
        else np.ones(count),
        streams.open("balking").random(count) if demand.may_balk else np.zeros(count),
        draw_leavers(day, streams),
        queue,
        redials,
    )


def draw_leavers(day: Day, streams: Streams) -> Floats:
    """The only draws that depend on the agents."""
    return streams.open("leavers").random(0 if day.requeue else day.leavers)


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


def _arrivals(day: Day, expected: Floats, random: np.random.Generator) -> Floats:
    count = random.poisson(expected[-1])
    times = np.empty(day.initial + count + 1)
    times[: day.initial] = BEFORE_THE_START
    random.standard_exponential(out=times[day.initial :])
    _place_arrivals(count, times[day.initial :], expected, day.ends)
    return times[:-1]


def _spacings_to_times(times: Floats, expected: Floats, ends: Floats) -> None:
    """An exact Poisson process, given its count and the calls `expected` by each interval's end.

    Sums of exponential spacings, scaled to the day's expected calls, are sorted uniform draws.
    Each becomes, in place, the time by which that many calls are expected. The last is spare.
    """
    total = 0.0
    for caller in range(len(times)):
        total += times[caller]
        times[caller] = total
    most = expected[-1]
    scale, index, start, before, now = most / total, 0, 0.0, 0.0, 0.0
    after, end = expected[0], ends[0]
    for caller in range(len(times) - 1):
        position = min(times[caller] * scale, most)
        while position > after or after == before:
            start, before, index = end, after, index + 1
            after, end = expected[index], ends[index]
        time = start + min((position - before) / (after - before), 1 - 1e-10) * (end - start)
        if time > 2 * now:  # else the difference is exact
            time = now + (time - now)  # rounds as SimPy's clock does, so that both engines agree
        times[caller] = now = time


_place_arrivals = Warming(_spacings_to_times)


def _queues(arrival: Floats, ends: Floats, shares: Floats, random: np.random.Generator) -> Ints:
    """Splitting one Poisson process by lot gives each queue an independent one."""
    counts = np.diff(np.searchsorted(arrival, ends), prepend=0)
    lots, queue = random.random(len(arrival)), np.zeros(len(arrival), np.int16)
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


def _times(count: int, shapes: Shapes, queue: Ints | None, random: np.random.Generator) -> Floats:
    """Lengths of time with a mean of 1."""
    times = random.standard_exponential(count)
    if isinstance(shapes, Shape):
        return shapes.reshape(times, random)
    for place, shape in enumerate(shapes or ()):
        own = queue == place
        times[own] = shape.reshape(times[own], random)
    return times
