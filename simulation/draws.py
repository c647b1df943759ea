"""All the chance in a simulated day, drawn before it starts. The engines draw nothing."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..model.arrays import Flags, Floats
from ..model.compiling import kernel
from .calls import BEFORE_THE_START
from .day import Day

# A source's place in this list picks its stream, so new sources go at the end.
SOURCES = ("arrivals", "work", "patience", "balking", "leavers", "variation", "volume", "periods")


class Draws(NamedTuple):
    """The first four have an entry for each caller, in order of arrival."""

    arrival: Floats
    work: Floats  # in mean handle times
    patience: Floats  # in mean patiences
    balking: Floats  # from 0 to 1: the caller would balk if this is below `balk`
    leavers: Floats  # from 0 to 1, for each agent taken off: picks who it is

    def of(self, callers: Flags | slice) -> "Draws":
        """The draws of some callers only."""
        arrival, work, patience, balking = (column[callers] for column in self[:4])
        return Draws(arrival, work, patience, balking, self.leavers)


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


def draw(day: Day, streams: Streams, volume_ranks: Floats | None = None) -> Draws:
    """The callers of one replication. `volume_ranks` sets each one's day factor, as a quantile."""
    if day.factors:
        days, periods = (np.maximum(each.variance, 1e-30) for each in day.factors)
        if volume_ranks is None:
            volume = streams.open("volume").gamma(1 / days, days)
        else:
            volume = special.gammaincinv(1 / days, volume_ranks[streams.replication]) * days
        period = streams.open("periods").gamma(1 / periods, periods)
        factor = volume[day.factors[0].taken] * period[day.factors[1].taken]
        day = day._replace(expected=np.cumsum(np.diff(day.expected, prepend=0) * factor))
    arrivals = streams.open("arrivals")
    spacings = arrivals.standard_exponential(arrivals.poisson(day.expected[-1]) + 1)
    arrival = _arrival_times(spacings, day.expected, day.ends, day.initial)
    return Draws(
        arrival,
        streams.open("work").standard_exponential(len(arrival)),
        streams.open("patience").standard_exponential(len(arrival)),
        streams.open("balking").random(len(arrival)),
        streams.open("leavers").random(0 if day.requeue else day.leavers),
    )


@kernel(nogil=True, error_model="numpy")
def _arrival_times(spacings: Floats, expected: Floats, ends: Floats, initial: int) -> Floats:
    """An exact Poisson process, given its count and the calls `expected` by each interval's end.

    Sums of exponential spacings, scaled to the day's expected calls, are sorted uniform draws.
    Each becomes the time by which that many calls are expected.
    """
    times = np.full(initial + len(spacings) - 1, BEFORE_THE_START)
    scale = expected[-1] / spacings.sum()
    index, start, before, total, now = 0, 0.0, 0.0, 0.0, 0.0
    for caller in range(len(spacings) - 1):
        total += spacings[caller]
        position = min(total * scale, expected[-1])
        while position > expected[index] or expected[index] == before:
            start, before, index = ends[index], expected[index], index + 1
        share = (position - before) / (expected[index] - before)
        time = start + min(share, 1 - 1e-10) * (ends[index] - start)
        now += time - now  # rounds as SimPy's clock does, so both engines see the same instant
        times[initial + caller] = now
    return times
