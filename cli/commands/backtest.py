"""`calltide backtest`."""

from .. import log_options as logs
from ..console import as_folder, check_out, finish
from ..options import OutFolder
from .fit import Staffing


@logs.takes_files
def backtest(
    log: logs.LogFiles,
    interval: logs.Interval = "30min",
    weekdays: logs.Weekdays = None,
    staffing: Staffing = None,
    answer_within: logs.AnswerWithin = "20s",
    out: OutFolder = None,
) -> None:
    """Predict each day of a call log blind, and say how far to trust calltide there."""
    from ...logs import backtest

    out = as_folder(out)
    check_out(out, log.paths)
    result = backtest(
        log.paths, interval, weekdays=weekdays, staffing=staffing, answer_within=answer_within,
        progress=True, **log.reading(),
    )  # fmt: skip
    finish(result, out)
