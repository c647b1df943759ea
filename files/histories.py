"""What a forecast is made from: a table of past intervals, or a log of single calls."""

from typing import Any

from ..model.call_log import CallLog
from ..model.history import History
from .logs import LogSource, read_call_log


def read_history(source: LogSource, **reading: Any) -> History | CallLog:
    """Read a log of single calls."""
    return read_call_log(source, **reading)
