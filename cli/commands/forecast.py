"""`calltide forecast`."""

from typing import Annotated

from typer import Option

from ..console import check_out, finish, say
from ..log_options import HistoryFiles, takes_files


@takes_files
def forecast(
    history: HistoryFiles,
    day: Annotated[
        str | None,
        Option(
            metavar="DATE",
            help="The first day to forecast. Only the calls before it are used.",
            show_default="where the history stops",
        ),
    ] = None,
    days: Annotated[int, Option(metavar="N", help="How many days.")] = 1,
    holidays: Annotated[
        str | None,
        Option(metavar="CODE", help="A country or region, such as US or DE-BY, or dates."),
    ] = None,
    interval: Annotated[
        str | None,
        Option(
            metavar="TIME",
            help="Length of an interval.",
            show_default="the table's own, or 30min for a log",
        ),
    ] = None,
    out: Annotated[
        str | None,
        Option("--out", metavar="FILE", help="Write .csv or .xlsx to staff, or .html, .json."),
    ] = None,
) -> None:
    """Forecast the calls of the coming days from past ones, and how wrong that may be."""
    from ...forecasting import forecast

    check_out(out, history.paths)
    coming = forecast(history.paths, day, days, holidays, interval, **history.reading())
    for warning in coming.warnings:
        say(f"Warning: {warning}", error=True)
    finish(coming, out)
