"""A forecast table, as planners bring it, to the keys of a scenario.

The steps, a file each: `header` finds the names, `roles` picks the columns, `body` the rows,
`selection` the queue and the day, `stamps` and `timeline` place the rows, `measures` reads them.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..model import values
from ..model.errors import InputError, shown
from .body import read_body
from .choices import Choices, NotHereError, listed
from .dates import same_day
from .grid import Grid, read_grids
from .header import Header, find_header
from .headings import known_words
from .measures import read_series, read_settings
from .roles import assign_roles
from .selection import one_period, one_queue
from .stamps import read_stamps
from .timeline import lay_out, untimed


def read_forecast(path: Path, choices: Choices, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that the table supplies, and `notes`. Columns for `overrides` are not read."""
    outcomes: dict[str, dict[str, Any] | InputError] = {}
    absences: list[tuple[int, NotHereError]] = []
    for grid in read_grids(path, choices.sheet, known_words):
        grid = replace(grid, decimal=choices.decimal, date_order=choices.date_order)
        try:
            header = find_header(grid, choices.named.values())
            outcomes[grid.sheet] = _read_table(header, _within(grid, choices), overrides)
        except NotHereError as absence:
            absences.append((len(grid.rows), absence))
        except InputError as error:
            outcomes[grid.sheet] = error
        else:
            if header.is_calltides:  # its other sheets hold results
                break
    if not outcomes:
        raise InputError(str(max(absences, key=lambda pair: pair[0])[1]))
    if len(outcomes) > 1:
        raise InputError(
            f"{path} has a table on each of the sheets {listed(list(outcomes))}. "
            "Name one with --sheet."
        )
    (outcome,) = outcomes.values()
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _within(grid: Grid, choices: Choices) -> Choices:
    """A workbook may keep a sheet for each queue. Then the sheet is all that `queue` chooses."""
    if choices.queue is not None and choices.queue.casefold() == grid.sheet.casefold():
        names = {cell for row in grid.rows for cell in row}
        return choices if choices.queue in names else replace(choices, queue=None)
    return choices


def _read_table(header: Header, choices: Choices, overrides: Mapping[str, Any]) -> dict[str, Any]:
    grid = header.grid
    roles = assign_roles(header, choices, overrides.keys() - {"start", "calls"})
    body = one_queue(read_body(header, roles), choices)
    settings = read_settings(body)
    length = overrides.get("interval", settings.get("interval"))
    interval = None if length is None else values.duration("interval", length)
    stamps = read_stamps(body, choices.date)
    if stamps is None:
        calls_name = header.name(roles.get("calls", 0))
        if choices.date is not None and not same_day(choices.date, calls_name):
            raise NotHereError(f"{grid.label} has no dates or times. Leave out --date.")
        timeline = untimed(header, len(body), interval)
        when = {}
    else:
        keep = one_period(stamps, choices.date)
        timeline = lay_out(stamps.where(keep), header, interval)
        body = body.take(np.flatnonzero(keep)[timeline.order].tolist())
        when = {"interval ends" if stamps.at_end else "times": shown(stamps.column.name)}
    series, sources = read_series(body, timeline, choices.aht_unit)
    if "aht" not in series and "aht" not in overrides:
        raise InputError(
            f"{grid.label} has no handle times among its columns {listed(header.names)}. "
            "Give one for the day, such as --aht 3min, or name the column with --map aht=NAME."
        )
    taken = ", ".join(f"{what} from {source}" for what, source in (when | sources).items())
    where = f"sheet {shown(grid.sheet)} of {grid.path.name}" if grid.sheet else grid.path.name
    keys = {"interval": timeline.interval, "start": timeline.start}
    return settings | series | keys | {"notes": [f"Read {where}: {taken}.", *grid.notes]}


def read_queues(
    path: Path, choices: Choices, overrides: Mapping[str, Any], wanted: tuple[str, ...]
) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """The keys that a center's queues share, and the series of each: of all, if none is named."""
    if not wanted:
        grid = next(read_grids(path, choices.sheet, known_words))
        header = find_header(grid, choices.named.values())
        column = read_body(header, assign_roles(header, choices, ())).columns.get("queue")
        if column is None:
            raise InputError(f"{path} has no column of queues. Name it with --map queue=NAME.")
        wanted = tuple(dict.fromkeys(map(str, column.cells)))
    series = {name: read_forecast(path, replace(choices, queue=name), overrides) for name in wanted}
    shared = [
        {key: keys.pop(key) for key in ("interval", "start", "notes")} for keys in series.values()
    ]
    if len({(str(keys["start"]), keys["interval"]) for keys in shared}) > 1:
        raise InputError(f"{path} has other intervals for some queues than for the rest.")
    return shared[0], series
