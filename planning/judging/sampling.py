"""Judging blocks by simulation, where the exact model is out of reach."""

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.tallies import Tallies
from ..goal import Amounts, Goal

MARGIN = 1.5  # standard errors by which a search stays clear of a target, so that it is confirmed
_GROUPS = 40  # of replications, for the jackknife
_MOST_CELLS = 3_000_000  # replications × intervals
_COUNTED = (
    "offered", "answered", "abandoned", "balked", "blocked", "immediate", "answered_in_time",
    "abandoned_in_time", "abandoned_short", "wait_seconds", "busy_seconds", "queue_seconds",
    "redials", "lost",
)  # fmt: skip


@dataclass(frozen=True)
class Sampler:
    """Where a plan's simulations get their seeds and their cores."""

    seed: int
    workers: int | None

    def seed_for(self, purpose: str) -> int:
        """A seed that serves no other purpose, and is not the one that the user would simulate."""
        return int(np.random.SeedSequence([self.seed, *purpose.encode()]).generate_state(1)[0])


@dataclass(frozen=True, eq=False)
class Estimated:
    """One queue's blocks, as some simulated days found them."""

    amounts: Amounts  # by interval
    sums: Amounts
    shortfalls: Amounts
    errors: Amounts  # the standard errors of the shortfalls

    def at_worst(self, margin: float) -> Amounts:
        """The shortfalls, raised by so many standard errors."""
        return {name: mean + margin * self.errors[name] for name, mean in self.shortfalls.items()}


def affordable(budget: float, calls: float, intervals: int, least: int, most: int) -> int:
    """The replications in which about `budget` calls are played, within limits."""
    count = np.clip(budget / max(calls, 1), least, most)
    return int(min(count, max(_MOST_CELLS // intervals, _GROUPS)))


def estimated(goal: Goal, tallies: Tallies, agents: Ints) -> Estimated:
    """`agents` is those who can take this queue's calls in each interval."""
    count = len(tallies.answered)
    starts = np.unique(np.linspace(0, count, _GROUPS, endpoint=False).astype(int))
    sizes = np.diff(starts, append=count)[:, None]
    seconds = sizes * np.full(len(agents), goal.scenario.interval)
    groups = {"seconds": seconds, "agent_seconds": seconds * agents}
    for name in _COUNTED:
        if (counted := getattr(tallies, name)) is not None:
            groups[name] = np.add.reduceat(counted, starts, dtype=float)
    amounts = {name: values.sum(axis=0) / count for name, values in groups.items()}
    groups, sums = goal.sums(groups), goal.sums(amounts)
    without = {name: (sums[name] * count - own) / (count - sizes) for name, own in groups.items()}
    unserved = goal.unserved(sums)
    shortfalls = {name: values + unserved for name, values in goal.shortfalls(sums).items()}
    errors = {name: _jackknife(values) for name, values in goal.shortfalls(without).items()}
    return Estimated(amounts, sums, shortfalls, errors)


def _jackknife(without_each: Floats) -> Floats:
    finite = np.where(np.isfinite(without_each), without_each, 0)
    return np.asarray(finite.std(axis=0) * np.sqrt(len(finite) - 1))
