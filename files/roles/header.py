"""Finding a table's column names among titles, notes and units."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..cells.grid import MAX_COLUMNS, Cell, Column, Grid, as_text
from ..columns.numbers import is_number
from ..columns.times import is_day, is_time, read_times
from ..formats.vendors import vendor_of
from ..formats.words import words
from .fields import RULES, fields_of, weighed
from .table import Table

_SEARCHED_ROWS = 100
_TALLEST = 3  # printed reports stack a name such as "Avg ACD Time" over up to three lines


def find_header(grid: Grid, kind: str) -> Table:
    """The row of names that stands above values and has the most known, or named, columns."""
    grid = _upright(grid) if kind == "intervals" else grid
    wanted = [words(name) for name in grid.choices.named.values()]
    valued = [_has_values(row) for row in grid.rows[:_SEARCHED_ROWS]]

    def merit(table: Table) -> tuple[int, ...]:
        roles, names = {column.role for column in table.fields} - {""}, table.headings
        others = any(map(is_day, names)) + sum(words(n) in wanted and not is_day(n) for n in names)
        units = sum(column.unit is not None for column in table.fields if column.role)
        return len(roles) + others, len(set(names)) - len(names), units, -len(table.top), len(names)

    if best := max(_candidates(grid, kind, valued), key=merit, default=None):
        return best
    lacking = "no column names above its values" if any(valued) else f"no {kind} with numbers"
    raise grid.lacks(f"{lacking}. Give a row of names, such as {RULES['EXAMPLES'][kind]}.")


def _has_values(row: list[Cell]) -> bool:
    return any(is_number(cell) or (is_time(cell) and not is_day(cell)) for cell in row)


def _candidates(grid: Grid, kind: str, valued: list[bool]) -> Iterator[Table]:
    for last, row in enumerate(grid.rows[:_SEARCHED_ROWS]):
        # A name can be a number, such as a year or a queue's extension, but not next to a time.
        leading = [weighed(as_text(cell)).role for cell in (row if kind == "shifts" else row[:1])]
        numbered = "start" in leading and not any(map(is_time, row))
        if (valued[last] and not numbered) or not any(valued[last + 1 : last + 5]):
            continue
        for first in range(last, max(last - _TALLEST, -1), -1):
            apart = grid.lines[last] - grid.lines[first] != last - first
            title = not any(grid.rows[first][1:])
            if first < last and (apart or title or any(valued[first : last + 1])):
                break
            for least in (2, 1) if first < last else (2,):
                vendor = vendor_of(names := _stacked(grid.rows[first : last + 1], least), kind)
                fields = fields_of(grid, last + 1, names, kind, vendor)
                yield Table(grid, kind, range(first, last + 1), fields, vendor)


def _stacked(rows: list[list[Cell]], least: int) -> list[str]:
    """One name for each column. A cell is merged over names that come at `least` so often."""
    texts = [[re.sub(r" 00:00:00$", "", " ".join(as_text(c).split())) for c in row] for row in rows]
    repeats = Counter(texts[-1])
    for upper in texts[:-1]:
        for index, name in enumerate(texts[-1]):
            if index and name and repeats[name] >= least and not upper[index]:
                upper[index] = upper[index - 1]
    return [" ".join(filter(None, parts)) for parts in zip(*texts, strict=True)]


def _upright(grid: Grid) -> Grid:
    """The grid, turned if its times run along a row instead of down a column."""
    for first, row in enumerate(grid.rows[:_SEARCHED_ROWS]):
        if any(map(is_number, row)):
            break
        clocks: list[Cell] = [cell for cell in row if is_time(cell)]
        if len(clocks) < 3 or len(grid.rows) - first > MAX_COLUMNS:
            continue
        steps = np.diff(read_times(Column(grid, "time", clocks, [first] * len(clocks))).seconds)
        if np.median(steps) > 0 and np.mean(steps == np.median(steps)) > 0.7:
            columns = enumerate(map(list, zip(*grid.rows[first:], strict=True)), 1)
            return replace(grid, rows=[], lines=[], turned=True).filled(columns)
    return grid
