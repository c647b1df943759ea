"""`calltide fit`."""

from typing import Annotated

from typer import Option

from .. import log_options as logs
from ..console import check_out, finish

Staffing = Annotated[
    str | None,
    Option(
        metavar="METHOD",
        help="Count agents plainly: recorded, available, present, seen, queue or peak.",
        show_default="calibrated",
    ),
]


@logs.takes_files
def fit(
    log: logs.LogFiles,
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
    center: Annotated[
        bool, Option("--center", help="Keep the queues apart, and group the agents into teams.")
    ] = False,
    staffing: Staffing = None,
    answer_within: logs.AnswerWithin = "20s",
    out: Annotated[
        str | None,
        Option("--out", metavar="FILE", help="Write .toml to solve, or .html, .json, .csv, .xlsx."),
    ] = None,
) -> None:
    """Make a scenario from a log of real calls."""
    from ...logs import fit

    check_out(out, log.paths)
    result = fit(
        log.paths, interval, date, weekdays=weekdays, staffing=staffing,
        answer_within=answer_within, center=center, **log.reading(),
    )  # fmt: skip
    finish(result, out)
