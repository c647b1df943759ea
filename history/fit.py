"""From a log of single calls to a scenario, with the evidence for each of its numbers."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.arrays import Floats
from ..model.call_log import FATES, CallLog
from ..model.result import Result
from ..model.scenario import Scenario
from . import caveats, estimates, on_duty
from .assumptions import Check, check_assumptions
from .demand import Demand
from .estimates import UNKNOWN, Estimate
from .periods import Counts, Periods, count_calls

_ERRORS = ("volume_error", "period_error")


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A scenario estimated from a call log.

    Attributes:
        scenario: The chosen day, or the average of the chosen days.
        intervals: The scenario's series, and what the log shows of each interval.
        totals: What happened, summed over all the chosen days.
        aht, patience, balk, daily_calls: Estimates with their confidence limits.
        demand: Such estimates of `volume_error`, `period_error`, `redial` and `redial_after`.
        availability_estimate: The same for the share of the agents' presence that serves calls.
        staffing: The method that gave the scenario's agents.
        agents: The mean agents in each interval, with a column for each method the log allows.
        checks: How the log compares with each assumption of the model.
        days: The names of the chosen days.
        history: The calls as they were read.
    """

    scenario: Scenario
    intervals: pd.DataFrame
    totals: dict[str, float]
    aht: Estimate
    patience: Estimate
    balk: Estimate
    daily_calls: Estimate
    demand: Demand
    availability_estimate: Estimate
    staffing: str
    agents: pd.DataFrame
    checks: dict[str, Check]
    days: list[str]
    history: CallLog

    @property
    def availability(self) -> float | None:
        """For `staff`. None if the log names no agents, or hardly anyone waited."""
        return self.availability_estimate.entries("share")["share"]

    @property
    def agent_hours(self) -> dict[str, float]:
        """The agents' time in a day, by each method."""
        hours = self.agents.sum() * self.scenario.interval / 3600
        return {str(method): float(total) for method, total in hours.items()}

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "name": self.scenario.name,
            "log_format": self.history.format,
            "days": len(self.days),
            **self.totals,
            **self.daily_calls.entries("daily_calls"),
            **self.aht.entries("aht"),
            **self.patience.entries("patience"),
            **self.balk.entries("balk"),
            **self.demand.entries,
            **self.availability_estimate.entries("availability"),
            "confidence": estimates.CONFIDENCE,
            "staffing": self.staffing,
            "agent_hours": self.agent_hours,
            "dropped": dict(self.history.dropped),
            "unused_columns": list(self.history.unused),
            "notes": list(self.scenario.notes),
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        checks = pd.DataFrame(
            [(name, c.finding, c.size, c.p_value, c.gap) for name, c in self.checks.items()],
            columns=["assumption", "finding", "size", "p_value", "gap"],
        )
        return {"assumptions": checks, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def fit_periods(
    periods: Periods, answer_within: float, staffing: str | None, serving: on_duty.Serving | None
) -> Fit:
    """Estimate the average of these days. With no `serving`, the best plain count stands in."""
    history, counts = periods.history, count_calls(periods, answer_within)
    methods = on_duty.methods(history, first=staffing)
    agents = pd.DataFrame({m: on_duty.agents_on_duty(periods, m).mean(axis=0) for m in methods})
    if serving:
        place = len(methods) if staffing in methods else 0
        agents.insert(place, on_duty.CALIBRATED, serving.agents)
    method, demand = agents.columns[0], Demand.of(periods)
    calls, fewest, most = estimates.volume(periods.total(demand.first_try))
    scenario = Scenario(
        interval=periods.interval,
        calls=calls,
        agents=on_duty.whole_agents(agents[method].to_numpy(), counts.answered.mean(axis=0)),
        **estimates.behaviour(counts.pooled(), history.name),
        **demand.keys,
        lines=on_duty.line_limit(periods),
        answer_within=answer_within,
        initial=round(on_duty.in_system(history, periods.edges[:, 0]).mean()),
        name=_name(periods),
        start=_start(periods),
        inputs=history.inputs,
    )
    notes = (
        *caveats.of_log(periods, counts, method),
        *caveats.of_fit(periods, counts, scenario),
    )
    handles = periods.calls.handle[~np.isnan(periods.calls.handle)]
    daily_calls = counts.offered.sum(axis=1)
    whole_days = np.where(caveats.cut_off(periods), np.nan, daily_calls)
    return Fit(
        scenario=scenario.replace(notes=notes),
        intervals=_intervals(scenario, counts.pooled(), fewest, most),
        totals=_totals(counts, handles),
        aht=estimates.handle_time(handles, counts),
        patience=estimates.patience(counts),
        balk=estimates.balking(counts),
        daily_calls=Estimate(*(float(x[0]) for x in estimates.volume(daily_calls[:, None]))),
        demand=demand,
        availability_estimate=serving.availability if serving else UNKNOWN,
        staffing=method,
        agents=agents,
        checks=check_assumptions(periods, scenario.aht, whole_days),
        days=periods.labels,
        history=history,
    )


def _name(periods: Periods) -> str:
    history, days = periods.history, len(periods.days)
    if days > 1:
        return f"{history.name}, average of {days:,} {history.day_word}s"
    if history.dates or len(history.days) == 1:
        return history.name
    return f"{history.name}, {history.day_word} {periods.labels[0]}"


def _start(periods: Periods) -> str | list[str] | None:
    history = periods.history
    if history.simulated:
        return None
    if not history.dates or len(periods.days) > 1:
        return periods.starts[0]
    starts = [f"{periods.labels[0]} {start}" for start in periods.clock_times(0)]
    return starts if periods.days[0] in history.clock_changes else starts[0]


def _intervals(scenario: Scenario, pooled: Counts, fewest: Floats, most: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "start": scenario.clock.labels()[:-1],
            "calls": scenario.calls,
            "calls_low": fewest,
            "calls_high": most,
            "agents": scenario.staffing,
            "aht": scenario.aht,
            **{key: getattr(scenario, key) for key in _ERRORS if getattr(scenario, key).any()},
            "logged": pooled.offered.astype(int),
            **{f"logged_{name}": values for name, values in pooled.measures().items()},
        }
    )


def _totals(counts: Counts, handles: Floats) -> dict[str, float]:
    whole = counts.pooled().pooled()
    spread = handles.std(ddof=1) if len(handles) > 1 else math.nan
    return {
        **{name: int(getattr(whole, name)) for name in ("offered", *FATES)},
        **{name: float(value) for name, value in whole.measures().items()},
        "aht_cv": float(spread / handles.mean()),
    }
