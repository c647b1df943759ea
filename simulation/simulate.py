"""`simulate`: choose an engine, run it, and check the twin against SimPy."""

import secrets
from dataclasses import replace
from functools import partial
from typing import Any, overload

import numpy as np

from ..model import values
from ..model.arrays import Floats
from ..model.center import Center
from ..model.errors import InputError
from ..model.scenario import Scenario, require_scenario
from ..model.single_days import USUAL_TARGET
from ..model.values import Duration, Share
from .counting import steps
from .day import Day, queues_of
from .draws import Draws, Streams
from .replications import COMPILED, ENGINES, SIMPY, Vary, replicate
from .results import CenterSimulation, Simulation
from .shapes import Shapes, shapes_for
from .sizes import check_size

__all__ = ["REPLAYED_CALLS", "CenterSimulation", "Simulation", "choose_seed", "simulate"]

REPLAYED_CALLS = 100_000  # of one replication; more would keep SimPy busy for minutes
_SHORT_JOB = 1.0  # the guessed seconds up to which "auto" stays with SimPy
_REPLAYS = 3


@overload
def simulate(scenario: Scenario, *settings: Any, **options: Any) -> Simulation: ...
@overload
def simulate(scenario: Center, *settings: Any, **options: Any) -> CenterSimulation: ...
def simulate(
    scenario: Scenario | Center,
    replications: int = 1000,
    seed: int | None = 1,
    engine: str = "auto",
    workers: int | None = None,
    *,
    every: Duration | None = None,
    instants: Floats | None = None,
    handle_times: object = None,
    patience_times: object = None,
    target: Share = USUAL_TARGET,
    progress: bool = False,
    scheduler: str | None = None,
) -> Simulation | CenterSimulation:
    """The public `simulate`, less the reading of files.

    In place of `every`, `instants` may list seconds within the day. The calls in the system at
    those are then in `tallies.observed`.
    """
    if not isinstance(scenario, Center):
        require_scenario(scenario)
    values.choice("engine", engine, ("auto", *ENGINES))
    seed, goal, apart = choose_seed(seed), values.share("target", target), None
    if every is not None:
        instants = steps(scenario, every)
        apart = float(instants[1])
    handles = shapes_for(scenario, "handle_times", handle_times)
    patience = shapes_for(scenario, "patience_times", patience_times)
    if patience and all(queue.patience is None for queue in queues_of(scenario)):
        raise InputError(
            "patience_times gives only the shape of patience, and this day has no patience, so "
            "nobody hangs up. Give its mean too, such as --patience 4min."
        )
    replications = check_size(scenario, replications)
    chosen = engine
    if engine == "auto":
        chosen = "simpy" if SIMPY.seconds(scenario) * replications <= _SHORT_JOB else "compiled"
    tallies: Any = replicate(
        ENGINES[chosen].shaped(handles, patience), scenario, replications, seed, workers,
        instants=instants, scheduler=scheduler,
        progress=f"Simulating {replications:,} replications" * progress,
    )  # fmt: skip
    replayed = 0
    if (engine, chosen) == ("auto", "compiled"):
        replayed = _replay(scenario, seed, replications, handles, patience)
    result: Any = CenterSimulation if isinstance(scenario, Center) else Simulation
    runs: Simulation | CenterSimulation = result(
        scenario, seed, replications, chosen, replayed, tallies,
        every=apart, handle_times=handles, patience_times=patience, target=goal,
    )  # fmt: skip
    return runs


def choose_seed(seed: object) -> int:
    """The seed given, or for None a new one that is short enough to type."""
    return secrets.randbelow(10**9) if seed is None else values.whole("seed", seed)


def _replay(scenario: Scenario | Center, seed: int, replications: int, *shapes: Shapes) -> int:
    """Run the first replications on both engines and compare every call. Returns how many."""
    affordable = max(int(_SHORT_JOB / SIMPY.seconds(scenario)), 1)
    numbers = range(min(_REPLAYS, affordable, replications))
    first_calls = partial(_draw_the_first_calls, SIMPY.shaped(*shapes).draw)
    engines = (replace(engine, draw=first_calls) for engine in (SIMPY, COMPILED))
    both = (engine.days(scenario, seed, numbers) for engine in engines)
    for number, reference, copy in zip(numbers, *both, strict=True):
        if not all(map(_same, reference, copy)):
            raise RuntimeError(
                f"The compiled engine differs from SimPy in replication {number + 1} of seed "
                f'{seed}. This is a fault in calltide: please report it, and use engine="simpy".'
            )
    return len(numbers)


def _draw_the_first_calls(draw: Vary, day: Day, streams: Streams) -> Draws:
    return draw(day, streams).of(slice(REPLAYED_CALLS))


def _same(ours: Any, theirs: Any) -> bool:
    if ours is None or np.shape(ours) != np.shape(theirs):
        return ours is theirs
    return np.allclose(ours, theirs, rtol=1e-12, atol=1e-9, equal_nan=True)
