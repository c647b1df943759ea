"""`forecast`, which joins the reader of histories to the work that is done on them."""

import datetime
from typing import Any
from zoneinfo import ZoneInfo

from .files.histories import read_history
from .files.logs import LogSource
from .history.forecast.forecast import MAX_REACH, make_forecast
from .history.forecast.past.log_history import history_of
from .history.forecast.past.public_holidays import HolidayChoice
from .history.forecast.result import Forecast
from .model import values
from .model.call_log import CallLog
from .model.clock import moment
from .model.errors import InputError, shown
from .model.history import History
from .model.values import Duration

_LOG_INTERVAL = 1800.0


def forecast(
    history: LogSource | History | CallLog,
    day: str | datetime.date | None = None,
    days: int = 1,
    holidays: HolidayChoice = None,
    interval: Duration | None = None,
    **reading: Any,
) -> Forecast:
    """Forecast the calls of the coming days, and measure how wrong that may be.

    Args:
        history: Files or a DataFrame: a table of past intervals, or a log of single calls.
        day: The first day to forecast, or a date and time for the rest of that day. Only what
            lies before it is used. By default the forecast begins where the history stops.
        days: How many calendar days.
        holidays: A country such as "US", a region such as "DE-BY", dates, or a list of these.
        interval: Length of the forecast's intervals. By default the table's own, or 30 minutes.
        **reading: For a file that needs them, such as `column`, `queue`, `sheet` or `map`.
            `timezone` also says when the clocks change in the days to come.
    """
    start, count = _start(day), values.whole("days", days, MAX_REACH)
    if not count:
        raise InputError("days is 0, but must be 1 or more.")
    length = None if interval is None else values.duration("interval", interval)
    past = history if isinstance(history, History | CallLog) else read_history(history, **reading)
    from_calls, redials = isinstance(past, CallLog), None
    if isinstance(past, CallLog):
        past, redials = history_of(past, length or _LOG_INTERVAL, start)
    return make_forecast(
        past, start, count, interval=length or past.interval, holidays=holidays,
        zone=_zone(reading.get("timezone")), ragged=from_calls, redials=redials,
    )  # fmt: skip


def _start(day: object) -> datetime.datetime | None:
    if day is None:
        return None
    try:
        start = moment(day)
    except InputError:
        start = None
    if not isinstance(start, datetime.datetime):
        raise InputError(
            f"day is {shown(day)}, which is not a date. Write it like 2026-03-17, or like "
            '"2026-03-17 11:00" for the rest of that day.'
        )
    return start


def _zone(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (KeyError, ValueError, OSError, TypeError):
        raise InputError(
            f"timezone is {shown(name)}, which is not a time zone. Write it like Europe/Berlin."
        ) from None
