"""A day cut into blocks, and the test that each block must pass."""

import math
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from ..analytic.callers.table import measures_of
from ..model import values
from ..model.arrays import Flags, Floats, Ints
from ..model.errors import InputError, shown
from ..model.scenario import Scenario
from ..model.values import Duration, spoken
from .stand_in import StandIn, stand_in_for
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
    stand_in: StandIn
    corrections: Amounts = field(default_factory=dict)  # factors on the stand-in's shortfalls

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
        return np.add.reduceat(per_interval, self.edges[:-1], axis=-1, dtype=float)

    def sums(self, amounts: Amounts) -> Amounts:
        """The expected callers and seconds of each block, from those of each interval."""
        return {name: self.summed(values) for name, values in amounts.items()}

    def measures(self, sums: Amounts) -> dict[str, Floats]:
        """The usual measures, and the share of callers who hang up."""
        offered = np.where(sums["offered"] > 0, sums["offered"], np.nan)
        return measures_of(self.scenario, sums) | {"abandon_rate": sums["abandoned"] / offered}

    @cached_property
    def limits(self) -> dict[str, float]:
        """The largest shortfall of each kind that a block may have."""
        return self.targets.limits | {"stranded": STRANDED}

    @cached_property
    def first_tries(self) -> Floats:
        """The calls forecast for each block."""
        return self.summed(self.scenario.calls)

    def shortfalls(self, sums: Amounts, first: int = 0) -> Amounts:
        """For each of `limits`, how far the blocks from `first` on are from perfect service."""
        blocks = slice(first, first + sums["offered"].shape[-1])
        measures = self.measures(sums)
        found = self.targets.shortfalls(measures)
        if self.scenario.redial:  # their last trickle would keep an agent up all night
            quiet = (self.first_tries[blocks] == 0) & (sums["offered"] < STRANDED)
            found = {name: np.where(quiet, 0, values) for name, values in found.items()}
        closed = self.closing[blocks] & (sums["agent_seconds"] == 0)
        found["stranded"] = closed * measures["mean_queue"]
        return found | {name: found[name] * by[blocks] for name, by in self.corrections.items()}

    def unserved(self, sums: Amounts) -> Floats:
        """An endless shortfall where calls have no agent, since a simulation may draw none."""
        return np.where((self.first_tries > 0) & (sums["agent_seconds"] == 0), np.inf, 0)

    def misses(self, shortfalls: Amounts, allowance: float = ROUNDING) -> dict[str, Flags]:
        """For each kind of shortfall, the blocks that pass its limit by more than `allowance`."""
        return {
            name: values - self.limits[name] > allowance * max(self.limits[name], 1)
            for name, values in shortfalls.items()
        }

    def missed(self, shortfalls: Amounts, allowance: float = ROUNDING) -> Flags:
        """The blocks that miss any target."""
        return reduce(np.logical_or, self.misses(shortfalls, allowance).values())


def goal_of(scenario: Scenario, targets: Targets, block: Duration | None) -> Goal:
    """Blocks count from the day's start. The last may be shorter."""
    size = min(_intervals_in_block(scenario.interval, block), len(scenario))
    edges = np.append(np.arange(0, len(scenario), size), len(scenario))
    last_call = np.flatnonzero(scenario.calls).max(initial=0)
    closing = (edges[1:] > last_call) & math.isinf(scenario.patience_or_inf[-1])
    return Goal(scenario, targets, edges, closing, stand_in_for(scenario))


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
