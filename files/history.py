"""Moved."""

from typing import Any

from ..model.call_log import CallLog
from .logs import read_call_log


def read_history(log: Any, options: Any) -> CallLog:
    return read_call_log(log, **{k: v for k, v in vars(options).items() if v})
