"""A call log, in whichever of the known formats it is."""

import math
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.call_log import CallLog
from ..model.columns import OUTCOMES
from ..model.errors import InputError, refuse_unknown, shown
from .bytes.sources import files_in
from .cells.grid import Cell, Grid
from .cells.tables import read_grids
from .choices import CALL_ROLES, LOG_CHOICES, Choices
from .formats.words import words
from .records.calls.bank import read_bank
from .records.calls.days import Records, as_call_log
from .records.calls.events import read_events
from .records.calls.table import read_table
from .replications import read_replications
from .roles.calls import is_simulated, log_header
from .roles.joining import one_table

LogSource = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | pd.DataFrame
_READERS = {"calls": read_table, "events": read_events, "bank": read_bank}
_IN_MEMORY = Path("DataFrame")


def read_call_log(source: LogSource, **reading: Any) -> CallLog:
    """Read a file, several, a folder or a DataFrame as one log."""
    refuse_unknown(reading, LOG_CHOICES, "an option for reading a log")
    choices = Choices.checked({k: v for k, v in reading.items() if v is not None}, CALL_ROLES)
    if not is_streamed(source):
        return call_log_of(*grids_of(source, choices))
    if isinstance(source, pd.DataFrame):
        return as_call_log(_simulated(source), Grid(_IN_MEMORY, choices), ())
    (path,) = _paths(source)
    return as_call_log(_simulated(path), Grid(path, choices), (path,))


def call_log_of(grids: Sequence[Grid], inputs: tuple[Path, ...]) -> CallLog:
    """The log that these grids hold between them."""
    header, repeats = one_table(grids, log_header)
    grid, first = header.grid, header.rows.stop
    if is_simulated(header.names):
        names = [column.name for column in header.headings]
        records = _simulated(pd.DataFrame(grid.rows[first:], grid.lines[first:], names))
    else:
        records = _READERS[header.kind](header)
    grid.note(header.vendor.note)
    records.dropped["rows that an earlier file has too"] += repeats
    return as_call_log(records, grid, inputs)


def grids_of(source: LogSource, choices: Choices) -> tuple[list[Grid], tuple[Path, ...]]:
    """The tables in a source, and its files."""
    if not isinstance(source, pd.DataFrame):
        paths = _paths(source)
        return list(read_grids(paths, choices)), tuple(paths)
    if source.empty:
        raise InputError("The DataFrame is empty. Give one with a row for each call or interval.")

    def cell(value: object) -> Cell:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return float(value) if is_number else str(value).strip()  # type: ignore[arg-type]

    table = source.reset_index() if isinstance(source.index, pd.DatetimeIndex) else source
    body = table.astype(object).where(table.notna(), "").to_numpy().tolist()
    rows = ([cell(value) for value in row] for row in (list(map(str, table.columns)), *body))
    return [Grid(_IN_MEMORY, choices).filled(enumerate(rows, 1))], ()


def is_streamed(source: LogSource) -> bool:
    """Whether it is one simulator's log, which may be too large for a grid."""
    if isinstance(source, pd.DataFrame):
        return is_simulated(source.columns)
    path, *others = _paths(source)
    with suppress(OSError):
        if path.is_file() and not others:
            with path.open("rb") as file:
                # Without its zero bytes, UTF-16 reads as plain letters.
                text = file.read(2000).replace(b"\0", b"").decode("ascii", "ignore")
            return text[:2] != "PK" and any(is_simulated(words(row)) for row in text.splitlines())
    return False


def _paths(source: object) -> list[Path]:
    names: Sequence[Any] = source if isinstance(source, list | tuple) and source else [source]
    if not all(isinstance(name, str | os.PathLike) and "\0" not in str(name) for name in names):
        raise InputError(f"log is {shown(source)}, but must be files, a folder or a DataFrame.")
    return files_in(Path(os.path.expanduser(name)) for name in names)  # noqa: PTH111


def _simulated(source: Path | pd.DataFrame) -> Records:
    log = read_replications(source, closing=math.inf)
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
    return Records("a simulator's call log", pd.DataFrame(calls), Counter(), True, has_wrap_up=True)
