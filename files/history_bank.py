"""The format of the "Anonymous Bank" data: a voice menu, a queue and a service for each call."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from ..model.call_log import ABANDONED, ANSWERED
from ..model.clock import DAY
from ..model.errors import InputError
from .durations import read_durations
from .grid import Cell, Column, Grid, as_text
from .history_moments import read_moments
from .history_records import EPOCH, Records
from .times import NO_DATE, read_times
from .words import words

_FIELDS = (
    "vru_line", "call_id", "customer_id", "priority", "type", "date", "vru_entry", "vru_exit",
    "vru_time", "q_start", "q_exit", "q_time", "outcome", "ser_start", "ser_exit", "ser_time",
    "server",
)  # fmt: skip
_NEEDED = ("date", "vru_entry", "vru_exit", "q_start", "q_time", "outcome", "ser_time", "server")
_OUTCOMES = ("AGENT", "HANG", "PHANTOM")
_CREDIT = (
    "The Anonymous Bank data are by Ilan Guedj and Avishai Mandelbaum, Technion, who ask to be "
    "acknowledged and told of any use."
)


def read_bank(grid: Grid) -> Records | None:
    """The calls that asked for an agent, or None if the grid is in another format."""
    if not (columns := _columns(grid)):
        return None
    outcome = np.array([as_text(cell).upper() for cell in columns["outcome"].cells], str)
    for index in np.flatnonzero(~np.isin(outcome, _OUTCOMES)):
        raise columns["outcome"].error(index, f"but must be one of {', '.join(_OUTCOMES)}.")
    dates = read_times(replace(columns["date"], cells=list(map(_dashed, columns["date"].cells))))
    values = {"date": np.where(dates.dates == NO_DATE, np.nan, dates.dates - EPOCH.toordinal())}
    values |= {n: read_moments(columns[n]).wall % DAY for n in ("vru_entry", "vru_exit", "q_start")}
    values |= {n: read_durations(columns[n]).seconds() for n in ("q_time", "ser_time")}
    for name, series in values.items():
        for index in np.flatnonzero(np.isnan(series)):
            raise columns[name].error(index, "but this format needs it. Correct or remove the row.")

    answered = outcome == "AGENT"
    abandoned = (outcome == "HANG") & ((values["q_start"] > 0) | (values["q_time"] > 0))
    # A call belongs to its row's date, even if it left the menu just after midnight.
    wrapped = values["vru_exit"] < values["vru_entry"] - DAY / 2
    agents = [as_text(cell) for cell in columns["server"].cells]
    calls = pd.DataFrame(
        {
            "arrival": values["date"] * DAY + np.where(wrapped, DAY - 1, values["vru_exit"]),
            "wait": values["q_time"],
            "handle": np.where(answered, values["ser_time"], np.nan),
            "fate": np.where(answered, ANSWERED, ABANDONED),
            "agent": ["" if name.upper() == "NO_SERVER" else name for name in agents],
            "queue": "",
        }
    )
    dropped = {
        "hang-ups in the voice menu": int(np.sum((outcome == "HANG") & ~abandoned)),
        "phantom calls": int(np.sum(outcome == "PHANTOM")),
    }
    grid.note(_CREDIT)
    if unnamed := np.sum(answered & (calls["agent"] == "")):
        grid.note(f"Answered calls in the whole log that name no agent, all kept: {unnamed:,}.")
    kept = calls[answered | abandoned]
    return Records("the Anonymous Bank format", kept, Counter(dropped))


def _split(cells: list[Cell]) -> list[str]:
    """Some months have rows with spaces in place of some or all of their tabs."""
    return " ".join(map(as_text, cells)).split()


def _names(cells: list[Cell]) -> list[str]:
    """The column names in a row, if it is this format's heading."""
    for parts in (map(as_text, cells), _split(cells)):
        names = ["_".join(words(part)) for part in parts]
        if {"vru_entry", "vru_exit"} <= set(names):
            return names
    return []


def _columns(grid: Grid) -> dict[str, Column]:
    heading = next((row for row, cells in enumerate(grid.rows[:30]) if _names(cells)), -1)
    first = _split(grid.rows[0])
    if heading < 0 and not (len(first) == len(_FIELDS) and first[12] in _OUTCOMES):
        return {}
    names = _names(grid.rows[heading]) if heading >= 0 else list(_FIELDS)
    for name in (name for name in _NEEDED if name not in names):
        raise InputError(
            f"{grid.place(heading)}, lacks the column {name}, which this format needs."
        )
    named = [name for name in names if name]
    places, packed = ([row.index(name) for name in _NEEDED] for row in (names, named))
    rows, table = [], list[list[Cell]]()
    for row, cells in enumerate(grid.rows[heading + 1 :], heading + 1):
        if heading >= 0 and cells == grid.rows[heading]:  # several months, joined end to end
            continue
        if len(parts := _split(cells)) == len(named):
            table.append([parts[place] for place in packed])
        elif len(cells) >= len(names) and cells[names.index("outcome")] in _OUTCOMES:
            table.append([cells[place] for place in places])
        elif any(part in _OUTCOMES for part in parts) or row < len(grid.rows) - 3:
            raise InputError(
                f"{grid.place(row)}, has {len(parts)} values, but this format has {len(named)}. "
                "Correct or remove the row."
            )
        else:
            grid.note("Text below the table was passed over.")
            continue
        rows.append(row)
    return {n: Column(grid, n, [cells[i] for cells in table], rows) for i, n in enumerate(_NEEDED)}


def _dashed(cell: Cell) -> str:
    """The format writes 1 February 1999 as 990201."""
    text = as_text(cell).removesuffix(".0")
    if re.fullmatch(r"\d{6}", text):
        return f"{19 if text >= '70' else 20}{text[:2]}-{text[2:4]}-{text[4:]}"
    return text
