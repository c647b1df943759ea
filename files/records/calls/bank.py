"""The format of the "Anonymous Bank" data: a voice menu, a queue and a service for each call."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ....model.clock import DAY
from ....model.errors import InputError
from ...cells.grid import Cell, Column, as_text
from ...columns.durations import read_durations
from ...columns.labels import read_names
from ...columns.times import NO_DATE, UNIX_EPOCH, read_times
from ...formats.words import words
from ...roles.header import Header
from .days import Records

_TIMES = ("vru_entry", "vru_exit", "q_start", "q_time", "ser_time")
_NEEDED = ("date", *_TIMES, "outcome", "server")
_OUTCOMES = ("AGENT", "HANG", "PHANTOM")


def read_bank(header: Header) -> Records:
    """The calls that asked for an agent."""
    columns = _columns(header)
    outcome = np.array([as_text(cell).upper() for cell in columns["outcome"].cells], str)
    columns["outcome"].refuse(~np.isin(outcome, _OUTCOMES), f"but must be {', '.join(_OUTCOMES)}.")
    dates = read_times(columns["date"].holding(map(_dashed, columns["date"].cells))).dates
    values = {name: read_durations(columns[name]).seconds() for name in _TIMES}
    values["date"] = np.where(dates == NO_DATE, np.nan, dates - UNIX_EPOCH)
    for name, series in values.items():
        columns[name].refuse(np.isnan(series), "but this format needs it. Correct the row.")
    answered, agents = outcome == "AGENT", read_names(columns["server"])
    abandoned = (outcome == "HANG") & ((values["q_start"] > 0) | (values["q_time"] > 0))
    # A call belongs to its row's date, even if it left the menu just after midnight.
    wrapped = values["vru_exit"] < values["vru_entry"] - DAY / 2
    calls = pd.DataFrame(
        {
            "arrival": values["date"] * DAY + np.where(wrapped, DAY - 1, values["vru_exit"]),
            "wait": values["q_time"],
            "handle": np.where(answered, values["ser_time"], np.nan),
            "fate": np.where(answered, "answered", "abandoned"),
            "agent": np.where(agents == "NO_SERVER", "", agents),
            "caller": read_names(columns["customer_id"]) if "customer_id" in columns else "",
        }
    )
    dropped = Counter({"hang-ups in the voice menu": int(np.sum((outcome == "HANG") & ~abandoned))})
    dropped["phantom calls"] = int(np.sum(outcome == "PHANTOM"))
    if unnamed := np.sum(answered & (calls["agent"] == "")):
        header.grid.note(f"Answered calls in the log that name no agent, all kept: {unnamed:,}.")
    unused = tuple(name for name in columns if name not in (*_NEEDED, "customer_id"))
    return Records(header.vendor.name, calls[answered | abandoned], dropped, unused=unused)


def _split(cells: list[Cell]) -> list[str]:
    """Some months have rows with spaces in place of some or all of their tabs."""
    return " ".join(map(as_text, cells)).split()


def _columns(header: Header) -> dict[str, Column]:
    grid, names, top = header.grid, list(header.vendor.heading), header.grid.rows[header.rows.start]
    for parts in (
        (_split(top), [as_text(cell) for cell in top if cell != ""]) if header.rows else ()
    ):
        if set(found := ["_".join(words(part)) for part in parts]) >= {"vru_entry", "vru_exit"}:
            names = found
    for name in (name for name in _NEEDED if name not in names):
        raise InputError(f"{header.place}, lacks the column {name}, which this format needs.")
    table: dict[int, list[str] | list[Cell]] = {}
    for row, cells in enumerate(grid.rows[header.rows.stop :], header.rows.stop):
        if header.rows and cells == top:  # several months, joined end to end
            continue
        if len(parts := _split(cells)) == len(names):
            table[row] = parts
        elif len(cells) >= len(names) and cells[names.index("outcome")] in _OUTCOMES:
            table[row] = cells
        elif any(part in _OUTCOMES for part in parts) or row < len(grid.rows) - 3:
            fault = f"has {len(parts)} values, but this format has {len(names)}"
            raise InputError(f"{grid.place(row)}, {fault}. Correct or remove the row.")
        else:
            grid.note("Text below the table was passed over.")
    rows = list(table)
    return {
        n: Column(grid, n, [table[row][at] for row in rows], rows) for at, n in enumerate(names)
    }


def _dashed(cell: Cell) -> str:
    """The format writes 1 February 1999 as 990201."""
    text = as_text(cell).removesuffix(".0")
    return re.sub(r"^(\d\d)(\d\d)(\d\d)$", rf"{19 if text >= '70' else 20}\1-\2-\3", text)
