"""A table of intervals, as planners bring it, to the keys of a scenario or of a center's queues."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..model import values
from ..model.center import SHARED_KEYS
from ..model.errors import InputError, shown
from ..model.limits import MAX_INTERVALS
from .cells.grid import MAX_ROWS, Grid
from .cells.tables import read_grids
from .choices import ChoiceError, Choices, NotHereError, listed
from .columns.dates import same_day
from .columns.labels import read_names
from .records.intervals.body import Body, read_body
from .records.intervals.measures import read_series, read_settings
from .records.intervals.selection import one_period, one_queue
from .records.intervals.stamps import read_stamps
from .records.intervals.timeline import lay_out, untimed
from .roles.calls import is_call_log
from .roles.header import find_header
from .roles.intervals import assign_roles

Keys = dict[str, Any]


def read_forecast(path: Path, choices: Choices, overrides: Mapping[str, Any]) -> Keys:
    """The keys that the table supplies, and `notes`. Columns for `overrides` are not read."""
    most = MAX_ROWS if choices.date or choices.queue else 2 * MAX_INTERVALS
    outcomes: dict[str, Keys | InputError] = {}
    absences: list[tuple[int, InputError]] = []
    for grid in read_grids([path], choices, most):
        name = grid.sheet or grid.path.name
        try:
            body = _body(_within(grid), overrides)
            outcomes[name] = _keys(one_queue(body, body.header.grid.choices.queue), overrides)
        except InputError as error:
            fault = _log_instead(grid) or error
            if isinstance(error, NotHereError):
                absences.append((len(grid.rows), fault))
            else:
                outcomes[name] = fault
        else:
            if body.header.is_calltides and grid.sheet:  # its other sheets hold results
                break
    if len(outcomes) > 1 and not grid.sheet:
        raise InputError(f"{path} packs the tables {listed(list(outcomes))}. Unpack one of them.")
    if len(outcomes) > 1:
        message = f"{path} has a table on each of the sheets {listed(list(outcomes))}."
        raise ChoiceError(f"{message} Name one with --sheet.", "sheet", outcomes)
    (outcome,) = outcomes.values() or [max(absences, key=lambda pair: pair[0])[1]]
    if isinstance(outcome, InputError):
        raise outcome if getattr(outcome, "option", "") else InputError(str(outcome))
    return outcome


def read_queues(
    path: Path, choices: Choices, overrides: Mapping[str, Any], wanted: tuple[str, ...]
) -> tuple[Keys, dict[str, Keys]]:
    """The keys that a center's queues share, and the series of each: of all, if none is named."""
    # Agents belong to teams, and each queue may be given its own handle time.
    bodies = list(_queue_bodies(path, choices, {"agents": None, **overrides}))
    series = {}
    for name in wanted or [name for body in bodies for name in _queues(body)]:
        body = next((b for b in bodies if name.casefold() in map(str.casefold, _queues(b))), None)
        queue = None if body and "queue" not in body.columns else name
        series[name] = _keys(one_queue(body or bodies[0], queue), overrides, needs_aht=False)
    if (
        len(
            {(str(keys["start"]), keys["interval"], len(keys["calls"])) for keys in series.values()}
        )
        > 1
    ):
        raise InputError(f"{path} has other intervals for some queues than for the rest.")
    shared: Keys = {}
    for key in (*SHARED_KEYS, "notes"):
        found = [keys.pop(key) for keys in series.values() if key in keys]
        if key != "notes" and any(not np.array_equal(value, found[0]) for value in found):
            raise InputError(f"{path} gives its queues different {key}, which a center shares.")
        shared |= {key: found[-1]} if found else {}
    return shared, series


def _queue_bodies(path: Path, choices: Choices, overrides: Mapping[str, Any]) -> Iterator[Body]:
    """Tables with a column of queues, or else sheets that are named after them."""
    fault: InputError | None = None
    bodies = []
    for grid in read_grids([path], choices):
        try:
            bodies.append(_body(grid, overrides))
        except NotHereError as error:
            fault = error
    if not any(map(_queues, bodies)):
        message = f"{path} has no column of queues. Name it with --map queue=NAME."
        raise ChoiceError(message, "map") if bodies or not fault else fault
    yield from [body for body in bodies if "queue" in body.columns][:1] or bodies


def _queues(body: Body) -> list[str]:
    column, sheet = body.columns.get("queue"), body.header.grid.sheet
    return list(dict.fromkeys(read_names(column))) if column else [sheet] * bool(sheet)


def _within(grid: Grid) -> Grid:
    """A workbook may keep a sheet for each queue. Then the sheet is all that `queue` chooses."""
    queue = grid.choices.queue
    if (
        queue
        and queue.casefold() == grid.sheet.casefold()
        and not any(queue in r for r in grid.rows)
    ):
        return replace(grid, choices=replace(grid.choices, queue=None))
    return grid


def _log_instead(grid: Grid) -> InputError | None:
    advice = "`calltide fit` makes a scenario of it, and `calltide forecast` the coming days."
    return (
        InputError(f"{grid.label} has a row for each call. {advice}") if is_call_log(grid) else None
    )


def _body(grid: Grid, overrides: Mapping[str, Any]) -> Body:
    header = find_header(grid, "intervals")
    return read_body(header, assign_roles(header, overrides.keys() - {"start", "calls"}))


def _keys(body: Body, overrides: Mapping[str, Any], *, needs_aht: bool = True) -> Keys:
    header, grid, wanted = body.header, body.header.grid, body.header.grid.choices.date
    settings = read_settings(body)
    length = overrides.get("interval", settings.get("interval"))
    interval = None if length is None else values.duration("interval", length)
    if (stamps := read_stamps(body, wanted)) is None:
        if wanted is not None and not same_day(wanted, header.name(body.roles.get("calls", 0))):
            raise NotHereError(f"{grid.label} has no dates or times. Leave out --date.")
        timeline, when = untimed(header, len(body), interval), {}
    else:
        keep = one_period(stamps, wanted)
        timeline = lay_out(stamps.where(keep), header, interval)
        body = body.take(np.flatnonzero(keep)[timeline.order].tolist())
        when = {"interval ends" if stamps.at_end else "times": shown(stamps.column.name)}
    series, sources = read_series(body, timeline)
    if needs_aht and "aht" not in series and "aht" not in overrides:
        raise ChoiceError(
            f"{grid.label} has no handle times among its columns {listed(header.names)}. "
            "Give one for the day, such as --aht 3min, or name the column with --map aht=NAME.",
            "aht",
        )
    keys = {"interval": timeline.interval, "start": timeline.start}
    return settings | series | keys | {"notes": body.account(when | sources)}
