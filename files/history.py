"""A log of single calls, in whichever of the known formats it is."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..model import values
from ..model.call_log import CallLog
from ..model.errors import InputError, shown
from .call_log import LogSource
from .dates import ORDERS
from .grid import Cell, Grid, read_grids
from .history_asterisk import read_asterisk
from .history_bank import read_bank
from .history_columns import find_columns, known_names, no_columns
from .history_records import LogOptions, Records, as_history
from .history_simulated import is_call_log_file, is_call_log_heading, read_simulated
from .history_table import read_table

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_IN_MEMORY = Path("DataFrame")


def read_history(log: LogSource, options: LogOptions) -> CallLog:
    """Read a file, or a table in memory. In a workbook, the first sheet with calls is taken."""
    if isinstance(log, pd.DataFrame):
        if is_call_log_heading(log.columns):
            return as_history(read_simulated(log), Grid(_IN_MEMORY, [], []), options)
        return _first_log([_as_grid(log)], options)
    if not isinstance(log, str | os.PathLike):
        raise InputError(f"log is {shown(log)}, but must be the name of a file, or a DataFrame.")
    path = Path(log).expanduser()
    if is_call_log_file(path):
        history = as_history(read_simulated(path), Grid(path, [], []), options)
    else:
        history = _first_log(read_grids(path, options.sheet, known_names), options)
    return replace(history, inputs=(path,))


def _first_log(grids: Iterable[Grid], options: LogOptions) -> CallLog:
    passed_over = []
    for grid in (_with_conventions(grid, options) for grid in grids):
        if records := _records(grid, options):
            return as_history(records, grid, options)
        passed_over.append(grid)
    raise no_columns(max(passed_over, key=lambda grid: len(grid.rows)), options.map)


def _records(grid: Grid, options: LogOptions) -> Records | None:
    if is_call_log_heading(grid.rows[0]):
        return read_simulated(pd.DataFrame(grid.rows[1:], grid.lines[1:], grid.rows[0]))
    if records := read_bank(grid) or read_asterisk(grid, options):
        return records
    columns = find_columns(grid, options.map)
    return read_table(columns, options) if columns else None


def _with_conventions(grid: Grid, options: LogOptions) -> Grid:
    if options.decimal is not None:
        mark = values.choice("decimal", options.decimal, list(_DECIMAL_MARKS))
        grid = replace(grid, decimal=_DECIMAL_MARKS[mark])
    if options.date_order is not None:
        grid = replace(grid, date_order=values.choice("date_order", options.date_order, ORDERS))
    return grid


def _as_grid(table: pd.DataFrame) -> Grid:
    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return str(value).strip()

    if table.empty:
        raise InputError("The DataFrame is empty. Give one with a row for each call.")
    body = table.astype(object).where(table.notna(), "").to_numpy().tolist()
    rows = [[cell(value) for value in row] for row in (list(map(str, table.columns)), *body)]
    return Grid(_IN_MEMORY, rows, list(range(1, len(rows) + 1)))
