"""A table of shifts: a row for each, with name, start, end, and optional breaks and cost."""

import math
import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from ..model.clock import DAY
from ..model.errors import InputError, shown
from ..model.shift import Shift, clock_text
from .cells.grid import Column, Grid, as_text
from .cells.tables import read_grids
from .choices import Choices
from .columns.durations import read_durations
from .columns.numbers import is_blank, read_numbers
from .columns.times import is_time, read_times
from .formats.words import meanings, words

MAX_SHIFTS = 5000
_LONGEST_BREAK = 3 * 3600  # so that 0:30 is a length, and 12:30 a time of day
_MONEY = re.compile(r"[$€£¥₹]|\b[A-Z]{3}\b")
_EXAMPLE = "such as name,start,end,break,cost"
Pause = tuple[float, float]


def read_shifts(path: Path) -> tuple[list[Shift], list[str]]:
    """The shifts in the first table that has a start and an end, and notes on how it was read."""
    for grid in read_grids([path], Choices()):
        for row, cells in enumerate(grid.rows[:30]):
            roles = [_role(as_text(cell)) for cell in cells]
            if {"start", "end"} <= set(roles):
                return _shifts(grid, _columns(grid, row, roles)), grid.notes
    raise InputError(
        f"{path} has no columns named start and end. Begin it with a row of names, {_EXAMPLE}."
    )


def _role(heading: str) -> str:
    """What a column holds. Breaks may be numbered, as in "break 2 start"."""
    tokens, has = words(heading), meanings(heading)
    edges = [edge for edge in ("start", "end") if edge in has]
    if kinds := [token for token in tokens if "break" in meanings(token)]:
        number = "".join(token for token in tokens if token.isdigit())
        part = "length" if has & {"duration", "min"} else "start"
        return f"break {kinds[0]}{number} {'end' if edges == ['end'] else part}"
    if "cost" in has or ("rate" in tokens and "hour" in has):
        return "hourly cost" if "hour" in has else "cost"
    return edges[0] if len(edges) == 1 else "name" * bool(has & {"name", "shift"})


def _columns(grid: Grid, header: int, roles: list[str]) -> dict[str, Column]:
    names = [as_text(cell) for cell in grid.rows[header]]
    times = [roles.index("start"), roles.index("end")]
    rows = [
        row
        for row in range(header + 1, len(grid.rows))
        if grid.rows[row] != grid.rows[header] and not _is_remark(grid, row, times)
    ]
    if not 0 < len(rows) <= MAX_SHIFTS:
        raise InputError(f"{grid.label} has {len(rows):,} shifts. Give from 1 to {MAX_SHIFTS:,}.")
    columns: dict[str, Column] = {}
    for index, (name, role) in enumerate(zip(names, roles, strict=True)):
        if role in columns and role != "name":
            raise InputError(
                f"{grid.place(header)}: {shown(columns[role].name)} and {shown(name)} seem to "
                "hold the same thing. Remove one, or number them if they are different breaks."
            )
        if role and role not in columns:
            columns[role] = grid.column(index, name, rows)
        elif name:
            grid.note(f"The column {shown(name)} of {grid.path.name} was not used.")
    return columns


def _is_remark(grid: Grid, row: int, times: list[int]) -> bool:
    """A comment, a footer or a total: a row with no time at all."""
    cells = grid.rows[row]
    if as_text(cells[0]).startswith("#") and not any(is_time(cells[i]) for i in times):
        return True
    untimed = all(is_blank(cells[i]) for i in times)
    if untimed:
        grid.note(f"{grid.place(row)}, has no start or end, and was left out.")
    return untimed


def _shifts(grid: Grid, columns: dict[str, Column]) -> list[Shift]:
    starts, ends = _clock_times(columns["start"]), _clock_times(columns["end"])
    days = read_times(columns["start"])
    if len(set(zip(days.dates.tolist(), days.day_names, strict=True))) > 1:
        raise columns["start"].error(0, "but shifts repeat every day. Give the times of day alone.")
    names = columns["name"].cells if "name" in columns else [""] * len(starts)
    pauses = _breaks(columns, starts, ends)
    costs = _costs(columns.get("cost") or columns.get("hourly cost"))
    shifts = []
    for i, row in enumerate(columns["start"].rows):
        name = as_text(names[i]) or f"{clock_text(starts[i])}-{clock_text(ends[i])}"
        times = (timedelta(seconds=starts[i]), timedelta(seconds=ends[i]))
        breaks = [(timedelta(seconds=a), timedelta(seconds=b)) for a, b in pauses[i]]
        try:
            per = 1 if "cost" in columns else Shift(name, *times, breaks).hours
            shifts.append(Shift(name, *times, breaks, costs[i] * per if costs else None))
        except InputError as error:
            raise InputError(f"{grid.place(row)}: {error}") from None
    return shifts


def _clock_times(column: Column) -> list[float]:
    times = read_times(column)
    column.refuse(
        np.isnan(times.seconds) | ~np.isnan(times.ends), "but needs a time of day, such as 08:30."
    )
    return [float(seconds) for seconds in times.seconds]


def _costs(column: Column | None) -> list[float]:
    if column is None or all(map(is_blank, column.cells)):
        return []
    bare = [_MONEY.sub("", c).strip() if isinstance(c, str) else c for c in column.cells]
    costs = read_numbers(column.holding(bare))
    column.refuse(np.isnan(costs), "but other shifts have a cost. Give one for all, or for none.")
    return [float(cost) for cost in costs]


def _breaks(
    columns: dict[str, Column], starts: list[float], ends: list[float]
) -> list[list[Pause]]:
    pauses: list[list[Pause]] = [[] for _ in starts]
    for kind in dict.fromkeys(r.rpartition(" ")[0] for r in columns if r.startswith("break")):
        for i, span in enumerate(zip(starts, ends, strict=True)):
            cells = {
                part: column.take([i])
                for part in ("start", "end", "length")
                if (column := columns.get(f"{kind} {part}")) and not _is_nothing(column, i)
            }
            pauses[i] += _pauses(cells, span) if cells else []
    return pauses


def _is_nothing(column: Column, index: int) -> bool:
    return is_blank(column.cells[index]) or as_text(column.cells[index]).lower() in ("0", "no")


def _pauses(cells: dict[str, Column], shift: Pause) -> list[Pause]:
    """One shift's breaks, from the cells that it fills. Each `Column` here is a single cell."""
    if "start" in cells and len(cells) > 1:
        (start,) = _clock_times(cells["start"])
        end = _clock_times(cells["end"])[0] if "end" in cells else start + _length(cells["length"])
        return [(start, end)]
    if "end" in cells:
        raise cells["end"].error(0, "but the break has no start. Give both.")
    (cell,) = cells.values()
    text = as_text(cell.cells[0])
    if re.search(r"\d\D*(?:[-–—]|to|bis)\D*\d", text):
        parts = [part.strip() for part in re.split(r"[;,&+|\n]| and ", text) if part.strip()]
        times = read_times(replace(cell, cells=list(parts), rows=cell.rows * len(parts)))
        if np.isnan(times.ends).any():
            raise _not_a_break(cell)
        return list(zip(times.seconds.tolist(), times.ends.tolist(), strict=True))
    if "start" in meanings(cell.name):
        raise cell.error(0, "but the break has no end. Add a column such as break_end.")
    length, (start, end) = _length(cell), shift
    cell.grid.note("A break with a length but no time is put near the middle of its shift.")
    # On a half hour from the shift's start, so that it takes up as few intervals as it can.
    begins = start + max(((end - start) % DAY or DAY) - length, 0) // 3600 * 1800
    return [(begins, begins + length)] if length else []


def _length(cell: Column) -> float:
    """Seconds, from "30min", 0:30 or a bare number, which is minutes unless the name says hours."""
    in_hours = "hour" in meanings(cell.name)
    try:
        seconds = float(read_durations(cell, 3600).seconds(3600 if in_hours else 60)[0])
    except InputError:
        seconds = math.nan
    if not (seconds == 0 or 120 <= seconds <= _LONGEST_BREAK):
        raise _not_a_break(cell)
    return seconds


def _not_a_break(cell: Column) -> InputError:
    return cell.error(
        0, "which is not a break. Give its times, like 12:00-12:30, or its length, like 30min."
    )
