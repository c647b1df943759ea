"""Moving a vector through time on a graph, at a rate and over states that are found on the way."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from . import pushing
from .graph import Graph
from .meter import Meter
from .ticks import at_moments, rounded_rate, until

_EVENTS = 2500  # in one run. A fresh one takes about 7 √events ticks more, but has a fresh rate.
_AHEAD = 1e-3  # states are explored once they hold this share of what it takes to be kept
_AGES = 1e12  # seconds


class Clocks(NamedTuple):
    """How fast each clock goes. One that `takes` 0 copies amounts instead of moving them."""

    speeds: Floats
    takes: Floats


class Walked(NamedTuple):
    """Where a walk ended, and what it took."""

    end: Floats
    integral: Floats  # over its seconds
    error: float  # in L1 once the end is scaled back up to its mass, without rounding
    ticks: int


@dataclass(frozen=True)
class Walker:
    """Walks on one graph."""

    graph: Graph
    kernel: str
    meter: Meter

    def walk(self, start: Floats, clocks: Clocks, seconds: float, budget: float) -> Walked:
        """Move on for `seconds`, or if those are infinite until nothing moves."""
        now, integral, error, ticks, left = start, np.zeros(0), 0.0, 0, seconds
        while left > 0:
            # The first try, at one tick in all, mostly just finds the rate that is needed.
            length = min(left, _AGES)
            rate, margin = 1 / length, 1.04
            while True:
                share = length / seconds if math.isfinite(seconds) else 1.0
                outcome, fastest, run = self._run(now, clocks, rate, length, budget * share)
                if outcome != pushing.TOO_SLOW:
                    break
                rate, margin = rounded_rate(margin * fastest * rate), min(margin + 0.08, 1.3)
                length = left if left * rate < 1.3 * _EVENTS else _EVENTS / rate
            now, integral = run.end, self.padded(integral) + run.integral
            error, ticks, left = error + run.error, ticks + run.ticks, left - length
            if outcome == pushing.AT_REST and math.isinf(left):
                break
        return Walked(now, integral, error, ticks)

    def flow(self, vector: Floats, speeds: Floats) -> Floats:
        """What the edges bring to each state in a second, from a vector that a walk gave."""
        flow = pushing.compiled_flow if self.kernel == "numba" else pushing.flow
        return flow(self.padded(vector), self.graph.edges, speeds)

    def padded(self, vectors: Floats) -> Floats:
        """A copy with an entry for every state that has been found."""
        longer = np.zeros((*vectors.shape[:-1], self.graph.size))
        longer[..., : vectors.shape[-1]] = vectors
        return longer

    def _run(
        self, start: Floats, clocks: Clocks, rate: float, seconds: float, budget: float
    ) -> tuple[int, float, Walked]:
        run = pushing.compiled_run if self.kernel == "numba" else pushing.run
        weights, truncation = at_moments([rate * seconds], budget / 16)
        weights = np.array([weights[0], seconds * until(weights[0])])
        first, income = 0.05 * budget, 0.35 * budget / weights.shape[1]
        now, sums, tick, credit = start, np.zeros((2, 0)), 0, first
        while True:
            now, sums = self.padded(now), self.padded(sums)
            outcome, tick, credit, fastest, work = run(
                now, self.graph.edges, clocks.speeds / rate, clocks.takes / rate, weights, tick,
                credit, income, sums,
            )  # fmt: skip
            self.meter.add(len(now), work)
            if outcome != pushing.AT_FRONTIER:
                break
            if not self.graph.explore(now > _AHEAD * credit / len(now)):
                raise InputError(self.meter.refusal)
        sums += np.outer(weights[:, tick:].sum(axis=1), now)
        dropped = max(first + income * tick - credit, 0)
        return outcome, fastest, Walked(sums[0], sums[1], truncation + 2 * dropped, tick)
