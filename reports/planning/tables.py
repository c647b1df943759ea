"""The tables of staffing plans, for a page and for a terminal."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from ..page import Table

MOST_PRINTED = 48  # rows; the files hold them all
Columns = Mapping[str, tuple[str, str | Callable[[Any], str]]]
COLUMNS: Columns = {
    "method": ("Plan", "{}"),
    "queue": ("Queue", "{}"),
    "team": ("Team", "{}"),
    "skills": ("Serves", "{}"),
    "day": ("Day", "{}"),
    "name": ("Shift", "{}"),
    "start": ("Start", "{}"),
    "end": ("End", "{}"),
    "breaks": ("Breaks", "{}"),
    "people": ("People", "{:,}"),
    "agents": ("Agents", "{:,}"),
    "peak_agents": ("At the peak", "{:,}"),
    "present": ("Present", "{:,}"),
    "rostered": ("Rostered", "{:,}"),
    "agent_hours": ("Agent-hours", "{:,.1f}"),
    "present_hours": ("Hours present", "{:,.1f}"),
    "rostered_hours": ("Hours rostered", "{:,.1f}"),
    "cost_each": ("Cost each", "{:,.2f}"),
    "cost_per_hour": ("Cost of an hour", "{:,.2f}"),
    "cost": ("Cost", "{:,.2f}"),
    "missed_blocks": ("Blocks missed", "{:,}"),
    "offered": ("Offered", "{:,.1f}"),
    "service_level": ("Service level", "{:.1%}"),
    "lowest_service_level": ("In the worst block", "{:.1%}"),
    "asa": ("Speed of answer (s)", "{:,.1f}"),
    "abandon_rate": ("Hung up", "{:.1%}"),
    "occupancy": ("Occupancy", "{:.1%}"),
    "day_low": ("A bad day (1 in 20)", "{:.1%}"),
    "day_high": ("A good day (1 in 20)", "{:.1%}"),
    "day_chance": ("Days on target", "{:.0%}"),
    "erlang_c_agents": ("Erlang C's agents", "{:,}"),
    "erlang_a_agents": ("Erlang A's agents", "{:,}"),
}


def table(frame: pd.DataFrame, caption: str = "", only: Iterable[str] = COLUMNS) -> Table:
    """Those of the known columns that the frame has."""
    return Table(frame, {name: COLUMNS[name] for name in only if name in frame}, caption)


def listing(shown: Table, kind: str) -> list[str]:
    """The table in aligned columns, unless its rows, which are of this `kind`, are too many."""
    if len(shown.frame) > MOST_PRINTED:
        return [f"The {len(shown.frame):,} {kind} are too many to list. --out plan.xlsx has them."]
    rows = [[heading for heading, _ in shown.columns.values()], *shown.rows()]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    pads = [str.rjust if side == "number" else str.ljust for side in shown.alignments()]
    return [
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]
