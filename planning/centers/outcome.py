"""What one staffing of a center achieves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.single_days import SingleDays
from ..goal import Amounts
from .goal import OCCUPANCY, CenterGoal, leavers

_FLOOR = 0.05  # of a limit: a shortfall far below this is as good as none
_HOPELESS = 6.0


@dataclass(frozen=True, eq=False)
class Outcome:
    """Exact, unless it comes from so many `replications`."""

    goal: CenterGoal
    people: Ints
    amounts: Mapping[str, Amounts]  # for each queue, by interval
    busy_seconds: Floats  # for each team and interval
    replications: int = 0
    errors: Floats | float = 0.0  # the standard errors of `shortfalls`
    days: Mapping[str, SingleDays] = field(default_factory=dict)  # for each queue, if simulated

    @cached_property
    def sums(self) -> dict[str, Amounts]:
        """For each queue, by block."""
        return {name: goal.sums(self.amounts[name]) for name, goal in self.goal.queues.items()}

    @cached_property
    def occupancy(self) -> Floats:
        """For each team and block. 0 where it has no agents."""
        seconds = np.maximum(self.people, 1) * self.goal.hours * 3600
        return np.asarray(np.minimum(self.goal.blocks.summed(self.busy_seconds) / seconds, 1))

    @cached_property
    def shortfalls(self) -> Floats:
        """For each of the goal's tests, and each block."""
        found = {
            (team, OCCUPANCY): own
            for team, own in zip(self.goal.center.teams, self.occupancy, strict=True)
        }
        for name, goal in self.goal.queues.items():
            sums = self.sums[name]
            unserved = goal.unserved(sums) if self.replications else 0
            found |= {(name, kind): own + unserved for kind, own in goal.shortfalls(sums).items()}
        return np.array([found[test] for test in self.goal.tests])

    def excess(self, margin: float = 0.0, lifts: Floats | None = None) -> Floats:
        """How far each test is missed in each block, with so many standard errors against it.

        At most 0 passes. The scale is logarithmic, so that agents act on it almost linearly.
        `lifts` raise the service level's target by so many log odds, for each queue and block.
        """
        goal, rows = self.goal, []
        worst = self.shortfalls + margin * self.errors
        for (name, kind), values in zip(goal.tests, worst, strict=True):
            limit = (
                (goal.max_occupancy or 1) if kind == OCCUPANCY else goal.queues[name].limits[kind]
            )
            row = _scaled(values, limit, kind) - _scaled(np.array(limit), limit, kind)
            if lifts is not None and kind == "service_level":
                lift = lifts[list(goal.queues).index(name)]
                row = np.where(values > 0, row + lift, row)
            rows.append(np.minimum(row, _HOPELESS))
        return np.array(rows)

    def met(self, queue: str) -> Flags:
        """The blocks in which the queue meets its targets."""
        own = [name == queue and kind != OCCUPANCY for name, kind in self.goal.tests]
        return np.asarray((self.excess()[own] <= 1e-6).all(axis=0))

    @cached_property
    def overrun_hours(self) -> Floats:
        """For each team, about how long its leavers spend finishing their calls."""
        goal = self.goal
        busy = self.busy_seconds[:, goal.blocks.edges[1:] - 1] / goal.center.interval
        calls = leavers(self.people) * busy / np.maximum(self.people, 1)
        return np.asarray((calls * goal.call_hours).sum(axis=1))

    @property
    def scheduled_hours(self) -> Floats:
        """For each team, the hours on duty."""
        return np.asarray(self.people @ self.goal.hours)

    @property
    def agent_hours(self) -> Floats:
        """For each team, both together."""
        return self.scheduled_hours + self.overrun_hours

    @property
    def cost(self) -> float:
        """Of all agent-hours."""
        return float(self.goal.costs @ self.agent_hours)


def _scaled(shortfalls: Floats, limit: float, kind: str) -> Floats:
    """Log odds of a share, or else the logarithm."""
    floor = max(_FLOOR * min(limit, 1 if kind == "asa" else 1 - limit), 1e-9)
    if kind in ("asa", "stranded"):
        return np.log(shortfalls + floor)
    shares = np.minimum(shortfalls, 1)
    odds = np.log((shares + floor) / (1 - shares + floor))
    return np.where(np.isinf(shortfalls), np.inf, odds)
