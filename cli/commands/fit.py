"""`calltide fit`."""

from typing import Annotated

from typer import Option

from .. import log_options as logs
from ..console import check_out, finish


def fit(
    log: logs.Log,
    interval: logs.Interval = "30min",
    date: Annotated[
        str | None,
        Option(
            "--date",
            metavar="DATE",
            help="One day, such as 2026-03-17.",
            show_default="the average day",
        ),
    ] = None,
    weekdays: logs.Weekdays = None,
    staffing: logs.Staffing = None,
    answer_within: logs.AnswerWithin = "20s",
    out: Annotated[
        str | None,
        Option("--out", metavar="FILE", help="Write .toml to solve, or .html, .json, .csv, .xlsx."),
    ] = None,
    queue: logs.Queue = None,
    sheet: logs.Sheet = None,
    columns: logs.Columns = None,
    outcomes: logs.Outcomes = None,
    unit: logs.Unit = None,
    timezone: logs.Timezone = None,
    date_order: logs.DateOrder = None,
    decimal: logs.Decimal = None,
) -> None:
    """Make a scenario from a log of real calls."""
    from ...logs import fit

    check_out(out, [log])
    result = fit(
        log, interval, date, weekdays=weekdays, staffing=staffing, answer_within=answer_within,
        queue=queue, sheet=sheet, map=logs.pairs("--map", columns),
        outcomes=logs.pairs("--outcome", outcomes), unit=unit, timezone=timezone,
        date_order=date_order, decimal=decimal,
    )  # fmt: skip
    finish(result, out)
