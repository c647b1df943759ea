"""A day cut into blocks, and the test that each block must pass."""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..analytic.callers.table import measures_of
from ..analytic.solution import Solution
from ..model import values
from ..model.arrays import Flags, Floats, Ints
from ..model.errors import InputError, shown
from ..model.scenario import Scenario
from ..model.values import Duration, spoken
from .targets import Targets

USUAL_BLOCK = 1800.0
STRANDED = 0.01  # the expected callers who may be left on the line for ever
ROUNDING = 1e-10  # so that 8 erlangs on 10 agents meet an occupancy cap of 80%
Amounts = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Goal:
    """Block b is the intervals from `edges[b]` up to `edges[b + 1]`."""

    scenario: Scenario
    targets: Targets
    edges: Ints
    closing: Flags  # blocks that may go unstaffed only once the queue is empty

    def __len__(self) -> int:
        return len(self.edges) - 1

    def intervals(self, block: int) -> range:
        """The intervals of a block."""
        return range(self.edges[block], self.edges[block + 1])

    def name(self, block: int) -> str:
        """A block as a message names it: "10:00 to 10:30"."""
        return period(self.scenario, self.intervals(block))

    def spread(self, per_block: Ints) -> Ints:
        """A value for each interval, from one for each block."""
        return np.repeat(per_block, np.diff(self.edges))

    def summed(self, per_interval: Floats | Ints) -> Floats:
        """A sum for each block."""
        return np.add.reduceat(per_interval, self.edges[:-1], dtype=float)

    def sums(self, solution: Solution) -> Amounts:
        """The expected callers and seconds of each block."""
        return {name: self.summed(amounts) for name, amounts in solution.amounts.items()}

    def measures(self, sums: Amounts) -> dict[str, Floats]:
        """The usual measures, and the share of callers who hang up."""
        offered = np.where(sums["offered"] > 0, sums["offered"], np.nan)
        return measures_of(self.scenario, sums) | {"abandon_rate": sums["abandoned"] / offered}

    def misses(
        self, sums: Amounts, first: int = 0, allowance: float = ROUNDING
    ) -> dict[str, Flags]:
        """For each target, which of the blocks from `first` on miss it."""
        measures = self.measures(sums)
        closed = self.closing[first : first + len(sums["offered"])] & (sums["agent_seconds"] == 0)
        stranding = closed & (measures["mean_queue"] > STRANDED)
        return self.targets.misses(measures, allowance) | {"stranded": stranding}

    def missed(self, sums: Amounts, first: int = 0, allowance: float = ROUNDING) -> Flags:
        """Which of the blocks from `first` on miss any target."""
        return reduce(np.logical_or, self.misses(sums, first, allowance).values())


def goal_of(scenario: Scenario, targets: Targets, block: Duration | None) -> Goal:
    """Blocks count from the day's start. The last may be shorter."""
    size = min(_intervals_in_block(scenario.interval, block), len(scenario))
    edges = np.append(np.arange(0, len(scenario), size), len(scenario))
    last_call = np.flatnonzero(scenario.calls).max(initial=0)
    closing = (edges[1:] > last_call) & math.isinf(scenario.patience_or_inf[-1])
    return Goal(scenario, targets, edges, closing)


def period(scenario: Scenario, intervals: range) -> str:
    """From when to when, with the date said once."""
    labels = scenario.clock.labels()
    start, end = labels[intervals.start], labels[intervals.stop]
    return f"{start} to {end.removeprefix(start.rpartition(' ')[0]).strip()}"


def _intervals_in_block(interval: float, block: Duration | None) -> int:
    if block is None:
        return math.ceil(USUAL_BLOCK / interval - 1e-9)
    count = values.duration("block", block) / interval
    if round(count) == 0 or not math.isclose(count, round(count)):
        below = max(math.floor(count), 1)
        raise InputError(
            f"block is {shown(block)}, but must be a whole number of the day's intervals of "
            f"{spoken(interval)}, such as {spoken(below * interval)} or "
            f"{spoken((below + 1) * interval)}."
        )
    return round(count)
