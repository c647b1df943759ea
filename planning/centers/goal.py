"""What every queue and team of a center must meet in every block, and what agents cost."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...model.arrays import Flags, Floats, Ints
from ...model.center import Center
from ...model.limits import MAX_AGENTS
from ...model.values import Duration
from ..goal import Goal, goal_of
from ..reach import ample_agents
from ..targets import Targets

OCCUPANCY = "max_occupancy"
_USUAL_OCCUPANCY = 0.8  # for the search's price of a leaver


@dataclass(frozen=True, eq=False)
class CenterGoal:
    """`people` always has a row for each team and a column for each block."""

    center: Center
    queues: Mapping[str, Goal]
    max_occupancy: float | None  # of each team

    @property
    def blocks(self) -> Goal:
        """Any queue's goal, from which to read the blocks."""
        return next(iter(self.queues.values()))

    @cached_property
    def tests(self) -> list[tuple[str, str]]:
        """What a block must pass: a queue's or team's name, and the kind of shortfall."""
        own = [
            (name, kind)
            for name, goal in self.queues.items()
            for kind in goal.limits
            if kind != "stranded" or goal.closing.any()
        ]
        return own + [(team, OCCUPANCY) for team in self.center.teams if self.max_occupancy]

    @cached_property
    def skills(self) -> Flags:
        """For each queue and team, whether the team serves it."""
        teams = self.center.teams.values()
        return np.array([[queue in team.skills for team in teams] for queue in self.queues])

    @cached_property
    def helps(self) -> Flags:
        """For each test and team, whether enough of the team's agents must pass it."""
        return np.array([
            [name == team if kind == OCCUPANCY else name in own.skills
             for team, own in self.center.teams.items()]
            for name, kind in self.tests
        ])  # fmt: skip

    @cached_property
    def costs(self) -> Floats:
        """Of an agent-hour in each team."""
        return np.array([team.cost for team in self.center.teams.values()], float)

    @cached_property
    def hours(self) -> Floats:
        """The length of each block."""
        return np.asarray(np.diff(self.blocks.edges) * self.center.interval / 3600)

    @cached_property
    def call_hours(self) -> Floats:
        """For each team and block, the mean handle time of its queues as the block ends."""
        last, days = self.blocks.edges[1:] - 1, self.center.queues.values()
        aht = np.array([day.aht[last] for day in days])
        load = np.array([day.load[last] for day in days]) + 1e-9
        return np.asarray((self.skills.T @ (aht * load)) / (self.skills.T @ load) / 3600)

    @cached_property
    def leaving_costs(self) -> Floats:
        """Of the call that an agent finishes who leaves a team at a block's end.

        Without it, a plan would swap teams at every boundary to get that work for nothing.
        """
        return np.asarray(_USUAL_OCCUPANCY * self.costs[:, None] * self.call_hours)

    @cached_property
    def scale(self) -> Floats:
        """For each block, about how many agents take service from poor to good."""
        load = sum(goal.summed(goal.scenario.load) for goal in self.queues.values())
        return np.asarray(np.sqrt(load / np.diff(self.blocks.edges) + 1))

    @cached_property
    def ample(self) -> Ints:
        """For each team, so many agents that more would change nothing."""
        each = np.array([ample_agents(goal) for goal in self.queues.values()])
        needed = each @ self.skills / (self.max_occupancy or 1)
        return np.asarray(np.minimum(needed, MAX_AGENTS), np.int64)

    def agents(self, people: Ints) -> Ints:
        """A row for each team, and a column for each interval."""
        return np.repeat(people, np.diff(self.blocks.edges), axis=1)

    def staffed(self, people: Ints) -> Center:
        """The center with these agents."""
        return self.center.with_agents(
            dict(zip(self.center.teams, self.agents(people), strict=True))
        )

    def price(self, people: Ints) -> float:
        """What the search makes as small as it can."""
        return float(
            self.costs @ people @ self.hours + (self.leaving_costs * leavers(people)).sum()
        )


def leavers(people: Ints) -> Ints:
    """Those who go at the end of each block."""
    return np.asarray(np.maximum(-np.diff(people, append=0), 0))


def center_goal(
    center: Center, targets: Mapping[str, Targets], block: Duration | None
) -> CenterGoal:
    """Occupancy is asked of teams, and the other targets of queues."""
    queues = {
        name: goal_of(day, replace(targets[name], max_occupancy=None), block)
        for name, day in center.queues.items()
    }
    return CenterGoal(center, queues, next(iter(targets.values())).max_occupancy)
