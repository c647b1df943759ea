"""The result of `solve`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.result import Result
from ..model.scenario import Scenario
from ..model.series import is_series
from ..model.values import Duration, Share
from .callers.following import follow_callers
from .callers.table import amounts_of, deadlines_of, intervals_of, totals_of
from .callers.waits import Waits
from .chain.rules import day_of
from .stepping.sweep import Sweep

WAIT_SHARES = (0.5, 0.8, 0.9, 0.95, 0.99)
# Summaries include the waits up to these. Following a queue costs about its length squared.
_QUICK_STORED, _QUICK_QUEUES = 400_000, 500_000
_MOST_PADDING = 50_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Result):
    """A day, solved. A row is the distribution at the start, or at the end of an interval.

    Everything but the rows is computed on first use.
    """

    scenario: Scenario
    method: str
    kernel: str
    tolerance: float
    target: float  # the service level that summaries and pages hold the day against
    _sweep: Sweep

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
        fits = states * len(self.scenario) <= _MOST_PADDING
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
    def steps(self) -> pd.DataFrame:
        """What each interval took: states kept, work, whether detection fired, and error."""
        swept = self._sweep
        columns = {
            "start": self.scenario.clock.labels()[:-1],
            "states": np.diff(swept.rows.ends)[1:],
            "products": swept.products,
            "solves": swept.solves,
            "detected": swept.detected,
            "error": swept.errors,
            "error_bound": np.minimum(swept.errors.cumsum(), 2),
        }
        estimates = {"error_estimate": swept.estimates} if self.method == "burak" else {}
        return pd.DataFrame(columns | estimates)

    @cached_property
    def amounts(self) -> dict[str, Floats]:
        """Expected callers and seconds in each interval, from which the table's ratios come."""
        scenario = self.scenario
        callers = follow_callers(day_of(scenario), self._sweep.rows, deadlines_of(scenario))
        return amounts_of(scenario, callers)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """A row for each interval. Callers belong to the interval of their arrival."""
        return intervals_of(self.scenario, self.amounts)

    @cached_property
    def totals(self) -> dict[str, float]:
        """The same measures for the whole day."""
        return totals_of(self.scenario, self.amounts)

    def waiting(self, times: Duration | Iterable[Duration] | None = None) -> pd.DataFrame:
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
        return {share: self._waits.quantile(share) for share in _shares(shares)}

    @cached_property
    def _waits(self) -> Waits:
        return Waits(day_of(self.scenario), self._sweep.rows, self.totals)

    @property
    def has_quick_waits(self) -> bool:
        """Whether the day is small enough for summaries to include the waiting distribution."""
        if len(self._sweep.rows.values) > _QUICK_STORED:
            return False
        return bool((self.intervals["mean_queue"] ** 2).sum() <= _QUICK_QUEUES)

    @property
    def summary(self) -> dict[str, Any]:
        settings = ("method", "kernel", "tolerance", "error_bound", "error_estimate")
        quantiles = self.wait_quantiles() if self.has_quick_waits else {}
        return {
            "name": self.scenario.name,
            **self.totals,
            **{f"wait_p{100 * share:.0f}": quantiles.get(share) for share in WAIT_SHARES},
            **{key: getattr(self, key) for key in settings},
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        waiting = {"waiting": self.waiting()} if self.has_quick_waits else {}
        return {"scenario": self.scenario.to_dict(), **waiting, "steps": self.steps}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def _shares(shares: Any) -> list[float]:
    return [values.share("shares", share) for share in (shares if is_series(shares) else [shares])]
