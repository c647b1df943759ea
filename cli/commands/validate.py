"""`calltide validate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..console import as_folder, check_out, finish
from ..options import Engine, OutFolder, Scheduler, Seed, Workers
from ..source import Source, takes_files


@takes_files
def validate(
    source: Source,
    against: Annotated[
        Path | None, Option(metavar="OTHER", help="Simulate this scenario in place of SCENARIO.")
    ] = None,
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Judge another simulator by its call log.")
    ] = None,
    margin: Annotated[
        str, Option(metavar="SHARE", help="How close the two must be shown to be.")
    ] = "0.05",
    alpha: Annotated[
        str, Option(metavar="SHARE", help="The highest chance of a false alarm.")
    ] = "0.01",
    replications: Annotated[
        int | None, Option(help="How many days to simulate.", show_default="enough to decide")
    ] = None,
    every: Annotated[
        str | None,
        Option(
            metavar="TIME",
            help="Compare the calls in the system this often, such as 1min.",
            show_default="the first minutes and the end of each interval",
        ),
    ] = None,
    seed: Seed = 1,
    engine: Engine = "auto",
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: OutFolder = None,
) -> None:
    """Solve the day, simulate it, and report whether the two agree."""
    from ...validation.agreement.validate import validate

    scenario, other = source.read(), None if against is None else source.read(against)
    out = as_folder(out)
    check_out(out, [*scenario.inputs, *(other.inputs if other else ()), *([log] if log else [])])
    check = validate(
        scenario, seed, margin, alpha, replications, other,
        every=every, log=log, engine=engine, workers=workers, scheduler=scheduler, progress=True,
    )  # fmt: skip
    finish(check, out)
