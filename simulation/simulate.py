"""`simulate` and its result."""

import secrets
from collections.abc import Generator, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model import values
from ..model.arrays import Floats, Ints
from ..model.progress import progress_bar
from ..model.result import Result
from ..model.scenario import Scenario, require_scenario
from ..model.single_days import SingleDays
from ..model.tallies import Tallies
from ..model.values import Share
from .calls import Calls, as_call_log
from .day import Day
from .draws import Draws, Streams, draw
from .estimates import each_replication, estimate, single_days
from .replications import COMPILED, SIMPY, check_size, replicate

ENGINES = {"simpy": SIMPY, "compiled": COMPILED}
REPLAYED_CALLS = 100_000  # of one replication; more would keep SimPy busy for minutes
_SHORT_JOB = 1.0  # the guessed seconds up to which "auto" stays with SimPy
_REPLAYS = 3
_LOG_ROWS = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Result):
    """A day, simulated many times.

    Attributes:
        scenario: The day.
        seed: Gives the same calls again, on either engine and any number of workers.
        replications: How many times the day was simulated.
        engine: The one that was used: "simpy" or "compiled".
        replayed: How many replications were run on both engines and found to match.
        tallies: What was counted in each interval of each replication.
    """

    scenario: Scenario
    seed: int
    replications: int
    engine: str
    replayed: int
    tallies: Tallies

    @property
    def states(self) -> Ints:
        """Calls in the system at the start and at each interval's end: a row per replication."""
        return self.tallies.states

    @property
    def mean(self) -> Floats:
        """The average of `states` over the replications."""
        return np.asarray(self.states.mean(axis=0))

    def quantiles(self, shares: Iterable[Share]) -> Ints:
        """A row for each share: the fewest calls that this share of replications stay within."""
        levels = [values.share("share", share) for share in shares]
        return np.asarray(np.quantile(self.states, levels, axis=0, method="inverted_cdf"))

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
        """The range of a single day's service level, and the chance of meeting a target."""
        return single_days(self.tallies, self.scenario)

    def call_log(self) -> pd.DataFrame:
        """A row for each call of each replication, simulated again from the seed."""
        return pd.concat(self.call_log_parts(), ignore_index=True)

    def call_log_parts(self, *, progress: bool = False) -> Generator[pd.DataFrame, None, None]:
        """The call log a few replications at a time, for one too large to hold."""
        days = ENGINES[self.engine].days(self.scenario, self.seed, range(self.replications))
        part: dict[int, Calls] = {}
        rows = 0
        with progress_bar("Listing the calls", self.replications, progress) as advance:
            for label, calls in enumerate(days, 1):
                part[label] = calls
                rows += len(calls.arrival) + 1
                if rows >= _LOG_ROWS or label == self.replications:
                    yield as_call_log(part)
                    advance(len(part))
                    part, rows = {}, 0

    @cached_property
    def _estimates(self) -> tuple[pd.DataFrame, dict[str, float]]:
        return estimate(self.tallies, self.scenario)

    @property
    def summary(self) -> dict[str, Any]:
        settings = ("replications", "seed", "engine", "replayed")
        return {"name": self.scenario.name} | {k: getattr(self, k) for k in settings} | self.totals

    @property
    def table(self) -> pd.DataFrame:
        return self.intervals

    @property
    def details(self) -> dict[str, Any]:
        return {"scenario": self.scenario.to_dict()}

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.scenario.inputs


def simulate(
    scenario: Scenario,
    replications: int = 1000,
    seed: int | None = 1,
    engine: str = "auto",
    workers: int | None = None,
    *,
    progress: bool = False,
    scheduler: str | None = None,
) -> Simulation:
    """Simulate the day call by call, many times over.

    Args:
        scenario: The day.
        replications: How many times. A longer run begins with the replications of a shorter one.
        seed: The same seed gives the same calls. None draws one, which the result records.
        engine: "simpy", its "compiled" twin, or "auto". That takes SimPy for a short job and the
            twin for a long one, whose first replications it replays in SimPy as a check.
        workers: The most cores to use. None: all.
        progress: Show a progress bar on standard error.
        scheduler: The address of a Dask scheduler, to run on its workers.
    """
    require_scenario(scenario)
    values.choice("engine", engine, ("auto", *ENGINES))
    seed = choose_seed(seed)
    replications = check_size(scenario, replications)
    chosen = engine
    if engine == "auto":
        chosen = "simpy" if SIMPY.seconds(scenario) * replications <= _SHORT_JOB else "compiled"
    tallies = replicate(
        ENGINES[chosen], scenario, replications, seed, workers,
        progress=f"Simulating {replications:,} replications" * progress, scheduler=scheduler,
    )  # fmt: skip
    replayed = (
        _replay(scenario, seed, replications) if (engine, chosen) == ("auto", "compiled") else 0
    )
    return Simulation(scenario, seed, replications, chosen, replayed, tallies)


def choose_seed(seed: object) -> int:
    """The seed given, or for None a new one that is short enough to type."""
    return secrets.randbelow(10**9) if seed is None else values.whole("seed", seed)


def _replay(scenario: Scenario, seed: int, replications: int) -> int:
    """Run the first replications on both engines and compare every call. Returns how many."""
    affordable = max(int(_SHORT_JOB / SIMPY.seconds(scenario)), 1)
    numbers = range(min(_REPLAYS, affordable, replications))
    engines = (replace(engine, draw=_draw_the_first_calls) for engine in (SIMPY, COMPILED))
    both = (engine.days(scenario, seed, numbers) for engine in engines)
    for number, reference, copy in zip(numbers, *both, strict=True):
        pairs = zip(reference, copy, strict=True)
        if not all(np.allclose(a, b, rtol=1e-12, atol=1e-9, equal_nan=True) for a, b in pairs):
            raise RuntimeError(
                f"The compiled engine differs from SimPy in replication {number + 1} of seed "
                f'{seed}. This is a fault in calltide: please report it, and use engine="simpy".'
            )
    return len(numbers)


def _draw_the_first_calls(day: Day, streams: Streams) -> Draws:
    return draw(day, streams).of(slice(REPLAYED_CALLS))
