"""The result of `staff` for a center."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...model.arrays import Ints
from ...model.center import Center
from ...model.result import Result
from ...model.single_days import SingleDays
from ..goal import Amounts, Goal
from ..rostering import Rostering
from ..targets import Targets
from .goal import CenterGoal
from .outcome import Outcome
from .separate import Separate

_MEASURES = ("offered", "answered", "abandoned", "service_level", "asa", "abandon_rate")


@dataclass(frozen=True, eq=False, repr=False)
class CenterPlan(Result):
    """Agents for each team and block, with which every queue meets its targets."""

    outcome: Outcome
    apart: Separate
    rostering: Rostering
    confidence: float | None

    @property
    def goal(self) -> CenterGoal:
        """The blocks, and their tests."""
        return self.outcome.goal

    @cached_property
    def scenario(self) -> Center:
        """The center with the plan's agents, ready for `solve`, `simulate` or `validate`."""
        return self.goal.staffed(self.outcome.people)

    @property
    def agents(self) -> dict[str, Ints]:
        """For each team, its agents in each interval."""
        return dict(zip(self.scenario.teams, self.scenario.staffing, strict=True))

    @property
    def targets(self) -> dict[str, Targets]:
        """For each queue, what every block meets."""
        return {name: plan.targets for name, plan in self.apart.plans.items()}

    @property
    def block(self) -> float:
        """The length of a block in seconds. The last may be shorter."""
        return len(self.goal.blocks.intervals(0)) * self.goal.center.interval

    @property
    def agent_hours(self) -> float:
        """The hours on duty and the overrun together."""
        return float(self.outcome.agent_hours.sum())

    @property
    def cost(self) -> float:
        """Of those hours."""
        return self.outcome.cost

    @property
    def is_separate(self) -> bool:
        """Whether the plan is simply that of separate teams."""
        return self.apart.is_a_plan and np.array_equal(self.outcome.people, self.apart.people)

    @property
    def saving(self) -> float:
        """The share of the cost of separate teams that the plan saves."""
        return 0.0 if self.is_separate or not self.apart.cost else 1 - self.cost / self.apart.cost

    @property
    def single_days(self) -> dict[str, SingleDays]:
        """For each queue, the service levels of single days, if they are uncertain or asked for."""
        is_asked = self.confidence or self.goal.center.is_uncertain
        return {name: days for name, days in self.outcome.days.items() if is_asked and len(days)}

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """A row for each interval: the agents of each team, and the service level of each queue."""
        columns: dict[str, Any] = {"start": self.scenario.clock.labels()[:-1]}
        return self._wide(columns, self.scenario.staffing, self.outcome.amounts)

    @cached_property
    def blocks(self) -> pd.DataFrame:
        """The same, with a row for each block."""
        labels, edges = np.array(self.scenario.clock.labels()), self.goal.blocks.edges
        columns = {"start": labels[edges[:-1]], "end": labels[edges[1:]]}
        met = np.all([self.outcome.met(name) for name in self.goal.queues], axis=0)
        return self._wide(columns, self.outcome.people, self.outcome.sums).assign(met=met)

    def _wide(self, columns: dict[str, Any], agents: Ints, amounts: Any) -> pd.DataFrame:
        teams = dict(zip(self.scenario.teams, agents, strict=True))
        people = {t: {"agents": own} | self.rostering.people(own) for t, own in teams.items()}
        for kind in next(iter(people.values())):
            columns[kind] = sum(own[kind] for own in people.values())
            columns |= {f"{kind}_{team}": own[kind] for team, own in people.items()}
        measures = {name: goal.measures(amounts[name]) for name, goal in self.goal.queues.items()}
        for kind in ("offered", "service_level", "asa", "abandon_rate"):
            columns |= {f"{kind}_{queue}": own[kind] for queue, own in measures.items()}
        return pd.DataFrame(columns)

    @cached_property
    def teams(self) -> pd.DataFrame:
        """A row for each team: its hours and their cost."""
        found, center, rows = self.outcome, self.scenario, []
        for place, (name, team) in enumerate(center.teams.items()):
            duty, agents = found.scheduled_hours[place], center.staffing[place]
            people = self.rostering.summary(agents, center.interval)
            rows.append({
                "team": name,
                "skills": ", ".join(team.skills),
                "peak_agents": agents.max(),
                "scheduled_hours": duty,
                "agent_hours": found.agent_hours[place],
                **{key: hours for key, hours in people.items() if key.endswith("_hours")},
                "cost_per_hour": team.cost,
                "cost": team.cost * found.agent_hours[place],
                "occupancy": found.busy_seconds[place].sum() / 3600 / duty if duty else np.nan,
            })  # fmt: skip
        return pd.DataFrame(rows)

    @cached_property
    def queues(self) -> pd.DataFrame:
        """A row for each queue: what its callers meet over the whole period."""
        rows = []
        for name, goal in self.goal.queues.items():
            sums = self.outcome.sums[name]
            rows.append({
                "queue": name,
                **_totals(goal, sums),
                "lowest_service_level": np.fmin.reduce(goal.measures(sums)["service_level"]),
                "missed_blocks": int(np.count_nonzero(~self.outcome.met(name))),
                **(self.single_days[name].summary if name in self.single_days else {}),
                "separate_agent_hours": self.apart.plans[name].agent_hours,
            })  # fmt: skip
        return pd.DataFrame(rows)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row for this plan, and one for separate teams."""
        hours, cost = float(self.apart.agent_hours.sum()), self.apart.cost
        return pd.DataFrame({
            "method": ["calltide", "Separate teams"],
            "peak_agents": [p.sum(axis=0).max() for p in (self.outcome.people, self.apart.people)],
            "agent_hours": [self.agent_hours, self.agent_hours if self.is_separate else hours],
            "cost": [self.cost, self.cost if self.is_separate else cost],
        })  # fmt: skip

    @property
    def summary(self) -> dict[str, Any]:
        found, center = self.outcome, self.scenario
        each = list(found.sums.values())
        shared = set.intersection(*map(set, each))
        whole = {key: np.sum([own[key] for own in each], axis=0) for key in shared}
        return {
            "name": center.name,
            "cost": self.cost,
            "agent_hours": self.agent_hours,
            "scheduled_hours": float(found.scheduled_hours.sum()),
            "overrun_hours": float(found.overrun_hours.sum()),
            "peak_agents": int(found.people.sum(axis=0).max()),
            "missed_blocks": int(np.count_nonzero(~self.blocks["met"])),
            "separate_cost": float(self.comparison["cost"].iloc[1]),
            "saving": self.saving,
            **self.rostering.summary(center.staffing, center.interval),
            **({"confidence": self.confidence} if self.confidence else {}),
            "replications": found.replications,
            "blocks": len(self.goal.blocks),
            "block_seconds": self.block,
            "targets": {name: targets.given for name, targets in self.targets.items()},
            **_totals(self.goal.blocks, whole),
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in ("blocks", "teams", "queues", "comparison")}
        return {**tables, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def _totals(goal: Goal, sums: Amounts) -> dict[str, float]:
    measures = goal.measures({key: values.sum(keepdims=True) for key, values in sums.items()})
    return {
        key: float(measures[key][0]) for key in (*_MEASURES, "redials", "lost") if key in measures
    }
