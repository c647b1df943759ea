"""What a forecast is made from: a table of past intervals, or a log of single calls."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..model.call_log import CallLog
from ..model.clock import DAY
from ..model.errors import InputError
from ..model.history import History
from .body import read_body
from .choices import CHOICES, Choices, NotHereError
from .grid import read_grids
from .handle_times import read_handle_times
from .header import find_header
from .logs import LogSource, read_call_log
from .measures import _calls
from .roles import assign_roles
from .selection import one_queue
from .stamps import read_stamps
from .timeline import lay_out


def read_history(source: LogSource, **reading: Any) -> History | CallLog:
    """Read a table of intervals, or a log of single calls."""
    reading = {key: value for key, value in reading.items() if value is not None}
    try:
        return read_call_log(source, **reading)
    except (InputError, TypeError):
        path = Path(str(source[0] if isinstance(source, list) else source))
        choices = Choices.checked({k: v for k, v in reading.items() if k in CHOICES})
    grid = next(read_grids(path, choices.sheet))
    grid = replace(grid, decimal=choices.decimal, date_order=choices.date_order)
    header = find_header(grid, choices.named.values())
    body = one_queue(read_body(header, assign_roles(header, choices, ("agents",))), choices)
    stamps = read_stamps(body, None)
    if stamps is None or not stamps.dated:
        raise NotHereError(f"{path} has no dates. A history needs the date of each interval.")
    timeline = lay_out(stamps, header, None)
    body = body.take(timeline.order.tolist())
    calls, _ = _calls(body, timeline.interval)
    handle = read_handle_times(body, calls, choices.aht_unit)
    wall = stamps.wall[timeline.order] - timeline.interval * stamps.at_end - 719163 * DAY
    aht = handle[0] if handle else np.full(len(calls), np.nan)
    starts = wall.astype("datetime64[s]")
    return History(path.name, timeline.interval, starts, calls, aht, tuple(grid.notes), (path,))
