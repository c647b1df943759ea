"""The format of the "Anonymous Bank" data: a voice menu, a queue and a service for each call."""

import re

import numpy as np
import pandas as pd

from ....model.call_log import CallLog
from ....model.clock import DAY
from ....model.errors import InputError
from ...cells.grid import Cell, Column, as_text
from ...columns.durations import read_durations
from ...columns.times import read_times
from ...formats.words import words
from ...roles.table import Table
from .days import as_call_log

_TIMES = ("vru_entry", "vru_exit", "q_start", "q_time", "ser_time")
_NEEDED = ("date", *_TIMES, "outcome", "server")
_OUTCOMES = ("AGENT", "HANG", "PHANTOM")


def read_bank(table: Table) -> CallLog:
    """The calls that asked for an agent."""
    grid, table.mended = table.grid, _columns(table)
    outcome = np.char.upper(table.names("outcome").astype(str))
    table["outcome"].refuse(~np.isin(outcome, _OUTCOMES), f"but must be {', '.join(_OUTCOMES)}.")
    values = {name: read_durations(table[name]).seconds() for name in _TIMES}
    values["date"] = read_times(table["date"].holding(table["date"].parsed(_dashed))).days
    for name, series in values.items():
        table[name].refuse(np.isnan(series), "but this format needs it. Correct the row.")
    answered, agents = outcome == "AGENT", table.names("server")
    abandoned = (outcome == "HANG") & ((values["q_start"] > 0) | (values["q_time"] > 0))
    # A call belongs to its row's date, even if it left the menu just after midnight.
    wrapped = values["vru_exit"] < values["vru_entry"] - DAY / 2
    calls = {
        "arrival": values["date"] * DAY + np.where(wrapped, DAY - 1, values["vru_exit"]),
        "wait": values["q_time"],
        "handle": np.where(answered, values["ser_time"], np.nan),
        "fate": np.where(answered, "answered", "abandoned"),
        "agent": np.where(agents == "NO_SERVER", "", agents),
        "caller": table.names("customer_id"),
    }
    grid.dropped["hang-ups in the voice menu"] += int(np.sum((outcome == "HANG") & ~abandoned))
    grid.dropped["phantom calls"] += int(np.sum(outcome == "PHANTOM"))
    if unnamed := np.sum(answered & (calls["agent"] == "")):
        grid.note(f"Answered calls in the log that name no agent, all kept: {unnamed:,}.")
    unused = tuple(name for name in table.mended if name not in table.taken)
    queued = pd.DataFrame(calls)[answered | abandoned]
    return as_call_log(grid, table.vendor.name, queued, unused=unused)


def _columns(table: Table) -> dict[str, Column]:
    """Some months have rows with spaces in place of some or all of their tabs."""
    grid, names, top = table.grid, list(table.vendor.heading), table.grid.rows[table.top.start]
    for parts in (" ".join(map(as_text, top)).split(), [as_text(c) for c in top if c != ""]):
        if {*(found := ["_".join(words(part)) for part in parts])} >= {"vru_entry", "vru_exit"}:
            names = found
    for name in (name for name in _NEEDED if name not in names):
        raise InputError(f"{table.place}, lacks the column {name}, which this format needs.")
    rows: list[list[Cell]] = []
    for row, cells in enumerate(grid.rows[table.top.stop :], table.top.stop):
        if table.top and cells == top:  # several months, joined end to end
            continue
        spaced: list[Cell] = [*" ".join(map(as_text, cells)).split()]
        tabbed = len(cells) >= len(names) and cells[names.index("outcome")] in _OUTCOMES
        if len(spaced) == len(names) or tabbed:
            table.rows.append(row)
            rows.append(spaced if len(spaced) == len(names) else cells)
        elif {*spaced} & {*_OUTCOMES} or row < len(grid.rows) - 3:
            fault = f"has {len(spaced)} values, but this format has {len(names)}"
            raise InputError(f"{grid.place(row)}, {fault}. Correct or remove the row.")
        else:
            grid.note("Text below the table was passed over.")
    return {n: Column(grid, n, [row[at] for row in rows], table.rows) for at, n in enumerate(names)}


def _dashed(cell: Cell) -> str:
    """The format writes 1 February 1999 as 990201."""
    text = as_text(cell).removesuffix(".0")
    return re.sub(r"^(\d\d)(\d\d)(\d\d)$", rf"{19 if text >= '70' else 20}\1-\2-\3", text)
