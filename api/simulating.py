"""`simulate`, for one queue or a center, with shapes that may come from a call log."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

from .model.call_log import CallLog
from .model.center import Center
from .model.errors import InputError, shown
from .model.scenario import Scenario
from .model.single_days import USUAL_TARGET
from .model.values import Duration, Share
from .simulation import simulate as simulation
from .simulation.results import CenterSimulation, Simulation
from .simulation.shapes import Shape, is_name, shape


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
    handle_times: object = None,
    patience_times: object = None,
    target: Share = USUAL_TARGET,
    progress: bool = False,
    scheduler: str | None = None,
) -> Simulation | CenterSimulation:
    """Simulate the day call by call, many times over.

    Args:
        scenario: The day, or a center.
        replications: How many times. A longer run begins with the replications of a shorter one.
        seed: The same seed gives the same calls. None draws one, which the result records.
        engine: "simpy", its "compiled" twin, or "auto". That takes SimPy for a short job and the
            twin for a long one, whose first replications it replays in SimPy as a check.
        workers: The most cores to use. None: all.
        every: A time that divides the interval. `states` then has a column at each such step.
        handle_times: Their shape, which is scaled to `aht`: a name such as "lognormal:1.2", a
            frozen SciPy distribution, a sample, or the file of a call log. For a center, also a
            mapping from queues to shapes. None: exponential.
        patience_times: The same for patience.
        target: The service level that single days are held against.
        progress: Show a progress bar on standard error.
        scheduler: The address of a Dask scheduler, to run on its workers.
    """
    shapes = read_shapes(handle_times=handle_times, patience_times=patience_times)
    return simulation.simulate(
        scenario, replications, seed, engine, workers,
        every=every, target=target, progress=progress, scheduler=scheduler, **shapes,
    )  # fmt: skip


def read_shapes(**given: object) -> dict[str, Any]:
    """Each of `handle_times` and `patience_times` as a `Shape`, a mapping of them, or None."""
    logs: dict[Path, CallLog] = {}

    def read(key: str, value: object) -> Shape:
        if isinstance(value, os.PathLike) or (isinstance(value, str) and _is_file(value)):
            from .files.logs import read_call_log

            path = Path(value).expanduser()
            value = logs[path] = logs.get(path) or read_call_log(path)
        return _from_log(key, value) if isinstance(value, CallLog) else shape(key, value)

    return {
        key: {queue: read(key, one) for queue, one in value.items()}
        if isinstance(value, Mapping)
        else None if value is None else read(key, value)
        for key, value in given.items()
    }  # fmt: skip


def _is_file(text: str) -> bool:
    looks_so = ":" not in text[2:] and ("." in text or os.sep in text)
    return not is_name(text) and (looks_so or os.path.exists(text))  # noqa: PTH110


def _from_log(key: str, log: CallLog) -> Shape:
    from .history import shapes

    is_handle = key == "handle_times"
    times = (shapes.handle_times if is_handle else shapes.patience_times)(log.calls)
    if times is None:
        needed = "answered calls with their lengths" if is_handle else "hang-ups with their waits"
        raise InputError(
            f"{key} is {shown(log.name)}, but a shape needs at least {shapes.FEWEST} {needed}. "
            "Give a longer log, or a name such as lognormal:1.2."
        )
    return replace(shape(key, times), name=f"as in {log.name}", inputs=log.inputs)
