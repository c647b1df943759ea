"""A table of shifts: a row for each, with name, start, end, and optional breaks and cost."""

import re
from contextlib import suppress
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
from .roles.header import find_header
from .roles.joining import tried
from .roles.table import Table

MAX_SHIFTS = 5000
_LONGEST_BREAK = 3 * 3600  # so that 0:30 is a length, and 12:30 a time of day
_MONEY = re.compile(r"[$€£¥₹]|\b[A-Z]{3}\b")
_NO_BREAK = "which is not a break. Give its times, like 12:00-12:30, or its length, like 30min."
Pause = tuple[float, float]


def read_shifts(path: Path) -> tuple[list[Shift], list[str]]:
    """The shifts in the first table that has a start and an end, and notes on how it was read."""
    grid, table = next(iter(tried(read_grids([path], Choices()), _table)[0].items()))
    for name in table.unused:
        grid.note(f"The column {shown(name)} of {grid.path.name} was not used.")
    for row, cells in enumerate(grid.rows[table.top.stop :], table.top.stop):
        times = [cells[table.roles[role].at] for role in ("start", "end")]
        comment = as_text(cells[0]).startswith("#") and not any(map(is_time, times))
        if all(map(is_blank, times)) and not comment:
            grid.note(f"{grid.place(row)}, has no start or end, and was left out.")
        elif not comment and cells != grid.rows[table.top[-1]]:
            table.rows.append(row)
    if not 0 < len(table.rows) <= MAX_SHIFTS:
        raise grid.error(f"has {len(table.rows):,} shifts. Give from 1 to {MAX_SHIFTS:,}.")
    return _shifts(table), grid.notes


def _table(grid: Grid) -> Table:
    table = find_header(grid, "shifts")
    for column in (column for column in table.fields if column.role):
        # Breaks are told apart by word and number, as in "lunch start" and "break 2 start".
        which = "".join(w for w in words(column.name) if w.isdigit() or "break" in meanings(w))
        role = f"{column.role} {which}" if column.role.startswith("break") else column.role
        if (other := table.roles.setdefault(role, column)) is not column and role != "name":
            raise InputError(
                f"{table.place}: {shown(other.name)} and {shown(column.name)} seem to hold the "
                "same thing. Remove one, or number them if they are different breaks."
            )
    if "start" not in table or "end" not in table:
        raise grid.lacks("no columns named start and end. Begin it with name,start,end,break,cost.")
    return table


def _shifts(table: Table) -> list[Shift]:
    starts, ends = _clock_times(table["start"]), _clock_times(table["end"])
    days = read_times(table["start"])
    if len(np.unique(days.days)) > 1 or len(set(days.day_names)) > 1:
        raise table["start"].error(0, "but shifts repeat every day. Give the times of day alone.")
    names = table["name"].cells if "name" in table else [""] * len(starts)
    breaks, costs, shifts = dict[str, dict[str, Column]](), _costs(table), []
    for role in (role for role in table.roles if role.startswith("break")):
        column = table[role].without(lambda c: is_blank(c) or as_text(c).lower() in ("0", "no"))
        breaks.setdefault(role.split()[2], {})[role.split()[1]] = column
    for at, span in enumerate(zip(starts, ends, strict=True)):
        pauses = [_timed(pause) for parts in breaks.values() for pause in _pauses(parts, at, span)]
        name = as_text(names[at]) or "-".join(map(clock_text, span))
        try:
            per = 1 if "cost" in table else Shift(name, *_timed(span), pauses).hours
            shifts.append(Shift(name, *_timed(span), pauses, costs[at] * per if costs else None))
        except InputError as error:
            raise InputError(f"{table.grid.place(table.rows[at])}: {error}") from None
    return shifts


def _timed(span: Pause) -> tuple[timedelta, timedelta]:
    return timedelta(seconds=span[0]), timedelta(seconds=span[1])


def _clock_times(column: Column) -> list[float]:
    odd = np.isnan((times := read_times(column)).seconds) | ~np.isnan(times.ends)
    column.refuse(odd, "but needs a time of day, such as 08:30.")
    return [float(seconds) for seconds in times.seconds]


def _costs(table: Table) -> list[float]:
    if not (role := table.first("cost", "hourly cost")) or all(map(is_blank, table[role].cells)):
        return []
    bare = table[role].parsed(lambda c: _MONEY.sub("", c).strip() if isinstance(c, str) else c)
    costs = read_numbers(table[role].holding(bare))
    advice = "but other shifts have a cost. Give one for all, or for none."
    table[role].refuse(np.isnan(costs), advice)
    return [float(cost) for cost in costs]


def _pauses(parts: dict[str, Column], at: int, shift: Pause) -> list[Pause]:
    """One shift's breaks of one kind, from those of the start, end and length that it fills."""
    if not (cells := {part: c.take([at]) for part, c in parts.items() if c.cells[at] != ""}):
        return []
    if "start" in cells and len(cells) > 1:
        (start,) = _clock_times(cells["start"])
        end = _clock_times(cells["end"])[0] if "end" in cells else start + _length(cells["length"])
        return [(start, end)]
    if "end" in cells:
        raise cells["end"].error(0, "but the break has no start. Give both.")
    (cell,) = cells.values()
    if re.search(r"\d\D*(?:[-–—]|to|bis)\D*\d", text := as_text(cell.cells[0])):
        spans = [part.strip() for part in re.split(r"[;,&+|\n]| and ", text) if part.strip()]
        times = read_times(cell.take([0] * len(spans)).holding(spans))
        cell.refuse(np.isnan([np.sum(times.ends)]), _NO_BREAK)
        return list(zip(times.seconds.tolist(), np.ravel(times.ends).tolist(), strict=True))
    if "start" in meanings(cell.name):
        raise cell.error(0, "but the break has no end. Add a column such as break_end.")
    length, (start, end) = _length(cell), shift
    cell.grid.note("A break with a length but no time is put near the middle of its shift.")
    # On a half hour from the shift's start, so that it takes up as few intervals as it can.
    begins = start + max(((end - start) % DAY or DAY) - length, 0) // 3600 * 1800
    return [(begins, begins + length)] if length else []


def _length(cell: Column) -> float:
    """Seconds, from "30min", 0:30 or a bare number, which is minutes unless the name says hours."""
    unit = 3600 if "hour" in meanings(cell.name) else 60
    with suppress(InputError):
        (seconds,) = read_durations(cell, 3600).seconds(unit)
        if seconds == 0 or 120 <= seconds <= _LONGEST_BREAK:
            return float(seconds)
    raise cell.error(0, _NO_BREAK)
