"""`calltide stress`."""

from typing import Annotated, Any

from typer import Option

from ..console import as_folder, check_out, finish
from ..options import OutFolder, Seed, Workers
from ..source import Source, takes_scenario


def _size(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="How far to break each assumption")


@takes_scenario
def stress(
    source: Source,
    handle_spread: Annotated[
        float, _size("RATIO", "Standard deviation of handle times over their mean. Model: 1.")
    ] = 1.5,
    patience_spread: Annotated[
        float, _size("RATIO", "Standard deviation of patience over its mean. Model: 1.")
    ] = 1.5,
    volume_error: Annotated[
        str, _size("SHARE", "Standard deviation of the day's volume around its forecast.")
    ] = "10%",
    redial: Annotated[str, _size("SHARE", "Unanswered callers who ring again.")] = "30%",
    redial_after: Annotated[str, _size("TIME", "Mean time until they do.")] = "5min",
    replications: Annotated[
        int | None,
        Option(help="Simulated days for each assumption.", show_default="by the day's size"),
    ] = None,
    seed: Seed = 1,
    workers: Workers = None,
    out: OutFolder = None,
) -> None:
    """See how far off the model is when its assumptions fail."""
    from ...validation.stress.stress import stress

    scenario, out = source.read(), as_folder(out)
    check_out(out, scenario.inputs)
    result = stress(
        scenario, handle_spread=handle_spread, patience_spread=patience_spread,
        volume_error=volume_error, redial=redial, redial_after=redial_after,
        replications=replications, seed=seed, workers=workers, progress=True,
    )  # fmt: skip
    finish(result, out)
