"""What a forecast is made from: a table of past intervals, or a call log."""

from pathlib import Path
from typing import Any

import numpy as np

from ..model.call_log import CallLog
from ..model.clock import DAY
from ..model.errors import InputError, refuse_unknown, shown
from ..model.history import History
from .cells.grid import Grid
from .choices import CALL_ROLES, CHOICES, INTERVAL_ROLES, LOG_CHOICES, Choices
from .columns.times import UNIX_EPOCH
from .columns.zones import offsets_at, zone_named
from .logs import LogSource, call_log_of, grids_of, is_streamed, read_call_log
from .records.intervals.body import read_body
from .records.intervals.handle_times import read_handle_times
from .records.intervals.measures import read_calls
from .records.intervals.selection import one_queue
from .records.intervals.stamps import read_stamps
from .records.intervals.timeline import lay_out
from .roles.calls import is_call_log
from .roles.header import Header, find_header
from .roles.intervals import assign_roles
from .roles.joining import one_table

_NOT_READ = ("agents", "patience", "balk", "lines")


def read_history(source: LogSource, **reading: Any) -> History | CallLog:
    """Read a table of intervals or a call log, from files, folders or a DataFrame."""
    refuse_unknown(reading, {*CHOICES, *LOG_CHOICES} - {"date"}, "an option for reading a history")
    given = {key: value for key, value in reading.items() if value is not None}
    choices = Choices.checked(given, (*INTERVAL_ROLES, *CALL_ROLES))
    if is_streamed(source):
        return read_call_log(source, **given)
    grids, inputs = grids_of(source, choices)
    if choices.column is None and any(map(is_call_log, grids)):
        return call_log_of(grids, inputs)
    return _history(one_table(grids, _header)[0], inputs)


def _header(grid: Grid) -> Header:
    header = find_header(grid, "intervals")
    assign_roles(header, _NOT_READ)
    return header


def _history(header: Header, inputs: tuple[Path, ...]) -> History:
    grid = header.grid
    body = one_queue(read_body(header, assign_roles(header, _NOT_READ)), grid.choices.queue)
    stamps = read_stamps(body, None)
    if stamps is None or not stamps.dated:
        raise InputError(f"{grid.label} has no dates. A history needs the date of each interval.")
    timeline = lay_out(stamps, header, None, most=None)
    body = body.take(timeline.order.tolist())
    calls, source = read_calls(body, timeline.interval)
    aht, how = read_handle_times(body, calls) or (np.full(len(calls), np.nan), "")
    wall = stamps.wall - timeline.interval * stamps.at_end - UNIX_EPOCH * DAY
    if (zone := grid.choices.timezone) and not np.isnan(stamps.offsets).any():
        wall = wall - stamps.offsets + offsets_at(zone_named(zone), wall - stamps.offsets)
        grid.notes[:] = [
            *(n for n in grid.notes if "in UTC" not in n),
            f"Times are shown in {zone}.",
        ]
    sources = {"times": shown(stamps.column.name), "calls": source, "handle time": how}
    starts, notes = wall[timeline.order].astype("datetime64[s]"), tuple(body.account(sources))
    return History(grid.path.name, timeline.interval, starts, calls, aht, notes, inputs)
