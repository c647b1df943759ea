"""What `simulate` returns, for one queue and for a center."""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.center import Center
from ..model.center_tables import center_details, stacked
from ..model.clock import Clock
from ..model.progress import progress_bar
from ..model.result import Result
from ..model.scenario import Scenario
from ..model.single_days import USUAL_TARGET, SingleDays
from ..model.tallies import CenterTallies, Tallies
from ..model.values import Share
from .calls import Calls, as_call_log
from .counting import steps
from .estimates import Table, each_replication, estimate, estimate_team, single_days
from .replications import ENGINES
from .shapes import Shape, Shapes

_LOG_ROWS = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Runs(Result):
    """What the simulations of one queue and of a center have in common."""

    scenario: Scenario | Center
    seed: int
    replications: int
    engine: str
    replayed: int
    tallies: Tallies
    _: KW_ONLY
    every: float | None = None
    handle_times: Shapes = None
    patience_times: Shapes = None
    target: float = USUAL_TARGET

    @cached_property
    def times(self) -> Floats:
        """The moment of each column of `states`, in seconds from the start."""
        return steps(self.scenario, self.every or self.scenario.interval)

    @property
    def states(self) -> Ints:
        """Calls in the system at the start and at each step's end: a row per replication."""
        observed = self.tallies.observed
        return observed if self.every and observed is not None else self.tallies.states

    @property
    def mean(self) -> Floats:
        """The average of `states` over the replications."""
        return np.asarray(self.states.mean(axis=0))

    def quantiles(self, shares: Iterable[Share]) -> Ints:
        """A row for each share: the fewest calls that this share of replications stay within."""
        levels = [values.share("share", share) for share in shares]
        return np.asarray(np.quantile(self.states, levels, axis=0, method="inverted_cdf"))

    @cached_property
    def moments(self) -> pd.DataFrame:
        """A row for each of `times`: the mean calls in the system, with their 90% range."""
        clock, parts = self.scenario.clock, (len(self.times) - 1) // len(self.scenario)
        readings = (clock.seconds[:-1, None] + self.times[:parts]).ravel()
        labels = Clock(clock.first_date, np.append(readings, clock.seconds[-1])).labels()
        low, high = self.quantiles([0.05, 0.95])
        columns = {"mean_in_system": self.mean, "in_system_low": low, "in_system_high": high}
        return pd.DataFrame({"time": labels, "seconds": self.times} | columns)

    @property
    def intervals(self) -> pd.DataFrame:
        """A row for each interval. `_low` and `_high` are each measure's 95% confidence limits."""
        return self._estimates[0]

    @property
    def totals(self) -> dict[str, float]:
        """The same measures for the whole day."""
        return self._estimates[1]

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each replication: `offered`, `abandoned`, `service_level` and `asa`."""
        return each_replication(self.tallies, self.scenario)

    @cached_property
    def single_days(self) -> SingleDays:
        """The range of a single day's service level, and the chance of meeting `target`."""
        return single_days(self.tallies, self.scenario, self.target)

    @property
    def shapes(self) -> dict[str, str]:
        """The names of the shapes that were given, under "handle_times" and "patience_times"."""
        queues = self.scenario.queues if isinstance(self.scenario, Center) else ()
        given = {"handle_times": self.handle_times, "patience_times": self.patience_times}
        return {
            key: shapes.name
            if isinstance(shapes, Shape)
            else "; ".join(
                f"{one.name} for {queue}" for queue, one in zip(queues, shapes, strict=True)
            )
            for key, shapes in given.items()
            if shapes is not None
        }

    def call_log(self) -> pd.DataFrame:
        """A row for each call of each replication, simulated again from the seed."""
        return pd.concat(self.call_log_parts(), ignore_index=True)

    def call_log_parts(self, *, progress: bool = False) -> Generator[pd.DataFrame, None, None]:
        """The call log a few replications at a time, for one too large to hold."""
        day, simulator = self.scenario, ENGINES[self.engine]
        names = (list(day.queues), list(day.teams)) if isinstance(day, Center) else ()
        simulator = simulator.shaped(self.handle_times, self.patience_times)
        part: dict[int, Calls] = {}
        rows = 0
        with progress_bar("Listing the calls", self.replications, progress) as advance:
            for label, calls in enumerate(
                simulator.days(day, self.seed, range(self.replications)), 1
            ):
                part[label] = calls
                rows += len(calls.arrival) + 1
                if rows >= _LOG_ROWS or label == self.replications:
                    yield as_call_log(part, *names)
                    advance(len(part))
                    part, rows = {}, 0

    @cached_property
    def _estimates(self) -> Table:
        return estimate(self.tallies, self.scenario)

    @property
    def summary(self) -> dict[str, Any]:
        settings = ("replications", "seed", "engine", "replayed")
        return {
            "name": self.scenario.name,
            **{key: getattr(self, key) for key in settings},
            **self.shapes,
            **self.totals,
            **self.single_days.summary,
        }

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        moments = {"moments": self.moments} if self.every else {}
        return {"scenario": self.scenario.to_dict(), **moments}

    @property
    def inputs(self) -> tuple[Path, ...]:
        given = self.handle_times, self.patience_times
        shapes = [one for own in given for one in ([own] if isinstance(own, Shape) else own or ())]
        return (*self.scenario.inputs, *(path for one in shapes for path in one.inputs))


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Runs):
    """A day, simulated many times.

    Attributes:
        scenario: The day. For a queue of a center, its agents are all those who have its skill.
        seed: Gives the same calls again, on either engine and any number of workers.
        replications: How many times the day was simulated.
        engine: The one that was used: "simpy" or "compiled".
        replayed: How many replications were run on both engines and found to match.
        tallies: What was counted in each interval of each replication.
        every: The seconds between the columns of `states`, if that was asked for.
        target: The service level that single days are held against.
        center: The simulation of the whole center, if this is one of its queues.
    """

    scenario: Scenario
    _: KW_ONLY
    center: "CenterSimulation | None" = None

    def call_log_parts(self, *, progress: bool = False) -> Generator[pd.DataFrame, None, None]:
        """The call log a few replications at a time, for one too large to hold."""
        if self.center is None:
            yield from super().call_log_parts(progress=progress)
        else:
            for part in self.center.call_log_parts(progress=progress):
                yield part[part["queue"] == self.scenario.name]


@dataclass(frozen=True, eq=False)
class TeamSimulation:
    """What one team of a center did.

    Attributes:
        intervals: Its `agents`, the calls that it `answered`, and its `occupancy`, with limits.
        totals: The same measures for the whole day.
        answered: For each of its skills, the calls that it answers on the average day.
    """

    intervals: pd.DataFrame
    totals: dict[str, float]
    answered: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class CenterSimulation(Runs):
    """A center's day, simulated many times.

    It has what a `Simulation` has, for all queues together. `queues` and `teams` have the parts.
    """

    scenario: Center
    tallies: CenterTallies

    @cached_property
    def queues(self) -> Mapping[str, Simulation]:
        """Each queue's own result. Its agents are all those who have its skill."""
        return {name: self._queue(place, name) for place, name in enumerate(self.scenario.queues)}

    @cached_property
    def teams(self) -> Mapping[str, TeamSimulation]:
        """What each team did."""
        center, teams = self.scenario, {}
        for (name, team), agents in zip(center.teams.items(), center.staffing, strict=True):
            tallies = self.tallies.teams[name]
            means = dict(zip(center.queues, tallies.answered_by_queue.mean(axis=0), strict=True))
            answered = {skill: float(means[skill]) for skill in team.skills}
            teams[name] = TeamSimulation(*estimate_team(tallies, center, agents), answered)
        return teams

    @property
    def table(self) -> pd.DataFrame:
        """The intervals of one queue after another, with a `queue` column."""
        return stacked("queue", self.queues)

    @property
    def details(self) -> dict[str, Any]:
        return center_details(self)

    def _queue(self, place: int, name: str) -> Simulation:
        def own(shapes: Shapes) -> Shapes:
            return shapes[place] if isinstance(shapes, tuple) else shapes

        return Simulation(
            self.scenario.queue_day(name), self.seed, self.replications, self.engine, self.replayed,
            self.tallies.queues[name], every=self.every, handle_times=own(self.handle_times),
            patience_times=own(self.patience_times), target=self.target, center=self,
        )  # fmt: skip
