"""A line for each event, as in Asterisk's queue_log: time|call|queue|agent|event|details."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd

from ....model.call_log import FATES, CallLog
from ...cells.grid import Cell, as_text
from ...checks.calls import SLACK
from ...columns.clocks import newest_first, steady_calls
from ...columns.numbers import is_number
from ...columns.times import is_time, read_times
from ...roles.calls import event_column
from ...roles.fields import Field
from ...roles.table import Table
from .days import as_call_log
from .duty import DUTY_EVENTS, Event, read_duty


@dataclass(slots=True)
class _Call:
    arrival: float
    offset: float
    queue: str
    caller: str = ""
    wait: float = math.nan
    handle: float = math.nan
    fate: str = ""
    agent: str = ""


def read_events(table: Table) -> CallLog:
    """The calls, and the agents' logins."""
    _assign(table)
    rows = map(attrgetter(*_Call.__slots__), _calls(events := _events(table)))
    calls = pd.DataFrame(rows, columns=_Call.__slots__)
    whole = calls["arrival"].notna() & (calls["fate"] != "")
    table.grid.dropped["calls whose wait begins or ends outside the log"] += int((~whole).sum())
    duty = pd.DataFrame(read_duty(events), columns=["agent", "queue", "start", "end"])
    return as_call_log(table.grid, table.vendor.name, calls[whole], duty, unused=(*table.unused,))


def _assign(table: Table) -> None:
    """The columns of the five fields and the details. Values decide, then names, then the order."""
    event, kinds = event_column(table.grid, table.vendor) or 0, table.vendor.events
    entered, answered = (
        [row for row in table.grid.rows[:3000] if kinds.get(as_text(row[event]), "?")[0] == kind]
        for kind in ("enter", "answered")
    )

    def on_entry_and_answer(column: Field) -> tuple[set[Cell], set[Cell]]:
        return {row[column.at] for row in entered}, {row[column.at] for row in answered}

    def fitness(role: str, usual: int, column: Field) -> tuple[bool, bool, bool, int]:
        """A call has its queue and id both when it enters and when it is answered."""
        early, late = on_entry_and_answer(column)
        is_agent = early <= {"", "NONE"} and "" not in late
        fits = is_agent if role == "agent" else bool((early & late) - {"", "NONE"})
        return fits, role in column.ranks, column.at == event - usual, -abs(column.at - event)

    def timeliness(column: Field) -> tuple[bool, bool, bool]:
        """A call's id looks like Unix time too, but is still the same when the call is answered."""
        early, late = on_entry_and_answer(column)
        return "id" not in column.ranks, column.at < event, 10 * len(late - early) > len(late)

    def is_stamp(cell: Cell) -> bool:
        return is_time(cell) or (is_number(cell) and len(as_text(cell)) > 9)

    timed = [column for column in table.fields if column.sample and column.mostly(is_stamp)]
    table.roles["time"] = max(timed or table.fields[:1], key=timeliness)
    table.roles["event"] = table.fields[event]
    for role, usual in (("queue", 2), ("id", 3), ("agent", 1)):
        table.roles[role] = max(table.free, key=partial(fitness, role, usual))
    details = [column for column in table.free if column.at > event]
    # A database may keep the details both in one column, "data", and in a column each.
    apart = [column for column in details if column.name.lower() != "data"]
    is_apart = any(column.sample for column in apart) and "data1" in map(str.lower, table.headings)
    table.roles |= {f"detail {column.at}": column for column in (apart if is_apart else details)}


def _events(table: Table) -> list[Event]:
    """The events that matter, in order of time."""
    grid, kinds, seen, said = table.grid, table.vendor.events, set(), []
    places = [column.at for column in table.roles.values()]
    for row, cells in enumerate(grid.rows[table.top.stop :], table.top.stop):
        stamp, event, _, call, _, *details = fields = tuple(as_text(cells[at]) for at in places)
        if not stamp or (kind := kinds.get(event, ["start"]))[0] == "start":
            grid.dropped["lines that do not bear on a call's wait, its end or the staffing"] += 1
        # Rotated logs overlap when they are joined. An agent may well pause twice in a second.
        elif fields in seen and kind[0] not in DUTY_EVENTS:
            grid.dropped["repeated lines"] += 1
        else:
            table.rows.append(row)
            seen.add(fields)
            said.append((call, str(kind[0]), int(kind[1]) if kind[1:] else -1, "|".join(details)))
    times = read_times(table["time"], exact=True)
    table["time"].refuse(~times.dated | np.isnan(times.wall), "but needs a date and a time.")
    instants, offsets = steady_calls(grid, times, []) if said else (times.wall, times.wall)
    names = (np.where((n := table.names(role)) == "NONE", "", n) for role in ("queue", "agent"))
    rows = zip(instants, offsets, *names, said, strict=True)
    events = [Event(at, offset, queue, agent, *rest) for at, offset, queue, agent, rest in rows]
    return sorted(events[:: -1 if newest_first(instants) else 1], key=attrgetter("instant"))


def _calls(events: list[Event]) -> list[_Call]:
    """Follow each caller. The logged durations count where the times bear them out."""
    calls: list[_Call] = []
    waiting: dict[str, dict[str, _Call]] = {}  # by queue and id
    talking: dict[tuple[str, str], _Call] = {}  # by queue and id
    serving: dict[tuple[str, str], _Call] = {}  # by queue and agent
    early, borne_out = list[_Call](), Counter[bool]()

    def begin(event: Event, ago: float) -> _Call:
        calls.append(_Call(event.instant - ago, event.offset, event.queue))
        early.extend(calls[-1:] if event.kind not in ("enter", "blocked") else ())
        return calls[-1]

    def checked(logged: float, elapsed: float) -> float:
        borne_out[fits := abs(logged - elapsed) <= SLACK] += not math.isnan(logged)
        return logged if fits else max(elapsed, 0)

    for event in events:
        queue, key = waiting.setdefault(event.queue, {}), (event.queue, event.call)
        wait = event.seconds(event.wait_at)
        if event.kind == "enter":
            queue[event.call] = begin(event, 0)
            queue[event.call].caller = event.detail(1)
        elif event.kind in FATES:
            # After an attended transfer, a wait ends under the id of the call's other leg.
            same = (id for id, c in queue.items() if abs(event.instant - c.arrival - wait) <= SLACK)
            call = queue.pop(event.call if event.call in queue else next(same, ""), None)
            if call is None and key in talking:
                continue
            call = call or begin(event, 0 if event.kind == "blocked" else wait)
            call.fate, call.wait = event.kind, checked(wait, event.instant - call.arrival)
            if event.kind == "answered":
                call.agent = event.agent
                talking[key] = serving[event.queue, event.agent] = call
        elif event.kind in ("complete", "transfer"):
            talk = event.seconds(1) if event.kind == "complete" else math.nan
            call = talking.get(key) or serving.get((event.queue, event.agent))
            if event.kind == "complete" and (not call or event.call in queue):
                call = queue.pop(event.call, None) or begin(event, wait + talk)
                call.fate, call.agent, call.wait = "answered", event.agent, wait
            # Only the first end counts: a transferred call may be completed later, by someone else.
            if call and math.isnan(call.handle):
                call.handle = checked(talk, event.instant - call.arrival - call.wait)
    # One who came before the log began is placed by the logged durations, if they can be trusted.
    for call in early if borne_out[False] > borne_out[True] else ():
        call.arrival = math.nan
    return calls
