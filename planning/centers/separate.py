"""Each queue with agents of its own: where the search starts, and what its plan must beat."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.errors import InputError, TargetError, shown
from ..plan import Plan
from ..request import Request
from ..staff import staff
from .goal import CenterGoal
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Separate:
    """A plan of one queue for each, at the cost of the cheapest team that has the skill."""

    goal: CenterGoal
    plans: Mapping[str, Plan]

    @property
    def teams(self) -> Ints:
        """For each queue, that team. Among equals, the one with the fewest skills."""
        goal = self.goal
        order = np.lexsort((goal.skills.sum(axis=0), goal.costs))
        return np.asarray(order[goal.skills[:, order].argmax(axis=1)])

    @property
    def people(self) -> Ints:
        """Those plans' agents, in those teams."""
        return self._in_teams([plan.performance.people for plan in self.plans.values()])

    @property
    def agent_hours(self) -> Floats:
        """For each queue."""
        return np.array([plan.agent_hours for plan in self.plans.values()])

    @property
    def cost(self) -> float:
        """Of all agent-hours."""
        return float(self.goal.costs[self.teams] @ self.agent_hours)

    @property
    def is_a_plan(self) -> bool:
        """Whether the center with `people` really is these queues, each by itself."""
        goal, center = self.goal, self.goal.center
        apart = (goal.skills.sum(axis=0)[self.teams] == 1).all()
        return bool(apart and (center.shared.lines is None or len(center.queues) == 1))

    def outcome(self) -> Outcome:
        """For a center of which `is_a_plan` holds."""
        plans, each = self.plans, {n: plan.performance for n, plan in self.plans.items()}
        busy = self._in_teams([own.amounts["busy_seconds"] for own in each.values()])
        days = {name: plan.single_days for name, plan in plans.items() if plan.tells_of_days}
        amounts = {name: own.amounts for name, own in each.items()}
        simulated = [plan.judge.replications for plan in plans.values() if plan.judge.replications]
        return Outcome(self.goal, self.people, amounts, busy, min(simulated, default=0), days=days)

    def _in_teams(self, rows: list[np.ndarray]) -> np.ndarray:
        return np.asarray((np.arange(len(self.goal.costs))[:, None] == self.teams) @ np.array(rows))


def separate(goal: CenterGoal, requests: Mapping[str, Request]) -> Separate:
    """Each queue has all of the center's lines."""
    plans = {}
    for name, day in goal.center.queues.items():
        with about(name):
            plans[name] = staff(day, requests[name])
    return Separate(goal, plans)


@contextmanager
def about(queue: str) -> Iterator[None]:
    """Let a refusal name its queue."""
    try:
        yield
    except (InputError, TargetError) as error:
        raise type(error)(f"In the queue {shown(queue)}: {error}") from None
