"""A table's columns as a scenario's series, with every blank and hole accounted for."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ....model import values
from ....model.arrays import Flags, Floats
from ....model.errors import InputError, shown
from ....model.limits import MAX_AGENTS, MAX_CALLS, MAX_LINES
from ...cells.grid import Column, as_text
from ...checks.intervals import check_offered
from ...columns.durations import read_durations
from ...columns.numbers import is_blank, read_numbers
from ...columns.units import Units
from ...roles.headings import ERRORS, SETTINGS, heading
from .body import Body
from .handle_times import read_handle_times
from .timeline import Timeline


def read_settings(body: Body) -> dict[str, Any]:
    """The keys that a staffing plan repeats on every row."""
    settings = {}
    for role in (*SETTINGS, "period"):
        column = body.columns.get(role)
        if column and (filled := [cell for cell in column.cells if cell != ""]):
            differs = np.array([cell not in ("", filled[0]) for cell in column.cells])
            column.refuse(differs, "but must be the same in every row.")
            settings[role.removesuffix("_seconds")] = as_text(filled[0]).replace(",", ".")
    return settings


def read_series(body: Body, timeline: Timeline) -> tuple[dict[str, Any], dict[str, str]]:
    """Each series over the whole timeline, and its source in words. The rows are in time order."""
    columns, grid = body.columns, body.header.grid
    counts = columns.get("calls") or columns["answered"]
    calls, source = read_calls(body, timeline.interval)
    series, sources = {"calls": calls}, {"calls": source}
    if handle := read_handle_times(body, calls):
        series["aht"], sources["handle time"] = handle
        if (blank := np.isnan(series["aht"])).any():
            grid.note(f"No handle time in {counts.listing(blank)}: the last known is carried over.")
    readers: dict[str, Callable[[Column], Floats]] = {
        "agents": partial(_agents, has_calls=calls > 0),
        "patience": partial(_patience, own=body.header.is_calltides),
        **dict.fromkeys(("balk", *ERRORS), _shares),
        "lines": _lines,
    }
    for role, read in readers.items():
        if role in columns:
            series[role] = read(columns[role])
            sources[role] = shown(columns[role].name)
    spread = {key: _spread(amounts, timeline) for key, amounts in series.items()}
    spread["calls"] = np.zeros(len(timeline))
    spread["calls"][timeline.slots] = calls
    if missing := len(timeline) - len(calls):
        before = counts.rows[int(np.argmax(np.diff(timeline.slots) > 1))]
        grid.note(
            f"No row for {missing:,} interval{'s' * (missing > 1)}, the first after "
            f"{grid.listing([before])}: taken as no calls, with all else carried over."
        )
    return spread, sources


def _spread(amounts: Floats, timeline: Timeline) -> Floats:
    """A value for every interval: its own, or else the last one known, or else the first."""
    known = ~np.isnan(amounts)
    latest = np.searchsorted(timeline.slots[known], np.arange(len(timeline)), "right") - 1
    return amounts[known][np.maximum(latest, 0)]


def _at_most(column: Column, amounts: Floats, limit: int) -> Floats:
    column.refuse(amounts > limit, f"above the limit of {limit:,}.")
    return amounts


def read_calls(body: Body, interval: float) -> tuple[Floats, str]:
    """The calls offered in each row, and their source in words."""
    columns, grid = body.columns, body.header.grid
    roles = ["calls"] if "calls" in columns else ["answered", "abandoned", "diverted"]
    parts = [columns[role] for role in roles if role in columns]
    counts = np.array([_at_most(part, read_numbers(part), MAX_CALLS) for part in parts])
    source, calls = " + ".join(shown(part.name) for part in parts), np.nansum(counts, axis=0)
    if (blank := np.isnan(counts).all(axis=0)).any():
        grid.note(f"No number of calls in {parts[0].listing(blank)}: taken as 0.")
    said = body.heading("answered").meanings if "answered" in columns else frozenset()
    mixed = "outbound" in columns and "'handled" in said and "received" not in said
    outbound = body.counts("outbound") * mixed
    if "calls" not in columns:
        calls, source = (calls - outbound).clip(0), source + " less outbound calls" * mixed
        if "abandoned" not in columns:
            grid.note(
                "The file counts answered calls only. Callers who hung up are missing from it."
            )
    elif "redials" in columns and parts[0].name == "offered":  # a result counts every try
        calls, source = (
            (calls - body.counts("redials")).clip(0).round(9),
            f"{source} less 'redials'",
        )
    elif "calls" not in grid.choices.named and "forecast" not in body.heading("calls").meanings:
        answered = body.counts("answered") - outbound
        check_offered(columns, calls, answered, body.counts("abandoned"))
    meanings = heading(parts[0].name).meanings
    if "hour" in meanings and "interval" not in meanings and interval != 3600:
        return calls * interval / 3600, f"{source} (a rate per hour)"
    return calls, source


def _whole(column: Column, amounts: Floats) -> Floats:
    for index in np.flatnonzero(amounts % 1 > 0):
        nearest = f"{math.floor(amounts[index])} or {math.ceil(amounts[index])}"
        raise column.error(index, f"but must be a whole number, such as {nearest}.")
    return amounts


def _agents(column: Column, has_calls: Flags) -> Floats:
    agents = _at_most(column, read_numbers(column), MAX_AGENTS)
    blank = np.isnan(agents)
    advice = "but agents are needed in each row. Fill it in, or give --agents for the whole day."
    column.refuse(blank & (has_calls | blank.all()), advice, "agents")
    if blank.any():
        column.grid.note(f"No agents in {column.listing(blank)}: the last known are carried over.")
    if heading(column.name).meanings & {"average", "fte"} and np.any(agents % 1 > 0):
        column.grid.note(f"{shown(column.name)} was rounded to whole agents.")
        return np.floor(agents + 0.5)
    return _whole(column, agents)


def _endless_as_blank(column: Column) -> Column:
    return column.holding("" if as_text(cell).lower() == "inf" else cell for cell in column.cells)


def _patience(column: Column, own: bool) -> Floats:
    column = _endless_as_blank(column)
    unit, remedy = (
        1.0 if own else heading(column.name).unit,
        "the column a name such as 'patience ({})'",
    )
    seconds, _, form = Units(column, unit, remedy).of_calls(read_durations(column))
    column.refuse(seconds == 0, "which is too short. Leave it blank if nobody hangs up.")
    if not own:
        blank = np.isnan(seconds)
        ending = f" Nobody hangs up in {column.listing(blank)}, left blank." if blank.any() else ""
        column.grid.note(f"Patience was read as {form}.{ending}")
    return np.where(np.isnan(seconds), math.inf, seconds)


def _shares(column: Column) -> Floats:
    # A workbook keeps 3% as 0.03, so a % in the name only explains typed numbers.
    in_percent = "%" in column.name and not (column.grid.sheet and _all_shares(column))
    shares = {}
    for cell in dict.fromkeys(column.cells):
        text = as_text(cell).replace(",", ".")
        text += "%" * (in_percent and not text.endswith("%"))
        try:
            shares[cell] = 0.0 if is_blank(cell) else values.share(column.name, text)
        except InputError:
            raise column.error(
                column.cells.index(cell), "but must be a share from 0 to 1, such as 0.03 or 3%."
            ) from None
    return np.array([shares[cell] for cell in column.cells])


def _all_shares(column: Column) -> bool:
    return all(cell < 1 for cell in column.cells if isinstance(cell, float))


def _lines(column: Column) -> Floats:
    lines = _whole(column, _at_most(column, read_numbers(_endless_as_blank(column)), MAX_LINES))
    return np.where(np.isnan(lines), math.inf, lines)
