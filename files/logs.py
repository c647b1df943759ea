"""A call log, in whichever of the known formats it is."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.call_log import CallLog
from ..model.columns import OUTCOMES
from ..model.errors import InputError, refuse_unknown
from .bytes.sources import files_in
from .cells.grid import Grid
from .cells.streamed import Streamed, is_simulated, streamed
from .cells.tables import read_grids
from .cells.workbook import as_cell
from .choices import CALL_ROLES, LOG_CHOICES, Choices, NotHereError, checked
from .records.calls.bank import read_bank
from .records.calls.days import as_call_log
from .records.calls.events import read_events
from .records.calls.replications import read_replications
from .records.calls.table import read_table
from .roles.calls import log_table
from .roles.joining import one_table

LogSource = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | pd.DataFrame
_READERS = {"calls": read_table, "events": read_events, "bank": read_bank}


def read_call_log(source: LogSource, **reading: Any) -> CallLog:
    """Read a file, several, a folder or a DataFrame as one log."""
    refuse_unknown(reading, LOG_CHOICES, "an option for reading a log")
    return call_log_of(*grids_of(source, checked(reading, CALL_ROLES)))


def grids_of(source: LogSource, choices: Choices) -> tuple[list[Grid], tuple[Path, ...]]:
    """The tables in a source, and its files."""
    if not isinstance(source, pd.DataFrame):
        if len(paths := files_in(source)) == 1:
            with suppress(NotHereError):
                return [streamed(paths[0], choices)], paths
        return list(read_grids(paths, choices)), paths
    if is_simulated(source.columns):
        return [streamed(source, choices)], ()
    if source.empty:
        raise InputError("The DataFrame is empty. Give one with a row for each call or interval.")
    frame = source.reset_index() if isinstance(source.index, pd.DatetimeIndex) else source
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = ([as_cell(value) for value in row] for row in (map(str, frame.columns), *body))
    return [Grid(Path("DataFrame"), choices).filled(enumerate(rows, 1))], ()


def call_log_of(grids: Sequence[Grid], inputs: tuple[Path, ...]) -> CallLog:
    if isinstance(grids[0], Streamed):
        return replace(_simulated(grids[0], grids[0]), inputs=inputs)
    table = one_table(grids, log_table)
    grid, first = table.grid, table.top.stop
    if is_simulated(names := [column.name for column in table.fields]):  # packed, or in a workbook
        frame = pd.DataFrame(grid.rows[first:], grid.lines[first:], names)
        return replace(_simulated(streamed(frame, grid.choices), grid), inputs=inputs)
    grid.note(table.vendor.note)
    return replace(_READERS[table.kind](table), inputs=inputs)


def _simulated(cells: Streamed, grid: Grid) -> CallLog:
    log = read_replications(cells, closing=math.inf)
    calls = {
        "day": pd.Categorical.from_codes(log.replication, pd.Index(log.labels)),
        "arrival": log.arrival,
        "wait": np.fmin(log.answer, log.end) - log.arrival,
        "handle": log.end - log.answer,
        "busy": np.fmin(log.released, log.end) - log.answer,
        "fate": np.array(OUTCOMES, object)[log.outcome],
        "queue": "" if log.queue is None else np.array(log.queues, object)[log.queue],
        "caller": "" if log.caller is None else log.replication.astype(int) << 32 | log.caller + 1,
    }
    name = "a simulator's call log"
    return as_call_log(grid, name, pd.DataFrame(calls), simulated=True, has_wrap_up=True)
