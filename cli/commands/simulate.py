"""`calltide simulate`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Option

from ...model.errors import InputError
from ..console import check_out, finish, say
from ..options import Engine, OutFile, Scheduler, Seed, Workers
from ..source import Source, takes_scenario

HandleTimes = Annotated[
    str | None,
    Option(
        metavar="SHAPE|LOG",
        help="The shape of handle times: lognormal:1.2, gamma:0.5, weibull:1.5, fixed, or a call "
        "log. The number is the standard deviation, in means.",
        show_default="exponential",
    ),
]
PatienceTimes = Annotated[
    str | None,
    Option(metavar="SHAPE|LOG", help="The same for patience.", show_default="exponential"),
]


@takes_scenario
def simulate(
    source: Source,
    replications: Annotated[int, Option(help="How many times to simulate the day.")] = 1000,
    seed: Seed = 1,
    every: Annotated[
        str | None,
        Option(metavar="TIME", help="Also count the calls in the system this often, such as 1min."),
    ] = None,
    handle_times: HandleTimes = None,
    patience_times: PatienceTimes = None,
    service_level: Annotated[
        str, Option(metavar="SHARE", help="The service level that single days are held against.")
    ] = "80%",
    engine: Engine = "auto",
    workers: Workers = None,
    scheduler: Scheduler = None,
    calls: Annotated[
        Path | None, Option(metavar="FILE", help="Write a CSV row for every simulated call.")
    ] = None,
    out: OutFile = None,
) -> None:
    """Simulate the day call by call, many times over."""
    from ...files.writing.call_logs import check_log_path, write_call_log
    from ...model.values import share
    from ...output import destinations
    from ...simulating import read_shapes, simulate

    scenario, target = source.read(), share("--service-level", service_level)
    shapes = read_shapes(handle_times=handle_times, patience_times=patience_times)
    inputs = (*scenario.inputs, *(path for one in shapes.values() if one for path in one.inputs))
    check_out(out, inputs)
    if calls is not None:
        calls = calls.expanduser()
        check_log_path(calls, inputs)
        if out is not None and calls.resolve() in map(Path.resolve, destinations(out, ())):
            raise InputError(f"--calls and --out both name {calls}. Give each a file of its own.")
    runs = simulate(
        scenario, replications, seed, engine, workers,
        every=every, target=target, progress=True, scheduler=scheduler, **shapes,
    )  # fmt: skip
    if calls is not None:
        with closing(runs.call_log_parts(progress=True)) as parts:  # Ctrl-C clears the bar too
            write_call_log(parts, calls, inputs)
        say(f"Wrote the call log to {calls}", error=True)
    finish(runs, out)
