"""What `solve` gives for a center."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ...model.arrays import Floats, Ints
from ...model.center import Center
from ...model.center_tables import center_details, stacked
from ...model.result import Result
from ...model.single_days import SingleDays
from ...model.values import Share
from ..solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class QueueSolution(Solution):
    """One queue of a center. Its scenario's agents are all those who have its skill.

    `waiting` solves the center once more, and `wait_quantiles` many times.
    """

    _: KW_ONLY
    _amounts: dict[str, Floats]
    _mean_queue: Floats

    @cached_property
    def amounts(self) -> dict[str, Floats]:
        """Expected callers and seconds in each interval, from which the table's ratios come."""
        return self._amounts

    @cached_property
    def moments(self) -> pd.DataFrame:
        """For each row: its time, the calls in the system with their 90% range, and the queue."""
        return super().moments.assign(mean_queue=self._mean_queue)

    @cached_property
    def curve(self) -> Solution:
        """The rows as they are, since more would take as long as the whole center did."""
        return self

    @property
    def has_quick_waits(self) -> bool:
        """Never, so summaries leave the waiting distribution out."""
        return False


@dataclass(frozen=True, eq=False)
class TeamSolution:
    """What one team of a center does.

    Attributes:
        intervals: Its `agents`, the calls that it `answered`, and its `occupancy`.
        totals: The same measures for the whole day.
        answered: For each of its skills, the calls that it answers on the average day.
        busy_seconds: The time that its agents spend on calls in each interval.
    """

    intervals: pd.DataFrame
    totals: dict[str, float]
    answered: dict[str, float]
    busy_seconds: Floats


@dataclass(frozen=True, eq=False, repr=False)
class CenterSolution(Result):
    """A center's day, solved.

    Its rows and tables are those of all queues together. `queues` and `teams` have the parts.
    """

    scenario: Center
    queues: Mapping[str, QueueSolution]
    teams: Mapping[str, TeamSolution]
    whole: QueueSolution
    states: int  # the most that were held at one time
    _simulate_days: Callable[[Center, float], SingleDays] | None = None

    @property
    def error_bound(self) -> float:
        """No row, of any queue or of the whole, is further than this from the truth in L1."""
        return self.whole.error_bound

    @property
    def target(self) -> float:
        """The service level that summaries and pages hold each queue against."""
        return self.whole.target

    @property
    def every(self) -> float | None:
        """The seconds between rows, if that was asked for."""
        return self.whole.every

    @property
    def times(self) -> Floats:
        """The moment of each row, in seconds from the start."""
        return self.whole.times

    @property
    def probabilities(self) -> Floats:
        """All rows. Column k is the chance of k calls in the whole center."""
        return self.whole.probabilities

    @property
    def mean(self) -> Floats:
        """The expected number of calls in the center, for each row."""
        return self.whole.mean

    def quantiles(self, shares: Iterable[Share]) -> Ints:
        """For each row and share, the calls that are not exceeded on that share of days."""
        return self.whole.quantiles(shares)

    @property
    def moments(self) -> pd.DataFrame:
        """For each row: its time, the calls in the center with their 90% range, and the queues."""
        return self.whole.moments

    @property
    def intervals(self) -> pd.DataFrame:
        """A row for each interval. Each caller is held to the threshold of their own queue."""
        return self.whole.intervals

    @property
    def totals(self) -> dict[str, float]:
        """The same measures for the whole day."""
        return self.whole.totals

    @cached_property
    def single_days(self) -> SingleDays | None:
        """On an uncertain day, how the service level varies between days. This is simulated."""
        if self._simulate_days is None or not self.scenario.is_uncertain:
            return None
        return self._simulate_days(self.scenario, self.target)

    @property
    def summary(self) -> dict[str, Any]:
        settings = ("method", "kernel", "tolerance", "error_bound")
        return {
            "name": self.scenario.name,
            **self.totals,
            **(self.single_days.summary if self.single_days else {}),
            **{key: getattr(self.whole, key) for key in settings},
            "states": self.states,
        }

    @property
    def table(self) -> pd.DataFrame:
        """The intervals of one queue after another, with a `queue` column."""
        return stacked("queue", self.queues)

    @property
    def details(self) -> dict[str, Any]:
        return center_details(self)

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs
