"""Many replications of a day, played and counted."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..model import values
from ..model.arrays import Floats
from ..model.center import Center
from ..model.errors import InputError
from ..model.progress import progress_bar
from ..model.scenario import Scenario
from ..model.tallies import Tallies
from .calls import Calls
from .counting import Scoresheet
from .day import Day, lay_out, queues_of
from .draws import Draws, Streams, draw
from .engines import routing, twin
from .shapes import Shapes
from .workers import choose_backend, run_batches

MAX_CELLS = 30_000_000  # replications × intervals, at 60 bytes each
MAX_CALLS = {"compiled": 30_000_000, "simpy": 2_000_000}  # in one replication
MAX_LEAVERS = 30_000_000

# Rough seconds for a replication, a call and an interval. They shape the batches, never a result.
_COSTS = {"compiled": (6e-5, 6e-8, 1e-7), "simpy": (2e-4, 2e-5, 1e-5)}
_BATCH_SECONDS = 0.1

Play = Callable[[Day, Draws], Calls]
Vary = Callable[[Day, Streams], Draws]


@dataclass(frozen=True)
class Simulator:
    """How a replication is made: its callers are drawn, then played through the center."""

    engine: str
    play: Play
    draw: Vary = draw

    def days(self, scenario: Scenario | Center | Day, seed: int, numbers: range) -> Iterator[Calls]:
        """The calls of these replications. Each depends only on the seed and on its number."""
        day, streams = scenario if isinstance(scenario, Day) else lay_out(scenario), Streams(seed)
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


def callers(scenario: Scenario | Center) -> float:
    """How many callers one replication is expected to hold."""
    return float(scenario.calls.sum()) + queues_of(scenario)[0].initial


def cells(scenario: Scenario | Center, instants: int = 0) -> int:
    """The memory that one replication's tallies take, in intervals of one queue."""
    if not isinstance(scenario, Center):
        return len(scenario) + instants // 15
    queues, teams = len(scenario.queues), len(scenario.teams)
    return (queues + 1) * (len(scenario) + instants // 15) + teams * (len(scenario) + queues) // 5


def tries_drawn(scenario: Scenario | Center) -> float:
    """How many tries are drawn: all that the callers are ready to make."""
    return sum(callers(queue) / (1 - queue.redial) for queue in queues_of(scenario))


def check_size(
    scenario: Scenario | Center, replications: object, engine: str = "compiled", instants: int = 0
) -> int:
    """The number of replications, unless the job is past a limit."""
    count, each = values.whole("replications", replications, least=1), cells(scenario, instants)
    if count * each > MAX_CELLS:
        what = "intervals × queues" if isinstance(scenario, Center) else "intervals"
        steps = ", where 15 steps count as an interval" if instants else ""
        raise InputError(
            f"replications is {count:,}, but at most {MAX_CELLS // each:,} fit: the limit is "
            f"{MAX_CELLS:,} replications × {what}{steps}. Give fewer, or use a shorter period."
        )
    if (tries := tries_drawn(scenario)) > MAX_CALLS[engine]:
        compiled = " or the compiled engine" * (tries <= MAX_CALLS["compiled"])
        redials = " with the redials that callers are ready to make" * (
            tries > callers(scenario) + 1
        )
        raise InputError(
            f"calls add up to {tries:,.0f}{redials}, above the {engine} engine's limit of "
            f"{MAX_CALLS[engine]:,} in one replication. Use a shorter period{compiled}."
        )
    if (leavers := int(np.maximum(-np.diff(scenario.staffing), 0).sum())) > MAX_LEAVERS:
        raise InputError(
            f"agents falls by {leavers:,} in all, above the simulator's limit of "
            f"{MAX_LEAVERS:,} shift ends in one replication. Use a shorter period."
        )
    return count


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
        for row, calls in enumerate(self.simulator.days(self.day, self.seed, numbers)):
            sheet.enter(row, calls)
        return sheet

    def arrays(self, numbers: range) -> tuple[np.ndarray, ...]:
        """The same, as little as a worker need send back."""
        return self.count(numbers).arrays
