"""`calltide backtest`."""

from .. import log_options as logs
from ..console import as_folder, check_out, finish
from ..options import OutFolder


def backtest(
    log: logs.Log,
    interval: logs.Interval = "30min",
    weekdays: logs.Weekdays = None,
    staffing: logs.Staffing = None,
    answer_within: logs.AnswerWithin = "20s",
    out: OutFolder = None,
    queue: logs.Queue = None,
    sheet: logs.Sheet = None,
    columns: logs.Columns = None,
    outcomes: logs.Outcomes = None,
    unit: logs.Unit = None,
    timezone: logs.Timezone = None,
    date_order: logs.DateOrder = None,
    decimal: logs.Decimal = None,
) -> None:
    """Predict each day of a call log, and set that beside what happened."""
    from ...logs import backtest

    out = as_folder(out)
    check_out(out, [log])
    result = backtest(
        log, interval, weekdays=weekdays, staffing=staffing, answer_within=answer_within,
        progress=True, queue=queue, sheet=sheet, map=logs.pairs("--map", columns),
        outcomes=logs.pairs("--outcome", outcomes), unit=unit, timezone=timezone,
        date_order=date_order, decimal=decimal,
    )  # fmt: skip
    finish(result, out)
