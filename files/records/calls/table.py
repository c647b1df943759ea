"""A table with a row for each call or leg. Every row is a call, or is counted under a reason."""

from collections import Counter
from contextlib import suppress
from itertools import compress

import numpy as np
import pandas as pd

from ....model.arrays import Flags
from ....model.errors import InputError, shown
from ...cells.grid import as_text
from ...checks.calls import SLACK, unlike_groups
from ...choices import ChoiceError
from ...columns.labels import is_total, read_names
from ...columns.numbers import is_number
from ...columns.times import is_time
from ...roles.calls import call_roles
from ...roles.header import Header, Roles
from .days import Records
from .legs import by_destination, joined_legs
from .readings import Readings
from .spans import Spans

_LONGEST = 12 * 3600.0  # seconds; a longer wait or call is a line that was never cleared
_MOST_UNUSABLE = 0.1  # past this share of the rows, a column has been misunderstood
_UNQUEUED = "calls that never joined a queue"
_FILTERS = {
    "media": "chats and other contacts that are no calls",
    "direction": "outbound or internal calls",
    "application": _UNQUEUED,
}


def read_table(header: Header) -> Records:
    """The incoming calls. A few impossible rows are counted and left out; many are refused."""
    roles, dropped = call_roles(header), Counter[str]()
    every = _call_rows(header, roles, dropped)
    table = _incoming(Readings(header, roles, every), dropped)
    name = header.vendor.name or "a table of calls"
    if not table.rows:
        return Records(name, pd.DataFrame(), dropped)
    calls = _usable(table, every_call := _calls(table), dropped)
    used = [table.roles[role] for role in table.taken if role in table]
    header.grid.notes.insert(0, _columns_taken(table))
    for at in (at for at in range(len(header.headings)) if at not in used):
        if 1 < len(set(header.sample(at))) < 4 and unlike_groups(
            read_names(header.column(at, table.rows)), every_call["handle"].to_numpy(float)
        ):
            name = shown(header.name(at))
            header.grid.note(
                f"Handle time differs over threefold by {name}, which was not used. If some of "
                f"those are not incoming calls, give --map direction={name}."
            )
    return Records(
        name,
        joined_legs(calls, dropped),
        dropped,
        simulated=table.elapsed and ("replication" in table or "date" not in table),
        elsewhere=_other_work(table, sorted(set(every).difference(table.rows))),
        unused=tuple(header.unused(used)),
        has_wrap_up=bool(table.taken.keys() & {"wrap", "free"})
        or "wrap" in table.said("handle").includes,
    )


def _call_rows(header: Header, roles: Roles, dropped: Counter[str]) -> list[int]:
    """A row that has a time of arrival is a call, whatever else it says."""
    grid, when = header.grid, roles.get("arrival", roles.get("date", 0))
    names, rows, seen = grid.rows[header.rows[-1]] if header.rows else [], [], set()
    for row, cells in enumerate(grid.rows[header.rows.stop :], header.rows.stop):
        stamp = as_text(cells[when])
        if not (stamp[:1].isdigit() and ":" in stamp):
            filled = [cell for cell in cells if cell != ""]
            timed = is_time(stamp) or (is_number(stamp) and len(stamp) > 8)
            few = len(filled) < min(3, len(cells) - 1) and not is_number(stamp)
            if cells == names or (not timed and (len(filled) < 2 or few or is_total(filled[0]))):
                dropped["rows of totals, headings or remarks"] += 1
                continue
        if "id" in roles and "leg" not in roles:
            if (whole := tuple(cells)) in seen:
                dropped["repeated rows"] += 1
                continue
            seen.add(whole)
        rows.append(row)
    return rows


def _incoming(table: Readings, dropped: Counter[str]) -> Readings:
    """The rows that are incoming telephone calls for a queue."""
    blanks = [role for role in table.roles if table.said(role).blank == "ignored"]
    for role in (role for role in (*_FILTERS, *blanks) if role in table):
        if role in blanks:
            out = np.isin(table.names(role), ("", "0"))
        elif role == "direction" and (flags := table.flags(role)) is not None:
            out = flags ^ ("received" in table.header.headings[table.roles[role]].meanings)
        else:
            several = len(set(table.column(role).cells)) > 1
            kind = "media" if role == "media" else "direction"
            out = table.labels(role, kind, *("inbound", "ignored") * several) == "ignored"
        if out.all() and (role in blanks or table.said(role).optional):
            table.roles.pop("queue", None)
            continue
        dropped[_FILTERS.get(role, _UNQUEUED)] += int(out.sum())
        table.keep(list(compress(table.rows, ~out)))
    return table


def _calls(table: Readings) -> pd.DataFrame:
    when, gaps = table.times()
    calls, menu = pd.DataFrame(when), table.nothing
    if table.header.headings[table.roles.get("arrival", 0)].meanings.isdisjoint(
        {"queue", "enqueue"}
    ):
        menu = table.seconds("menu")  # a call arrives when it leaves the voice menu
    calls["arrival"] += np.nan_to_num(menu)
    gaps = {role: gap - np.nan_to_num(menu) * (role in table.later) for role, gap in gaps.items()}
    # Days with no dates must not run into each other.
    apart = 1e7 * pd.factorize(calls["day"])[0] if "day" in calls else 0
    spans = Spans(table, calls["arrival"].to_numpy(float) + apart, gaps, np.nan_to_num(menu))
    calls = calls.assign(
        wait=spans.wait, handle=spans.talk + np.nan_to_num(spans.wrap), fate=spans.fate,
        agent=spans.agent, **{role: table.names(role) for role in ("queue", "caller", "id")},
    )  # fmt: skip
    # One who left without waiting, and was in the menu or in no queue, never asked for an agent.
    unqueued = (menu > 0) | ((calls["queue"] == "") & any(calls["queue"]))
    calls.loc[unqueued & (calls["fate"] == "abandoned") & (calls["wait"] == 0), "fate"] = "ignored"
    return by_destination(table, calls) if "leg" in table else calls


def _usable(table: Readings, calls: pd.DataFrame, dropped: Counter[str]) -> pd.DataFrame:
    wait, handle = calls["wait"].to_numpy(float), calls["handle"].to_numpy(float)
    ignored = (calls["fate"] == "ignored").to_numpy()
    unplaced = ~ignored & calls["arrival"].isna().to_numpy()
    impossible = (np.fmin(wait, handle) < -SLACK) | (np.fmax(wait, handle) > _LONGEST)
    unknown = np.isnan(wait) & (calls["fate"] == "answered").to_numpy()
    unusable = ~ignored & ~unplaced & (unknown | impossible)
    # Only those who queued have a time of joining the queue.
    said = table.header.headings[table.roles.get("arrival", 0)].meanings
    faults = unusable | (unplaced & said.isdisjoint({"queue", "enqueue"}))
    if faults.mean() > _MOST_UNUSABLE and faults.sum() > 1:
        at = faults.argmax()
        fault = "has impossible times" if impossible[at] else "does not show the caller's wait"
        fault = "has no time of arrival" if unplaced[at] else fault
        raise ChoiceError(
            f"{table.grid.place(table.rows[at])}, {fault}"
            f", and {faults.mean():.0%} of the rows cannot be used. {_columns_taken(table)} If one "
            "of these is wrong, name the right one, as in --map wait=NAME.",
            "map",
        )
    dropped["rows whose outcome is no call for an agent"] += int(ignored.sum())
    dropped["rows with no time of arrival"] += int(unplaced.sum())
    line = table.grid.lines[table.rows[unusable.argmax()]]
    dropped[f"rows with no wait or impossible times, from line {line}"] += int(unusable.sum())
    kept: Flags = ~(ignored | unplaced | unusable)
    return calls.assign(wait=wait.clip(0), handle=handle.clip(0))[kept]


def _other_work(table: Readings, rows: list[int]) -> pd.DataFrame | None:
    """Outbound calls and chats keep agents from the queue, if they can be read like the calls."""
    calls, notes = None, list(table.grid.notes)
    with suppress(InputError):
        if rows and "agent" in table.taken:
            calls = _calls(Readings(table.header, table.roles, rows))
    table.grid.notes[:] = notes
    return calls if calls is None else calls[calls["handle"].between(0, _LONGEST)]


def _columns_taken(table: Readings) -> str:
    return f"Columns: {', '.join(f'{role} is {how}' for role, how in table.taken.items())}."
