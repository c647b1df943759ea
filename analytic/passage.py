"""Solving some intervals whose calls are certain: what any chain of one queue must offer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..model.arrays import Floats
from ..model.scenario import Scenario
from .callers.following import Callers, follow_callers
from .chain.rules import Day
from .sizing import is_small
from .stepping.sweep import Accuracy, Sweep, sweep
from .volume.mixture import State


class Passage(Protocol):
    """Intervals that are solved."""

    @property
    def swept(self) -> Sweep:
        """The laws of k at the start and after each step."""

    @property
    def end(self) -> State:
        """The law of the whole state at the end."""

    @property
    def stored(self) -> int:
        """About how many numbers it holds."""

    @property
    def further(self) -> dict[str, Floats]:
        """The amounts that `callers` lacks, for each interval."""

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        """As `follow_callers`."""


@dataclass(frozen=True)
class Chain:
    """A scenario's chain, and the way to solve it."""

    scenario: Scenario
    day: Day
    kernel: str
    total: float | None  # as in `Accuracy`

    @property
    def opening(self) -> State:
        """The state at the start of the day."""
        return self.scenario.initial, np.ones(1)

    @cached_property
    def kernel_for_callers(self) -> str:
        """Plain NumPy would take minutes to follow the callers of a large day."""
        return "numpy" if self.kernel == "numpy" and is_small(self.scenario, self.day) else "numba"

    def cross(
        self,
        intervals: range,
        factor: float,
        start: State,
        budget: float,
        steps: int = 1,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> Passage:
        """Solve `intervals` with `factor` times their calls, within `budget` for each."""
        day = self.day
        if factor != 1:  # later calls are left out, as nobody in the queue is held up by them
            day, span = day._replace(arrival=np.zeros(len(day.arrival))), _slice(intervals)
            day.arrival[span] = factor * self.day.arrival[span]
        accuracy = Accuracy(budget / steps, self.total)
        if steps == 1:
            swept = sweep(day, start, accuracy, intervals, self.kernel, on_progress)
        else:
            fine, short = _in_steps(day, intervals, steps)
            swept = sweep(
                fine, start, accuracy, short, self.kernel, lambda done: on_progress(done / steps)
            )
        return _Plain(swept, day, intervals, steps, self)


@dataclass(frozen=True)
class _Plain:
    swept: Sweep
    day: Day
    intervals: range
    steps: int
    chain: Chain

    @property
    def end(self) -> State:
        return self.swept.rows[-1]

    @property
    def stored(self) -> int:
        return len(self.swept.rows.values)

    @property
    def further(self) -> dict[str, Floats]:
        return {}

    def callers(self, deadlines: Floats, to_the_end: bool = True) -> Callers:
        rows, kernel = self.swept.rows.thinned(self.steps), self.chain.kernel_for_callers
        return follow_callers(self.day, rows, deadlines, self.intervals, to_the_end, kernel)


def _in_steps(day: Day, intervals: range, steps: int) -> tuple[Day, range]:
    """The intervals cut into steps, after one step of the interval before, for its staffing."""
    before = min(intervals.start, 1)
    chosen = np.repeat(np.arange(intervals.start - before, intervals.stop), steps)
    chosen = chosen[before * (steps - 1) :]
    fine = Day._make([*(series[chosen] for series in day[:6]), day.interval / steps, day.finish])
    return fine, range(before, len(chosen))


def _slice(intervals: range) -> slice:
    return slice(intervals.start, intervals.stop)
