"""What a forecast is made from: a table of past intervals, or a call log."""

from typing import Any

import numpy as np

from ..model.call_log import CallLog
from ..model.errors import refuse_unknown
from ..model.history import History
from .choices import CALL_ROLES, CHOICES, INTERVAL_ROLES, LOG_CHOICES, checked
from .columns.clocks import offsets_in, zone_named
from .logs import LogSource, call_log_of, grids_of
from .records.intervals.body import read_body
from .records.intervals.measures import account, read_demand
from .records.intervals.selection import one_queue
from .records.intervals.stamps import read_stamps
from .records.intervals.timeline import lay_out
from .roles.calls import is_call_log
from .roles.intervals import interval_table
from .roles.joining import one_table


def read_history(source: LogSource, **reading: Any) -> History | CallLog:
    """Read a table of intervals or a call log, from files, folders or a DataFrame."""
    refuse_unknown(reading, {*CHOICES, *LOG_CHOICES} - {"date"}, "an option for reading a history")
    grids, inputs = grids_of(source, choices := checked(reading, (*INTERVAL_ROLES, *CALL_ROLES)))
    if not grids[0].rows or (choices.column is None and any(map(is_call_log, grids))):
        return call_log_of(grids, inputs)
    table = one_table(grids, lambda g: interval_table(g, ("agents", "patience", "balk", "lines")))
    stamps, grid = read_stamps(one_queue(read_body(table), choices.queue)), table.grid
    if stamps is None or not stamps.dated:
        raise grid.error("has no dates. A history needs the date of each interval.")
    stamps, _, interval = lay_out(stamps, None)
    series, sources = read_demand(stamps.table, interval)
    wall = stamps.wall - interval * (stamps.role == "end")
    if choices.timezone and not np.isnan(instants := wall - stamps.offsets).any():
        wall = instants + offsets_in(zone_named(choices.timezone), instants)
        grid.note(f"Times are shown in {choices.timezone}.")
    starts, aht = wall.astype("datetime64[s]"), series.get("aht", stamps.table.nothing)
    notes = account(stamps.table, stamps.source | sources)
    return History(grid.path.name, interval, starts, series["calls"], aht, notes, inputs)
