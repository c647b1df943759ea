"""The result of `staff`."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analytic.formulas.approximations import NAMES
from ..model.arrays import Ints
from ..model.columns import MEASURES, REDIAL_MEASURES
from ..model.result import Result
from ..model.scenario import Scenario
from ..model.shift import clock_text
from ..model.single_days import USUAL_TARGET, SingleDays
from .confidence.assurance import Assurance
from .confidence.steps import steps_table
from .confidence.trials import each_day, even_design, standard_error
from .coverage import Coverage
from .erlang_plans import METHODS, erlang_plan
from .goal import Goal
from .judging.judge import Judge
from .judging.performance import Performance
from .rostering import Rostering
from .scenario_table import scenario_table
from .search.schedule import cover
from .targets import Targets


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """A staffing that meets the targets in every block, beside those of the Erlang formulas."""

    judge: Judge
    rostering: Rostering
    performance: Performance
    base: Performance  # the plan for the blocks' targets alone, before any confidence
    is_tight: bool  # whether the exact model has found that `base` has nobody to spare
    lower_bound: float | None = None  # on the cost of any schedule that meets the targets
    assurance: Assurance | None = None

    @property
    def goal(self) -> Goal:
        """The day's blocks, and their test."""
        return self.judge.goal

    @property
    def coverage(self) -> Coverage | None:
        """The shifts that could be worked, if the plan is made of shifts."""
        return self.judge.slots if isinstance(self.judge.slots, Coverage) else None

    @property
    def shrinkage(self) -> float:
        """The share of paid time away from the phones."""
        return self.rostering.shrinkage

    @property
    def confidence(self) -> float | None:
        """The share of days that meet the service level as a whole, if one was asked for."""
        return self.assurance.confidence if self.assurance else None

    @property
    def tells_of_days(self) -> bool:
        """Whether summaries speak of single days, which takes a simulation."""
        is_asked = self.assurance is not None or self.scenario.is_uncertain
        return is_asked and bool(self.scenario.calls.any())

    @cached_property
    def single_days(self) -> SingleDays:
        """The service levels of single days under this plan, on seeds that did not choose it."""
        return self.assurance.days if self.assurance else self._days_of(self.performance)

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each day with calls: the range of its service level, and its chance."""
        labels = np.array(self.scenario.clock.labels())
        starts = labels[np.unique(self.scenario.day_numbers, return_index=True)[1]]
        hours = np.bincount(self.scenario.day_numbers, self.agents) * self.scenario.interval / 3600
        return pd.DataFrame([
            {"start": start, "scheduled_hours": own, **day.summary}
            | {"day_chance_error": standard_error(day)}
            for start, own, day in zip(starts, hours, each_day(self.single_days), strict=True)
            if len(day)
        ])  # fmt: skip

    @cached_property
    def steps(self) -> pd.DataFrame | None:
        """What each step of confidence would cost. None without a service level, or calls."""
        if self.targets.service_level is None or not len(self.single_days):
            return None
        is_base = self.performance is self.base
        days = each_day(self.single_days if is_base else self._days_of(self.base))
        own = None if is_base or not self.confidence else (self.confidence, self.performance)
        return steps_table(self.judge, self.base, min(d.chance() for d in days if len(d)), own)

    def _days_of(self, staffing: Performance) -> SingleDays:
        day, target = staffing.solution.scenario, self.targets.service_level or USUAL_TARGET
        return even_design(day).run(day, target, self.judge.sampler, "single days")

    @cached_property
    def rivals(self) -> dict[str, Performance]:
        """The plans of "erlang_c" and "erlang_a", judged as this one is."""
        plans = {method: erlang_plan(self.goal, method) for method in METHODS}
        if coverage := self.coverage:
            plans = {m: cover(coverage, self.goal.spread(own)).people for m, own in plans.items()}
        judge = self.judge.afresh(0).roughly()
        return {method: judge(people) for method, people in plans.items()}

    @cached_property
    def rival_chances(self) -> dict[str, float]:
        """For each of `rivals`, the share of single days that reach the service level."""
        return {method: self._days_of(rival).chance() for method, rival in self.rivals.items()}

    @property
    def scenario(self) -> Scenario:
        """The day with the plan's agents, ready for `solve`, `simulate` or `validate`."""
        return self.performance.solution.scenario

    @property
    def targets(self) -> Targets:
        """What every block meets."""
        return self.goal.targets

    @property
    def block(self) -> float:
        """The length of a block in seconds. The last may be shorter."""
        return len(self.goal.intervals(0)) * self.scenario.interval

    @property
    def agents(self) -> Ints:
        """The agents in each interval."""
        return self.scenario.staffing

    @property
    def agent_hours(self) -> float:
        """The hours on duty and the overrun together."""
        return self.performance.agent_hours

    @property
    def cost(self) -> float | None:
        """Of the shifts, if the plan is made of shifts."""
        return self.performance.cost

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """A row for each interval: the whole scenario, then what its callers meet."""
        results = self.performance.solution.intervals
        measures = MEASURES + REDIAL_MEASURES * (self.scenario.redial > 0)
        people = self.rostering.people(self.agents)
        return scenario_table(self.scenario).assign(**people, **{m: results[m] for m in measures})

    @cached_property
    def blocks(self) -> pd.DataFrame:
        """A row for each block. Where shifts change within one, `agents` is its highest."""
        labels, edges = np.array(self.scenario.clock.labels()), self.goal.edges
        own = self.performance.blocks
        times = {"start": labels[edges[:-1]], "end": labels[edges[1:]], "agents": own["agents"]}
        theirs = {
            f"{method}_{name}": rival.blocks[name]
            for method, rival in self.rivals.items()
            for name in ("agents", "service_level", "met")
        }
        return pd.DataFrame(times | self.rostering.people(own["agents"]) | own | theirs)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row each for this plan, Erlang C's and Erlang A's, all judged alike."""
        plans = {"calltide": self.performance} | {NAMES[m]: p for m, p in self.rivals.items()}
        table = pd.DataFrame([{"method": name, **plan.figures} for name, plan in plans.items()])
        if self.tells_of_days and self.targets.service_level:
            table["day_chance"] = [self.single_days.chance(), *self.rival_chances.values()]
        return table

    @cached_property
    def shifts(self) -> pd.DataFrame | None:
        """A row for each shift on each day, with the people who work it. None without shifts."""
        if self.coverage is None:
            return None
        people, turns = self.performance.people, self.coverage.turns
        first, days = self.scenario.clock.first_date, [turn.day for turn in turns]
        dates = [str(first + timedelta(day)) if first else f"day {day + 1}" for day in days]
        shifts = [turn.shift for turn in turns]
        table = pd.DataFrame({
            **({"day": dates} if any(days) else {}),
            "name": [shift.name for shift in shifts],
            "start": [clock_text(shift.start) for shift in shifts],
            "end": [clock_text(shift.end) for shift in shifts],
            "breaks": [shift.breaks_text for shift in shifts],
            "people": people,
            **self.rostering.people(people),
            "cost_each": [shift.cost for shift in shifts],
            "cost": people * [shift.cost for shift in shifts],
        })  # fmt: skip
        return table.take(np.argsort(days, kind="stable")).reset_index(drop=True)

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.scenario.name,
            **self.performance.figures,
            **({} if self.lower_bound is None else {"lower_bound": self.lower_bound}),
            **self.rostering.summary(self.agents, self.scenario.interval),
            **({"confidence": self.confidence} if self.confidence else {}),
            **(self.single_days.summary if self.tells_of_days else {}),
            "blocks": len(self.goal),
            "block_seconds": self.block,
            "targets": self.targets.given,
            **self.performance.solution.totals,
            **{method: rival.figures for method, rival in self.rivals.items()},
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        shifts = {} if self.shifts is None else {"shifts": self.shifts}
        tables = {"blocks": self.blocks, "comparison": self.comparison}
        if self.tells_of_days:
            tables |= {"days": self.days} | ({} if self.steps is None else {"steps": self.steps})
        return {**shifts, **tables, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs
