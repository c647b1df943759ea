"""The result of `staff`."""

import math
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analytic.formulas.approximations import NAMES
from ..model.arrays import Ints
from ..model.columns import MEASURES
from ..model.result import Result
from ..model.scenario import UNLIMITED, Scenario
from ..model.shift import clock_text
from .coverage import Coverage
from .goal import Goal
from .performance import Performance
from .targets import Targets

_USUAL_SETTINGS = {
    "shift_end": "finish", "answer_within": 20, "count_abandons": "against", "short_abandons": 0,
    "initial": 0,
}  # fmt: skip


def rostered(agents: Ints, shrinkage: float) -> Ints:
    """The people to roster so that `agents` are left. In fractions, as 21 / 0.7 is above 30."""
    present = 1 - Fraction(shrinkage).limit_denominator(10**9)
    return np.array([math.ceil(count / present) for count in agents.tolist()], np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """A staffing that meets the targets in every block, beside those of the Erlang formulas."""

    goal: Goal
    shrinkage: float
    performance: Performance
    rivals: dict[str, Performance]  # "erlang_c" and "erlang_a"
    coverage: Coverage | None = None
    lower_bound: float | None = None  # on the cost of any schedule that meets the targets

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
        day, results = self.scenario, self.performance.solution.intervals
        columns: dict[str, Any] = {
            "start": results["start"], "calls": day.calls, "agents": day.agents, "aht": day.aht,
        }  # fmt: skip
        if day.patience is not None:
            columns["patience"] = np.where(np.isinf(day.patience), np.nan, day.patience)
        if day.balk.any():
            columns["balk"] = day.balk
        if day.lines is not None:
            columns["lines"] = pd.Series(day.lines, dtype="Int64").mask(day.lines == UNLIMITED)
        settings = {key: getattr(day, key) for key in _USUAL_SETTINGS}
        columns |= {key: value for key, value in settings.items() if value != _USUAL_SETTINGS[key]}
        columns |= {"interval_seconds": day.interval, **self._rostered(self.agents)}
        return pd.DataFrame(columns | {name: results[name] for name in MEASURES})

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
        return pd.DataFrame(times | self._rostered(own["agents"]) | own | theirs)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row each for this plan, Erlang C's and Erlang A's, all judged by the exact model."""
        plans = {"calltide": self.performance} | {NAMES[m]: p for m, p in self.rivals.items()}
        return pd.DataFrame([{"method": name, **plan.figures} for name, plan in plans.items()])

    @cached_property
    def shifts(self) -> pd.DataFrame | None:
        """A row for each shift on each day, with the people who work it. None without shifts."""
        people, turns = self.performance.people, self.coverage.turns if self.coverage else []
        if people is None:
            return None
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
            **self._rostered(people),
            "cost_each": [shift.cost for shift in shifts],
            "cost": people * [shift.cost for shift in shifts],
        })  # fmt: skip
        return table.take(np.argsort(days, kind="stable")).reset_index(drop=True)

    def _rostered(self, agents: Ints) -> dict[str, Ints]:
        return {"rostered": rostered(agents, self.shrinkage)} if self.shrinkage else {}

    @property
    def summary(self) -> dict[str, Any]:
        hours = float(rostered(self.agents, self.shrinkage).sum() * self.scenario.interval / 3600)
        return {
            "name": self.scenario.name,
            **self.performance.figures,
            **({} if self.lower_bound is None else {"lower_bound": self.lower_bound}),
            **({"shrinkage": self.shrinkage, "rostered_hours": hours} if self.shrinkage else {}),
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
        return {**shifts, **tables, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs
