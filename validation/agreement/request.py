"""What was asked of `validate`: how strict it is, when it looks, and what it judges."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...analytic.sizing import steps_in
from ...analytic.solver import TOLERANCE, UNCERTAIN_TOLERANCE, solve
from ...files.records.calls.replications import LogSource
from ...model.center import Center
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...model.tallies import Tallies
from ...model.values import Duration
from ...simulation.day import queues_of
from ...simulation.simulate import simulate
from ...simulation.sizes import MAX_CELLS, cells, check_size
from ..faults import Fault
from .evidence import SOLVER_SHARE, replications_to_decide
from .log_tallies import tally_log
from .moments import Moments, after_changes, at_every

_MOST_MOMENTS = 100_000


class Sample(NamedTuple):
    """Simulated days, calltide's own result if it made them, and how a log of them was read."""

    tallies: Any
    simulation: Any = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    """The checked arguments of `validate`."""

    seed: int
    margin: float = 0.05
    alpha: float = 0.01
    replications: int | None = None
    against: Scenario | Center | Fault | None = None
    every: Duration | None = None
    log: LogSource | None = None
    engine: str = "auto"
    workers: int | None = None
    scheduler: str | None = None
    progress: bool = False
    exact: Any = None  # the day's `solved`, for one who judges it many times

    @property
    def source(self) -> dict[str, Any]:
        """What a result records of where its simulated days came from."""
        if self.log is None:
            return {"seed": self.seed, "against": self.against}
        path = Path(self.log).expanduser() if isinstance(self.log, str | os.PathLike) else None
        return {"log": path, "is_of_log": True}

    def moments(self, day: Scenario | Center) -> Moments:
        """When the calls in the system are compared."""
        queues = queues_of(day)
        if self.every is None:
            return after_changes(queues)
        moments = at_every(queues[0], steps_in(queues[0], self.every))
        if len(moments) > _MOST_MOMENTS:
            raise InputError(
                f"every makes {len(moments):,} moments to compare, above the limit of "
                f"{_MOST_MOMENTS:,}. Give a longer one, or leave it out."
            )
        return moments

    def solved(self, day: Scenario | Center, moments: Moments) -> Any:
        """The exact answer, at the usual tolerance unless that would use up much of the margin."""
        if self.exact is not None:
            return self.exact
        allowed = SOLVER_SHARE * self.margin
        usual = UNCERTAIN_TOLERANCE if day.is_uncertain else TOLERANCE
        tolerance = allowed if allowed < 0.99 * usual else None
        if isinstance(day, Scenario):
            return solve(day, tolerance, kernel="auto", every=moments.every, progress=self.progress)
        from ...analytic.centers.solver import solve_center

        return solve_center(day, tolerance, every=moments.every, progress=self.progress)

    def count(
        self, days: Iterable[Scenario | Center], moments: Moments, queues: int, twice: bool = False
    ) -> int:
        """The replications of each day, to compare so many `queues`, perhaps simulated `twice`."""
        count = self.replications
        if count is None:
            count = replications_to_decide(queues * len(moments), self.margin, self.alpha, twice)
        for day in days:
            if self.replications is None and count * cells(day, len(moments)) > MAX_CELLS:
                raise InputError(
                    f"margin is {self.margin:g}, which would take {count:,} replications, and at "
                    f"most {MAX_CELLS // cells(day, len(moments)):,} of this period fit in memory. "
                    "Give a wider margin, or validate a shorter period."
                )
            count = check_size(day, count, instants=len(moments) * bool(moments.early))
        return count

    def sample(self, day: Scenario | Center, moments: Moments, count: int) -> Sample:
        """The days to be judged: the log's, those of `against`, or else the day's own."""
        if self.log is not None:
            counted = tally_log(self.log, day, self.replications, moments.instants)
            return Sample(counted, notes=counted.notes)
        if not isinstance(self.against, Fault):
            return self.simulated(self.against or day, moments, count)
        fault = self.against
        tallies: Tallies = fault.run(day, count, self.seed, self.workers, moments.instants)
        note = f"This day has no {fault.needs}, so the fault changes nothing."
        return Sample(tallies, notes=() if fault.fits(day) else (note,))

    def simulated(
        self, day: Scenario | Center, moments: Moments, count: int, stream: int = 0
    ) -> Sample:
        """calltide's own simulation. Those of different streams are independent."""
        runs = simulate(
            day, count, self.seed + stream * 10**9, self.engine, self.workers,
            instants=moments.instants, progress=self.progress, scheduler=self.scheduler,
        )  # fmt: skip
        return Sample(runs.tallies, runs)
