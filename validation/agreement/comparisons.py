"""One queue's simulated days, held against its exact answer or against another simulation."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from ...analytic.solution import Solution
from ...model.arrays import Floats, Ints
from ...model.columns import OUTCOMES
from ...model.scenario import Scenario
from ...model.tallies import Tallies
from ...simulation.estimates import Table, estimate
from . import statistics
from .arrivals import arrival_tests
from .ceilings import most_offered, with_day
from .evidence import Tests
from .moments import Moments

_COUNTS = (*OUTCOMES, "immediate", "answered_in_time")
_SECONDS = ("wait_seconds", "busy_seconds", "queue_seconds")


class Gaps(NamedTuple):
    """At each moment: the k where the distribution functions differ most, and both there."""

    k: Ints
    exact: Floats
    simulated: Floats

    @property
    def distance(self) -> Floats:
        return np.abs(self.simulated - self.exact)


class Curve(NamedTuple):
    """The calls in the system that are expected through the day."""

    seconds: Floats
    mean: Floats
    quantiles: Ints  # a column for each share


@dataclass(frozen=True, eq=False)
class Comparison:
    """The tests of one queue. The scenario's agents are all those who can answer it."""

    is_simulated: ClassVar[bool]  # what the tallies are held against
    scenario: Scenario
    moments: Moments
    tallies: Tallies
    error: float  # of what they are held against, in L1

    def law(self, moment: int) -> tuple[int, Floats]:
        """The distribution that is expected: the lowest k, and the chances from there up."""
        raise NotImplementedError

    def curve(self, shares: Collection[float]) -> Curve:
        """With the k that is not exceeded on each share of days."""
        raise NotImplementedError

    @property
    def mean(self) -> Floats:
        """The calls in the system that are expected at each moment."""
        raise NotImplementedError

    @property
    def expected(self) -> Table:
        """The `intervals` and `totals` that are expected."""
        raise NotImplementedError

    @cached_property
    def seen(self) -> Ints:
        """The simulated calls in the system: a row for each moment."""
        return _at_moments(self.tallies)

    @cached_property
    def gaps(self) -> Gaps:
        found = [statistics.largest_gap(*self.law(i), k) for i, k in enumerate(self.seen)]
        return Gaps(*map(np.array, zip(*found, strict=True)))

    @cached_property
    def tests(self) -> list[Tests]:
        return [*self._state_tests(), *arrival_tests(self.scenario, self.tallies), *self._totals()]

    def _state_tests(self) -> Iterator[Tests]:
        (k, shares, seen), count = self.gaps, len(self.tallies.states)
        within, each = self.moments.within, np.arange(len(self.moments))
        beyond = self.gaps.distance - self.error
        p_values = statistics.distance_p_value(beyond, count, self.is_simulated)
        yield Tests("distribution", "distribution", within, shares, seen, p_values, each, k)
        means = self.mean, self.seen.mean(axis=1)
        yield Tests("mean", "in_system", within, *means, self._mean_p_values(), each)

    def _totals(self) -> Iterator[Tests]:
        for name in self._quantities():
            amounts = with_day(_amount(vars(self.tallies), name))
            mean, p_values = self._test_total(name, amounts)
            yield from Tests.of_totals(name, mean, amounts.mean(axis=0), p_values)

    def _quantities(self) -> list[str]:
        scenario = self.scenario
        further = {
            "abandoned_in_time": scenario.count_abandons == "met",
            "abandoned_short": scenario.short_abandons,
            "offered": scenario.redial,
            "redials": scenario.redial and self.tallies.redials is not None,
            "lost": scenario.redial and self.tallies.lost is not None,
        }
        chosen = [name for name, applies in further.items() if applies]
        return [*_COUNTS, *chosen, "answered_late", *_SECONDS]

    def _mean_p_values(self) -> Floats:
        raise NotImplementedError

    def _test_total(self, name: str, seen: Floats) -> tuple[Floats, Floats]:
        """The means that are expected, and the p-values."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class WithExact(Comparison):
    """`only` limits the totals that are tested. Agents who are `shared` serve other queues too."""

    is_simulated = False
    exact: Solution  # with a row at each step
    shared: bool = False
    only: Collection[str] | None = None

    def law(self, moment: int) -> tuple[int, Floats]:
        return self.exact.row(int(self.moments.rows[moment]))

    def curve(self, shares: Collection[float]) -> Curve:
        return Curve(self.exact.times, self.exact.mean, self.exact.quantiles(shares))

    @property
    def mean(self) -> Floats:
        return np.asarray(self.exact.mean[self.moments.rows])

    @property
    def expected(self) -> Table:
        return self.exact.intervals, self.exact.totals

    def _quantities(self) -> list[str]:
        return [name for name in super()._quantities() if self.only is None or name in self.only]

    def _mean_p_values(self) -> Floats:
        each = enumerate(self.seen)
        return np.array([statistics.mean_p_value(*self.law(i), k, self.error) for i, k in each])

    def _test_total(self, name: str, seen: Floats) -> tuple[Floats, Floats]:
        mean = with_day(_amount(self.exact.amounts, name))
        return mean, statistics.total_p_value(seen, mean, *self._sizes(name), self.error)

    @cached_property
    def _most(self) -> tuple[Floats, Floats]:
        """The most calls present at the start of each interval, and the most offered."""
        starts = range(0, len(self.exact.mean) - 1, self.moments.steps)
        present = np.array([first + len(p) for first, p in map(self.exact.row, starts)], float)
        return present, most_offered(self.scenario, present)

    def _sizes(self, name: str) -> tuple[Floats, Floats]:
        """A quantity's ceiling, and how large it can be in practice."""
        scenario, (present, most) = self.scenario, self._most
        if name == "wait_seconds":
            patience = min(scenario.patience_or_inf.max(), 1e100)  # with none, "below" cannot win
            longest = min(patience, len(scenario) * scenario.interval + scenario.aht.max())
            return most * patience, most * longest
        if name == "busy_seconds":
            most = with_day(scenario.staffing * scenario.interval)
        elif name == "queue_seconds":
            queue = present + most[:-1] - (0 if self.shared else scenario.staffing)
            most = with_day(np.maximum(queue, 1) * scenario.interval)
        return most, most


@dataclass(frozen=True, eq=False)
class WithSimulation(Comparison):
    """For a center that has no exact answer. The `reference` has as many replications."""

    is_simulated = True
    reference: Tallies

    @cached_property
    def _others(self) -> Ints:
        return _at_moments(self.reference)

    def law(self, moment: int) -> tuple[int, Floats]:
        states = self._others[moment]
        return int(states.min()), np.bincount(states - states.min()) / len(states)

    def curve(self, shares: Collection[float]) -> Curve:
        states = np.vstack((self.reference.states[:, 0], self._others))
        quantiles = np.quantile(states, list(shares), axis=1, method="inverted_cdf").T
        return Curve(np.append(0, self.moments.seconds), states.mean(axis=1), quantiles)

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self._others.mean(axis=1))

    @cached_property
    def expected(self) -> Table:
        return estimate(self.reference, self.scenario)

    def _mean_p_values(self) -> Floats:
        return statistics.paired_p_value(self.seen.T.astype(float), self._others.T.astype(float))

    def _test_total(self, name: str, seen: Floats) -> tuple[Floats, Floats]:
        others = with_day(_amount(vars(self.reference), name))
        return others.mean(axis=0), statistics.paired_p_value(seen, others)


def _at_moments(tallies: Tallies) -> Ints:
    states = tallies.states[:, 1:] if tallies.observed is None else tallies.observed
    return np.ascontiguousarray(states.T)


def _amount(amounts: Mapping[str, np.ndarray], name: str) -> np.ndarray:
    if name == "answered_late":
        return np.asarray(amounts["answered"] - amounts["answered_in_time"])
    return np.asarray(sum(amounts[o] for o in OUTCOMES) if name == "offered" else amounts[name])
