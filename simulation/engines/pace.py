"""Rates follow the clock: a change of mean applies to the calls that are already there."""

import math
from bisect import bisect_right

from ..day import Means


class Pace:
    """How fast work or patience is used up: one unit in each mean time, as that mean changes."""

    def __init__(self, means: Means, queue: int) -> None:
        own = slice(means.stretch[queue, 0], means.stretch[queue, -1] + 1)
        self.means: list[float] = means.seconds[own].tolist()
        self.ends: list[float] = means.ends[own].tolist()

    def lasts(self, amount: float, start: float) -> float:
        """The seconds that `amount` lasts from `start`."""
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
