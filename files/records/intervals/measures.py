"""A table's columns as a scenario's series, with every blank and hole accounted for."""

import math
import re
from typing import Any

import numpy as np

from ....model import values
from ....model.arrays import Flags, Floats, Ints
from ....model.errors import InputError, shown
from ....model.limits import MAX_AGENTS, MAX_CALLS, MAX_LINES
from ...cells.grid import Cell, Column, as_text
from ...checks.intervals import check_offered
from ...choices import listed
from ...columns.durations import read_durations
from ...columns.numbers import is_blank, read_numbers
from ...columns.units import in_seconds
from ...roles.fields import ERRORS, SETTINGS
from ...roles.table import Table
from .handle_times import read_handle_times

Series = tuple[dict[str, Floats], dict[str, str]]  # by key, and their sources in words


def read_settings(table: Table) -> dict[str, Any]:
    """The keys that a staffing plan repeats on every row."""
    settings = {}
    for role in filter(table.__contains__, (*SETTINGS, "period")):
        for first in [cell for cell in table[role].cells if cell != ""][:1]:
            differs = np.array([cell not in ("", first) for cell in table[role].cells])
            table[role].refuse(differs, "but must be the same in every row.")
            settings[role.removesuffix("_seconds")] = as_text(first).replace(",", ".")
    return settings


def read_series(table: Table, slots: Ints, interval: float) -> Series:
    """Each series over all intervals. `slots` has the interval of each row."""
    grid, counts = table.grid, table[table.first("calls", "answered")]
    series, sources = read_demand(table, interval)
    if "aht" in series and (blank := np.isnan(series["aht"])).any():
        grid.note(f"No handle time in {counts.listing(blank)}: the last known is carried over.")
    for role in filter(table.__contains__, ("agents", "patience", "balk", *ERRORS, "lines")):
        sources[role] = shown(table[role].name)
        if role == "agents":
            series[role] = _agents(table, series["calls"] > 0)
        else:
            is_limit = role in ("patience", "lines")
            series[role] = _limit(table, role) if is_limit else _shares(table[role])
    every, calls = np.arange(slots[-1] + 1), series["calls"]
    for key, amounts in series.items():  # a row's own, or else the last known, or else the first
        latest = np.searchsorted(slots[known := ~np.isnan(amounts)], every, "right") - 1
        series[key] = amounts[known][latest.clip(0)]
    if missing := len(every) - len(slots):
        grid.note(
            f"No row for {missing:,} interval{'s' * (missing > 1)}, the first after "
            f"{grid.listing([counts.rows[np.argmax(np.diff(slots) > 1)]])}: taken as no calls, "
            "with all else carried over."
        )
    return series | {"calls": np.bincount(slots, calls).astype(float)}, sources


def read_demand(table: Table, interval: float) -> Series:
    """The calls offered in each row, and any handle times."""
    grid, offered = table.grid, table.named("calls")
    gone = [role for role in table.roles if re.fullmatch(r"abandoned|lost \d+", role)]
    roles = ["calls"] if "calls" in table else ["answered", *gone, "diverted"]
    parts = [table[role] for role in roles if role in table]
    counts = np.array([_at_most(part, MAX_CALLS) for part in parts])
    source, calls = " + ".join(shown(part.name) for part in parts), np.nansum(counts, axis=0)
    if (blank := np.isnan(counts).all(axis=0)).any():
        grid.note(f"No number of calls in {parts[0].listing(blank)}: taken as 0.")
    said = table.named("answered").meanings
    mixed = "outbound" in table and "'handled" in said and "received" not in said
    outbound = table.counts("outbound") * mixed
    if "calls" not in table:
        calls, source = (calls - outbound).clip(0), source + " less outbound calls" * mixed
        if "lost share" in table:
            lost = _shares(table["lost share"])
            calls = calls / np.where(lost < 1, 1 - lost, 1)
            source += f" and {table.taken['lost share']}"
        elif not gone:
            grid.note("The file counts answered calls only. Callers who hung up are missing.")
    elif "redials" in table and offered.name == "offered":  # a result counts every try
        calls = (calls - table.counts("redials")).clip(0).round(9)
        source += " less 'redials'"
    elif not table.is_chosen("calls") and "forecast" not in offered.meanings:
        check_offered(table, calls, table.counts("answered") - outbound)
    if table.named(roles[0]).meanings & {"hour", "interval"} == {"hour"} and interval != 3600:
        calls, source = calls * interval / 3600, f"{source} (a rate per hour)"
    aht, how = read_handle_times(table, calls)
    return {"calls": calls} | ({"aht": aht} if how else {}), {"calls": source, "handle time": how}


def account(table: Table, sources: dict[str, str]) -> tuple[str, ...]:
    """Notes on what was read from which column, what was decided, and what was not used."""
    grid, unused = table.grid, [] if table.is_calltides else table.unused
    where = f"sheet {shown(grid.sheet)} of {grid.path.name}" if grid.sheet else grid.path.name
    where += f" as {table.vendor.name}" * bool(table.vendor.name)
    taken = ", ".join(f"{what} from {source}" for what, source in sources.items() if source)
    rest = [f"Columns not used: {listed(unused, 40)}."] * bool(unused)
    return f"Read {where}: {taken}.", *grid.notes, *rest


def _at_most(column: Column, limit: int) -> Floats:
    column.refuse((amounts := read_numbers(column)) > limit, f"above the limit of {limit:,}.")
    return amounts


def _whole(column: Column, counts: Floats) -> Floats:
    for index in np.flatnonzero(counts % 1 > 0):
        nearest = f"{math.floor(counts[index])} or {math.ceil(counts[index])}"
        raise column.error(index, f"but must be a whole number, such as {nearest}.")
    return counts


def _agents(table: Table, has_calls: Flags) -> Floats:
    agents = _at_most(column := table["agents"], MAX_AGENTS)
    if (blank := np.isnan(agents)).any():
        advice = "but agents are needed in each row. Fill it in, or give --agents for the day."
        column.refuse(blank & (has_calls | blank.all()), advice, "agents")
        table.grid.note(f"No agents in {column.listing(blank)}: the last known are carried over.")
    if table.named("agents").meanings & {"average", "fte"} and np.any(agents % 1 > 0):
        table.grid.note(f"{shown(column.name)} was rounded to whole agents.")
        return np.floor(agents + 0.5)
    return _whole(column, agents)


def _limit(table: Table, role: str) -> Floats:
    """Lines or patience, where a blank means that there is no limit."""
    column = table[role].without(lambda cell: as_text(cell).lower() == "inf")
    if role == "lines":
        return np.nan_to_num(_whole(column, _at_most(column, MAX_LINES)), nan=math.inf)
    unit = 1.0 if table.is_calltides else table.named(role).unit
    remedy = "the column a name such as 'patience ({})'"
    seconds, _, form = in_seconds(read_durations(column), unit, remedy)
    column.refuse(seconds == 0, "which is too short. Leave it blank if nobody hangs up.")
    if not table.is_calltides:
        blank = np.isnan(seconds)
        ending = f" Nobody hangs up in {column.listing(blank)}, left blank." if blank.any() else ""
        table.grid.note(f"Patience was read as {form}.{ending}")
    return np.nan_to_num(seconds, nan=math.inf)


def _shares(column: Column) -> Floats:
    # A workbook keeps 3% as 0.03, so a % in the name only explains typed numbers.
    kept = column.grid.sheet and all(cell < 1 for cell in column.cells if isinstance(cell, float))
    sign = "%" if "%" in column.name and not kept else ""

    def share(cell: Cell) -> float:
        text = as_text(cell).replace(",", ".").removesuffix(sign) + sign
        try:
            return 0.0 if is_blank(cell) else values.share(column.name, text)
        except InputError:
            raise InputError("but must be a share from 0 to 1, such as 0.03 or 3%.") from None

    return np.array(column.parsed(share))
