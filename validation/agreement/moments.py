"""The moments at which the calls in the system are compared."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.clock import Clock
from ...model.scenario import Scenario

_ROUND_STEPS = (60, 30, 10, 5, 1)  # seconds
_MOST_ROWS = {False: 12_000, True: 3000}  # of the exact answer, by whether each is costly


@dataclass(frozen=True)
class Moments:
    """Each interval is cut into `steps`. Its end is compared, and so are its `early` steps."""

    intervals: int
    interval: float
    steps: int
    early: tuple[int, ...]

    def __len__(self) -> int:
        return self.intervals * (len(self.early) + 1)

    @property
    def step(self) -> float:
        return self.interval / self.steps

    @property
    def every(self) -> float | None:
        """What the solver is given."""
        return self.step if self.steps > 1 else None

    @cached_property
    def rows(self) -> Ints:
        """Their places among all the steps of the day, where the start is 0."""
        starts = self.steps * np.arange(self.intervals)
        return np.asarray(np.add.outer(starts, [*self.early, self.steps])).ravel()

    @property
    def seconds(self) -> Floats:
        return self.interval * (self.rows / self.steps)

    @property
    def instants(self) -> Floats | None:
        """What a simulation is asked to observe, if more than the intervals' ends."""
        return self.seconds if self.early else None

    @property
    def within(self) -> Ints:
        """The interval that each belongs to."""
        return (self.rows - 1) // self.steps

    @property
    def ends(self) -> slice:
        """Those at which an interval ends."""
        return slice(len(self.early), None, len(self.early) + 1)

    def labels(self, clock: Clock) -> list[str]:
        """What the clock shows at each."""
        before, past = np.divmod(self.rows, self.steps)
        return Clock(clock.first_date, clock.seconds[before] + past * self.step).labels()


def after_changes(queues: Iterable[Scenario]) -> Moments:
    """1, 2, 4, 8 and more steps into each interval, up to its middle, and its end.

    A step is a minute, or less where calls are short. It is longer if the steps would be too many.
    """
    day, *others = queues
    shortest = min(queue.aht.min() for queue in (day, *others)) / 2
    wanted = next((step for step in _ROUND_STEPS if step <= shortest), shortest)
    is_costly = bool(others or day.redial or day.is_uncertain)
    steps, most = math.ceil(day.interval / wanted - 1e-9), _MOST_ROWS[is_costly] // len(day)
    if steps > most:
        fewer = range(most, 0, -1)
        steps = next((n for n in fewer if day.interval / n % 60 == 0), max(most, 1))
    early = tuple(2**power for power in range((steps // 2).bit_length()))
    return Moments(len(day), day.interval, steps, early)


def at_every(day: Scenario, steps: int) -> Moments:
    """All the steps."""
    return Moments(len(day), day.interval, steps, tuple(range(1, steps)))
