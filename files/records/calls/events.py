"""A line for each event, as in Asterisk's queue_log: time|call|queue|agent|event|details."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....model.call_log import FATES
from ...cells.grid import Cell, as_text
from ...checks.calls import SLACK
from ...columns.labels import read_names
from ...columns.moments import read_moments, steadied
from ...columns.numbers import is_number
from ...columns.times import is_time
from ...roles.calls import event_column
from ...roles.header import Header
from .days import Records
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


def read_events(header: Header) -> Records:
    """The calls, and the agents' logins."""
    places, dropped = _places(header), Counter[str]()
    events = _events(header, places, dropped)
    calls = pd.DataFrame(
        [[getattr(c, n) for n in _Call.__slots__] for c in _calls(events)], columns=_Call.__slots__
    )
    whole = calls["arrival"].notna() & (calls["fate"] != "")
    dropped["calls whose wait begins or ends outside the log"] = int((~whole).sum())
    duty = pd.DataFrame(read_duty(events), columns=["agent", "queue", "start", "end"])
    return Records(
        header.vendor.name, calls[whole], dropped, duty=duty, unused=tuple(header.unused(places))
    )


def _places(header: Header) -> list[int]:
    """The columns of the five fields and the details. Values decide, then names, then the order."""
    event, every = event_column(header.grid, header.vendor) or 0, range(len(header.headings))
    kinds, rows = header.vendor.events, header.grid.rows[:3000]
    entered, answered = (
        [row for row in rows if kinds.get(as_text(row[event]), "?")[0] == kind]
        for kind in ("enter", "answered")
    )

    def is_timed(at: int) -> bool:
        cells = [as_text(cell) for cell in header.sample(at)]
        return 2 * sum(is_time(c) or (is_number(c) and len(c) > 9) for c in cells) > len(cells)

    def recurring(at: int) -> set[Cell]:
        """What is there both when a call enters and when it is answered."""
        return ({row[at] for row in entered} & {row[at] for row in answered}) - {"", "NONE"}

    def is_agent(at: int) -> bool:
        return {row[at] for row in entered} <= {"", "NONE"} and all(row[at] for row in answered)

    fields = [next(filter(is_timed, every), 0)]
    for role, usual, fits in (
        ("queue", 2, recurring),
        ("id", 3, recurring),
        ("agent", 1, is_agent),
    ):
        fields.append(
            max(
                (at for at in every if at not in (*fields, event)),
                key=lambda at: (
                    bool(fits(at)), role in header.headings[at].ranks, at == event - usual,
                    -abs(at - event),
                ),
            )
        )  # fmt: skip
    fields.append(event)
    details = [at for at in every if at > event and at not in fields]
    # A database may keep the details both in one column, "data", and in a column each.
    apart = [at for at in details if header.name(at).lower() != "data"]
    return fields + (
        apart
        if any(map(header.sample, apart)) and "data1" in map(str.lower, header.names)
        else details
    )


def _events(header: Header, places: list[int], dropped: Counter[str]) -> list[Event]:
    """The events that matter, in order of time."""
    grid, kinds, rows, seen = header.grid, header.vendor.events, [], set()
    for row, cells in enumerate(grid.rows[header.rows.stop :], header.rows.stop):
        fields, kind = tuple(cells[at] for at in places), kinds.get(as_text(cells[places[4]]))
        if not kind or kind[0] == "start" or fields[0] == "":
            dropped["lines that do not bear on a call's wait, its end or the staffing"] += 1
        # Rotated logs overlap when they are joined. An agent may well pause twice in a second.
        elif fields in seen and kind[0] not in DUTY_EVENTS:
            dropped["repeated lines"] += 1
        else:
            rows.append(row)
            seen.add(fields)
    stamps, queues, ids, agents, names = (header.column(at, rows) for at in places[:5])
    times = read_moments(stamps)
    stamps.refuse(~times.dated | np.isnan(times.wall), "but an event needs a date and a time.")
    instants, offsets, _ = steadied(grid, times, []) if rows else (times.wall, times.wall, [])
    queue, agent = (np.where((n := read_names(c)) == "NONE", "", n) for c in (queues, agents))
    events = [
        Event(
            instants[at], offsets[at], as_text(ids.cells[at]), queue[at], agent[at],
            kinds[as_text(names.cells[at])],
            "|".join(as_text(grid.rows[row][place]) for place in places[5:]),
        )
        for at, row in enumerate(rows)
    ]  # fmt: skip
    newest_first = np.sum(np.diff(instants) < 0) > np.sum(np.diff(instants) > 0)
    return sorted(events[:: -1 if newest_first else 1], key=lambda event: event.instant)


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
        queue, key, wait = (
            waiting.setdefault(event.queue, {}),
            (event.queue, event.call),
            event.wait,
        )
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
