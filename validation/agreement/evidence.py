"""Many tests at one overall level, and the verdict that follows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ...model.arrays import Floats, Ints
from . import statistics

if TYPE_CHECKING:
    from .comparisons import Comparison

# The share of `alpha` that each family of tests may spend, evenly over its members.
FAMILIES = {"distribution": 0.4, "mean": 0.15, "arrivals": 0.05, "interval": 0.2, "day": 0.2}
WHOLE_DAY = -1
SOLVER_SHARE = 0.002  # of the margin: the most that the solver's error may be


class Tests(NamedTuple):
    """One quantity, tested at several times."""

    family: str
    quantity: str
    interval: Ints  # counted from 0, or WHOLE_DAY
    exact: Floats
    simulated: Floats
    p_value: Floats
    moment: Ints | int = -1  # for a test of the calls in the system: a place among the `Moments`
    k: Ints | int = -1  # for a test of their distribution

    @classmethod
    def by_interval(
        cls, family: str, quantity: str, exact: Floats, simulated: Floats, p_values: Floats
    ) -> "Tests":
        """From figures for each interval and, last, for the whole day."""
        intervals = np.append(np.arange(len(exact) - 1), WHOLE_DAY)
        return cls(family, quantity, intervals, exact, simulated, p_values)

    @classmethod
    def of_totals(
        cls, quantity: str, exact: Floats, simulated: Floats, p_values: Floats
    ) -> Iterator["Tests"]:
        """The same, with the whole day in a family of its own."""
        each = np.arange(len(exact) - 1)
        yield cls("interval", quantity, each, exact[:-1], simulated[:-1], p_values[:-1])
        yield cls("day", quantity, np.array([WHOLE_DAY]), exact[-1:], simulated[-1:], p_values[-1:])


def replications_to_decide(
    distributions: int, margin: float, alpha: float, simulated: bool = False
) -> int:
    """So many that a distance which the test lets pass is also proven to be inside `margin`."""
    reach = statistics.shortfall(1, alpha) + statistics.band(1, _level(alpha, distributions))
    count = (reach / (1 - 2 * SOLVER_SHARE) / margin) ** 2
    return 10 * math.ceil(count * (2 * (1 + margin) if simulated else 1) / 10)


def _level(alpha: float, distributions: int) -> float:
    return alpha * FAMILIES["distribution"] / distributions


@dataclass(frozen=True, eq=False)
class Evidence:
    """The comparisons of one or more queues, and `further` tests, each under its name.

    With a `focus`, it speaks of that queue alone, and still allows for the tests of all.
    """

    queues: Mapping[str, "Comparison"]
    margin: float
    alpha: float
    further: Sequence[tuple[str, Tests]] = ()
    focus: str | None = None

    @property
    def shown(self) -> Mapping[str, "Comparison"]:
        return self.queues if self.focus is None else {self.focus: self.queues[self.focus]}

    @property
    def first(self) -> "Comparison":
        """Any one comparison, from which to read what all share."""
        return next(iter(self.shown.values()))

    @property
    def replications(self) -> int:
        return len(self.first.tallies.states)

    @property
    def replications_needed(self) -> int:
        settings = self.margin, self.alpha, self.first.is_simulated
        return replications_to_decide(self._distributions, *settings)

    @property
    def error(self) -> float:
        return max(queue.error for queue in self.queues.values())

    @property
    def distance(self) -> float:
        return max(float(queue.gaps.distance.max()) for queue in self.shown.values())

    @property
    def chance_band(self) -> float:
        """A distance beyond this, at any time, is more than chance."""
        level = _level(self.alpha, self._distributions)
        return statistics.band(self.replications, level, self.first.is_simulated) + self.error

    @property
    def proven_distance(self) -> float:
        """With confidence 1 − alpha, the true distance is at most this at every time."""
        unseen = statistics.shortfall(self.replications, self.alpha, self.first.is_simulated)
        return min(self.distance + unseen + self.error, 1.0)

    @property
    def verdict(self) -> str:
        if any((tests.p_value <= self.alpha).any() for _, tests in self._corrected):
            return "disagree"
        return "agree" if self.proven_distance <= self.margin else "inconclusive"

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row for each test. Its `p_value` allows for all the others."""
        names, groups = zip(*self._corrected, strict=True)
        sizes = [len(tests.exact) for tests in groups]
        columns = {
            key: np.concatenate(list(map(np.broadcast_to, parts, sizes)))
            for key, parts in zip(Tests._fields, zip(*groups, strict=True), strict=True)
        }
        rejected = columns["p_value"] <= self.alpha
        return pd.DataFrame(columns).assign(rejected=rejected, of=np.repeat(names, sizes))

    @property
    def _distributions(self) -> int:
        return sum(len(queue.moments) for queue in self.queues.values())

    @cached_property
    def _corrected(self) -> list[tuple[str, Tests]]:
        """Bonferroni's correction, within each family's share."""
        own = [(name, tests) for name, queue in self.queues.items() for tests in queue.tests]
        sizes = dict.fromkeys(FAMILIES, 0)
        for _, tests in (*own, *self.further):
            sizes[tests.family] += len(tests.exact)
        if self.focus is None:
            own += self.further
        return [
            (
                name,
                t._replace(p_value=(t.p_value * sizes[t.family] / FAMILIES[t.family]).clip(max=1)),
            )
            for name, t in own
            if self.focus in (None, name)
        ]
