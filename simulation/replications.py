"""Many replications of a day, played and counted."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..model.arrays import Floats
from ..model.center import Center
from ..model.progress import progress_bar
from ..model.scenario import Scenario
from ..model.tallies import Tallies
from .calls import Calls
from .counting import Scoresheet
from .day import Day, lay_out
from .draws import Draws, Streams, draw
from .engines import routing, twin
from .parallel.workers import choose_backend, run_batches
from .shapes import Shapes
from .sizes import cells, check_size, tries_drawn
from .warming import Warming

# Rough seconds for a replication, a call and an interval. They shape the batches, never a result.
_COSTS = {"compiled": (5e-5, 6e-8, 1e-7), "simpy": (2e-4, 2e-5, 1e-5)}
_BATCH_SECONDS = 0.1

Play = Callable[[Day, Draws], Calls]
Vary = Callable[..., Draws]  # given a `Day`, `Streams` and any keywords of `draw`


@dataclass(frozen=True)
class Simulator:
    """How a replication is made: its callers are drawn, then played through the center."""

    engine: str
    play: Play
    draw: Vary = draw

    def days(self, scenario: Scenario | Center | Day, seed: int, numbers: range) -> Iterator[Calls]:
        """The calls of these replications. Each depends only on the seed and on its number."""
        day, streams = scenario if isinstance(scenario, Day) else lay_out(scenario), Streams(seed)
        if self.engine == "compiled":
            Warming.finish()
            _keep_memory_at_hand()
        for streams.replication in numbers:
            yield self.play(day, self.draw(day, streams))

    def shaped(self, handle_times: Shapes = None, patience_times: Shapes = None) -> "Simulator":
        """The same simulator and the same callers, with times of other shapes."""
        shapes = {"handle_times": handle_times, "patience_times": patience_times}
        return replace(self, draw=partial(self.draw, **shapes))

    def replaying(self, arrival: Floats) -> "Simulator":
        """The same, with first tries at these times. Any before 0 are present at the start."""
        return replace(self, draw=partial(self.draw, arrival=np.sort(arrival).astype(float)))

    def seconds(self, scenario: Scenario | Center) -> float:
        """A guess at the time that one replication takes."""
        fixed, per_call, per_interval = _COSTS[self.engine]
        routing = 2 if isinstance(scenario, Center) else 1
        return routing * (fixed + per_call * tries_drawn(scenario)) + per_interval * cells(scenario)


SIMPY = Simulator("simpy", routing.play)
COMPILED = Simulator("compiled", twin.play)
ENGINES = {"simpy": SIMPY, "compiled": COMPILED}


def _keep_memory_at_hand() -> None:
    """Free one large block, untouched, since glibc then keeps twice that for reuse.

    Otherwise it hands each replication's arrays back to the system, and the next one pays for
    every page again.
    """
    np.empty(30_000_000, np.uint8)


def replicate(
    simulator: Simulator,
    scenario: Scenario | Center,
    replications: int,
    seed: int,
    workers: int | None = None,
    *,
    instants: Floats | None = None,
    progress: str = "",
    scheduler: str | None = None,
) -> Tallies:
    """Run and count the replications. Calls are dropped once counted.

    The state is also observed at any `instants`. `progress` labels a bar.
    """
    observed = 0 if instants is None else len(instants)
    count = check_size(scenario, replications, simulator.engine, observed)
    job = Job(simulator, scenario, lay_out(scenario), seed, instants)
    each = simulator.seconds(scenario)
    backend = choose_backend(simulator.engine == "compiled", each, count, workers, scheduler)
    size = math.ceil(_BATCH_SECONDS / each)
    batches = [range(count)[first : first + size] for first in range(0, count, size)]
    if backend is None and len(batches) == 1:
        return job.count(batches[0]).tallies

    sheet = Scoresheet(scenario, count, instants, job.day)
    with (
        progress_bar(progress, count, bool(progress)) as advance,
        closing(run_batches(job.arrays, batches, backend)) as parts,
    ):
        for part, batch in zip(parts, batches, strict=True):
            sheet.paste(batch.start, part)
            advance(len(batch))
    return sheet.tallies


@dataclass(frozen=True)
class Job:
    """All that a worker needs to run any of the replications."""

    simulator: Simulator
    scenario: Scenario | Center
    day: Day
    seed: int
    instants: Floats | None = None

    def count(self, numbers: range) -> Scoresheet:
        """Run and count these replications."""
        sheet = Scoresheet(self.scenario, len(numbers), self.instants, self.day)
        days = self.simulator.days(self.day, self.seed, numbers)
        for row in range(len(numbers)):
            sheet.enter(row, next(days))  # dropped at once, so the next day finds warm memory
        return sheet

    def arrays(self, numbers: range) -> tuple[np.ndarray, ...]:
        """The same, as little as a worker need send back."""
        return self.count(numbers).arrays
