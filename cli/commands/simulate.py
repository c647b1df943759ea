"""`calltide simulate`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Option

from ...model.errors import InputError
from ..console import check_out, finish, say
from ..options import Engine, OutFile, Scheduler, Seed, Workers
from ..source import Source, takes_scenario


@takes_scenario
def simulate(
    source: Source,
    replications: Annotated[int, Option(help="How many times to simulate the day.")] = 1000,
    seed: Seed = 1,
    engine: Engine = "auto",
    workers: Workers = None,
    scheduler: Scheduler = None,
    calls: Annotated[
        Path | None, Option(metavar="FILE", help="Write a CSV row for every simulated call.")
    ] = None,
    out: OutFile = None,
) -> None:
    """Simulate the day call by call, many times over."""
    from ...files.call_log import check_log_path, write_call_log
    from ...output import destinations
    from ...simulation.simulate import simulate

    scenario = source.read()
    check_out(out, scenario.inputs)
    if calls is not None:
        calls = calls.expanduser()
        check_log_path(calls, scenario.inputs)
        if out is not None and calls.resolve() in map(Path.resolve, destinations(out, ())):
            raise InputError(f"--calls and --out both name {calls}. Give each a file of its own.")
    runs = simulate(
        scenario, replications, seed, engine, workers, progress=True, scheduler=scheduler
    )
    if calls is not None:
        with closing(runs.call_log_parts(progress=True)) as parts:  # Ctrl-C clears the bar too
            write_call_log(parts, calls, scenario.inputs)
        say(f"Wrote the call log to {calls}", error=True)
    finish(runs, out)
