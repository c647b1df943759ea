"""`fit` and `backtest`, which join the readers of call logs to the work that is done on them."""

import datetime
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from .files.call_log import LogSource
from .files.history import read_history
from .files.history_records import LogOptions
from .history.fit import Fit, fit_periods
from .history.periods import cut
from .model import values
from .model.call_log import CallLog
from .model.errors import InputError, suggestion
from .model.values import Duration
from .validation.backtest.backtest import Backtest, backtest_periods


def fit(
    log: LogSource,
    interval: Duration = "30min",
    date: str | datetime.date | None = None,
    *,
    weekdays: str | Sequence[str] | None = None,
    staffing: str | None = None,
    answer_within: Duration = 20.0,
    **reading: Any,
) -> Fit:
    """Estimate a scenario from a log of single calls, and check the model's assumptions on it.

    Args:
        log: A file or a DataFrame: a table with a row for each call, Asterisk's queue_log,
            a simulator's call log, or the Anonymous Bank format.
        interval: Length of the scenario's intervals.
        date: One day of the log. Without it, the scenario is the average day.
        weekdays: The days to average, such as "mon-fri".
        staffing: How to count agents: "recorded", "available", "present", "seen", "queue" or
            "peak". By default, the first of these that the log allows.
        answer_within: The service level's threshold.
        **reading: For a log that needs them: `queue`, `sheet`, `unit`, `timezone`, `date_order`,
            `decimal`, `map` such as {"wait": "Espera"}, and `outcomes` such as
            {"VM": "diverted"}.
    """
    length = values.duration("interval", interval)
    threshold = values.duration("answer_within", answer_within, zero=True)
    return fit_periods(cut(_read(log, reading), length, date, weekdays), threshold, staffing)


def backtest(
    log: LogSource,
    interval: Duration = "30min",
    *,
    weekdays: str | Sequence[str] | None = None,
    staffing: str | None = None,
    answer_within: Duration = 20.0,
    progress: bool = False,
    **reading: Any,
) -> Backtest:
    """Predict each day of a log with calltide, Erlang A and Erlang C, beside what happened.

    A day's calls and agents are its own. Handle time, patience and balking come from the other
    days only. The arguments are those of `fit`, and `progress` shows a bar on standard error.
    """
    length = values.duration("interval", interval)
    threshold = values.duration("answer_within", answer_within, zero=True)
    periods = cut(_read(log, reading), length, weekdays=weekdays)
    return backtest_periods(periods, threshold, staffing, progress)


def _read(log: LogSource, reading: dict[str, Any]) -> CallLog:
    known = [option.name for option in fields(LogOptions)]
    for name in reading.keys() - known:
        raise InputError(f"{name} is not an option for reading a log. {suggestion(name, known)}")
    return read_history(log, LogOptions(**{k: v for k, v in reading.items() if v is not None}))
