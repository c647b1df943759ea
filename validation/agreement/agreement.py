"""Every test of a simulation against the exact day, and the verdict that follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...analytic.solution import Solution
from ...model.arrays import Floats
from ...model.tallies import Tallies
from . import statistics

# The share of `alpha` that each family of tests may spend, evenly over its members.
FAMILIES = {"distribution": 0.4, "mean": 0.15, "arrivals": 0.05, "interval": 0.2, "day": 0.2}
WHOLE_DAY = -1
_OUTCOMES = ("answered", "abandoned", "balked", "blocked", "immediate", "answered_in_time")


class _Tests(NamedTuple):
    """One quantity, tested at several times."""

    family: str
    quantity: str
    intervals: np.ndarray  # counted from 0, or WHOLE_DAY
    exact: Floats
    simulated: Floats
    p_values: Floats


def replications_to_decide(intervals: int, margin: float, alpha: float) -> int:
    """So many that a distance which the test lets pass, plus its band, is inside `margin`."""
    reach = statistics.band(1, alpha / intervals) + statistics.band(1, _each_row(alpha, intervals))
    # The solver's own error takes a sliver of the margin.
    return 10 * math.ceil((reach / (0.999 * margin)) ** 2 / 10)


def _each_row(alpha: float, intervals: int) -> float:
    return alpha * FAMILIES["distribution"] / intervals


@dataclass(frozen=True, eq=False)
class Agreement:
    """The evidence on whether `tallies` come from the day that `exact` describes."""

    exact: Solution
    tallies: Tallies
    margin: float
    alpha: float

    @property
    def replications(self) -> int:
        return len(self.tallies.states)

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """At each interval's end: the k where the distribution functions differ most, and both."""
        rows = (
            statistics.largest_gap(*self.exact.row(i), seen)
            for i, seen in enumerate(self.tallies.states.T[1:], 1)
        )
        gaps = pd.DataFrame(rows, columns=["k", "exact", "simulated"])
        return gaps.assign(distance=(gaps["simulated"] - gaps["exact"]).abs())

    @property
    def chance_band(self) -> float:
        """A distance beyond this, at any time, is more than chance."""
        level = _each_row(self.alpha, len(self.gaps))
        return statistics.band(self.replications, level) + self.exact.error_bound

    @property
    def proven_distance(self) -> float:
        """With confidence 1 − alpha, the true distance is at most this at every time."""
        band = statistics.band(self.replications, self.alpha / len(self.gaps))
        return min(float(self.gaps["distance"].max()) + band + self.exact.error_bound, 1.0)

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row for each test. Its `p_value` allows for all the others."""
        groups = [*self._state_tests(), *self._caller_tests()]
        sizes = [len(group.exact) for group in groups]
        families = np.repeat([group.family for group in groups], sizes)
        names, place, counts = np.unique(families, return_inverse=True, return_counts=True)
        weights = (counts / [FAMILIES[name] for name in names])[place]  # Bonferroni
        intervals, exact, simulated, p_values = map(
            np.concatenate, zip(*(g[2:] for g in groups), strict=True)
        )
        p_values = np.minimum(p_values * weights, 1)
        return pd.DataFrame(
            {
                "family": families,
                "quantity": np.repeat([group.quantity for group in groups], sizes),
                "interval": intervals,
                "exact": exact,
                "simulated": simulated,
                "p_value": p_values,
                "rejected": p_values <= self.alpha,
            }
        )

    @property
    def verdict(self) -> str:
        if self.tests["rejected"].any():
            return "disagree"
        return "agree" if self.proven_distance <= self.margin else "inconclusive"

    def _state_tests(self) -> Iterator[_Tests]:
        exact, states, error = self.exact, self.tallies.states, self.exact.error_bound
        each = np.arange(len(self.gaps))
        shares, seen, distance = self.gaps[["exact", "simulated", "distance"]].to_numpy().T
        p_values = statistics.distance_p_value(distance - error, self.replications)
        yield _Tests("distribution", "distribution", each, shares, seen, p_values)
        p_values = np.array(
            [
                statistics.mean_p_value(*exact.row(i), states[:, i], error)
                for i in (each + 1).tolist()
            ]
        )
        yield _Tests("mean", "in_system", each, exact.mean[1:], states.mean(axis=0)[1:], p_values)

    def _caller_tests(self) -> Iterator[_Tests]:
        scenario, count = self.exact.scenario, self.replications
        each = np.append(np.arange(len(scenario)), WHOLE_DAY)
        calls, offered = _with_day(scenario.calls), _with_day(self.tallies.offered.sum(axis=0))
        p_values = statistics.poisson_p_value(offered, count * calls)
        yield _Tests("arrivals", "offered", each, calls, offered / count, p_values)

        for quantity, seen, mean, ceiling, scale in self._amounts(calls):
            seen, mean = _with_day(seen), _with_day(mean)
            # Far more than the error of the exact table, and far less than any test could see.
            slack = 1e-6 * mean + 1e-7 * scale + 1e-9
            p_values = statistics.betting_p_value(seen, mean, ceiling, slack)
            columns = each, mean, seen.mean(axis=0), p_values
            yield _Tests("interval", quantity, *(column[:-1] for column in columns))
            yield _Tests("day", quantity, *(column[-1:] for column in columns))

    def _amounts(self, calls: Floats) -> Iterator[tuple[str, np.ndarray, Floats, Floats, Floats]]:
        """Each quantity: what was seen, its exact mean, its ceiling, and the size of its errors."""
        scenario, amounts, tallies = self.exact.scenario, self.exact.amounts, self.tallies
        # Chernoff's bound leaves a chance of e⁻²⁵ above this, for a Poisson number of calls and
        # also for the sum of their patiences, measured in the longest mean patience.
        most = (np.sqrt(calls) + 5) ** 2
        in_rule = ["abandoned_in_time"] * (scenario.count_abandons == "met")
        for name in (*_OUTCOMES, *in_rule, *["abandoned_short"] * bool(scenario.short_abandons)):
            yield name, getattr(tallies, name), amounts[name], most, calls
        late = tallies.answered - tallies.answered_in_time
        yield "answered_late", late, amounts["answered"] - amounts["answered_in_time"], most, calls

        seconds = _with_day(amounts["seconds"])
        patience = min(scenario.patience_or_inf.max(), 1e100)  # with none, "below" cannot win
        longest = min(patience, seconds[-1] + scenario.aht.max())
        waits = "wait_seconds"
        yield waits, tallies.wait_seconds, amounts[waits], most * patience, most * longest
        staffed = _with_day(amounts["agent_seconds"])
        yield "busy_seconds", tallies.busy_seconds, amounts["busy_seconds"], staffed, staffed
        rows = map(self.exact.row, range(len(scenario)))
        queue = np.array([first + len(p) for first, p in rows]) + most[:-1] - scenario.staffing
        ceiling = _with_day(np.maximum(queue, 1) * scenario.interval)
        yield "queue_seconds", tallies.queue_seconds, amounts["queue_seconds"], ceiling, ceiling


def _with_day(amounts: np.ndarray) -> Floats:
    """The amounts of each interval, and after them their sum."""
    return np.concatenate((amounts, amounts.sum(axis=-1, keepdims=True, dtype=float)), axis=-1)
