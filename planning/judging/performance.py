"""What one staffing of the day achieves, block by block and in all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...analytic.chain.rules import day_of
from ...analytic.solution import Solution
from ...model.arrays import Flags, Ints
from ...simulation.simulate import Simulation
from ..goal import Amounts, Goal
from .overrun import Row, calls_overrunning, time_to_finish


@dataclass(frozen=True, eq=False)
class Performance:
    """One staffing of the day, solved exactly if that can be done."""

    solution: Solution | Simulation
    amounts: Amounts  # by interval
    blocks: dict[str, Any]  # columns, with a value for each block
    shortfalls: Amounts
    people: Ints  # in each slot
    cost: float | None  # if it is made of shifts

    @property
    def agents(self) -> Ints:
        """In each interval."""
        return self.solution.scenario.staffing

    @property
    def meets_all(self) -> bool:
        """Whether every block meets every target."""
        return bool(self.blocks["met"].all())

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


def performance_of(
    goal: Goal, solution: Solution | Simulation, row: Callable[[int], Row], amounts: Amounts,
    shortfalls: Amounts, met: Flags, people: Ints, cost: float | None,
) -> Performance:  # fmt: skip
    """`row` gives the distribution at a boundary, and `shortfalls` and `met` are by block."""
    day, measures = day_of(solution.scenario), goal.measures(goal.sums(amounts))
    calls = calls_overrunning(day, range(len(day.agents)), row)
    shown = ("offered", "service_level", "asa", "abandon_rate", "occupancy")
    blocks = {
        "agents": np.maximum.reduceat(day.agents, goal.edges[:-1]),
        **{name: measures[name] for name in shown},
        "overrun_hours": goal.summed(calls * time_to_finish(day)) / 3600,
        "met": met,
    }
    return Performance(solution, amounts, blocks, shortfalls, people, cost)
