"""Asterisk's queue_log: a line for each event, as time|call|queue|agent|event|details."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.call_log import ABANDONED, ANSWERED, BLOCKED, DIVERTED
from .grid import Grid, as_text
from .history_moments import read_moments
from .history_records import LogOptions, Records
from .numbers import is_blank
from .words import words

# The events that end a wait: the caller's fate, and which detail holds the wait.
_WAIT_ENDS = {
    "CONNECT": (ANSWERED, 0),
    "ABANDON": (ABANDONED, 2),
    "EXITWITHTIMEOUT": (DIVERTED, 2),
    "EXITEMPTY": (DIVERTED, 2),
    "EXITWITHKEY": (DIVERTED, 3),
}
_COMPLETIONS = {"COMPLETEAGENT", "COMPLETECALLER"}
_TRANSFERS = {"TRANSFER", "BLINDTRANSFER", "ATTENDEDTRANSFER"}
_LOGINS = {"ADDMEMBER", "AGENTLOGIN", "AGENTCALLBACKLOGIN"}
_LOGOFFS = {"REMOVEMEMBER", "AGENTLOGOFF", "AGENTCALLBACKLOGOFF"}
_PAUSES, _UNPAUSES = {"PAUSE", "PAUSEALL"}, {"UNPAUSE", "UNPAUSEALL"}
_DUTY_EVENTS = _LOGINS | _LOGOFFS | _PAUSES | _UNPAUSES
_EVENTS = {"ENTERQUEUE", "FULL", *_WAIT_ENDS, *_COMPLETIONS, *_TRANSFERS, *_DUTY_EVENTS}
_HEADINGS = ("time", "callid", "queuename", "agent", "event")  # of the log kept in a database


class _Event(NamedTuple):
    wall: float
    instant: float  # runs on evenly where the wall clock is changed
    call: str
    queue: str
    agent: str
    kind: str
    details: list[str]

    def seconds(self, place: int, otherwise: float = math.nan) -> float:
        """One of the details, which older versions of Asterisk may not write."""
        text = self.details[place] if place < len(self.details) else ""
        return float(text) if text.isdecimal() and len(text) < 7 else otherwise


@dataclass(slots=True)
class _Call:
    arrival: float
    instant: float
    queue: str
    wait: float = math.nan
    handle: float = math.nan
    fate: int | None = None
    agent: str = ""


def read_asterisk(grid: Grid, options: LogOptions) -> Records | None:
    """The calls and the agents' logins, or None if the grid is in another format."""
    places, first = _layout(grid)
    if not places:
        return None
    events, dropped = _events(grid, places, first, options.timezone)
    calls = _calls(events, dropped)
    names = ["arrival", "wait", "handle", "fate", "agent", "queue"]
    table = pd.DataFrame([[getattr(call, name) for name in names] for call in calls], columns=names)
    duty = pd.DataFrame(_duty(events), columns=["agent", "queue", "start", "end"])
    grid.note("Handle time is talk time, as Asterisk does not log the work after a call.")
    return Records("Asterisk's queue_log", table, dropped, duty=duty)


def _layout(grid: Grid) -> tuple[list[int], int]:
    """The columns of the five fields and then of the details, and the first row of events."""
    names = ["".join(words(as_text(cell))) for cell in grid.rows[0]]
    if set(_HEADINGS) <= set(names):
        details = [place for place, name in enumerate(names) if name.startswith("data")]
        filled = [p for p in details if names[p] != "data" or len(details) == 1]
        return [*map(names.index, _HEADINGS), *filled], 1
    # A table of calls may have ABANDON in its fifth column too, but never these.
    telltale = {"ENTERQUEUE", "QUEUESTART", "CONFIGRELOAD", *_LOGINS}
    if len(names) > 4 and any(cells[4] in telltale for cells in grid.rows):
        return list(range(len(names))), 0
    return [], 0


def _events(
    grid: Grid, places: list[int], first: int, timezone: str | None
) -> tuple[list[_Event], Counter[str]]:
    """The events that matter, in order of time."""
    lines, seen, dropped = dict[int, tuple[str, ...]](), set(), Counter[str]()
    for row, cells in enumerate(grid.rows[first:], first):
        texts = tuple(as_text(cells[place]) for place in places)
        if is_blank(texts[0]) or not texts[4]:
            dropped["lines that are not events"] += 1
        # Rotated logs overlap when they are joined. An agent may well pause twice in a second.
        elif texts in seen and texts[4] not in _DUTY_EVENTS:
            dropped["repeated lines"] += 1
        elif texts[4] in _EVENTS:
            lines[row] = texts
            seen.add(texts)
    column = grid.column(places[0], "time", lines)
    times = read_moments(column, timezone)
    for index in np.flatnonzero(~times.dated | np.isnan(times.wall)):
        raise column.error(index, "but an event needs a date and a time. Export the log again.")
    instants = times.wall - np.nan_to_num(times.offset)
    events = list(map(_event, times.wall.tolist(), instants.tolist(), lines.values()))
    if events and events[0].instant > events[-1].instant:  # newest first
        events.reverse()
    return sorted(events, key=lambda event: event.instant), dropped


def _event(wall: float, instant: float, texts: tuple[str, ...]) -> _Event:
    call, queue, agent = ("" if text == "NONE" else text for text in texts[1:4])
    # Older databases keep all the details in one column.
    return _Event(wall, instant, call, queue, agent, texts[4], "|".join(texts[5:]).split("|"))


def _calls(events: list[_Event], dropped: Counter[str]) -> list[_Call]:
    """Follow each caller. One who came before the log began is placed by the logged durations."""
    calls: list[_Call] = []
    latest: dict[tuple[str, str], _Call] = {}

    def begin(event: _Event, ago: float) -> _Call:
        calls.append(_Call(event.wall - ago, event.instant - ago, event.queue))
        latest[event.call, event.queue] = calls[-1]
        return calls[-1]

    for event in events:
        call = latest.get((event.call, event.queue))
        if event.kind == "ENTERQUEUE":
            begin(event, 0)
        elif event.kind == "FULL":
            call = begin(event, 0)
            call.fate, call.wait = BLOCKED, 0
        elif event.kind in _WAIT_ENDS:
            fate, place = _WAIT_ENDS[event.kind]
            call = call or begin(event, event.seconds(place))
            if call.fate is None:
                call.fate, call.agent = fate, event.agent
                call.wait = event.seconds(place, otherwise=event.instant - call.instant)
        elif event.kind in _COMPLETIONS:
            call = call or begin(event, event.seconds(0) + event.seconds(1))
            if call.fate is None:
                call.fate, call.agent, call.wait = ANSWERED, event.agent, event.seconds(0)
            _end(call, event, event.seconds(1))
        elif event.kind in _TRANSFERS and call:
            _end(call, event, math.nan)
    whole = [call for call in calls if not math.isnan(call.arrival + call.wait)]
    dropped["calls whose wait begins or ends outside the log"] = len(calls) - len(whole)
    return whole


def _end(call: _Call, event: _Event, logged: float) -> None:
    """Only the first end counts: a transferred call may be completed later, by someone else."""
    if call.fate == ANSWERED and math.isnan(call.handle):
        elapsed = max(event.instant - call.instant - call.wait, 0)
        call.handle = elapsed if math.isnan(logged) else logged


def _duty(events: list[_Event]) -> Iterator[tuple[str, str, float, float]]:
    """Each stretch in which an agent was logged in to a queue and not paused."""
    since: dict[str, dict[str, float | None]] = {}  # by agent and queue; None is paused
    known: set[tuple[str, str]] = set()
    for event in (event for event in events if event.kind in _DUTY_EVENTS):
        queues = since.setdefault(event.agent, {})
        if event.kind in _LOGOFFS and (event.agent, event.queue) not in known:
            queues[event.queue] = events[0].wall  # logged in before the log began
        if event.kind in _LOGINS | _LOGOFFS:
            known.add((event.agent, event.queue))
        if event.kind in _LOGINS:
            queues[event.queue] = queues.get(event.queue) or event.wall
            continue
        for queue in [name for name in queues if not name or event.queue in ("", name)]:
            start = queues[queue]
            if event.kind in _UNPAUSES:
                queues[queue] = start or event.wall
                continue
            if start is not None:
                yield event.agent, queue, start, max(start, event.wall)
            queues[queue] = None
            if event.kind in _LOGOFFS:
                del queues[queue]
    for agent, queues in since.items():
        for queue, start in queues.items():
            if start is not None:
                yield agent, queue, start, max(start, events[-1].wall)
