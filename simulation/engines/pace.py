"""When work and patience run out, in SimPy."""

import math
from bisect import bisect_right

import simpy
from simpy.events import NORMAL, EventPriority

from ..day import Means

_LAST = EventPriority(NORMAL + 1)


class Deadline(simpy.Event):
    """A timeout that comes last at its instant, so that an agent who comes free then is in time."""

    def __init__(self, env: simpy.Environment, delay: float) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, _LAST, delay)


class Pace:
    """How fast work or patience is used up: one unit in each mean time.

    Rates follow the clock, so a change of mean applies to the calls that are already there.
    """

    def __init__(self, means: Means, queue: int) -> None:
        own = slice(means.stretch[queue, 0], means.stretch[queue, -1] + 1)
        self.means: list[float] = means.seconds[own].tolist()
        self.ends: list[float] = means.ends[own].tolist()

    def lasts(self, amount: float, start: float) -> float:
        """The seconds that `amount` lasts from `start`."""
        if len(self.means) == 1:
            return amount * self.means[0]
        stretch, now = bisect_right(self.ends, start), start
        while amount > (room := (self.ends[stretch] - now) / self.means[stretch]):
            amount, now, stretch = amount - room, self.ends[stretch], stretch + 1
        return now - start + amount * self.means[stretch]

    def remains(self, amount: float, start: float, stop: float) -> float:
        """What is left at `stop` of `amount` at `start`."""
        stretch = bisect_right(self.ends, start)
        while self.ends[stretch] < stop:
            amount -= (self.ends[stretch] - start) / self.means[stretch]
            start, stretch = self.ends[stretch], stretch + 1
        return max(amount - (stop - start) / self.means[stretch], math.ulp(0))
