"""A table of intervals, as planners bring it, to the keys of a scenario or of a center's queues."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..model import values
from ..model.center import SHARED_KEYS
from ..model.errors import InputError
from ..model.limits import MAX_INTERVALS
from .cells.grid import MAX_ROWS, Grid
from .cells.tables import read_grids
from .choices import ChoiceError, Choices, listed
from .columns.dates import same_day
from .records.intervals.body import read_body
from .records.intervals.measures import account, read_series, read_settings
from .records.intervals.selection import one_period, one_queue
from .records.intervals.stamps import read_stamps
from .records.intervals.timeline import lay_out, start_of
from .roles.calls import is_call_log
from .roles.intervals import interval_table
from .roles.joining import is_fault, tried, which_sheet
from .roles.table import Table

Keys = dict[str, Any]
_INSTEAD = "`calltide fit` makes a scenario of it, and `calltide forecast` the coming days."


def read_forecast(path: Path, choices: Choices, overrides: Mapping[str, Any]) -> Keys:
    """The keys that the table supplies, and `notes`. Columns for `overrides` are not read."""

    def read(grid: Grid) -> tuple[bool, Keys]:
        # A workbook may keep a sheet for each queue. Then the sheet is all that `queue` chooses.
        by_sheet = (queue := choices.queue) and queue.casefold() == grid.sheet.casefold()
        queue = None if by_sheet and not any(queue in row for row in grid.rows) else queue
        try:
            keys = _keys(table := one_queue(_body(grid, overrides), queue), overrides)
        except InputError as error:
            if is_call_log(grid):
                raise type(error)(f"{grid.label} has a row for each call. {_INSTEAD}") from None
            raise
        if "aht" not in keys and "aht" not in overrides:
            advice = "Give one for the day, such as --aht 3min, or name a column: --map aht=NAME."
            fault = f"has no handle times among its columns {listed(table.headings)}. {advice}"
            raise grid.error(fault, "aht")
        return table.is_calltides and bool(grid.sheet), keys

    most = MAX_ROWS if choices.date or choices.queue else 2 * MAX_INTERVALS
    found, faults = tried(read_grids([path], choices, most), read)
    grids = [*found, *(grid for grid in faults if is_fault(faults[grid]))]
    has_results, keys = found[grids[0]]  # on the other sheets of calltide's own workbook
    if len(grids) > 1 and not grids[0].sheet:
        names = [grid.path.name for grid in grids]
        raise InputError(f"{path} packs the tables {listed(names)}. Unpack one of them.")
    if len(grids) > 1 and not has_results:
        raise which_sheet(path, [grid.sheet for grid in grids])
    return keys


def read_queues(
    path: Path, choices: Choices, overrides: Mapping[str, Any], wanted: list[str]
) -> tuple[Keys, dict[str, Keys]]:
    """The keys that a center's queues share, and the series of each: of all, if none is named."""
    overrides = {"agents": None, **overrides}  # they belong to teams
    found, faults = tried(read_grids([path], choices), lambda grid: _body(grid, overrides))
    for fault in filter(is_fault, faults.values()):
        raise fault
    # The queues are in a column, or else name the sheets.
    tables = [table for table in found.values() if "queue" in table][:1]
    sheets = {} if tables else {grid.sheet: table for grid, table in found.items() if grid.sheet}
    if not tables and not sheets:
        raise ChoiceError(f"{path} has no column of queues. Name it with --map queue=NAME.", "map")
    series, by_sheet = {}, {name.casefold(): table for name, table in sheets.items()}
    for name in wanted or sheets or dict.fromkeys(tables[0].names("queue")):
        table = by_sheet.get(name.casefold())
        table = one_queue(table or [*tables, *sheets.values()][0], None if table else name)
        series[name] = _keys(table, overrides)
    if len({(str(k["start"]), k["interval"], len(k["calls"])) for k in series.values()}) > 1:
        raise InputError(f"{path} has other intervals for some queues than for the rest.")
    shared: Keys = {}
    for key in (*SHARED_KEYS, "notes"):
        for value in (keys.pop(key) for keys in series.values() if key in keys):
            if key != "notes" and not np.array_equal(value, shared.get(key, value)):
                raise InputError(f"{path} gives its queues different {key}, which a center shares.")
            shared[key] = value
    return shared, series


def _body(grid: Grid, overrides: Mapping[str, Any]) -> Table:
    return read_body(interval_table(grid, overrides.keys() - {"start", "calls"}))


def _keys(table: Table, overrides: Mapping[str, Any]) -> Keys:
    keys, wanted = read_settings(table) | {"start": None}, table.grid.choices.date
    length = overrides.get("interval", keys.get("interval"))
    given = None if length is None else values.duration("interval", length)
    if stamps := read_stamps(table):
        stamps, slots, interval = lay_out(one_period(stamps), given)
        table, keys["start"] = stamps.table, start_of(stamps, slots, interval, given)
    elif wanted is not None and not same_day(wanted, table.named("calls").name):
        raise table.grid.lacks("no dates or times. Leave out --date.")
    elif given:  # rows with no times follow one another as they stand
        slots, interval = np.arange(len(table.rows)), given
    else:
        advice = "Name it with --map start=NAME, or give each row's length, as in --interval 30min."
        raise table.grid.error(f"has no column of clock times. {advice}", "interval")
    series, sources = read_series(table, slots, given or interval)
    notes = account(table, (stamps.source if stamps else {}) | sources)
    return keys | series | {"interval": given or interval, "notes": notes}
