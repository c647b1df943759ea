"""From a log with queues and agents to a center."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.center import Center
from ..model.errors import InputError
from ..model.limits import MAX_QUEUES, SHORTEST_DURATION
from ..model.result import Result
from . import estimates, on_duty
from .estimates import UNKNOWN, Estimate
from .fit import Fit
from .periods import Counts, Periods, count_calls
from .teams import Teams, find_teams

_PRIOR_HANG_UPS = 5  # with the whole center's patience, so that a small queue's stays near it
_OF_ONE_QUEUE = re.compile("^Staffing |queues were taken as one")  # notes that a center outdates
_COMPARED = ("service_level", "abandon_rate", "asa")


@dataclass(frozen=True, eq=False, repr=False)
class CenterFit(Result):
    """A center estimated from a call log.

    Attributes:
        scenario: The chosen day, or the average of the chosen days.
        queues: For each queue: its estimates, what happened (`logged_`), and what a simulation of
            `scenario` gives (`simulated_`).
        teams: For each team: its people, its agent-hours in `scenario`, and its skills.
        availability_estimate: The share of the agents' presence that serves calls, with limits.
        whole: The fit of all queues as one, with the checks of the model's assumptions.
    """

    scenario: Center
    queues: pd.DataFrame
    teams: pd.DataFrame
    availability_estimate: Estimate
    whole: Fit

    @property
    def availability(self) -> float | None:
        """For `staff`. None if the log cannot show it."""
        return self.availability_estimate.entries("share")["share"]

    @property
    def summary(self) -> dict[str, Any]:
        levels, calls = self.queues["simulated_service_level"].fillna(0), self.queues["calls"]
        misses = (levels - self.queues["logged_service_level"]).abs()
        return self.whole.summary | {
            "queues": len(self.queues),
            "teams": len(self.teams),
            **self.availability_estimate.entries("availability"),
            "simulated_service_level": float(np.average(levels, weights=calls)),
            "queue_error": float(np.average(misses, weights=calls)),
            "notes": list(self.scenario.notes),
        }

    @property
    def table(self) -> pd.DataFrame:
        """One queue's intervals after another's: a forecast with a queue column."""
        starts = self.scenario.clock.labels()[:-1]
        tables = (
            pd.DataFrame({"queue": name, "start": starts, "calls": queue.calls, "aht": queue.aht})
            for name, queue in self.scenario.queues.items()
        )
        return pd.concat(tables, ignore_index=True)

    @property
    def details(self) -> dict[str, Any]:
        return {"queues": self.queues, "teams": self.teams, "scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


@dataclass(frozen=True, eq=False)
class Draft:
    """A center's queues and teams, before it is known how much of their presence serves calls."""

    whole: Fit
    counts: dict[str, Counts]  # of each queue
    center: Center  # with no agents
    teams: Teams

    @staticmethod
    def of(periods: Periods, whole: Fit) -> "Draft":
        history, calls, day = periods.history, periods.calls, whole.scenario
        presence, places = on_duty.Presence.of(history), np.unique(calls.queue)
        if presence is None or len(places) < 2:
            lack = "has calls in only one queue" if presence else "does not name its agents"
            raise InputError(
                f"{history.name} {lack}, so it cannot give a center. If it has a column of queues "
                "and one of agents, name them with --map queue=NAME --map agent=NAME."
            )
        if len(places) > MAX_QUEUES:
            raise InputError(
                f"{history.name} has {len(places):,} queues, above a center's limit of "
                f"{MAX_QUEUES}. Choose some with --queue A,B."
            )
        names = [name.strip() or "(no queue)" for name in history.queues]
        counts, queues = {}, {}
        for place in places:
            own = replace(history, calls=history.calls.where(history.calls.queue == place))
            counts[names[place]] = count_calls(replace(periods, history=own), day.answer_within)
            first_tries = periods.total(whole.demand.first_try * (calls.queue == place))
            queues[names[place]] = {"calls": first_tries.mean(axis=0)} | _behaviour(
                counts[names[place]].pooled(), whole
            )
        teams = find_teams(periods, presence)
        skills = [[names[queue] for queue in own] for own in teams.skills]
        shared = {key: day.to_dict().get(key) for key in ("start", "lines", "answer_within")}
        center = Center(
            day.interval, queues,
            {f"team {number}": {"skills": own} for number, own in enumerate(skills, 1)},
            "longest", name=day.name, inputs=day.inputs, **whole.demand.keys,
            **{key: value for key, value in shared.items() if value is not None},
        )  # fmt: skip
        return Draft(whole, counts, center, teams)

    def staffed(self, serving: on_duty.Serving | None) -> Center:
        """The center of the average day."""
        agents = on_duty.whole_teams(serving.agents if serving else self.teams.present.mean(axis=0))
        notes = [
            *(note for note in self.whole.scenario.notes if not _OF_ONE_QUEUE.search(note)),
            "Teams were inferred from the queues that each agent served. The log does not show "
            "priorities, so a free agent takes the caller who has waited longest.",
            *(["Every agent present counts as taking calls."] if serving is None else []),
        ]
        teams = dict(zip(self.center.teams, agents, strict=True))
        return self.center.with_agents(teams).replace(notes=notes)

    def result(
        self, serving: on_duty.Serving | None, simulated: Mapping[str, Mapping[str, float]]
    ) -> CenterFit:
        """`simulated` holds each queue's totals in a simulation of `staffed`."""
        center, queues = self.staffed(serving), []
        for name, queue in center.queues.items():
            logged, own = self.counts[name].pooled().pooled(), simulated[name]
            own = {**own, "abandon_rate": own["abandoned"] / (own["offered"] or np.nan)}
            queues.append(
                {
                    "queue": name,
                    "calls": queue.calls.sum(),
                    "aht": np.average(queue.aht, weights=queue.calls + 1e-9),
                    "patience": np.nan if queue.patience is None else queue.patience[0],
                    **{f"logged_{key}": float(logged.measures()[key]) for key in _COMPARED},
                    **{f"simulated_{key}": own[key] for key in _COMPARED},
                }
            )
        teams = {
            "team": list(center.teams),
            "people": self.teams.people,
            "agent_hours": center.staffing.sum(axis=1) * center.interval / 3600,
            "skills": [", ".join(team.skills) for team in center.teams.values()],
        }
        availability = serving.availability if serving else UNKNOWN
        table = pd.DataFrame(queues).sort_values("calls", ascending=False, ignore_index=True)
        return CenterFit(center, table, pd.DataFrame(teams), availability, self.whole)


def _behaviour(pooled: Counts, whole: Fit) -> dict[str, Any]:
    """A queue's own keys, with the whole center's where its few calls show little."""
    day = whole.scenario
    keys: dict[str, Any] = {"aht": day.aht, "balk": day.balk}
    if pooled.handle.any():
        keys = estimates.behaviour(pooled, day.name)
    if day.patience is not None:
        waited = pooled.wait.sum() + _PRIOR_HANG_UPS * day.patience[0]
        keys["patience"] = max(
            waited / (pooled.abandoned.sum() + _PRIOR_HANG_UPS), SHORTEST_DURATION
        )
    return keys
