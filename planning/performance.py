"""How a staffing really performs, by a plain `solve` that owes nothing to the search."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analytic.chain.rules import day_of
from ..analytic.solution import Solution
from ..analytic.solver import solve
from ..model.arrays import Ints
from .coverage import Coverage
from .goal import Goal
from .overrun import calls_overrunning, time_to_finish

_SOLVER_ERROR = 1e-7  # two solutions of one day may differ by this much


@dataclass(frozen=True, eq=False)
class Performance:
    """One staffing of the day, solved exactly."""

    solution: Solution
    blocks: dict[str, Any]  # columns, with a value for each block
    people: Ints | None  # on each turn, if it is made of shifts
    cost: float | None

    @property
    def scheduled_hours(self) -> float:
        """The hours on duty."""
        scenario = self.solution.scenario
        return float(scenario.staffing.sum() * scenario.interval / 3600)

    @property
    def overrun_hours(self) -> float:
        """The hours spent on calls after a shift, or the day, has ended."""
        return float(self.blocks["overrun_hours"].sum())

    @property
    def agent_hours(self) -> float:
        """Both together."""
        return self.scheduled_hours + self.overrun_hours

    @property
    def figures(self) -> dict[str, Any]:
        """What plans are compared by."""
        levels = self.blocks["service_level"]
        return {
            "agent_hours": self.agent_hours,
            "scheduled_hours": self.scheduled_hours,
            "overrun_hours": self.overrun_hours,
            **({} if self.cost is None else {"cost": self.cost}),
            "peak_agents": int(self.blocks["agents"].max()),
            "missed_blocks": int(np.count_nonzero(~self.blocks["met"])),
            "service_level": self.solution.totals["service_level"],
            "lowest_service_level": float(np.fmin.reduce(levels)),
        }


def performance_of(goal: Goal, staffing: Ints, coverage: Coverage | None) -> Performance:
    """`staffing` is the agents in each interval, or with `coverage` the people on each turn."""
    agents = coverage.agents(staffing) if coverage else staffing
    solution = solve(goal.scenario.replace(agents=agents))
    day, sums = day_of(solution.scenario), goal.sums(solution)
    calls = calls_overrunning(day, range(len(agents)), lambda i: solution.row(i + 1))
    measures = goal.measures(sums)
    shown = ("offered", "service_level", "asa", "abandon_rate", "occupancy")
    blocks = {
        "agents": np.maximum.reduceat(agents, goal.edges[:-1]),
        **{name: measures[name] for name in shown},
        "overrun_hours": goal.summed(calls * time_to_finish(day)) / 3600,
        "met": ~goal.missed(sums, allowance=_SOLVER_ERROR),
    }
    if coverage:
        return Performance(solution, blocks, staffing, float(coverage.costs @ staffing))
    return Performance(solution, blocks, None, None)
