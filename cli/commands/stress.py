"""`calltide stress`."""

from typing import Annotated, Any

from typer import Option

from ..console import as_folder, check_out, finish
from ..options import OutFolder, Seed, Workers
from ..source import Source, takes_files


def _size(metavar: str, help: str, usual: str | bool = False) -> Any:
    panel = "How far to break each assumption"
    return Option(metavar=metavar, help=help, show_default=usual, rich_help_panel=panel)


@takes_files
def stress(
    source: Source,
    handle_spread: Annotated[
        float | None,
        _size("RATIO", "Standard deviation of handle times over their mean. Model: 1.", "1.5"),
    ] = None,
    patience_spread: Annotated[
        float | None,
        _size("RATIO", "Standard deviation of patience over its mean. Model: 1.", "1.5"),
    ] = None,
    handle_times: Annotated[
        str | None,
        _size("SHAPE|LOG", "In place of a spread: a call log's shape, or any of simulate's."),
    ] = None,
    patience_times: Annotated[str | None, _size("SHAPE|LOG", "The same for patience.")] = None,
    volume_error: Annotated[
        str | None,
        _size("SHARE", "Standard deviation of the day's volume.", "10%, or twice the scenario's"),
    ] = None,
    redial: Annotated[
        str | None, _size("SHARE", "Unanswered callers who ring again.", "30%")
    ] = None,
    redial_after: Annotated[str | None, _size("TIME", "Mean time until they do.", "5min")] = None,
    replications: Annotated[
        int | None,
        Option(help="Simulated days for each assumption.", show_default="by the day's size"),
    ] = None,
    seed: Seed = 1,
    workers: Workers = None,
    out: OutFolder = None,
) -> None:
    """See how far off the model is when its assumptions fail."""
    from ...validating import stress

    scenario, out = source.read(), as_folder(out)
    check_out(out, scenario.inputs)
    result = stress(
        scenario, handle_spread=handle_spread, patience_spread=patience_spread,
        handle_times=handle_times, patience_times=patience_times,
        volume_error=volume_error, redial=redial, redial_after=redial_after,
        replications=replications, seed=seed, workers=workers, progress=True,
    )  # fmt: skip
    finish(result, out)
