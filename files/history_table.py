"""A table with a row for each call: wait, handle time and fate, from whichever columns it has."""

from collections import Counter

import numpy as np
import pandas as pd

from ..model.arrays import Floats, Ints
from ..model.call_log import ABANDONED, ANSWERED, BALKED, BLOCKED
from ..model.errors import InputError
from .grid import Column
from .history_columns import CallColumns
from .history_outcomes import IGNORED, UNSTATED, is_outgoing, read_outcomes
from .history_readings import Readings
from .history_records import LogOptions, Records
from .numbers import is_blank

_FORMAT = "a table of calls"
_SLACK = 2.0  # seconds by which the clocks behind two columns may disagree
_LONGEST = 12 * 3600.0  # seconds; a longer wait or call is a line that was never cleared
_MOST_UNUSABLE = 0.1  # past this share of the rows, a column has been misunderstood


def read_table(columns: CallColumns, options: LogOptions) -> Records:
    """The incoming calls. A few impossible rows are counted and left out; many are refused."""
    roles, dropped = _incoming(columns)
    arrival = roles.get("arrival") or roles["date"]
    if all(map(is_blank, arrival.cells)):
        return Records(_FORMAT, pd.DataFrame(), dropped)
    table = Readings(roles, arrival, options)
    days = table.days()
    wait, handle, fate = _calls(table)
    calls = pd.DataFrame({**days, "wait": wait.clip(0), "handle": handle.clip(0), "fate": fate})
    calls = calls.assign(agent=table.names("agent"), queue=table.names("queue"))

    ignored = fate == IGNORED
    unplaced = ~ignored & np.isnan(table.start.wall)
    impossible = (np.fmin(wait, handle) < -_SLACK) | (np.fmax(wait, handle) > _LONGEST)
    unusable = ~ignored & ~unplaced & (np.isnan(wait) | impossible)
    if unusable.mean() > _MOST_UNUSABLE and unusable.sum() > 1:
        first = unusable.argmax()
        fault = "has impossible times" if impossible[first] else "does not show the caller's wait"
        raise InputError(
            f"{columns.grid.place(arrival.rows[first])}, {fault}, and {unusable.mean():.0%} of the "
            f"rows cannot be used. {table.columns_taken()} Every call needs a wait, even one that "
            "was not answered. If the log has it elsewhere, say so, as in --map wait=NAME."
        )
    dropped["rows whose outcome is no call for an agent"] = int(ignored.sum())
    dropped["rows with no time of arrival"] = int(unplaced.sum())
    if unusable.any():
        line = columns.grid.lines[arrival.rows[unusable.argmax()]]
        dropped[f"rows with no wait or impossible times, from line {line}"] = int(unusable.sum())
    columns.grid.notes.insert(0, table.columns_taken())
    return Records(_FORMAT, calls[~(ignored | unplaced | unusable)], dropped, table.simulated)


def _incoming(columns: CallColumns) -> tuple[dict[str, Column], Counter[str]]:
    if "direction" not in columns.roles:
        return columns.roles, columns.dropped
    outgoing = is_outgoing(columns.roles["direction"])
    kept = np.flatnonzero(~outgoing).tolist()
    dropped = columns.dropped + Counter({"outbound or internal calls": int(outgoing.sum())})
    return {role: column.take(kept) for role, column in columns.roles.items()}, dropped


def _calls(table: Readings) -> tuple[Floats, Floats, Ints]:
    """Wait, handle time and fate. A stated duration comes before a difference of two times."""
    answer, abandon, end = map(table.after_arrival, ("answer", "abandon", "end"))
    wait, talk = _stated_wait_and_talk(table, timed=not np.isnan(answer).all())
    if np.isnan(end).all() and "duration" in table:
        end = _whole_length(table, _first(wait, answer), talk)

    # In a column of waits, a blank is a caller who did not have to queue.
    no_wait = table.nothing if np.isnan(wait).all() else np.zeros_like(wait)
    until_answer = _first(wait, answer, no_wait, end - talk)
    talk = _first(talk, end - _first(answer, until_answer))
    fate = _fates(table, answer, abandon, talk)
    at_once = np.where(np.isin(fate, (BALKED, BLOCKED)), 0, np.nan)
    until_leaving = _first(at_once, np.where(wait > 0, wait, np.nan), abandon, end, wait)

    wrap = 0 if "handle" in table else np.nan_to_num(table.seconds("wrap"))
    answered = fate == ANSWERED
    handle = np.where(answered, talk + wrap, np.nan)
    return np.where(answered, until_answer, until_leaving), handle, fate


def _stated_wait_and_talk(table: Readings, timed: bool) -> tuple[Floats, Floats]:
    """Ringing is part of the wait, and time on hold is part of the call."""
    hold: Floats | float = 0.0
    if "wait" in table:
        queued, ring = table.seconds("wait"), table.seconds("ring")
        wait = _first(queued + ring, queued, ring)
    elif timed:
        wait = table.nothing
    else:  # systems built on Asterisk call the wait "hold time"
        wait = table.seconds("hold" if "hold" in table else "ring")
        if "hold" in table:
            table.taken["wait"] = table.taken.pop("hold")
    if "handle" in table:
        return wait, table.seconds("handle")
    if "talk" in table and ("wait" in table or timed):
        hold = np.nan_to_num(table.seconds("hold"))
    return wait, table.seconds("talk") + hold


def _whole_length(table: Readings, wait: Floats, talk: Floats) -> Floats:
    """From arrival to end, by a column "duration" that may or may not include the wait."""
    if "wait" in table and not np.isnan(talk).all() and not np.isnan(wait).any():
        return table.nothing
    duration = table.seconds("duration")
    waited = wait > 0
    without = waited.any() and np.mean(~(duration >= wait - _SLACK)[waited]) > 0.01
    table.taken["duration"] += " without the wait" if without else " with the wait"
    return duration + np.nan_to_num(wait) if without else duration


def _fates(table: Readings, answer: Floats, abandon: Floats, talk: Floats) -> Ints:
    """By the outcome, else by a yes or no, else by a sign that an agent took the call."""
    outcome = table.take("outcome")
    fate = (
        read_outcomes(outcome, table.options.outcomes) if outcome else np.full(len(talk), UNSTATED)
    )
    for role, yes, no in (("abandon", ABANDONED, ANSWERED), ("answer", ANSWERED, ABANDONED)):
        if (flags := table.flags(role)) is not None:
            fate = np.where(fate == UNSTATED, np.where(flags, yes, no), fate)
    if unstated := np.count_nonzero(fate == UNSTATED):
        timed = not np.isnan(answer).all()
        sign = "time of answer" if timed else "talk time"
        table.arrival.grid.note(
            f"Rows with no outcome, taken as answered if they have a {sign}: {unstated:,}."
        )
        # Some systems write zeros, not blanks, for a call that was never answered.
        answered = ~np.isnan(answer) & ((answer != 0) | (talk != 0)) if timed else talk > 0
        answered &= (answer > 0) | ~(abandon > 0)
        fate = np.where(fate == UNSTATED, np.where(answered, ANSWERED, ABANDONED), fate)
    return fate


def _first(*choices: Floats) -> Floats:
    """In each row, the first value that is known."""
    known = choices[0]
    for choice in choices[1:]:
        known = np.where(np.isnan(known), choice, known)
    return known
