"""A table with a row for each call or leg. Every row is a call, or is counted under a reason."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ....model.call_log import FATES, CallLog
from ....model.errors import InputError
from ...cells.grid import as_text
from ...checks.calls import SLACK
from ...checks.leftovers import check_kinds
from ...choices import ChoiceError
from ...columns.labels import CONTACT_KINDS, is_total
from ...columns.numbers import is_number
from ...columns.times import is_time
from ...roles.table import Table
from .agents import one_call_at_a_time
from .days import as_call_log
from .legs import by_destination, joined_legs
from .readings import flags, labels
from .spans import Spans

_LONGEST = 12 * 3600.0  # seconds; a longer wait or call is a line that was never cleared
_MOST_UNUSABLE = 0.1  # past this share of the rows, a column has been misunderstood
_MIXED = "outbound calls, chats or other such contacts"
_FILTERS = {
    "media": "chats and other contacts that are no calls",
    "direction": "outbound or internal calls",
    "application": "calls that never joined a queue",
}


def read_table(every: Table) -> CallLog:
    """The incoming calls. A few impossible rows are counted and left out; many are refused."""
    grid, name = every.grid, every.vendor.name or "a table of calls"
    every.rows = _call_rows(every)
    if not (table := _incoming(every)).rows:
        return as_call_log(grid, name, pd.DataFrame())
    calls = _calls(spans := Spans(table))
    handle, calls = calls["handle"].to_numpy(float), joined_legs(_usable(spans, calls), grid)
    grid.notes.insert(0, _columns_taken(table))
    work = _other_work(table, sorted({*every.rows}.difference(table.rows)))
    table.roles = {role: column for role, column in table.roles.items() if role in table.taken}
    check_kinds(table, spans.wait, handle)
    simulated = spans.elapsed and ("replication" in table or "date" not in table)
    wrapped = bool(table.first("wrap", "free")) or "wrap" in table.said("handle").includes
    facts = {"simulated": simulated, "unused": tuple(table.unused), "has_wrap_up": wrapped}
    return as_call_log(grid, name, calls, None, work, **facts)


def _call_rows(table: Table) -> list[int]:
    """A row that has a time of arrival is a call, whatever else it says."""
    grid, when = table.grid, table.roles[table.first("arrival", "date")].at
    names, rows, seen = grid.rows[table.top[-1]] if table.top else [], [], set()
    for row, cells in enumerate(grid.rows[table.top.stop :], table.top.stop):
        if not ((stamp := as_text(cells[when]))[:1].isdigit() and ":" in stamp):
            filled = [cell for cell in cells if cell != ""]
            timed = is_time(stamp) or (is_number(stamp) and len(stamp) > 8)
            few = len(filled) < min(3, len(cells) - 1) and not is_number(stamp)
            if cells == names or (not timed and (len(filled) < 2 or few or is_total(filled[0]))):
                grid.dropped["rows of totals, headings or remarks"] += 1
                continue
        if (key := tuple(cells) if "id" in table and "leg" not in table else row) in seen:
            grid.dropped["repeated rows"] += 1
        else:
            rows.append(row)
            seen.add(key)
    return rows


def _incoming(table: Table) -> Table:
    """The rows that are incoming telephone calls for a queue."""
    blanks = [role for role in table.roles if table.said(role).blank == "ignored"]
    for role in (role for role in (*_FILTERS, *blanks) if role in table):
        if role in blanks:
            out = np.isin(table.names(role), ("", "0"))
        elif role == "direction" and (said := flags(table, role)) is not None:
            out = said ^ ("received" in table.named(role).meanings)
        else:
            options = ("inbound", "ignored") if len(set(table[role].cells)) > 1 else ()
            kind = "media" if role == "media" else "direction"
            out = labels(table, role, kind, *options) == "ignored"
        if out.all() and (role in blanks or table.said(role).optional):
            table.roles.pop("queue", None)
        else:
            mixed = all(map(table.roles[role].share, CONTACT_KINDS))
            reason = _MIXED if mixed else _FILTERS.get(role, _FILTERS["application"])
            table.grid.dropped[reason] += int(out.sum())
            table = table.take(~out)
    return table


def _calls(spans: Spans) -> pd.DataFrame:
    table, calls = spans.table, pd.DataFrame(spans.when)
    calls["arrival"] += spans.menu
    if "leg" not in table:  # days with no dates must not run into each other
        apart = 1e7 * pd.factorize(calls["day"])[0] if "day" in calls else 0
        one_call_at_a_time(spans, calls["arrival"].to_numpy(float) + apart)
    calls = calls.assign(wait=spans.wait, handle=spans.talk + np.nan_to_num(spans.wrap))
    calls = calls.assign(fate=spans.fate, agent=spans.agent)
    calls = calls.assign(**{role: table.names(role) for role in ("queue", "caller", "id")})
    # One who left without waiting, and was in the menu or in no queue, never asked for an agent.
    unqueued = (spans.menu > 0) | ((calls["queue"] == "") & any(calls["queue"]))
    calls.loc[unqueued & (calls["fate"] == "abandoned") & (calls["wait"] == 0), "fate"] = "ignored"
    return by_destination(spans, calls) if "leg" in table else calls


def _usable(spans: Spans, calls: pd.DataFrame) -> pd.DataFrame:
    table, grid, wait, handle = spans.table, spans.table.grid, calls["wait"], calls["handle"]
    ignored = ~calls["fate"].isin(FATES)
    unplaced = ~ignored & calls["arrival"].isna()
    impossible = (np.fmin(wait, handle) < -SLACK) | (np.fmax(wait, handle) > _LONGEST)
    unusable = ~ignored & ~unplaced & (impossible | (wait.isna() & calls["fate"].eq("answered")))
    # Only those who queued have a time of joining the queue.
    faults = unusable | (unplaced & (not spans.is_enqueued))
    if faults.mean() > _MOST_UNUSABLE and faults.sum() > 1:
        at = faults.argmax()
        fault = "has impossible times" if impossible[at] else "does not show the caller's wait"
        raise ChoiceError(
            f"{grid.place(table.rows[at])}, {'has no time of arrival' if unplaced[at] else fault}, "
            f"and {faults.mean():.0%} of the rows cannot be used. {_columns_taken(table)} If one "
            "of these is wrong, name the right one, as in --map wait=NAME.",
            "map",
        )
    line = grid.lines[table.rows[unusable.argmax()]]
    grid.dropped["rows whose outcome is no call for an agent"] += int(ignored.sum())
    grid.dropped["rows with no time of arrival"] += int(unplaced.sum())
    grid.dropped[f"rows with no wait or impossible times, from line {line}"] += int(unusable.sum())
    return calls.assign(wait=wait.clip(0), handle=handle.clip(0))[~(ignored | unplaced | unusable)]


def _other_work(table: Table, rows: list[int]) -> pd.DataFrame | None:
    """Outbound calls and chats keep agents from the queue, if they can be read like the calls."""
    others, notes = replace(table, rows=rows, roles={**table.roles}, taken={}), [*table.grid.notes]
    calls = None
    with suppress(InputError):
        calls = _calls(Spans(others)) if rows and "agent" in table.taken else None
    table.grid.notes[:] = notes
    return calls if calls is None else calls[calls["handle"].between(0, _LONGEST)]


def _columns_taken(table: Table) -> str:
    taken = (f"{role} is {how}" for role, how in table.taken.items() if role in table)
    return f"Columns: {', '.join(taken)}."
