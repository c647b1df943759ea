"""A log of single calls, in whichever of the known formats it is."""

import os
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..model.call_log import CallLog
from .history import read_history
from .history_records import LogOptions

LogSource = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | pd.DataFrame


def read_call_log(source: LogSource, **reading: Any) -> CallLog:
    """Read a file, or a table in memory."""
    log: Any = source[0] if isinstance(source, list) and len(source) == 1 else source
    return read_history(log, LogOptions(**{k: v for k, v in reading.items() if v is not None}))
