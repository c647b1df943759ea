"""The result of `solve`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.clock import Clock
from ..model.result import Result
from ..model.scenario import Scenario
from ..model.series import is_series
from ..model.single_days import SingleDays
from ..model.values import Duration, Share
from .callers.following import Callers
from .callers.table import amounts_of, columns_of, deadlines_of, frame, totals_of
from .callers.waits import Waits
from .passage import Passage
from .stepping.sweep import Sweep
from .volume.mixed import Mixed

if TYPE_CHECKING:
    import pandas as pd

WAIT_SHARES = (0.5, 0.8, 0.9, 0.95, 0.99)
# Summaries include the waits up to these. Following a queue costs about its length squared.
_QUICK_STORED, _QUICK_QUEUES = 400_000, 500_000
_QUICK_REDIALLED = 300  # intervals × parts
_MOST_PADDING = 50_000_000
_DRAWN, _VISIBLE = 720, 1e-3  # the rows of a curve, and an error that no figure shows


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Result):
    """A day, solved. A row is the distribution at the start, or at the end of an interval.

    With `every`, there is a row at each such step. On an uncertain day, each is the mixture over
    the factors.

    Everything but the rows is computed on first use.
    """

    scenario: Scenario
    method: str
    kernel: str
    tolerance: float
    target: float  # the service level that summaries and pages hold the day against
    _solved: Passage | Mixed
    every: float | None = None  # seconds between rows, if that was asked for
    _simulate_days: Callable[[Scenario, float], SingleDays] | None = None

    @property
    def _sweep(self) -> Sweep:
        return self._solved.swept

    @property
    def _steps(self) -> int:
        """Rows for each interval."""
        return (len(self._sweep.rows) - 1) // len(self.scenario)

    @cached_property
    def times(self) -> Floats:
        """The moment of each row, in seconds from the start."""
        return np.arange(len(self._sweep.rows)) * self.scenario.interval / self._steps

    @property
    def error_bound(self) -> float:
        """No row is further than this from the true distribution, in L1."""
        return min(float(self._sweep.errors.sum()), 2.0)

    @property
    def error_estimate(self) -> float | None:
        """For `method="burak"`, the largest ε of eqs. 18 and 19. Otherwise None."""
        return float(self._sweep.estimates.max()) if self.method == "burak" else None

    @cached_property
    def probabilities(self) -> Floats:
        """All rows. Column k is the chance of k calls in the system."""
        lines = self.scenario.lines
        states = 0 if lines is None else int(lines.max()) + 1
        fits = states * len(self._sweep.rows) <= _MOST_PADDING
        return self._sweep.rows.as_matrix(states if fits else 0, self.kernel)

    def row(self, index: int) -> tuple[int, Floats]:
        """One row without its empty ends: the lowest k kept, and the chances from there up."""
        first, p = self._sweep.rows[index]
        return first, p.copy()

    @cached_property
    def mean(self) -> Floats:
        """The expected number of calls in the system, for each row (eq. 21)."""
        return np.array([first + p @ np.arange(len(p)) for first, p in self._sweep.rows])

    def quantiles(self, shares: Iterable[Share]) -> Ints:
        """For each row and share, the k that is not exceeded on that share of days."""
        wanted = _shares(shares)
        return np.array(
            [first + np.searchsorted(p.cumsum()[:-1], wanted) for first, p in self._sweep.rows]
        )

    @cached_property
    def steps(self) -> "pd.DataFrame":
        """What each interval took: states kept, work, whether detection fired, and error."""
        swept = self._sweep

        def by_interval(log: Any) -> Any:
            return log.reshape(-1, self._steps)

        errors = by_interval(swept.errors).sum(axis=1)
        columns = {
            "start": self.scenario.clock.labels()[:-1],
            "states": by_interval(np.diff(swept.rows.ends)[1:]).max(axis=1),
            "products": by_interval(swept.products).sum(axis=1),
            "solves": by_interval(swept.solves).sum(axis=1),
            "detected": by_interval(swept.detected).any(axis=1),
            "error": errors,
            "error_bound": np.minimum(errors.cumsum(), 2),
        }
        if self.method == "burak":
            columns["error_estimate"] = by_interval(swept.estimates).max(axis=1)
        return frame(columns)

    @cached_property
    def moments(self) -> "pd.DataFrame":
        """For each row: its time, the calls in the system with their 90% range, and the queue."""
        scenario, steps = self.scenario, self._steps
        agents = np.append(scenario.staffing[0], scenario.staffing.repeat(steps))
        offsets = np.arange(1, steps + 1) * scenario.interval / steps
        readings = scenario.clock.seconds[:-1, None] + offsets
        readings[:, -1] = scenario.clock.seconds[1:]
        clock = Clock(scenario.clock.first_date, np.append(scenario.clock.seconds[0], readings))
        queues = [
            p @ np.maximum(np.arange(first, first + len(p)) - staff, 0)
            for (first, p), staff in zip(self._sweep.rows, agents, strict=True)
        ]
        low, high = self.quantiles([0.05, 0.95]).T
        return frame(
            {
                "time": clock.labels(),
                "seconds": self.times,
                "agents": agents,
                "mean_in_system": self.mean,
                "in_system_low": low,
                "in_system_high": high,
                "mean_queue": queues,
            }
        )

    @cached_property
    def curve(self) -> "Solution":
        """The same day with rows close enough together to draw, and exact enough for that."""
        from .solver import solve

        scenario = self.scenario
        most = min(_DRAWN // len(scenario), int(scenario.interval))
        steps = max((n for n in range(1, most + 1) if scenario.interval % n == 0), default=1)
        if steps <= self._steps:
            return self
        every = scenario.interval / steps
        if scenario.redial and isinstance(self._solved, Mixed):
            return replace(self, _solved=self._solved.in_steps(steps), every=every)
        return solve(scenario, _VISIBLE, kernel=self.kernel, every=every, target=self.target)

    @cached_property
    def single_days(self) -> SingleDays | None:
        """On an uncertain day, how the service level varies between days. This is simulated."""
        if self._simulate_days is None or not self.scenario.is_uncertain:
            return None
        return self._simulate_days(self.scenario, self.target)

    @cached_property
    def amounts(self) -> dict[str, Floats]:
        """Expected callers and seconds in each interval, from which the table's ratios come."""
        return amounts_of(self.scenario, self._callers, further=self._solved.further)

    @cached_property
    def _callers(self) -> Callers:
        return self._solved.callers(deadlines_of(self.scenario))

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The columns of `intervals`, without pandas."""
        return columns_of(self.scenario, self.amounts)

    @cached_property
    def intervals(self) -> "pd.DataFrame":
        """A row for each interval. Callers belong to the interval of their arrival."""
        return frame(self.columns)

    @cached_property
    def totals(self) -> dict[str, float]:
        """The same measures for the whole day."""
        return totals_of(self.scenario, self.amounts)

    def waiting(self, times: Duration | Iterable[Duration] | None = None) -> "pd.DataFrame":
        """The distribution of waiting time over the day, at these times or at a range of them.

        `answered` and `abandoned` are the shares of offered callers who have met that end by
        then. `of_answered` is the share of answered callers.
        """
        if times is None:
            return self._waits.overview
        given: Any = times if is_series(times) else [times]
        return self._waits.at([values.duration("times", time, zero=True) for time in given])

    def wait_quantiles(self, shares: Iterable[Share] = WAIT_SHARES) -> dict[float, float]:
        """For each share of the day's answered callers, the seconds within which they are."""
        wanted = _shares(shares)
        return dict(zip(wanted, self._waits.quantiles(wanted), strict=True))

    @cached_property
    def _waits(self) -> Waits:
        waits = Waits(self._solved.callers, self.totals)
        waits.note(deadlines_of(self.scenario).tolist(), self._callers)
        return waits

    @property
    def has_quick_waits(self) -> bool:
        """Whether the day is small enough for summaries to include the waiting distribution."""
        parts = self._solved.breadth if isinstance(self._solved, Mixed) else 1
        if self.scenario.redial and len(self.scenario) * parts > _QUICK_REDIALLED:
            return False
        if len(self._sweep.rows.values) * parts / self._steps > _QUICK_STORED:
            return False
        return bool((self.columns["mean_queue"] ** 2).sum() <= _QUICK_QUEUES)

    @property
    def summary(self) -> dict[str, Any]:
        settings = ("method", "kernel", "tolerance", "error_bound", "error_estimate")
        quantiles = self.wait_quantiles() if self.has_quick_waits else {}
        return {
            "name": self.scenario.name,
            **self.totals,
            **{f"wait_p{100 * share:.0f}": quantiles.get(share) for share in WAIT_SHARES},
            **(self.single_days.summary if self.single_days else {}),
            **{key: getattr(self, key) for key in settings},
        }

    @property
    def table(self) -> "pd.DataFrame":
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        waiting = {"waiting": self.waiting()} if self.has_quick_waits else {}
        moments = {"moments": self.moments} if self.every else {}
        return {"scenario": self.scenario.to_dict(), **moments, **waiting, "steps": self.steps}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def _shares(shares: Any) -> list[float]:
    return [values.share("shares", share) for share in (shares if is_series(shares) else [shares])]
